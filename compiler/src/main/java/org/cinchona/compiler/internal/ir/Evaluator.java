package org.cinchona.compiler.internal.ir;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.MemberClasses;

/**
 * Computes fixed values at compile time, for every member at once, so that their faults are found
 * before any run.
 */
public final class Evaluator {
  private static final Set<Op> UNKNOWABLE = EnumSet.of(Op.SOLVE, Op.FROZEN, Op.PAST);

  private final MemberClasses classes;
  private final Function<Node, Optional<Node>> definitions;
  private final ToDoubleFunction<Node> leaves;
  private final Map<Node, double[]> known = new HashMap<>();

  /**
   * A leaf with no definition has one value for all members. What only a run can work out is NaN.
   */
  public Evaluator(
      MemberClasses classes,
      Function<Node, Optional<Node>> definitions,
      ToDoubleFunction<Node> leaves) {
    this.classes = classes;
    this.definitions = definitions;
    this.leaves = leaves;
  }

  public Evaluator(ToDoubleFunction<Node> leaves) {
    this(MemberClasses.NONE, leaf -> Optional.empty(), leaves);
  }

  /** Returns the value of the first instance. */
  public double value(Node node) {
    return values(node)[0];
  }

  public double valueAt(Node node, int[] at) {
    return values(node)[classes.instance(node.indices().home(), at)];
  }

  /** Returns the value of each instance. Callers do not change them. */
  public double[] values(Node node) {
    double[] values =
        node.detail(Object.class) instanceof Node.Column column ? column.values() : known.get(node);
    if (values == null) {
      ToDoubleFunction<int[]> formula = formulaOf(node);
      values = classes.each(node.indices().home()).stream().mapToDouble(formula).toArray();
      known.put(node, values);
    }
    return values;
  }

  private ToDoubleFunction<int[]> lookUp(Node node) {
    double[] values = values(node);
    Home home = node.indices().home();
    return at -> values[classes.instance(home, at)];
  }

  private ToDoubleFunction<int[]> formulaOf(Node node) {
    if (node.isLeaf() || UNKNOWABLE.contains(node.op())) {
      return definitions
          .apply(node)
          .map(this::lookUp)
          .orElseGet(
              () -> {
                double value = node.isLeaf() ? leaves.applyAsDouble(node) : Double.NaN;
                return at -> value;
              });
    }
    List<ToDoubleFunction<int[]>> args = node.args().stream().map(this::lookUp).toList();
    if (node.detail(Object.class) instanceof Node.Reading reading) {
      return at ->
          Optional.ofNullable(classes.follow(reading.subscripts(), at))
              .map(args.get(0)::applyAsDouble)
              .orElse(0.0);
    }
    if (node.detail(Object.class) instanceof Node.Summed summed) {
      return at -> sum(args, summed, at.clone());
    }
    double[] x = new double[args.size()];
    return at -> {
      Arrays.setAll(x, i -> args.get(i).applyAsDouble(at));
      return node.apply(x);
    };
  }

  private double sum(List<ToDoubleFunction<int[]>> factors, Node.Summed summed, int[] at) {
    double sum = 0;
    for (int member : classes.membersOf(summed.over())) {
      at[summed.index()] = member;
      double first = factors.get(0).applyAsDouble(at);
      sum += first == 0 || factors.size() == 1 ? first : first * factors.get(1).applyAsDouble(at);
    }
    return sum;
  }
}
