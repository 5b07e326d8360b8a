package org.cinchona.runtime.internal.time;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAdjusters;
import java.util.EnumSet;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Rows at the ends of calendar periods.
 *
 * @param weeks the day that a week starts on
 * @param origin the start of the run, in days since year 0, where 2000-01-01 is 2000 years
 */
public record CalendarRows(RowPeriod by, DayOfWeek weeks, double origin) {
  private static final double EPOCH = 2000 * 365.25 - LocalDate.of(2000, 1, 1).toEpochDay();

  /**
   * Returns the day on which a time of the run falls. A decimal year is up to a day before its
   * date.
   */
  private LocalDate dayAt(double time) {
    return LocalDate.ofEpochDay((long) Math.ceil(origin - EPOCH + time - 1e-6));
  }

  private double timeOf(LocalDate day) {
    return day.toEpochDay() + EPOCH - origin;
  }

  private LocalDate startOfPeriod(LocalDate day) {
    return switch (by) {
      case WEEK -> day.with(TemporalAdjusters.previousOrSame(weeks));
      case MONTH -> day.withDayOfMonth(1);
      case QUARTER -> day.with(IsoFields.DAY_OF_QUARTER, 1);
      case YEAR -> day.withDayOfYear(1);
      case NONE -> day;
    };
  }

  private LocalDate startOfNext(LocalDate day) {
    return startOfPeriod(startOfPeriod(day).plusDays((long) by.days() + 4));
  }

  /**
   * Moves an end that is within a day of a period's to that, since "1 year" is not 365 days or 366.
   */
  public double end(double until) {
    double nearest = timeOf(startOfPeriod(dayAt(Math.min(until, 1e9))));
    double before = timeOf(startOfPeriod(dayAt(Math.min(until, 1e9)).minusDays(1)));
    return nearest >= 1 && Math.abs(nearest - until) < 1
        ? nearest
        : before >= 1 && until - before < 1 ? before : until;
  }

  /** Returns the start, the end of each period, and the end. */
  public double[] times(double until) {
    return DoubleStream.concat(
            DoubleStream.concat(
                DoubleStream.of(0),
                Stream.iterate(startOfNext(dayAt(0)), this::startOfNext)
                    .mapToDouble(this::timeOf)
                    .takeWhile(time -> time < until)),
            DoubleStream.of(until))
        .distinct()
        .toArray();
  }

  /** Names the period that ends at a time, if one does. */
  public String label(double time) {
    LocalDate next = dayAt(time);
    if (time == 0 || timeOf(startOfPeriod(next)) != time) {
      return "";
    }
    LocalDate day = next.minusDays(by == RowPeriod.WEEK ? 4 : 1);
    return switch (by) {
      case WEEK ->
          String.format(Locale.ROOT, "%d-W%02d", day.getYear(), (day.getDayOfYear() + 6) / 7);
      case MONTH -> YearMonth.from(day).toString();
      case QUARTER -> day.getYear() + "-Q" + day.get(IsoFields.QUARTER_OF_YEAR);
      case YEAR, NONE -> String.valueOf(day.getYear());
    };
  }

  /** Names an interval of a run as the calendar does, or else by its first and last days. */
  public static String name(double origin, double from, double to) {
    CalendarRows days = new CalendarRows(RowPeriod.NONE, DayOfWeek.MONDAY, origin);
    LocalDate first = days.dayAt(from);
    for (RowPeriod by : EnumSet.complementOf(EnumSet.of(RowPeriod.NONE))) {
      CalendarRows rows = new CalendarRows(by, first.getDayOfWeek(), origin);
      if (rows.startOfPeriod(first).equals(first)
          && rows.startOfNext(first).equals(rows.dayAt(to))) {
        return rows.label(rows.timeOf(rows.dayAt(to)));
      }
    }
    LocalDate last = days.dayAt(to).minusDays(1);
    return last.isAfter(first) ? first + " to " + last : first.toString();
  }

  public boolean startsWithinAPeriod() {
    return !startOfPeriod(dayAt(0)).equals(dayAt(0));
  }
}
