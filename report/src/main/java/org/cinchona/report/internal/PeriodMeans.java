package org.cinchona.report.internal;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.time.CalendarRows;
import org.cinchona.runtime.internal.time.Instants;
import org.cinchona.runtime.internal.time.RowPeriod;

/** The means of summary.csv by year or by month: a total's growth in each, and else its end. */
final class PeriodMeans {
  private static final int MAX_VALUES = 500_000;

  /** Rows may be interpolated if a period holds at least so many. */
  private static final int ROWS_IN_PERIOD = 4;

  final List<String> names = new ArrayList<>();

  /** Whether a period ends between two rows. */
  boolean interpolated;

  private final Columns columns;
  private final double[] ends;

  /** By scenario, by the start and then the end of each period, and by output. */
  private final Map<String, double[][]> means = new LinkedHashMap<>();

  private final ModelTables.TimeAxis axis;
  private final RowPeriod by;

  private PeriodMeans(Columns columns, ModelTables.TimeAxis axis, RowPeriod by, double until) {
    this.columns = columns;
    this.axis = axis;
    this.by = by;
    if (axis.origin() == 0) {
      ends =
          IntStream.rangeClosed(
                  0, (int) Math.ceil((until - Instants.DATED.slack(until)) / by.days()))
              .mapToDouble(i -> Math.min(until, i * by.days()))
              .toArray();
      for (int i = 1; i < ends.length; i++) {
        double days = ends[i] - ends[i - 1];
        names.add(
            by
                + " "
                + i
                + (Instants.DATED.isBefore(ends[i], i * by.days())
                    ? " (" + Numbers.brief(Math.rint(days * 10) / 10) + " days)"
                    : ""));
      }
    } else {
      CalendarRows calendar = new CalendarRows(by, DayOfWeek.MONDAY, axis.origin());
      ends = calendar.times(calendar.end(until));
      for (int i = 1; i < ends.length; i++) {
        names.add(CalendarRows.name(axis.origin(), ends[i - 1], ends[i]));
      }
    }
  }

  /** Returns nothing where time has no unit, the periods are too many or the rows too far apart. */
  static Optional<PeriodMeans> read(Path folder, RunRecord record, Columns columns, RowPeriod by)
      throws IOException {
    ModelTables.TimeAxis axis = record.description().time();
    List<RunRecord.Scenario> scenarios = record.scenarios();
    double until = scenarios.get(0).until();
    if ((!record.description().units() && axis.origin() == 0)
        || until < 1
        || scenarios.stream().anyMatch(scenario -> scenario.until() != until)
        || (until / by.days() + 2) * scenarios.size() * columns.all.size() > MAX_VALUES) {
      return Optional.empty();
    }
    PeriodMeans periods = new PeriodMeans(columns, axis, by, until);
    try (BufferedReader in = Files.newBufferedReader(folder.resolve("summary.csv"))) {
      Function<String, ResultRows.Mean> reader = Csv.reader(in, ResultRows.Mean.class);
      for (RunRecord.Scenario scenario : scenarios) {
        if (!periods.readScenario(in, reader, scenario.name(), scenario.rows())) {
          return Optional.empty();
        }
      }
    }
    return Optional.of(periods);
  }

  private boolean readScenario(
      BufferedReader in, Function<String, ResultRows.Mean> reader, String scenario, int rows)
      throws IOException {
    int width = columns.all.size();
    double[][] values = new double[ends.length][];
    // A decimal year is up to a day from its first of January.
    boolean decimal = axis.origin() != 0 && axis.unit().equals("year");
    String[] before = new String[width];
    String[] lines = new String[width];
    double earlier = 0;
    int end = 0;
    for (int row = 0; row < rows; row++) {
      for (int i = 0; i < width; i++) {
        before[i] = lines[i];
        lines[i] = Objects.requireNonNull(in.readLine());
      }
      double now = axis.elapsed(reader.apply(lines[0]).time());
      double near = decimal && now - earlier > 2 ? 1 : Instants.DATED.slack(now);
      // A run of "1 year" may end less than a day before its calendar year does.
      for (; end < ends.length && ends[end] <= now + (row == rows - 1 ? 1 : near); end++) {
        values[end] = means(lines, reader);
        if (Math.abs(ends[end] - now) > near) {
          if (now - earlier > by.days() / ROWS_IN_PERIOD) {
            return false;
          }
          interpolated = true;
          double[] previous = means(before, reader);
          for (int i = 0; i < width; i++) {
            values[end][i] -= (values[end][i] - previous[i]) * (now - ends[end]) / (now - earlier);
          }
        }
      }
      earlier = now;
    }
    means.put(scenario, values);
    return end == ends.length;
  }

  private static double[] means(String[] lines, Function<String, ResultRows.Mean> reader) {
    return Arrays.stream(lines).mapToDouble(line -> reader.apply(line).mean()).toArray();
  }

  Set<String> scenarios() {
    return means.keySet();
  }

  /** Returns a total's growth in each period, or any other output's value at its end. */
  double[] values(String scenario, int column) {
    double[][] at = Objects.requireNonNull(means.get(scenario));
    boolean grows = columns.all.get(column).kind().isCumulative();
    return IntStream.range(1, at.length)
        .mapToDouble(end -> at[end][column] - (grows ? at[end - 1][column] : 0))
        .toArray();
  }

  /** Returns the people to divide those by: for a total, the mean of the period's two ends. */
  double[] people(String scenario, int column) {
    double[][] at = Objects.requireNonNull(means.get(scenario));
    int[] people = columns.peopleOf(columns.all.get(column));
    int back = columns.all.get(column).kind().isCumulative() ? 1 : 0;
    return IntStream.range(1, at.length)
        .mapToDouble(
            end ->
                people.length == 0
                    ? Double.NaN
                    : Arrays.stream(people).mapToDouble(i -> at[end][i] + at[end - back][i]).sum()
                        / 2)
        .toArray();
  }
}
