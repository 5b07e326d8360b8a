package org.cinchona.formats.internal;

import java.time.DayOfWeek;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.time.Period;

/**
 * Holds the times that were read against the columns that were not, where those look like times
 * too.
 */
final class OtherTimes {
  /** A row may be reported so many days after its time. */
  private static final double REPORTED_WITHIN = 92;

  /** What a column says of the rows. {@code first} is the first that it is at odds with. */
  private record Odds(Sheet.Row first, double share, double days, boolean couldBeTheTime) {}

  private final Query query;
  private final DataTable table;
  private final TimeColumns columns;
  private final RowTimes read;

  private final Supplier<List<List<Sheet.Row>>> members;

  private final boolean dated;
  private final boolean settled;

  private OtherTimes(
      Query query,
      DataTable table,
      TimeColumns columns,
      RowTimes read,
      Supplier<List<List<Sheet.Row>>> members) {
    this.query = query;
    this.table = table;
    this.columns = columns;
    this.read = read;
    this.members = members;
    dated = read.all().stream().allMatch(time -> read.times.days(time).isPresent());
    settled = query.options().containsKey("time");
  }

  /** {@code members} holds the rows of each combination of members. */
  static void check(
      Query query,
      DataTable table,
      TimeColumns columns,
      RowTimes read,
      int[] others,
      Supplier<List<List<Sheet.Row>>> members) {
    OtherTimes own = new OtherTimes(query, table, columns, read, members);
    // A date is the best advice, so it is heard first.
    int[] heard =
        Arrays.stream(others)
            .boxed()
            .sorted(Comparator.comparing(column -> TimeLook.of(table, column)))
            .mapToInt(Integer::intValue)
            .toArray();
    for (int column : own.dated && own.settled ? new int[0] : heard) {
      TimeLook look = TimeLook.of(table, column);
      if (look == TimeLook.YEARS) {
        own.checkYears(column, others);
      } else if (look == TimeLook.CALENDAR && !TimeLook.isStamp(table, column)) {
        own.check(TimeColumns.alone(table, column));
      } else if (look.isPart() && columns.columns().length == 2) {
        TimeColumns.finer(table, columns.columns()[0], new int[] {column})
            .filter(part -> part.says() == TimeHeader.MONTH || part.says() == TimeHeader.QUARTER)
            .ifPresent(own::check);
      }
    }
  }

  /**
   * A count may be near 2,000 too, so years need a header, or else to run on where times have none.
   */
  private void checkYears(int column, int[] others) {
    List<String> years = table.sample(column, 400);
    boolean headed = TimeColumns.headerOf(table, column) == TimeHeader.YEAR;
    boolean lacking =
        !dated
            && columns.says().period().isPresent()
            && TimeLook.runsOn(table, column)
            && !years.equals(List.of("2000"))
            && 2 * years.size() <= table.rows().size();
    if (headed || lacking) {
      TimeColumns alone = new TimeColumns(new int[] {column}, TimeHeader.YEAR);
      check(dated ? TimeColumns.finer(table, column, others).orElse(alone) : alone);
    }
  }

  private void check(TimeColumns other) {
    List<List<Sheet.Row>> groups = different(other);
    List<Optional<Odds>> readings =
        Stream.of("dmy", "mdy")
            .flatMap(order -> readAs(other, groups, order).stream())
            .map(
                times ->
                    groups.stream()
                        .flatMap(rows -> odds(other, rows, times).stream())
                        .max(Comparator.comparingDouble(Odds::days)))
            .toList();
    if (!readings.isEmpty() && readings.stream().allMatch(Optional::isPresent)) {
      report(
          other,
          readings.stream()
              .flatMap(Optional::stream)
              .min(Comparator.comparingDouble(Odds::days))
              .orElseThrow());
    }
  }

  /**
   * Most members have the same times, so it keeps the rows of those that have a new pair of cells.
   */
  private List<List<Sheet.Row>> different(TimeColumns other) {
    int[] both =
        IntStream.concat(Arrays.stream(columns.columns()), Arrays.stream(other.columns()))
            .toArray();
    List<List<Sheet.Row>> groups = new ArrayList<>();
    for (List<Sheet.Row> rows : members.get()) {
      List<Sheet.Row> last = groups.isEmpty() ? List.of() : groups.get(groups.size() - 1);
      if (rows.size() != last.size()
          || !IntStream.range(0, rows.size())
              .allMatch(i -> areAlike(rows.get(i), last.get(i), both))) {
        groups.add(rows);
      }
    }
    return groups;
  }

  private static boolean areAlike(Sheet.Row one, Sheet.Row other, int[] columns) {
    for (int column : columns) {
      if (!one.cell(column).equals(other.cell(column))) {
        return false;
      }
    }
    return true;
  }

  /** Returns the days that a column gives each text, unless it is no column of times after all. */
  private Optional<Map<String, Period>> readAs(
      TimeColumns other, List<List<Sheet.Row>> groups, String order) {
    Set<String> texts =
        groups.stream()
            .flatMap(List::stream)
            .map(row -> other.text(table, row))
            .collect(Collectors.toSet());
    Period.Kind kind = other.says().period().orElse(null);
    TimeNotation notation =
        new TimeNotation(
            texts,
            kind,
            DayOfWeek.MONDAY,
            query.options().getOrDefault("dates", order),
            table.sheet.from1904());
    Map<String, Period> days = new HashMap<>();
    int unreadable = 0;
    for (String text : texts) {
      try {
        days.put(text, notation.read(text));
      } catch (TimeNotation.Unreadable noTime) {
        unreadable += Notation.isMissing(text) ? 0 : 1;
      }
    }
    return days.size() > unreadable ? Optional.of(days) : Optional.empty();
  }

