package org.cinchona.formats.internal;

import java.time.LocalDate;
import java.time.Month;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.time.Period;
import org.jspecify.annotations.Nullable;

/**
 * Reads the times of a table whose years start in some month. Each is named by the year that it
 * starts in.
 */
final class FinancialYears {
  private static final Pattern NAMED_SO =
      Pattern.compile("fiscal|financ|budget|season|^fy|exercice");
  private static final Pattern NUMBERED = Pattern.compile("(\\d{4}) ([QqTt]?)(\\d\\d?)");

  private final int firstMonth;
  private final boolean joined;
  private final boolean seasons;

  /**
   * Whether the numbers run past the calendar's last to its first, and so are the calendar's own.
   */
  private final boolean turns;

  private final String part;
  private final Period.@Nullable Kind kind;

  /** {@code part} is the header of the parts of the years, if they are {@code joined} to them. */
  FinancialYears(
      String month, List<String> texts, boolean joined, String part, Period.@Nullable Kind kind) {
    firstMonth = Month.valueOf(month.toUpperCase(Locale.ROOT)).getValue();
    this.joined = joined;
    this.part = part;
    this.kind = kind;
    seasons = TimeNotation.areSeasons(texts) || kind == Period.Kind.YEAR;
    turns =
        IntStream.range(1, texts.size())
            .anyMatch(
                i -> {
                  Matcher before = NUMBERED.matcher(texts.get(i - 1));
                  Matcher after = NUMBERED.matcher(texts.get(i));
                  return before.matches()
                      && after.matches()
                      && before.group(1).equals(after.group(1))
                      && Integer.parseInt(after.group(3)) == 1
                      && Integer.parseInt(before.group(3)) > 3;
                });
  }

  static boolean isNamedSo(String header) {
    return NAMED_SO.matcher(NameIndex.fold(header)).find();
  }

  Period read(String text, TimeNotation notation) {
    if (firstMonth == 1 || !text.matches("\\d{4}(\\D.*)?")) {
      return notation.read(text);
    }
    int year = Integer.parseInt(text.substring(0, 4));
    Period whole = Period.months(year, firstMonth, 12);
    if (text.length() == 4 || (seasons && TimeNotation.firstYear(text).length() == 4)) {
      return whole;
    }
    Period period = notation.read(text);
    Matcher numbered = NUMBERED.matcher(text);
    if (joined
        && numbered.matches()
        && (isNamedSo(part) || !(turns || part.contains("calendar") || kind == Period.Kind.WEEK))) {
      int months = kind == Period.Kind.QUARTER || !numbered.group(2).isEmpty() ? 3 : 1;
      if (kind == Period.Kind.WEEK || (months == 1 && !isNamedSo(part))) {
        throw new TimeNotation.Unreadable(
            "may be counted from January, or from the start of its own year",
            "write months by their names, or head them 'Fiscal month' or 'Calendar month'; give"
                + " weeks by their dates");
      }
      LocalDate first =
          whole.firstDay().plusMonths(months * (Long.parseLong(numbered.group(3)) - 1));
      return Period.between(first, first.plusMonths(months));
    }
    return joined && period.start() < whole.start() && period.end() <= whole.start()
        ? notation.read((year + 1) + text.substring(4))
        : period;
  }
}
