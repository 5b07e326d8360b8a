package org.cinchona.compiler.internal.elaborate;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.resolve.DataFiles;
import org.cinchona.formats.internal.Answer;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.ObservationDistribution;
import org.cinchona.runtime.internal.time.Instants;

/** Gives each observed value its interval of the run. */
final class ObservedPoints {
  /**
   * A period may differ this much from the duration that names it, as February does from a month.
   */
  private static final double SAME_LENGTH = 0.15;

  private final Answer.Series table;
  private final DoubleUnaryOperator elapsed;
  private final double over;
  private final Declaration.From from;
  private final ObservationDistribution distribution;
  private final Diagnostics diagnostics;
  private final boolean periods;
  private boolean faulty;
  private boolean repeated;
  private boolean doubted;

  /** The end of the run, if times outside it are to be left out; else NaN. */
  private double until = Double.NaN;

  /** {@code over} is the declared length of an interval, or NaN. */
  ObservedPoints(
      Answer.Series table,
      DoubleUnaryOperator elapsed,
      double over,
      Declaration.From from,
      ObservationDistribution distribution,
      Diagnostics diagnostics) {
    this.table = table;
    this.elapsed = elapsed;
    this.over = over;
    this.from = from;
    this.distribution = distribution;
    this.diagnostics = diagnostics;
    periods = table.points().stream().allMatch(point -> point.end() > point.start());
  }

  void omitOutside(double end) {
    until = end;
  }

  /**
   * Returns the points of one combination of members. A period is its own interval, and its levels
   * are read at its middle. By default an instant's interval starts at the time before, and the
   * first is as long as the second.
   */
  List<ModelTables.Point> of(int combination, boolean intervals) {
    int first = table.first()[combination];
    List<Answer.Point> cells = table.points().subList(first, table.first()[combination + 1]);
    double[] ends =
        periods
            ? new double[0]
            : cells.stream()
                .mapToDouble(Answer.Point::end)
                .map(elapsed)
                .distinct()
                .sorted()
                .toArray();
    if (intervals && !periods && Double.isNaN(over) && !doubted) {
      doubt(cells);
    }
    if (DataFiles.option(from.options(), "combine").isEmpty()) {
      checkRepeats(cells, table.values(), first, intervals);
    }
    List<ModelTables.Point> points = new ArrayList<>();
    for (int i = 0; i < cells.size(); i++) {
      Answer.Point cell = cells.get(i);
      double start = elapsed.applyAsDouble(cell.start());
      double end = elapsed.applyAsDouble(cell.end());
      double middle = (start + end) / 2;
      int place = Arrays.binarySearch(ends, end);
      double since =
          !intervals
              ? middle
              : end > start && !(Math.abs(over / (end - start) - 1) > SAME_LENGTH)
                  ? start
                  : !Double.isNaN(over)
                      ? end - over
                      : place > 0
                          ? ends[place - 1]
                          : ends.length > 1 ? Math.max(0, 2 * ends[0] - ends[1]) : 0;
      ModelTables.Point point =
          new ModelTables.Point(
              Math.max(0, since),
              intervals ? end : middle,
              end - start,
              table.values()[first + i],
              from.path() + ", row " + cell.row() + ", column " + cell.column());
      boolean early =
          Instants.DATED.isBefore(Math.min(since, point.time()), 0) || (intervals && end == 0);
      if (!Double.isNaN(until) && (early || Instants.DATED.isBefore(start, 0) || end > until + 1)) {
        table.account().leaveOut(cell.row(), "a time outside the run");
      } else if (!Double.isNaN(point.value())) {
        points.add(point);
        check(point, early);
      }
    }
    return points;
  }

  private void check(ModelTables.Point point, boolean early) {
    String objection =
        early
            ? "lies before the start of the run, or its interval does"
            : distribution.objection(point.value());
    if (!objection.isEmpty() && !faulty) {
      faulty = true;
      diagnostics.report(
          Code.BAD_TABLE,
          from.span(),
          point.place() + ": the observation " + Numbers.brief(point.value()) + " " + objection,
          (early ? "start the run earlier, add { omit = times }, " : "")
              + "mend the cell, or leave it empty to skip it");
    }
  }

  /** A period has one count, but it may have had two surveys. */
  private void checkRepeats(List<Answer.Point> cells, double[] values, int first, boolean counts) {
    Answer.Point before = null;
    for (int i = 0; i < cells.size() && !repeated; i++) {
      Answer.Point cell = cells.get(i);
      if (Double.isNaN(values[first + i])) {
        continue;
      }
      repeated = before != null && cell.end() > cell.start() && cell.start() == before.start();
      if (before != null && repeated) {
        diagnostics.report(
            counts ? Code.BAD_TABLE : Code.DOUBTFUL_TABLE,
            from.span(),
            from.path()
                + ", row "
                + cell.row()
                + ", column "
                + cell.column()
                + ": this period already has a value in row "
                + before.row()
                + ", column "
                + before.column(),
            "add { combine = sum } if they are parts, { combine = separate } if each measures the"
                + " whole, or { time = \"HEADER\", period = week } if a column has their weeks");
      }
      before = cell;
    }
  }

  /** Warns of instants that were probably meant as periods. */
  private void doubt(List<Answer.Point> cells) {
    double[] times =
        cells.stream()
            .filter(cell -> cell.start() == cell.end())
            .mapToDouble(Answer.Point::start)
            .distinct()
            .toArray();
    if (table.scale() == Answer.Scale.CALENDAR
        && times.length > 1
        && Arrays.stream(times)
            .allMatch(
                day -> day % 1 == 0 && LocalDate.ofEpochDay((long) day).getDayOfMonth() == 1)) {
      warn(
          "each date is the first of a month, and its count is taken for the time before it",
          "add { period = month } if it stands for the month that it starts, or else { over = 1"
              + " month }");
      return;
    }
    double[] gaps =
        IntStream.range(1, times.length).mapToDouble(i -> times[i] - times[i - 1]).toArray();
    double least = Arrays.stream(gaps).min().orElse(0);
    int[] longer =
        IntStream.range(0, gaps.length).filter(i -> gaps[i] > (1 + SAME_LENGTH) * least).toArray();
    if (longer.length > 0 && 3 * longer.length <= gaps.length && gaps[longer[0]] > 1.8 * least) {
      int row =
          cells.stream()
              .filter(cell -> cell.start() == times[longer[0] + 1])
              .findFirst()
              .orElseThrow()
              .row();
      warn(
          "a time seems to be missing before row "
              + row
              + ", so that row's count is taken for a longer interval than most",
          "add the missing row with an empty value, or give the length, as in { over = 1 week }");
    }
  }

  private void warn(String cause, String fix) {
    doubted = true;
    diagnostics.report(Code.DOUBTFUL_TABLE, from.span(), from.path() + ": " + cause, fix);
  }
}