  private Optional<Odds> odds(TimeColumns other, List<Sheet.Row> rows, Map<String, Period> days) {
    List<Sheet.Row> known =
        rows.stream()
            .filter(
                row ->
                    days.containsKey(other.text(table, row))
                        && read.of(row, columns.last()) != null)
            .toList();
    List<Period> theirs =
        known.stream()
            .map(row -> Objects.requireNonNull(days.get(other.text(table, row))))
            .toList();
    List<Times.Written> ours =
        known.stream().map(row -> Objects.requireNonNull(read.of(row, columns.last()))).toList();
    long different = theirs.stream().distinct().count();
    long times = ours.stream().distinct().count();
    // One date on all rows is that of the export.
    if (known.isEmpty() || (different == 1 && times > 1 && theirs.get(0).isInstant())) {
      return Optional.empty();
    }
    double[] gaps = new double[known.size()];
    Arrays.setAll(
        gaps,
        i ->
            dated
                ? read.times.days(ours.get(i)).orElseThrow().gapTo(theirs.get(i))
                : elapsedGap(ours, theirs, i));
    doubtWeeks(other, ours, theirs);
    // Weeks from two days, and a year that is a financial one, are no disagreement.
    double allowed =
        !dated
            ? 0
            : other.says() == TimeHeader.YEAR
                ? 366
                : other.says() == TimeHeader.WEEK && !theirs.get(0).isInstant() ? 7 : 1;
    int[] wrong = IntStream.range(0, gaps.length).filter(i -> gaps[i] > allowed).toArray();
    return wrong.length == 0
        ? Optional.empty()
        : Optional.of(
            new Odds(
                known.get(wrong[0]),
                (double) wrong.length / gaps.length,
                Arrays.stream(gaps).max().orElse(0),
                2 * different > times));
  }

  /**
   * Returns by how many days a time since the start misses a date. It may count from 0 or from 1.
   */
  private double elapsedGap(List<Times.Written> ours, List<Period> theirs, int row) {
    Query.TimeAxis timeAxis = query.timeAxis();
    double time = read.times.of(ours.get(row).text()).start();
    boolean plain = read.times.scale == Answer.Scale.PLAIN;
    if (timeAxis == null || (plain && query.options().containsKey("time_unit"))) {
      // With no calendar, only their order can be at odds.
      int before = Math.max(0, row - 1);
      boolean crosses =
          (time - read.times.of(ours.get(before).text()).start())
                  * (theirs.get(row).start() - theirs.get(before).start())
              < 0;
      return crosses ? Double.POSITIVE_INFINITY : 0;
    }
    double unit = plain ? timeAxis.unit() : read.times.scale.days;
    double day = timeAxis.origin() + unit * (time - (plain ? timeAxis.first() : 0));
    return Math.max(0, Period.instant(day).gapTo(theirs.get(row)) - 1.1 * unit - 1);
  }

  private void doubtWeeks(TimeColumns other, List<Times.Written> ours, List<Period> theirs) {
    if (dated
        && !read.times.saysItsWeeks()
        && IntStream.range(0, ours.size())
            .allMatch(
                i -> {
                  Period week = read.times.days(ours.get(i)).orElseThrow();
                  return week.end() - week.start() == 7
                      && theirs.get(i).isInstant()
                      && theirs.get(i).start() == week.start() - 1;
                })) {
      table.account.doubt(
          "",
          "each date under " + other.name(table) + " is the day before its week, as that is read",
          "add { weeks = sunday } if weeks start then, or else { weeks = monday }");
    }
  }

  /**
   * A date or a period under its own header is likely to be right, so only a rival for every row
   * stops it.
   */
  private void report(TimeColumns other, Odds odds) {
    boolean joined = columns.columns().length > 1;
    boolean lags =
        odds.days() <= REPORTED_WITHIN
            && !(joined && (other.columns().length > 1 || other.says().period().isPresent()));
    boolean stops =
        !settled
            && (!dated
                || (!lags
                    && (joined
                        ? other.says() != TimeHeader.OTHER || odds.couldBeTheTime()
                        : odds.couldBeTheTime() && odds.share() > 0.9)));
    String header = "\"" + table.header.cell(other.last()) + "\"";
    String cause =
        "'"
            + other.text(table, odds.first())
            + "' under "
            + other.name(table)
            + " does not agree with '"
            + columns.text(table, odds.first())
            + "' under "
            + columns.name(table)
            + (dated ? "" : ", which is read as the time since the start");
    String fix =
        "after the file's name, add { "
            + (other.says() == TimeHeader.YEAR && !dated ? "year = " : "time = ")
            + header
            + " } to use it, or { time = \""
            + table.header.cell(columns.last())
            + "\" } to keep this reading"
            + (joined && columns.says() == TimeHeader.WEEK
                ? "; { weeks = sunday } gives the weeks of the US CDC"
                : "");
    if (stops) {
      throw table.fault(odds.first(), other.last(), cause, fix);
    }
    if (!dated || odds.couldBeTheTime() || other.says() != TimeHeader.OTHER) {
      table.account.doubt(
          ", row " + odds.first().number() + ", column " + (other.last() + 1), cause, fix);
    }
  }
}
