package org.cinchona.compiler.internal.differentiate;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.runtime.internal.model.Functions;

/**
 * Gives derivatives, as more formulas of the same kind. It takes them by any part of a formula, so
 * the same rules serve a Jacobian by the state and a gradient by parameters.
 */
public final class Differentiator {
  /** A formula has a part with no rule, such as a root that is solved for. */
  private static final class NoRule extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private final Nodes nodes;
  private final Node by;

  private final Map<Node, Node> done = new HashMap<>();

  private Differentiator(Nodes nodes, Node by) {
    this.nodes = nodes;
    this.by = by;
  }

  /**
   * Returns a partial derivative, or nothing if there is no rule for it. A condition is constant
   * between its jumps.
   */
  public static Optional<Node> partial(Nodes nodes, Node formula, Node by) {
    try {
      return Optional.of(new Differentiator(nodes, by).of(formula));
    } catch (NoRule none) {
      return Optional.empty();
    }
  }

  private Node of(Node node) {
    if (node == by || node.args().isEmpty()) {
      return nodes.truth(node == by);
    }
    Node known = done.get(node);
    if (known == null) {
      known = apply(node);
      done.put(node, known);
    }
    return known;
  }

  private Node apply(Node node) {
    return switch (node.op()) {
      case LESS, LESS_OR_EQUAL, EQUAL, NOT, AND, OR, SWITCH -> nodes.zero;
      case SUM, COUNT -> nodes.sum(node.args().stream().map(this::of).toList());
      case NEGATE -> negated(of(node.arg(0)));
      case PROBABILITY, ROW_MEAN -> of(node.arg(0));
      case IF -> nodes.choose(node.arg(0), of(node.arg(1)), of(node.arg(2)));
      default ->
          nodes.sum(
              IntStream.range(0, node.args().size())
                  .filter(i -> of(node.arg(i)) != nodes.zero)
                  .mapToObj(i -> nodes.times(byArgument(node, i), of(node.arg(i))))
                  .toList());
    };
  }

  private Node byArgument(Node node, int i) {
    return switch (node.op()) {
      case PRODUCT ->
          nodes.product(
              IntStream.range(0, node.args().size())
                  .filter(j -> j != i)
                  .mapToObj(node::arg)
                  .toList());
      case DIVIDE -> i == 0 ? over(node.arg(1)) : negated(nodes.divide(node, node.arg(1)));
      case CALL -> node.args().size() == 1 ? ofUnary(node) : ofBinary(node, i);
      default -> throw new NoRule();
    };
  }

  private Node ofUnary(Node call) {
    Node x = call.arg(0);
    Node square = nodes.times(x, x);
    return switch (call.detail(Builtin.class)) {
      case LN, LOG -> over(x);
      case LOG10 -> over(scaled(Math.log(10), x));
      case LOG2 -> over(scaled(Math.log(2), x));
      case LOG1P -> over(onePlus(x));
      case EXP -> call;
      case EXPM1 -> nodes.call(Builtin.EXP, x);
      case SQRT -> over(scaled(2, call));
      case SIN -> nodes.call(Builtin.COS, x);
      case COS -> negated(nodes.call(Builtin.SIN, x));
      case TAN -> onePlus(nodes.times(call, call));
      case ASIN -> over(nodes.call(Builtin.SQRT, onePlus(negated(square))));
      case ACOS -> negated(over(nodes.call(Builtin.SQRT, onePlus(negated(square)))));
      case ATAN -> over(onePlus(square));
      case SINH -> nodes.call(Builtin.COSH, x);
      case COSH -> nodes.call(Builtin.SINH, x);
      case TANH -> onePlus(negated(nodes.times(call, call)));
      case ERF -> scaled(2 / Math.sqrt(Math.PI), nodes.call(Builtin.EXP, negated(square)));
      case NORMAL_CDF ->
          scaled(1 / Math.sqrt(2 * Math.PI), nodes.call(Builtin.EXP, scaled(-0.5, square)));
      case LGAMMA -> nodes.call(Builtin.DIGAMMA, x);
      case ABS -> nodes.call(Builtin.SIGN, x);
      case SIGN, FLOOR, CEIL, ROUND -> nodes.zero;
      case PRESENT ->
          nodes.choose(
              nodes.both(
                  nodes.apply(Op.LESS_OR_EQUAL, nodes.zero, x),
                  nodes.apply(Op.LESS, x, nodes.literal(Functions.TRACE))),
              nodes.literal(1 / Functions.TRACE),
              nodes.zero);
      default -> throw new NoRule();
    };
  }

  private Node ofBinary(Node call, int i) {
    Node a = call.arg(0);
    Node b = call.arg(1);
    return switch (call.detail(Builtin.class)) {
      case MAX -> share(call.arg(1 - i), call.arg(i));
      case MIN -> share(call.arg(i), call.arg(1 - i));
      case MOD -> i == 0 ? nodes.one : negated(nodes.call(Builtin.FLOOR, nodes.divide(a, b)));
      case ATAN2 ->
          nodes.divide(
              i == 0 ? b : negated(a), nodes.sum(List.of(nodes.times(a, a), nodes.times(b, b))));
      case POW ->
          i == 0
              ? nodes.times(b, nodes.call(Builtin.POW, a, nodes.subtract(b, nodes.one)))
              : nodes.times(call, nodes.call(Builtin.LN, a));
      case LOG_RISING ->
          i == 0
              ? nodes.call(Builtin.LOG_RISING_SLOPE, a, b)
              : nodes.subtract(
                  nodes.call(Builtin.DIGAMMA, nodes.sum(List.of(a, b))), nodes.call(Builtin.LN, a));
      case FORGIVEN -> i == 0 ? nodes.apply(Op.EQUAL, call, a) : nodes.zero;
      case SHARED ->
          i == 0
              ? nodes.call(Builtin.SHARED, nodes.one, b)
              : nodes.choose(
                  nodes.apply(Op.LESS, nodes.literal(Functions.TRACE), b),
                  negated(nodes.divide(call, b)),
                  nodes.zero);
      default -> throw new NoRule();
    };
  }

  /**
   * Half at a tie, so that the two halves of a signed rate add up to its whole slope where it is 0.
   */
  private Node share(Node low, Node high) {
    return nodes.choose(
        nodes.apply(Op.LESS, low, high),
        nodes.one,
        nodes.choose(nodes.apply(Op.EQUAL, low, high), nodes.literal(0.5), nodes.zero));
  }

  private Node negated(Node node) {
    return nodes.apply(Op.NEGATE, node);
  }

  private Node over(Node node) {
    return nodes.divide(nodes.one, node);
  }

  private Node scaled(double factor, Node node) {
    return nodes.times(nodes.literal(factor), node);
  }

  private Node onePlus(Node node) {
    return nodes.sum(List.of(nodes.one, node));
  }
}
