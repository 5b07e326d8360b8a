package org.cinchona.compiler.internal.resolve;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;

/**
 * A model whose names are bound to their declarations. A name that means nothing has no binding.
 *
 * @param tables those that gave the members of sets, and scenarios
 * @param index the set that stays an index, or nothing
 */
public record Resolved(
    Symbols symbols, Map<Name, Binding> bindings, List<TableRead> tables, String index) {
  public Optional<Binding> bindingOf(Name name) {
    return Optional.ofNullable(bindings.get(name));
  }

  /** Returns the declaration that a name is bound to, if it is of a kind. */
  public <T extends Declaration> Optional<T> declarationOf(Name name, Class<T> kind) {
    return bindings.get(name) instanceof Binding.Declared declared
            && kind.isInstance(declared.declaration())
        ? Optional.of(kind.cast(declared.declaration()))
        : Optional.empty();
  }

  /** Returns what the name at a place in a file stands for. Lines and columns count from 1. */
  public Optional<Binding> at(String file, int line, int column) {
    return bindings.entrySet().stream()
        .filter(
            entry -> {
              Span span = entry.getKey().span();
              return span.line() == line
                  && column >= span.column()
                  && column < span.column() + span.length()
                  && span.source().name().equals(file);
            })
        .map(Map.Entry::getValue)
        .findFirst();
  }
}
