package org.cinchona.compiler.internal.elaborate;

import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.runtime.internal.model.ModelTables;

/**
 * The series whose values belong to periods. A row or an observation reads their mean over its own
 * time.
 */
final class PeriodSeries {
  /**
   * One series. A line through bare years has periods only for the observations from its {@code
   * file}.
   */
  private record Known(Steps steps, Node passed, boolean flat, Optional<String> file) {}

  private final Nodes nodes;
  private final Map<Node, Known> known = new HashMap<>();

  PeriodSeries(Nodes nodes) {
    this.nodes = nodes;
  }

  /** Returns the value of a series whose mean over each period is that period's. */
  Node of(Steps steps, boolean sloped, Elaborated.Corners corners) {
    Node passed = switchAt(Arrays.stream(steps.edges()), corners);
    Node level = stepped(passed, steps.values()::get);
    Node beyond =
        nodes.or(
            List.of(
                nodes.apply(Op.EQUAL, passed, nodes.zero),
                nodes.apply(Op.EQUAL, passed, nodes.literal(steps.edges().length))));
    Node inside =
        !sloped
            ? level
            : nodes.sum(
                List.of(
                    level,
                    nodes.times(
                        stepped(passed, period -> steps.slope(period, nodes)),
                        nodes.subtract(
                            nodes.time,
                            stepped(passed, period -> nodes.literal(steps.middle(period)))))));
    Node value = nodes.choose(beyond, steps.zeroOutside() ? nodes.zero : level, inside);
    known.put(value, new Known(steps, passed, !sloped, Optional.empty()));
    return value;
  }

  void addYears(Node line, Steps steps, Node passed, String file) {
    known.put(line, new Known(steps, passed, false, Optional.of(file)));
  }

  private Node switchAt(DoubleStream times, Elaborated.Corners corners) {
    return nodes.intern(Op.SWITCH, times.mapToObj(nodes::literal).toList(), corners);
  }

  /** The last corner is an end, and repeats the value before it. */
  private Node stepped(Node passed, IntFunction<Node> values) {
    int last = passed.args().size() - 2;
    return nodes.intern(
        Op.STEPPED,
        Stream.concat(
                Stream.of(passed),
                IntStream.rangeClosed(0, last + 1).mapToObj(i -> values.apply(Math.min(i, last))))
            .toList(),
        "");
  }

  private Node replace(Node formula, Set<Op> closed, BiFunction<Node, Known, Node> rule) {
    return new Rewriter(
            nodes,
            node ->
                !known.isEmpty() && node.reads(Node.Reads.SWITCH) && !closed.contains(node.op()),
            node -> known.containsKey(node) ? rule.apply(node, known.get(node)) : node)
        .apply(formula);
  }

  /**
   * Beside an increase, a series stands for the time since the row before, as it always does in
   * rows by period.
   */
  Node inRows(Node output) {
    Node always = output.reads(Node.Reads.ROWS) ? nodes.one : nodes.zero;
    return replace(
        output,
        EnumSet.of(Op.INCREASE, Op.FROZEN),
        (node, series) ->
            series.file().isPresent()
                ? node
                : nodes.apply(Op.ROW_MEAN, node, series.passed(), always));
  }

  Node inObservation(
      Node argument, List<ModelTables.Point> points, Optional<String> fileOfPeriods) {
    return replace(
        argument,
        EnumSet.of(Op.INCREASE, Op.FROZEN, Op.DELAY),
        (node, series) ->
            (series.file().isPresent() && !series.file().equals(fileOfPeriods))
                    || points.stream().allMatch(point -> isReadRight(series, point))
                ? node
                : atPoints(series, points));
  }

  /** With no increase, a point's own time is the middle of its period. */
  private static double readAt(ModelTables.Point point) {
    return point.from() < point.time() ? point.middle() : point.time();
  }

  private static boolean isReadRight(Known series, ModelTables.Point point) {
    int read = series.steps().at(readAt(point));
    return point.start() == point.end()
        || (series.flat()
            && Arrays.stream(series.steps().within(point.start(), point.end()))
                .allMatch(period -> period == read));
  }

  /**
   * Returns steps that hold each point's mean when that point is read. They keep the series' own
   * ends, if a run may not pass those.
   */
  private Node atPoints(Known series, List<ModelTables.Point> points) {
    Elaborated.Corners corners = series.passed().detail(Elaborated.Corners.class);
    double[] edges = series.steps().edges();
    boolean limited = !corners.limited().isEmpty();
    List<ModelTables.Point> sorted =
        points.stream().sorted(Comparator.comparingDouble(PeriodSeries::readAt)).toList();
    double first = limited ? edges[0] : Math.min(edges[0], readAt(sorted.get(0)));
    double last = limited ? edges[edges.length - 1] : readAt(sorted.get(sorted.size() - 1)) + 1;
    NavigableMap<Double, Node> means = new TreeMap<>();
    for (int i = 0; i < sorted.size(); i++) {
      ModelTables.Point point = sorted.get(i);
      double edge =
          i == 0 ? first : Math.max(first, (readAt(sorted.get(i - 1)) + readAt(point)) / 2);
      if (edge < last) {
        means.put(edge, series.steps().mean(point.start(), point.end(), nodes));
      }
    }
    return stepped(
        switchAt(
            DoubleStream.concat(
                means.keySet().stream().mapToDouble(Double::doubleValue), DoubleStream.of(last)),
            corners),
        List.copyOf(means.values())::get);
  }
}
