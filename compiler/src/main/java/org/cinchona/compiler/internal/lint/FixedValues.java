package org.cinchona.compiler.internal.lint;

import java.util.EnumSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;

/** Evaluates formulas with one scenario's parameters. What cannot be known before a run is NaN. */
final class FixedValues {
  private static final Set<Op> UNKNOWABLE = EnumSet.of(Op.SOLVE, Op.FROZEN, Op.PAST);

  private final Map<Elaborated.Param, Elaborated.Definition> definitions;
  private final ToDoubleFunction<Node> others;
  private final Map<Node, Double> known = new HashMap<>();

  /** {@code others} gives the leaves that are not parameters. */
  FixedValues(Elaborated model, Elaborated.Scenario scenario, ToDoubleFunction<Node> others) {
    definitions = new HashMap<>(model.definitions());
    definitions.putAll(scenario.definitions());
    this.others = others;
  }

  static FixedValues of(Elaborated model, Elaborated.Scenario scenario) {
    return new FixedValues(model, scenario, leaf -> Double.NaN);
  }

  double of(Node node) {
    Double value = known.get(node);
    if (value == null) {
      value = compute(node);
      known.put(node, value);
    }
    return value;
  }

  private double compute(Node node) {
    if (node.op() == Op.PARAMETER) {
      Elaborated.Definition definition = definitions.get(node.detail(Elaborated.Param.class));
      return definition == null ? Double.NaN : of(definition.value());
    }
    if (node.isLeaf() || UNKNOWABLE.contains(node.op())) {
      return node.isLeaf() ? others.applyAsDouble(node) : Double.NaN;
    }
    double[] arguments = new double[node.args().size()];
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] = of(node.arg(i));
    }
    return node.apply(arguments);
  }
}
