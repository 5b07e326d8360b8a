package org.cinchona.compiler.internal.ir;

import java.util.HashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Computes fixed values at compile time, so that their faults are found before any run. */
public final class Evaluator {
  private final ToDoubleFunction<Node> leaves;
  private final Map<Node, Double> known = new HashMap<>();

  public Evaluator(ToDoubleFunction<Node> leaves) {
    this.leaves = leaves;
  }

  public double value(Node node) {
    Double value = known.get(node);
    if (value == null) {
      double[] args = new double[node.isLeaf() ? 0 : node.args().size()];
      for (int i = 0; i < args.length; i++) {
        args[i] = value(node.arg(i));
      }
      value = node.isLeaf() ? leaves.applyAsDouble(node) : node.apply(args);
      known.put(node, value);
    }
    return value;
  }
}
