package org.cinchona.compiler.internal.resolve;

import java.util.Optional;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Name;

/** What one occurrence of a name stands for. */
public sealed interface Binding {
  /** A top-level declaration, whose own name is {@code name}. */
  record Declared(Declaration declaration, Name name) implements Binding {}

  /** A member of a set. */
  record MemberOf(Member member) implements Binding {}

  /** The variable of a subscript, a {@code for} or a {@code sum}. */
  record Index(Name name) implements Binding {}

  /** An argument of a function or a split, or the unknown of {@code solve}. */
  record Formal(Name name) implements Binding {}

  /** A state or a transition of a population. */
  record Constituent(Name name) implements Binding {}

  /** A value, a unit or a function of the language itself. */
  record BuiltIn() implements Binding {}

  /** Returns the name where it is declared. */
  default Optional<Name> declaredAs() {
    if (this instanceof MemberOf member) {
      return Optional.of(member.member().declaration().name());
    }
    return Optional.ofNullable(
        this instanceof Declared declared
            ? declared.name()
            : this instanceof Index index
                ? index.name()
                : this instanceof Formal formal
                    ? formal.name()
                    : this instanceof Constituent part ? part.name() : null);
  }
}
