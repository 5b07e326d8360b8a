package org.cinchona.runtime.internal.time;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.IsoFields;
import java.time.temporal.TemporalAdjusters;
import java.util.Arrays;
import java.util.Locale;

/**
 * A stretch of the calendar, or an instant of it.
 *
 * @param start in days since 1970-01-01
 * @param end where the next would start; the start, for an instant
 */
public record Period(double start, double end) implements Comparable<Period> {
  /** The periods that the calendar is divided into. */
  public enum Kind {
    DAY,
    WEEK,
    MONTH,
    QUARTER,
    YEAR
  }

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
    if (first.plusDays(3).getYear() != year) {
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

  /** Returns "day", "week", "month", "quarter", "year", "date" or, for any other, "period". */
  public String word() {
    return isInstant()
        ? "date"
        : Arrays.stream(Kind.values())
            .filter(kind -> equals(holding(firstDay(), kind, firstDay().getDayOfWeek())))
            .map(kind -> kind.name().toLowerCase(Locale.ROOT))
            .findFirst()
            .orElse("period");
  }

  /** Returns the period as results spell it. */
  public String label() {
    LocalDate day = firstDay();
    return switch (word()) {
      case "date" ->
          start % 1 == 0
              ? day.toString()
              : day.atStartOfDay()
                  .plusSeconds(Math.round(86_400 * (start - Math.floor(start))))
                  .toString();
      case "week" ->
          String.format(
              Locale.ROOT,
              "%d-W%02d",
              day.plusDays(3).getYear(),
              (day.plusDays(3).getDayOfYear() + 6) / 7);
      case "day" -> day.toString();
      case "month" -> YearMonth.from(day).toString();
      case "quarter" -> day.getYear() + "-Q" + day.get(IsoFields.QUARTER_OF_YEAR);
      case "year" -> String.valueOf(day.getYear());
      default -> day + "/" + LocalDate.ofEpochDay((long) end - 1);
    };
  }
}
