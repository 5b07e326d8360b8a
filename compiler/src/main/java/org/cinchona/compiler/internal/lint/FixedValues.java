package org.cinchona.compiler.internal.lint;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Evaluator;
import org.cinchona.compiler.internal.ir.FreeIndices;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.runtime.internal.model.MemberClasses;

/** Evaluates formulas with one scenario's parameters. What cannot be known before a run is NaN. */
final class FixedValues {
  private final Evaluator evaluator;
  private final MemberClasses classes;

  /** {@code others} gives the leaves that are not parameters. */
  FixedValues(Elaborated model, Elaborated.Scenario scenario, ToDoubleFunction<Node> others) {
    Map<Elaborated.Param, Elaborated.Definition> definitions = new HashMap<>(model.definitions());
    definitions.putAll(scenario.definitions());
    classes = model.classes();
    evaluator =
        new Evaluator(
            classes,
            leaf ->
                leaf.op() == Op.PARAMETER
                    ? Optional.ofNullable(definitions.get(leaf.detail(Elaborated.Param.class)))
                        .map(Elaborated.Definition::value)
                    : Optional.empty(),
            leaf -> leaf.op() == Op.PARAMETER ? Double.NaN : others.applyAsDouble(leaf));
  }

  static FixedValues of(Elaborated model, Elaborated.Scenario scenario) {
    return new FixedValues(model, scenario, leaf -> Double.NaN);
  }

  /** Returns the first member's value. */
  double of(Node node) {
    return evaluator.value(node);
  }

  DoubleSummaryStatistics overMembers(Node node) {
    return Arrays.stream(evaluator.values(node)).summaryStatistics();
  }

  /** Returns the sum of a value over the members of some indices. */
  double sum(Node node, FreeIndices indices) {
    return overMembers(node).getAverage() * (double) classes.instances(indices.home());
  }
}
