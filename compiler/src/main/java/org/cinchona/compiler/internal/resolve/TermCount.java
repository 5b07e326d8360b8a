package org.cinchona.compiler.internal.resolve;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Limits;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.jspecify.annotations.Nullable;

/** Counts the terms of sums and the calls before any is written out, to refuse too many at once. */
public final class TermCount {
  private final Symbols symbols;

  /** The set that stays an index. */
  private final String kept;

  private final Diagnostics diagnostics;
  private final Map<String, Double> byFunction = new HashMap<>();

  TermCount(Symbols symbols, String kept, Diagnostics diagnostics) {
    this.kept = kept;
    this.symbols = symbols;
    this.diagnostics = diagnostics;
  }

  /** Ends the compile if a count is past the limit. */
  public static void limit(double count, Span span, Diagnostics diagnostics) {
    if (count > Limits.MAX_CALLS) {
      throw diagnostics.fatal(
          Code.TOO_MANY_TRANSITIONS,
          span,
          "written out, the model has more than " + Limits.MAX_CALLS + " calls and terms of sums",
          "use smaller sets, or give a part that repeats a name with 'let'");
    }
  }

  void check(List<Declaration.Index> indices, List<Item> items) {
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

  void check(List<Declaration.Index> indices, Expr expr) {
    double repeats =
        indices.stream().mapToDouble(index -> sizeOf(index.set())).reduce(1, (a, b) -> a * b);
    limit(repeats * of(expr), expr.span(), diagnostics);
  }

  /** Never counts too many, so it leaves out the arguments of a function, which may go unread. */
  private double of(@Nullable Expr expr) {
    if (expr instanceof Expr.Sum sum) {
      return sizeOf(sum.set()) * (1 + of(sum.guard()) + of(sum.body()));
    }
    if (expr instanceof Expr.Call call) {
      Declaration.Function own = symbols.functions().get(call.function().text());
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

  private double of(Declaration.Function function) {
    Double known = byFunction.putIfAbsent(function.name().text(), 0.0);
    if (known == null) {
      known = of(function.body());
      byFunction.put(function.name().text(), known);
    }
    return known;
  }

  private int sizeOf(Name set) {
    return set.is(kept) ? 1 : symbols.sizeOf(set.text());
  }
}
