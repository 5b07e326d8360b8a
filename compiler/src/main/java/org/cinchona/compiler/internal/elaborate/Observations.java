package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.compiler.internal.resolve.DataFiles;
import org.cinchona.formats.internal.Query;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.ObservationDistribution;

/** Checks what a model observes, and reads its data. */
final class Observations {
  private final Expressions expressions;
  private final Context context;
  private final Declaration.Observation written;
  private final ObservationDistribution distribution;

  private Observations(
      Expressions expressions,
      Declaration.Observation written,
      ObservationDistribution distribution) {
    this.expressions = expressions;
    context = expressions.context;
    this.written = written;
    this.distribution = distribution;
  }

  static List<Elaborated.Observation> check(Expressions expressions) {
    Context context = expressions.context;
    List<Elaborated.Observation> all = new ArrayList<>();
    for (Declaration.Observation written : context.symbols.observations().values()) {
      Optional<ObservationDistribution> distribution =
          Arrays.stream(ObservationDistribution.values())
              .filter(
                  each ->
                      written.distribution() instanceof Expr.Call call
                          && call.function().is(each.word())
                          && call.arguments().size() == each.arguments().size())
              .findFirst();
      if (distribution.isEmpty()) {
        context.diagnostics.report(
            Code.ARGUMENTS,
            written.distribution().span(),
            "this is no distribution of an observation",
            Arrays.stream(ObservationDistribution.values())
                .map(each -> each.word() + "(" + String.join(", ", each.arguments()) + ")")
                .collect(Collectors.joining(", ", "write one of ", "")));
      }
      distribution.ifPresent(
          found ->
              context
                  .data
                  .read(
                      written.from(),
                      Query.Kind.OBSERVED,
                      written.name().text(),
                      () -> expressions.imported.sets(written.indices()),
                      true)
                  .ifPresent(
                      read -> new Observations(expressions, written, found).addEach(read, all)));
    }
    return all;
  }

  private void addEach(TableRead read, List<Elaborated.Observation> all) {
    Iterator<String> shape = read.answer().shape().iterator();
    boolean dates = shape.next().equals("dates");
    if (dates && context.calendar.origin() == 0) {
      context.diagnostics.report(
          Code.BAD_SETTING,
          written.from().span(),
          "these data have dates, but the model has no calendar",
          "add 'simulate { from = 2021-01-01 }'");
      return;
    }
    double unit = duration("time_unit");
    DoubleUnaryOperator elapsed =
        time ->
            dates
                ? Calendar.ofEpochDay(time) - context.calendar.origin()
                : Double.isNaN(unit) ? context.calendar.axis().elapsed(time) : time * unit;
    Iterator<Double> values = Arrays.stream(read.answer().values()).iterator();
    Node observed = context.nodes.held("\"observed\"");
    context.members.forEach(
        written.indices(),
        written.name(),
        members -> {
          List<Node> arguments = new ArrayList<>();
          for (Expr argument : ((Expr.Call) written.distribution()).arguments()) {
            Node value = expressions.of(argument, Scope.of(written.indices(), members));
            arguments.add(value);
          }
          List<String[]> cells =
              Arrays.stream(shape.next().split(" ", -1))
                  .filter(cell -> !cell.isEmpty())
                  .map(cell -> cell.split(":", -1))
                  .toList();
          all.add(
              new Elaborated.Observation(
                  written.name()
                      + members.stream()
                          .map(member -> "." + member.name())
                          .collect(Collectors.joining()),
                  distribution,
                  points(
                      cells,
                      cells.stream()
                          .mapToDouble(cell -> Double.parseDouble(cell[0]))
                          .map(elapsed)
                          .toArray(),
                      values,
                      arguments.stream().anyMatch(node -> node.reads(Node.Reads.ROWS))),
                  observed,
                  arguments,
                  new Densities(context.nodes).of(distribution, observed, arguments),
                  written.name().span()));
        });
  }

  /** Returns an option in days, or NaN. */
  private double duration(String option) {
    return DataFiles.option(written.from().options(), option)
        .map(
            given -> {
              Node value = expressions.of(given, Scope.TOP);
              Node days = context.constant(value, "'" + option + "'", given.span());
              context.bound(
                  days,
                  Double.MIN_VALUE,
                  Double.MAX_VALUE,
                  Code.BAD_SETTING,
                  "'" + option + "'",
                  "give a duration such as '1 month'",
                  given.span());
              return days.isLiteral() ? days.value() : Double.NaN;
            })
        .orElse(Double.NaN);
  }

  /** By default an interval starts at the time before, and the first is as long as the second. */
  private List<ModelTables.Point> points(
      List<String[]> cells, double[] times, Iterator<Double> values, boolean intervals) {
    double over = duration("over");
    List<ModelTables.Point> points = new ArrayList<>();
    boolean faulty = false;
    double[] distinct = Arrays.stream(times).distinct().toArray();
    for (int i = 0; i < times.length; i++) {
      int place = Arrays.binarySearch(distinct, times[i]);
      double from =
          !intervals
              ? times[i]
              : !Double.isNaN(over)
                  ? times[i] - over
                  : place > 0
                      ? distinct[place - 1]
                      : distinct.length > 1 ? Math.max(0, 2 * distinct[0] - distinct[1]) : 0;
      ModelTables.Point point =
          new ModelTables.Point(
              Math.max(0, from),
              times[i],
              values.next(),
              written.from().path() + ", row " + cells.get(i)[1] + ", column " + cells.get(i)[2]);
      String objection =
          Math.min(from, times[i]) < -1e-9 || (intervals && times[i] == 0)
              ? "lies before the start of the run, or its interval does"
              : distribution.objection(point.value());
      if (!Double.isNaN(point.value())) {
        points.add(point);
        if (!objection.isEmpty() && !faulty) {
          faulty = true;
          context.diagnostics.report(
              Code.BAD_TABLE,
              written.from().span(),
              point.place() + ": the observation " + Numbers.brief(point.value()) + " " + objection,
              "mend the cell, or leave it empty to skip it");
        }
      }
    }
    return points;
  }
}
