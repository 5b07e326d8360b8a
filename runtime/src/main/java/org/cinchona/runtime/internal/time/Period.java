package org.cinchona.runtime.internal.time;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAdjusters;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;

/**
 * A stretch of the calendar, or an instant of it.
 *
 * @param start in days since 1970-01-01
 * @param end where the next would start; the start, for an instant
 */
public record Period(double start, double end) implements Comparable<Period> {
  /** The periods that the calendar is divided into. */
  public enum Kind {
    DAY(1),
    WEEK(7),
    MONTH(Period.YEAR / 12),
    QUARTER(Period.YEAR / 4),
    YEAR(Period.YEAR);

    /** The mean length. */
    public final double days;

    Kind(double days) {
      this.days = days;
    }

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The days in a year, as a unit and in a decimal year. */
  public static final double YEAR = 365.25;

  /**
   * The start of year 0, in days since 1970. Dates keep their true distances, and 2000-01-01 is
   * 2000.0.
   */
  public static final double YEAR_ZERO = LocalDate.of(2000, 1, 1).toEpochDay() - 2000 * YEAR;

  /** A week belongs to the year of its fourth day. */
  private static final int MIDWEEK = 3;

  public static Period instant(double time) {
    return new Period(time, time);
  }

  public static Period between(LocalDate first, LocalDate next) {
    return new Period((double) first.toEpochDay(), (double) next.toEpochDay());
  }

  public static Period months(int year, int month, int count) {
    LocalDate first = LocalDate.of(year, month, 1);
    return between(first, first.plusMonths(count));
  }

  /**
   * Returns a week. The first of a year is the first that has four of its days.
   *
   * @throws DateTimeException if the year has no such week
   */
  public static Period week(int year, int week, DayOfWeek firstDay) {
    LocalDate first =
        LocalDate.of(year, 1, 4)
            .with(TemporalAdjusters.previousOrSame(firstDay))
            .plusWeeks(week - 1L);
    if (first.plusDays(MIDWEEK).getYear() != year) {
      throw new DateTimeException(year + " has no week " + week);
    }
    return between(first, first.plusWeeks(1));
  }

  /** Returns the period of some kind that holds a day. */
  public static Period holding(LocalDate day, Kind kind, DayOfWeek firstDay) {
    LocalDate first = day.with(TemporalAdjusters.previousOrSame(firstDay));
    return switch (kind) {
      case DAY -> between(day, day.plusDays(1));
      case WEEK -> between(first, first.plusWeeks(1));
      case MONTH -> months(day.getYear(), day.getMonthValue(), 1);
      case QUARTER -> months(day.getYear(), day.getMonth().firstMonthOfQuarter().getValue(), 3);
      case YEAR -> months(day.getYear(), 1, 12);
    };
  }

  @Override
  public int compareTo(Period other) {
    return start != other.start
        ? Double.compare(start, other.start)
        : Double.compare(end, other.end);
  }

  public boolean isInstant() {
    return start == end;
  }

  /** Returns the days between two times, where a date stands for its whole day. */
  public double gapTo(Period other) {
    return Math.max(
        0,
        Math.max(
            Math.floor(start) - Math.max(other.end, Math.floor(other.start) + 1) + 1,
            Math.floor(other.start) - Math.max(end, Math.floor(start) + 1) + 1));
  }

  public LocalDate firstDay() {
    return LocalDate.ofEpochDay((long) Math.floor(start));
  }

  /** Returns its kind, if it is one of the calendar's own periods. A week may start on any day. */
  public Optional<Kind> kind() {
    return Arrays.stream(Kind.values())
        .filter(kind -> equals(holding(firstDay(), kind, firstDay().getDayOfWeek())))
        .findFirst();
  }

  /** Returns its kind's name; or else "date" for an instant, and "period" for any other. */
  public String word() {
    return kind().map(Kind::toString).orElse(isInstant() ? "date" : "period");
  }

  private LocalDate countedDay() {
    return firstDay().plusDays(kind().equals(Optional.of(Kind.WEEK)) ? MIDWEEK : 0);
  }

  /** Returns the year that it is counted in. */
  public int year() {
    return countedDay().getYear();
  }

  /**
   * Returns its number among the weeks, months or quarters of its year, or else that of its first
   * day.
   */
  public int number() {
    LocalDate day = countedDay();
    return switch (kind().orElse(Kind.DAY)) {
      case WEEK -> (day.getDayOfYear() + 6) / 7;
      case MONTH -> day.getMonthValue();
      case QUARTER -> day.get(IsoFields.QUARTER_OF_YEAR);
      case DAY, YEAR -> day.getDayOfYear();
    };
  }

  /** Returns the period as results spell it. */
  public String label() {
    return label("/");
  }

  /** The same, with some text between the first and last days of one that has no name. */
  public String label(String through) {
    LocalDate day = firstDay();
    if (isInstant()) {
      return start % 1 == 0
          ? day.toString()
          : day.atStartOfDay()
              .plusSeconds(Math.round(86_400 * (start - Math.floor(start))))
              .toString();
    }
    return kind()
        .map(
            kind ->
                switch (kind) {
                  case DAY -> day.toString();
                  case WEEK -> String.format(Locale.ROOT, "%d-W%02d", year(), number());
                  case MONTH -> YearMonth.from(day).toString();
                  case QUARTER -> year() + "-Q" + number();
                  case YEAR -> String.valueOf(year());
                })
        .orElseGet(() -> day + through + LocalDate.ofEpochDay((long) end - 1));
  }
}
