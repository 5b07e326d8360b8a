package org.cinchona.compiler.internal.lint;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.StateTest;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.Unit;

/** Finds rates written as in a differential equation, by how they grow with the population. */
final class RateSlips {
  /** A rate this many times every other, and above one a day, is not meant as mass action. */
  private static final double IMPLAUSIBLE = 50;

  /**
   * A rate for each individual, where everyone is in every state that it reads.
   *
   * @param degree the power of the population's size that it grows as
   */
  private record Size(double rate, double degree) {}

  private final Elaborated model;
  private final Diagnostics diagnostics;
  private final FixedValues once;
  private final FixedValues twice;
  private final double inCompartments;

  RateSlips(Elaborated model, Diagnostics diagnostics) {
    this.model = model;
    this.diagnostics = diagnostics;
    FixedValues fixed = FixedValues.of(model, model.scenarios().get(0));
    Map<String, ToDoubleFunction<Node>> sizes = new HashMap<>();
    model
        .populations()
        .forEach(population -> sizes.put(population.name(), sizeWhere(population, fixed)));
    inCompartments = model.pools().stream().mapToDouble(pool -> fixed.of(pool.initial())).sum();
    ToDoubleFunction<Node> count =
        leaf ->
            leaf.op() == Op.COUNT_WHERE
                ? sizes
                    .getOrDefault(leaf.detail(String.class), condition -> Double.NaN)
                    .applyAsDouble(leaf.arg(0))
                : leaf.op() == Op.VARIABLE
                        && leaf.detail(Variable.class).kind() == Variable.Kind.DISCRETE
                    ? inCompartments
                    : Double.NaN;
    once = everyoneIn(count, 1);
    twice = everyoneIn(count, 2);
  }

  /** Returns what gives the starting size of the strata that a condition keeps to. */
  private static ToDoubleFunction<Node> sizeWhere(
      Elaborated.Population population, FixedValues fixed) {
    double[] sizes = new double[Math.max(1, population.strata().size())];
    population.initials().forEach(initial -> sizes[initial.stratum()] += fixed.of(initial.size()));
    double all = Arrays.stream(sizes).sum();
    return condition ->
        condition.is(0)
            ? 0
            : (condition.op() == Op.AND ? condition.args() : List.of(condition))
                .stream()
                    .filter(part -> part.op() == Op.IN_STATE)
                    .map(part -> part.detail(StateTest.class))
                    .filter(test -> test.axis() == population.axes().size())
                    .mapToDouble(
                        test -> test.states().stream().mapToDouble(stratum -> sizes[stratum]).sum())
                    .min()
                    .orElse(all);
  }

  private FixedValues everyoneIn(ToDoubleFunction<Node> count, double times) {
    return new FixedValues(
        model,
        model.scenarios().get(0),
        leaf ->
            leaf.op() == Op.TIME
                ? 0
                : leaf.op() == Op.SWITCH || leaf.op() == Op.IN_STATE
                    ? 1
                    : times * count.applyAsDouble(leaf));
  }

  private Size sizeOf(Node rate) {
    if (rate.op() == Op.IF && rate.arg(2).is(0)) {
      return sizeOf(rate.arg(1));
    }
    return new Size(once.of(rate), Math.log(twice.of(rate) / once.of(rate)) / Math.log(2));
  }

  private Size sizeOf(Elaborated.Reaction reaction) {
    Size total = sizeOf(reaction.flux());
    return new Size(total.rate() / inCompartments, total.degree() - 1);
  }

  private static boolean isTimed(Elaborated.DeclaredTransition clock) {
    return !clock.birth() && clock.cue().equals(Elaborated.Cue.RATE);
  }

  void check() {
    List<Elaborated.Reaction> reactions =
        model.reactions().stream()
            .filter(
                reaction ->
                    reaction.cue().equals(Elaborated.Cue.RATE) && !reaction.left().isEmpty())
            .toList();
    double plausible =
        Stream.concat(
                model.populations().stream()
                    .flatMap(population -> population.clocks().stream())
                    .filter(RateSlips::isTimed)
                    .map(clock -> sizeOf(clock.rate())),
                reactions.stream().map(this::sizeOf))
            .filter(size -> size.degree() < 0.5)
            .mapToDouble(size -> IMPLAUSIBLE * size.rate())
            .reduce(1, Math::max);
    for (Elaborated.Population population : model.populations()) {
      population.clocks().stream()
          .filter(RateSlips::isTimed)
          .forEach(clock -> check(population, clock, plausible));
    }
    reactions.forEach(reaction -> check(reaction, plausible));
  }

