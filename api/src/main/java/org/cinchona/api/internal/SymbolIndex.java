package org.cinchona.api.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.cinchona.compiler.internal.resolve.BuiltIns;
import org.cinchona.compiler.internal.resolve.Symbols;
import org.cinchona.compiler.internal.type.Type;
import org.cinchona.compiler.internal.type.Typed;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;

/** Lists the names that a model declares, each with its uses. */
public final class SymbolIndex {
  /** A declared name. */
  public record Entry(
      Name name, String kind, String owner, String doc, String unit, List<Span> uses) {}

  private final Typed typed;
  private final Symbols symbols;
  private final Map<String, Entry> byPlace = new LinkedHashMap<>();

  private SymbolIndex(Typed typed) {
    this.typed = typed;
    symbols = typed.resolved().symbols();
  }

  public static List<Entry> of(Typed typed) {
    SymbolIndex index = new SymbolIndex(typed);
    index.symbols.all(Declaration.class).forEach(index::declare);
    typed
        .resolved()
        .bindings()
        .forEach((use, binding) -> binding.declaredAs().ifPresent(name -> index.use(name, use)));
    index.symbols.all(Declaration.class).forEach(index::addUnbound);
    return List.copyOf(index.byPlace.values());
  }

  /** Returns the functions of the language itself. */
  public static List<String> functions() {
    return BuiltIns.functions().stream().filter(word -> !word.startsWith("<")).toList();
  }

  private void add(Name name, String kind, String owner, String doc, String unit) {
    byPlace.putIfAbsent(
        name.span().toString(), new Entry(name, kind, owner, doc, unit, new ArrayList<>()));
  }

  private void use(Name declared, Name use) {
    add(declared, "local", "", "", "");
    List<Span> uses = Objects.requireNonNull(byPlace.get(declared.span().toString())).uses();
    // A header writes out subscripts that the text leaves implied, at the place of another name.
    if (!use.span().toString().equals(declared.span().toString())
        && isWritten(use)
        && !uses.contains(use.span())) {
      uses.add(use.span());
    }
  }

  private final Map<String, List<String>> lines = new HashMap<>();

  private boolean isWritten(Name name) {
    Span span = name.span();
    List<String> all =
        lines.computeIfAbsent(span.source().name(), file -> span.source().text().lines().toList());
    int[] line =
        span.line() > all.size() ? new int[0] : all.get(span.line() - 1).codePoints().toArray();
    return span.column() + span.length() - 1 <= line.length
        && new String(line, span.column() - 1, span.length()).replace("`", "").equals(name.text());
  }

  private void value(Declaration.Named value, String kind, String doc) {
    Type type = typed.typeOf(value);
    add(
        value.name(),
        kind,
        "",
        doc,
        typed.checksUnits() && !type.unit().isAny() ? type.describe() : "");
  }

  private void declare(Declaration each) {
    if (each instanceof Declaration.Value value) {
      value(value, value.constant() ? "const" : "param", value.doc());
    } else if (each instanceof Declaration.Formula formula) {
      value(formula, formula.word(), formula.doc());
    } else if (each instanceof Declaration.Variable variable) {
      value(variable, "variable", variable.doc());
    } else if (each instanceof Declaration.Series series) {
      value(series, "series", "");
    } else if (each instanceof Declaration.Compartment pool) {
      value(pool, "compartment", pool.doc());
    } else if (each instanceof Declaration.Population population) {
      String name = population.name().text();
      add(population.name(), "population", "", population.doc(), "");
      symbols.statesOf(population).values().forEach(state -> add(state, "state", name, "", ""));
      symbols
          .transitionsOf(population)
          .values()
          .forEach(move -> add(move, "transition", name, "", ""));
    } else {
      declareOther(each);
    }
  }

  private void declareOther(Declaration each) {
    if (each instanceof Declaration.Schedule schedule) {
      add(schedule.name(), "schedule", "", "", "");
    } else if (each instanceof Declaration.SetOf set) {
      add(set.name(), "set", "", "", "");
    } else if (each instanceof Declaration.Member member) {
      add(member.name(), "member", member.set().text(), member.label(), "");
    } else if (each instanceof Declaration.Function function) {
      add(function.name(), "function", "", "", "");
    } else if (each instanceof Declaration.NamedSplit split) {
      add(split.name(), "split", "", "", "");
    } else if (each instanceof Declaration.Accrual accrual) {
      add(accrual.name(), accrual.kind(), "", accrual.doc(), "");
    } else if (each instanceof Declaration.Observation observation) {
      add(observation.name(), "observe", "", "", "");
    } else if (each instanceof Declaration.Drawn random) {
      add(random.name(), "random", "", random.doc(), "");
    } else if (each instanceof Declaration.Event event) {
      add(event.name(), "event", "", "", "");
    } else if (each instanceof Declaration.Interaction interaction) {
      add(interaction.name(), "interaction", "", "", "");
    } else if (each instanceof Declaration.Reaction reaction) {
      add(reaction.name(), "reaction", "", reaction.doc(), "");
    } else if (each instanceof Declaration.Scenario scenario) {
      add(scenario.name(), "scenario", "", scenario.doc(), "");
    }
  }

  /** Adds the uses that stand at the head of a declaration, which need no binding. */
  private void addUnbound(Declaration each) {
    if (each instanceof Declaration.Member member) {
      useByName("set", member.set());
    } else if (each instanceof Declaration.Replacement replacement) {
      Entry own = byPlace.remove(replacement.formula().name().span().toString());
      useByName("let", replacement.formula().name());
      (own == null ? List.<Span>of() : own.uses())
          .forEach(span -> useByName("let", new Name(replacement.formula().name().text(), span)));
    }
  }

  private void useByName(String kind, Name name) {
    byPlace.values().stream()
        .filter(entry -> entry.kind().equals(kind) && entry.name().is(name.text()))
        .findFirst()
        .ifPresent(entry -> use(entry.name(), name));
  }
}
