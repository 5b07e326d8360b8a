package org.cinchona.compiler.internal.lint;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.EngineKind;

/** Finds starts that hold no whole individual, and totals that every stratum repeats. */
final class StrataSlips {
  private StrataSlips() {}

  static void check(Elaborated model, Diagnostics diagnostics) {
    FixedValues values = FixedValues.of(model, model.scenarios().get(0));
    boolean counted = model.settings().engine() != EngineKind.ODE;
    for (Elaborated.Population population : model.populations()) {
      if (counted
          && !population.continuous()
          && !population.initials().isEmpty()
          && !population.axes().isEmpty()) {
        checkStart(population, values, diagnostics);
      }
      population.clocks().stream()
          .filter(clock -> clock.total() != null)
          .collect(
              Collectors.groupingBy(
                  Elaborated.DeclaredTransition::span, LinkedHashMap::new, Collectors.toList()))
          .values()
          .forEach(clocks -> checkTotal(model, population, clocks, diagnostics));
    }
    double[] pools =
        model.pools().stream().mapToDouble(pool -> values.of(pool.initial())).toArray();
    if (counted && pools.length > 1 && areShares(pools)) {
      reportShares(
          model.pools().get(0).span(), "multiply each by the number of individuals", diagnostics);
    }
  }

  private static void checkStart(
      Elaborated.Population population, FixedValues values, Diagnostics diagnostics) {
    Elaborated.Initial first = population.initials().get(0);
    Map<Integer, Double> counts = new HashMap<>();
    population.initials().stream()
        .filter(initial -> initial.stratum() < population.addedStrata())
        .forEach(
            initial ->
                initial
                    .shares()
                    .get(0)
                    .forEach(
                        (state, count) ->
                            counts.merge(
                                state,
                                population.division().added()
                                    ? values.sum(
                                        count,
                                        population.division().indices().get(initial.stratum()))
                                    : values.of(count),
                                Double::sum)));
    if (first.counts()
        && areShares(counts.values().stream().mapToDouble(Double::doubleValue).toArray())) {
      reportShares(first.span(), "write 'initial SIZE { ... }' to give shares", diagnostics);
    }
  }

  private static boolean areShares(double[] amounts) {
    return Math.abs(Arrays.stream(amounts).sum() - 1) < 0.05
        && Arrays.stream(amounts).anyMatch(amount -> amount > 1e-12 && amount < 0.5);
  }

  private static void reportShares(Span span, String fix, Diagnostics diagnostics) {
    diagnostics.report(
        Code.NO_WHOLE_INDIVIDUAL,
        span,
        "these are counts, and add up to one individual, so a stochastic run rounds the small ones"
            + " to 0",
        fix + ", or write 'simulate { engine = ode }'");
  }

  /** The clocks are those of one declaration. */
  private static void checkTotal(
      Elaborated model,
      Elaborated.Population population,
      List<Elaborated.DeclaredTransition> clocks,
      Diagnostics diagnostics) {
    Elaborated.DeclaredTransition clock = clocks.get(0);
    Node total = Objects.requireNonNull(clock.total());
    List<Integer> alike =
        clocks.stream()
            .filter(other -> other.total() == total)
            .map(Elaborated.DeclaredTransition::stratum)
            .distinct()
            .toList();
    // A stratum of the block stands for one in each member of its class, and they have one total if
    // it has no index.
    ToLongFunction<Integer> copies =
        stratum ->
            total.indices().isEmpty()
                ? model.classes().instances(population.division().indices().get(stratum).home())
                : 1;
    long strata = alike.stream().mapToLong(copies).sum();
    boolean divided =
        alike.stream()
                    .filter(
                        stratum ->
                            stratum / population.addedStrata()
                                == clock.stratum() / population.addedStrata())
                    .mapToLong(population.division().added() ? copies : stratum -> 1)
                    .sum()
                > 1
            && clock.span().source().equals(population.span().source());
    boolean ofEveryone =
        RateSlips.factors(total).stream()
            .filter(factor -> factor.indices().isEmpty())
            .map(RateSlips::summed)
            .anyMatch(
                factor ->
                    factor.op() == Op.COUNT_WHERE
                        && factor.arg(0).is(1)
                        && factor.detail(String.class).equals(population.name()));
    // Births into one age class, from parents of all ages, are as they should be.
    boolean everywhere = strata > 1 && alike.size() == population.strata().size();
    if (!total.is(0)
        && (divided || (everywhere && ofEveryone))
        && !isSharedOut(model, population, total, strata)) {
      diagnostics.report(
          Code.REPEATED_TOTAL,
          clock.span(),
          "'"
              + clock.name()
              + "' is a total, and each of "
              + strata
              + " strata of '"
              + population.name()
              + "' has all of it",
          ofEveryone
              ? "count only the stratum's own individuals, with a subscript or with 'local = SET'"
              : "give each stratum its part, with an 'override' of the parameter or an interaction"
                  + " on the stratum");
    }
  }

  /**
   * Tells whether the modeller has seen to the strata, by changing or dividing what a total reads.
   */
  private static boolean isSharedOut(
      Elaborated model, Elaborated.Population population, Node total, long strata) {
    Set<Elaborated.Param> changed =
        population.rules().stream()
            .flatMap(rule -> rule.changes().stream())
            .map(Elaborated.Change::parameter)
            .collect(Collectors.toSet());
    return Rewriter.allUnder(List.of(total)).stream()
            .anyMatch(node -> node.op() == Op.DIVIDE && node.arg(1).is((double) strata))
        || Elaborated.Param.allUnder(List.of(total)).stream()
            .anyMatch(
                parameter ->
                    changed.contains(parameter)
                        || population.derived().containsKey(parameter)
                        || Optional.ofNullable(model.definitions().get(parameter))
                            .filter(
                                given -> !given.span().source().equals(parameter.span().source()))
                            .isPresent());
  }
}
