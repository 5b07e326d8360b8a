package org.cinchona.compiler.internal.check;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.jspecify.annotations.Nullable;

/** Counts the terms of sums and the calls before any is written out, to refuse too many at once. */
final class TermCount {
  private final Symbols symbols;
  private final Map<String, Double> byFunction = new HashMap<>();

  private TermCount(Symbols symbols) {
    this.symbols = symbols;
  }

  static void refuseTooMany(Symbols symbols) {
    TermCount count = new TermCount(symbols);
    symbols
        .all(Declaration.Formula.class)
        .forEach(formula -> count.check(formula.indices(), formula.body()));
    symbols
        .equations
        .values()
        .forEach(equation -> count.check(equation.indices(), equation.slope()));
    symbols.accruals.values().forEach(accrual -> count.check(accrual.indices(), accrual.price()));
    symbols.reactions.values().forEach(reaction -> count.check(List.of(), reaction.clock().rate()));
    symbols
        .declared(Declaration.Variable.class)
        .forEach(variable -> count.check(variable.indices(), variable.initial()));
    symbols
        .declared(Declaration.Value.class)
        .forEach(
            value ->
                Optional.ofNullable(value.initial())
                    .ifPresent(initial -> count.check(value.indices(), initial)));
    symbols
        .declared(Declaration.Population.class)
        .forEach(population -> count.check(population.strata(), population.items()));
  }

  private void check(List<Declaration.Index> indices, List<Item> items) {
    for (Item item : items) {
      if (item instanceof Item.Transition transition) {
        check(indices, transition.clock().rate());
      } else if (item instanceof Item.Together block) {
        check(indices, block.clock().rate());
      } else if (item instanceof Item.For loop) {
        check(
            Stream.concat(
                    indices.stream(),
                    Stream.ofNullable(loop.set()).map(set -> new Declaration.Index(null, set)))
                .toList(),
            loop.items());
      }
    }
  }

  private void check(List<Declaration.Index> indices, Expr expr) {
    double repeats =
        indices.stream()
            .mapToDouble(index -> symbols.sizeOf(index.set().text()))
            .reduce(1, (a, b) -> a * b);
    symbols.limitCalls(repeats * of(expr), expr.span());
  }

  /** Never counts too many, so it leaves out the arguments of a function, which may go unread. */
  private double of(@Nullable Expr expr) {
    if (expr instanceof Expr.Sum sum) {
      double terms = symbols.sizeOf(sum.set().text()) * (1 + of(sum.guard()) + of(sum.body()));
      symbols.limitCalls(terms, sum.span());
      return terms;
    }
    if (expr instanceof Expr.Call call) {
      Declaration.Function own = symbols.functions.get(call.function().text());
      return own != null ? 1 + of(own) : of(call.arguments());
    }
    if (expr instanceof Expr.If choice) {
      return of(List.of(choice.condition(), choice.yes(), choice.no()));
    }
    return expr instanceof Expr.Chain chain
        ? of(chain.operands())
        : expr instanceof Expr.Prefix prefix ? of(prefix.operand()) : 0;
  }

  private double of(List<Expr> parts) {
    double terms = 0;
    for (Expr part : parts) {
      terms += of(part);
    }
    return terms;
  }

  /** Checks one sum, wherever it stands. */
  static void refuseTooMany(Symbols symbols, Expr.Sum sum) {
    new TermCount(symbols).of(sum);
  }

  private double of(Declaration.Function function) {
    Double known = byFunction.putIfAbsent(function.name().text(), 0.0);
    if (known == null) {
      known = of(function.body());
      byFunction.put(function.name().text(), known);
    }
    return known;
  }
}
