package org.cinchona.compiler.internal.ir;

import java.util.HashMap;
import java.util.Map;

/**
 * Proves formulas equal by multiplying them out. Whatever is not a sum, a product or a quotient is
 * an unknown of its own, so formulas that it cannot tell to be equal count as different.
 */
public final class Polynomials {
  /** Coefficients are sums of products of literals, which rounding parts by less than this. */
  private static final double ROUNDING = 1e-12;

  /** A longer product is not multiplied out. */
  private static final int MAX_TERMS = 4096;

  /** For each formula: for each product of powers of unknowns, its coefficient. */
  private final Map<Node, Map<Map<Node, Integer>, Double>> known = new HashMap<>();

  public boolean areEqual(Node a, Node b) {
    return a == b || plus(of(a), times(of(b), constant(-1))).isEmpty();
  }

  private Map<Map<Node, Integer>, Double> of(Node node) {
    Map<Map<Node, Integer>, Double> terms = known.get(node);
    if (terms == null) {
      terms =
          switch (node.op()) {
            case LITERAL -> constant(node.value());
            case PROBABILITY -> of(node.arg(0));
            case NEGATE -> times(of(node.arg(0)), constant(-1));
            case SUM -> node.args().stream().map(this::of).reduce(Map.of(), Polynomials::plus);
            case PRODUCT ->
                node.args().stream().mapToDouble(arg -> of(arg).size()).reduce(1, (a, b) -> a * b)
                        > MAX_TERMS
                    ? power(node, 1)
                    : node.args().stream().map(this::of).reduce(constant(1), Polynomials::times);
            case DIVIDE ->
                times(
                    of(node.arg(0)),
                    node.arg(1).isLiteral()
                        ? constant(1 / node.arg(1).value())
                        : power(node.arg(1), -1));
            default -> power(node, 1);
          };
      known.put(node, terms);
    }
    return terms;
  }

  private static Map<Map<Node, Integer>, Double> constant(double value) {
    return value == 0 ? Map.of() : Map.of(Map.of(), value);
  }

  private static Map<Map<Node, Integer>, Double> power(Node unknown, int exponent) {
    return Map.of(Map.of(unknown, exponent), 1.0);
  }

  private static Map<Map<Node, Integer>, Double> plus(
      Map<Map<Node, Integer>, Double> a, Map<Map<Node, Integer>, Double> b) {
    Map<Map<Node, Integer>, Double> sum = new HashMap<>(a);
    b.forEach((powers, coefficient) -> add(sum, powers, coefficient));
    return sum;
  }

  private static void add(
      Map<Map<Node, Integer>, Double> sum, Map<Node, Integer> powers, double coefficient) {
    sum.merge(
        powers, coefficient, (x, y) -> Math.abs(x + y) <= ROUNDING * Math.abs(x) ? null : x + y);
  }

  private static Map<Map<Node, Integer>, Double> times(
      Map<Map<Node, Integer>, Double> a, Map<Map<Node, Integer>, Double> b) {
    Map<Map<Node, Integer>, Double> product = new HashMap<>();
    a.forEach(
        (first, x) ->
            b.forEach(
                (second, y) -> {
                  Map<Node, Integer> powers = new HashMap<>(first);
                  second.forEach(
                      (unknown, exponent) ->
                          powers.merge(unknown, exponent, (m, n) -> m + n == 0 ? null : m + n));
                  add(product, powers, x * y);
                }));
    return product;
  }
}
