package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.runtime.internal.output.RowMeans;

/**
 * The periods of a series, one after another with no gap. Times are in days since the start.
 *
 * @param edges where each starts, and where the last ends
 * @param zeroOutside whether it is 0 beyond them, and does not hold its nearest value
 */
record Steps(double[] edges, List<Node> values, boolean zeroOutside) {
  /** A gap is cut into at most so many periods. */
  private static final int MAX_FILLED = 200;

  /**
   * Takes the start and the end of each period. With {@code holds} a gap keeps the value before it.
   * Otherwise its periods lie on a line between its neighbours.
   */
  static Steps of(
      List<double[]> periods, List<Node> given, boolean holds, boolean zeroOutside, Nodes nodes) {
    DoubleStream.Builder edges = DoubleStream.builder();
    List<Node> values = new ArrayList<>();
    for (int i = 0; i < periods.size(); i++) {
      double[] own = periods.get(i);
      edges.add(own[0]);
      values.add(given.get(i));
      double[] next = i + 1 < periods.size() ? periods.get(i + 1) : own;
      double gap = next[0] - own[1];
      long missing =
          holds || gap < 1e-6
              ? 0
              : Math.max(1, Math.min(MAX_FILLED, Math.round(gap / (own[1] - own[0]))));
      for (int k = 0; k < missing; k++) {
        double share = (k + 1.0) / (missing + 1);
        edges.add(own[1] + Math.rint(gap * k / missing));
        values.add(
            nodes.sum(
                List.of(
                    given.get(i),
                    nodes.times(
                        nodes.literal(share), nodes.subtract(given.get(i + 1), given.get(i))))));
      }
    }
    return new Steps(
        edges.add(periods.get(periods.size() - 1)[1]).build().toArray(), values, zeroOutside);
  }

  double middle(int period) {
    return (edges[period] + edges[period + 1]) / 2;
  }

  /** Returns the period that holds a time: -1 before the first, and their number after the last. */
  int at(double time) {
    int found = Arrays.binarySearch(edges, time);
    return found >= 0 ? found : -found - 2;
  }

  /** Returns the first and the last period of which more than a sliver lies between two times. */
  int[] within(double from, double to) {
    double sliver = RowMeans.SLIVER * (to - from);
    return new int[] {at(from + sliver), at(to - sliver)};
  }

  Node mean(double from, double to, Nodes nodes) {
    int[] periods = within(from, to);
    List<Node> terms = new ArrayList<>();
    for (int period = periods[0]; period <= periods[1]; period++) {
      double start = period == periods[0] ? from : edges[period];
      double end = period == periods[1] ? to : edges[period + 1];
      int nearest = Math.max(0, Math.min(values.size() - 1, period));
      Node value = zeroOutside && nearest != period ? nodes.zero : values.get(nearest);
      terms.add(periods[0] == periods[1] ? value : nodes.times(nodes.literal(end - start), value));
    }
    return terms.size() == 1
        ? terms.get(0)
        : nodes.divide(nodes.sum(terms), nodes.literal(to - from));
  }

  /**
   * Returns a period's slope: that between its neighbours, but so little that it passes neither.
   * This is van Leer's monotonised central limiter.
   */
  Node slope(int period, Nodes nodes) {
    if (period == 0 || period == values.size() - 1) {
      return nodes.zero;
    }
    Node half = nodes.literal((edges[period + 1] - edges[period]) / 2);
    Node before = nodes.divide(nodes.subtract(values.get(period), values.get(period - 1)), half);
    Node after = nodes.divide(nodes.subtract(values.get(period + 1), values.get(period)), half);
    Node central =
        nodes.divide(
            nodes.subtract(values.get(period + 1), values.get(period - 1)),
            nodes.literal(middle(period + 1) - middle(period - 1)));
    return nodes.clamp(
        central,
        List.of(
            nodes.call(Builtin.MIN, nodes.zero, nodes.call(Builtin.MAX, before, after)),
            nodes.call(Builtin.MAX, nodes.zero, nodes.call(Builtin.MIN, before, after))));
  }
}
