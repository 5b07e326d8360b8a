package org.cinchona.compiler.internal.elaborate;

import java.util.List;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.runtime.internal.model.ObservationDistribution;

/** The logarithms of the densities of observations, as formulas for the compiler to emit. */
final class Densities {
  /** A mean this far below 0 is a solver's rounding error. */
  private static final double ROUNDING = 1e-6;

  private final Nodes nodes;

  Densities(Nodes nodes) {
    this.nodes = nodes;
  }

  /** Returns a formula that is NaN for impossible arguments, and -infinity for impossible data. */
  Node of(ObservationDistribution distribution, Node y, List<Node> x) {
    Node first = x.get(0);
    Node last = x.get(x.size() - 1);
    Node mean =
        nodes.choose(
            nodes.apply(Op.LESS, nodes.literal(-ROUNDING), first),
            nodes.call(Builtin.MAX, first, nodes.zero),
            nodes.literal(Double.NaN));
    return switch (distribution) {
      case POISSON -> sum(timesLog(y, mean), minus(mean), minus(logFactorial(y)));
      case NEGATIVE_BINOMIAL ->
          ifPositive(
              last,
              sum(
                  logRising(last, y),
                  timesLog(y, mean),
                  minus(logFactorial(y)),
                  minus(
                      nodes.choose(
                          nodes.apply(Op.LESS, last, nodes.literal(Double.POSITIVE_INFINITY)),
                          nodes.times(
                              sum(last, y), nodes.call(Builtin.LOG1P, nodes.divide(mean, last))),
                          mean))));
      case BINOMIAL, BETA_BINOMIAL ->
          trials(
              distribution,
              y,
              nodes.call(Builtin.ROUND, mean),
              nodes.apply(Op.PROBABILITY, x.get(1)),
              last);
      case NORMAL -> normal(y, first, last);
      case LOGNORMAL -> sum(normal(log(y), log(mean), last), minus(log(y)));
    };
  }

  private Node trials(ObservationDistribution distribution, Node y, Node n, Node p, Node size) {
    Node failures = nodes.subtract(n, y);
    Node q = nodes.subtract(nodes.one, p);
    Node binomial = sum(timesLog(y, p), timesLog(failures, q), nodes.subtract(p, p));
    Node order =
        distribution == ObservationDistribution.BINOMIAL
            ? binomial
            : ifPositive(
                size,
                sum(
                    binomial,
                    logRising(nodes.times(p, size), y),
                    logRising(nodes.times(q, size), failures),
                    minus(logRising(size, n))));
    return nodes.choose(
        nodes.apply(Op.LESS, n, y),
        nodes.literal(Double.NEGATIVE_INFINITY),
        sum(logFactorial(n), minus(logFactorial(y)), minus(logFactorial(failures)), order));
  }

  private Node normal(Node y, Node mean, Node sd) {
    Node score = nodes.divide(nodes.subtract(y, mean), sd);
    return sum(
        nodes.product(List.of(nodes.literal(-0.5), score, score)),
        minus(log(sd)),
        nodes.literal(-Math.log(2 * Math.PI) / 2));
  }

  /** See {@link org.cinchona.runtime.internal.model.Functions#logRisingOverPower}. */
  private Node logRising(Node x, Node count) {
    return nodes.call(Builtin.LOG_RISING, x, count);
  }

  private Node ifPositive(Node size, Node value) {
    return nodes.choose(nodes.apply(Op.LESS, nodes.zero, size), value, nodes.literal(Double.NaN));
  }

  private Node timesLog(Node count, Node x) {
    return unlessZero(count, nodes.times(count, log(x)));
  }

  private Node unlessZero(Node count, Node value) {
    return nodes.choose(nodes.apply(Op.EQUAL, count, nodes.zero), nodes.zero, value);
  }

  private Node logFactorial(Node x) {
    return nodes.call(Builtin.LGAMMA, sum(x, nodes.one));
  }

  private Node log(Node x) {
    return nodes.call(Builtin.LN, x);
  }

  private Node minus(Node x) {
    return nodes.apply(Op.NEGATE, x);
  }

  private Node sum(Node... terms) {
    return nodes.sum(List.of(terms));
  }
}