  private void check(
      Elaborated.Population population, Elaborated.DeclaredTransition clock, double plausible) {
    Size size = sizeOf(clock.rate());
    boolean own =
        clock.moves().size() == 1
            && factors(clock.rate()).stream()
                .anyMatch(factor -> countsSource(summed(factor), population, clock.moves().get(0)));
    if (own && size.degree() > 0.9 && !isLogistic(clock.rate(), size)) {
      reportTotal(clock.name(), clock.span());
    } else if (size.degree() > 0.9 && size.rate() > plausible) {
      reportUndivided(clock.name(), clock.span(), size, "count(" + population.name() + ")");
    }
  }

  private void check(Elaborated.Reaction reaction, double plausible) {
    Size size = sizeOf(reaction);
    List<Variable> read =
        factors(reaction.flux()).stream()
            .filter(factor -> factor.op() == Op.VARIABLE)
            .map(factor -> factor.detail(Variable.class))
            .toList();
    if (!reaction.total()
        && reaction.left().keySet().stream()
            .anyMatch(reactant -> Collections.frequency(read, reactant) > 1)
        && size.degree() > 0.9
        && !isLogistic(reaction.flux(), size)) {
      reportTotal(reaction.name(), reaction.span());
    } else if (size.degree() > 0.9
        && size.rate() > plausible
        && reaction.net().is(0)
        && read.stream()
            .anyMatch(
                variable ->
                    reaction.right().getOrDefault(variable, 0)
                        > reaction.left().getOrDefault(variable, 0))) {
      reportUndivided(reaction.name(), reaction.span(), size, "the sum of the compartments");
    }
  }

  private void reportTotal(String name, Span span) {
    diagnostics.report(
        Code.TOTAL_AS_RATE,
        span,
        "the rate of '" + name + "' is for each individual, but is multiplied by their number too",
        "leave that count out, or write 'flux' in place of 'at' to give the total");
  }

  private void reportUndivided(String name, Span span, Size size, String everyone) {
    diagnostics.report(
        Code.UNDIVIDED_COUNT,
        span,
        "the rate of '"
            + name
            + "' grows with the population, up to "
            + Numbers.brief(size.rate())
            + " a day for each individual",
        "divide it by " + everyone + ", if a share of the population is meant");
  }

  /** A count over a plain number, such as a carrying capacity, is a density. */
  private static boolean isLogistic(Node rate, Size size) {
    return size.degree() < 1.5
        && Rewriter.allUnder(List.of(rate)).stream()
            .filter(node -> node.op() == Op.DIVIDE)
            .flatMap(quotient -> factors(quotient.arg(1)).stream())
            .anyMatch(
                divisor ->
                    divisor.op() == Op.PARAMETER
                        && divisor.detail(Elaborated.Param.class).unit().is(Unit.NONE));
  }

  /** Returns what a value is proportional to. */
  static List<Node> factors(Node value) {
    List<Node> found = new ArrayList<>();
    Deque<Node> pending = new ArrayDeque<>(List.of(value));
    // A formula that shares its parts can be vast when written out.
    for (int visited = 0; !pending.isEmpty() && visited < 200; visited++) {
      Node node = pending.pop();
      if (node.op() == Op.PRODUCT) {
        pending.addAll(node.args());
      } else if (node.op() == Op.DIVIDE || (node.op() == Op.IF && node.arg(2).is(0))) {
        pending.add(node.arg(node.op() == Op.IF ? 1 : 0));
      } else {
        found.add(node);
      }
    }
    return found;
  }

  private static boolean countsSource(
      Node factor, Elaborated.Population population, Elaborated.Move move) {
    if (factor.op() != Op.COUNT_WHERE || !factor.detail(String.class).equals(population.name())) {
      return false;
    }
    int strata = population.axes().size();
    Node condition = factor.arg(0);
    List<Node> tests =
        (condition.op() == Op.AND ? condition.args() : List.of(condition))
            .stream()
                .filter(
                    test ->
                        !test.is(1)
                            && !(test.op() == Op.IN_STATE
                                && test.detail(StateTest.class).axis() == strata))
                .toList();
    if (tests.isEmpty()) {
      return move.axis() < 0
          || (move.axis() < strata
              && move.from().cardinality() == population.axes().get(move.axis()).states().size());
    }
    return tests.size() == 1
        && tests.get(0).op() == Op.IN_STATE
        && tests
            .get(0)
            .detail(StateTest.class)
            .equals(new StateTest(false, move.axis(), move.from()));
  }

  /** Returns what a sum over the members is of, or any other value itself. */
  static Node summed(Node value) {
    return value.op() == Op.SUM_OVER && value.isGathered() ? value.arg(0) : value;
  }
}
