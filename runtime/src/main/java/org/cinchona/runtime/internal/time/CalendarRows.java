package org.cinchona.runtime.internal.time;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.stream.DoubleStream;

/**
 * Rows at the ends of calendar periods.
 *
 * @param weeks the day that a week starts on
 * @param origin the start of the run, in days since {@link Period#YEAR_ZERO}
 */
public record CalendarRows(RowPeriod by, DayOfWeek weeks, double origin) {
  /** No date is this many days from a start. */
  private static final double FAR = 1e9;

  /**
   * Returns the day on which a time of a run falls. A decimal year is up to a day before its date.
   */
  private static double dayAt(double origin, double time) {
    return Math.ceil(origin + Period.YEAR_ZERO + time - Instants.DATED.slack(time));
  }

  private double timeOf(double day) {
    return day - Period.YEAR_ZERO - origin;
  }

  private Period holding(double day) {
    return Period.holding(LocalDate.ofEpochDay((long) day), by.kind, weeks);
  }

  /**
   * Moves an end that is within a day of a period's to that, since "1 year" is not 365 days or 366.
   */
  public double end(double until) {
    double day = dayAt(origin, Math.min(until, FAR));
    double nearest = timeOf(holding(day).start());
    double before = timeOf(holding(day - 1).start());
    return nearest >= 1 && Math.abs(nearest - until) < 1
        ? nearest
        : before >= 1 && until - before < 1 ? before : until;
  }

  /** Returns the start, the end of each period, and the end. */
  public double[] times(double until) {
    DoubleStream ends =
        DoubleStream.iterate(holding(dayAt(origin, 0)).end(), day -> holding(day).end())
            .map(this::timeOf)
            .takeWhile(time -> time < until);
    return DoubleStream.concat(
            DoubleStream.concat(DoubleStream.of(0), ends), DoubleStream.of(until))
        .distinct()
        .toArray();
  }

  /** Names the period that ends at a time, if one does. */
  public String label(double time) {
    Period last = holding(dayAt(origin, time) - 1);
    return time != 0 && timeOf(last.end()) == time ? last.label() : "";
  }

  /** Names an interval of a run as the calendar does, or else by its first and last days. */
  public static String name(double origin, double from, double to) {
    double first = dayAt(origin, from);
    return new Period(first, Math.max(first + 1, dayAt(origin, to))).label(" to ");
  }

  public boolean startsWithinAPeriod() {
    return holding(dayAt(origin, 0)).start() != dayAt(origin, 0);
  }
}
