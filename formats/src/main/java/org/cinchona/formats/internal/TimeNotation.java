package org.cinchona.formats.internal;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.cinchona.runtime.internal.time.Period;
import org.jspecify.annotations.Nullable;

/** Reads dates and periods as one column writes them. The whole column is the evidence for each. */
final class TimeNotation {
  private static final Pattern TOKEN = Pattern.compile("\\d+|\\p{L}+");
  private static final Pattern ORDINAL =
      Pattern.compile("(?<=\\d)(st|nd|rd|th|er|e|eme|o)\\b|\\b(de|del|of|du|to|a|au)\\b");
  private static final Pattern TIME_OF_DAY =
      Pattern.compile(
          "[t ,]+(\\d{1,2}):(\\d\\d)(?::(\\d\\d(?:\\.\\d+)?))? ?([ap]m)?"
              + " ?(?:z|utc|gmt|[+-]\\d\\d(?::?\\d\\d)?)?$");
  private static final Pattern SERIAL = Pattern.compile("[1-7]\\d{4}([.,]\\d+)?");
  private static final Pattern YEAR = Pattern.compile("(19|2[01])\\d\\d");
  private static final Pattern RANGE =
      Pattern.compile("(?:.* )?(\\d{4}-\\d\\d-\\d\\d) ?(?:-|/|to) ?(\\d{4}-\\d\\d-\\d\\d)");
  private static final Pattern DAY_OF_YEAR = Pattern.compile("(\\d{4})-?(\\d{3})");

  /** DHIS2 writes the first half of the year from April 2023 as 2023AprilS1. */
  private static final Pattern PART_OF_FINANCIAL_YEAR =
      Pattern.compile("(\\d{4})([A-Z][a-z]{2,8})([QS])([1-4])");

  private static final Pattern WEEK =
      Pattern.compile(
          "(sun|mon|tue|wed|thu|fri|sat|bi)?w|wk|(epi|iso)?week|semaine|semana|sem|se|ew");

  /**
   * A cell in parts. Its shape has Y for a year, n for a small number, M for a month and w for a
   * word.
   */
  private record Tokens(String shape, List<String> parts, double timeOfDay) {
    static Tokens of(String cell) {
      String text = cell.length() < 100 ? NameIndex.plain(cell) : "";
      Matcher timeOfDay = TIME_OF_DAY.matcher(text);
      double hours = 0;
      if (timeOfDay.find()) {
        int hour = Integer.parseInt(timeOfDay.group(1));
        hours =
            (timeOfDay.group(4) == null
                    ? hour
                    : hour % 12 + (timeOfDay.group(4).equals("pm") ? 12 : 0))
                + Integer.parseInt(timeOfDay.group(2)) / 60.0
                + (timeOfDay.group(3) == null ? 0 : Double.parseDouble(timeOfDay.group(3)) / 3600);
        text = text.substring(0, timeOfDay.start());
      }
      List<String> parts =
          new ArrayList<>(
              TOKEN
                  .matcher(ORDINAL.matcher(text).replaceAll(" "))
                  .results()
                  .map(part -> part.group())
                  .toList());
      if (parts.size() == 4 && text.matches("(mon|tue|wed|thu|fri|sat|sun)\\p{L}*,? .*")) {
        parts.remove(0);
      }
      return new Tokens(
          parts.stream().map(Tokens::shapeOf).collect(Collectors.joining()), parts, hours / 24);
    }

    private static String shapeOf(String part) {
      return part.charAt(0) > '9'
          ? (MonthNames.number(part) > 0 ? "M" : "w")
          : part.length() <= 2
              ? "n"
              : part.length() == 4
                  ? "Y"
                  : part.length() == 6 ? "6" : part.length() == 8 ? "8" : "?";
    }

    int number(int place) {
      return shape.charAt(place) == 'M'
          ? MonthNames.number(parts.get(place))
          : Integer.parseInt(parts.get(place));
    }

    int first(char kind) {
      return number(shape.indexOf(kind));
    }

    /** Two digits stand for a year from 1970 to 2069. */
    int year(int place) {
      return shape.charAt(place) == 'Y' ? number(place) : 1970 + (number(place) + 30) % 100;
    }
  }

  /** A cell is no date or period. The caller knows its place. */
  static final class Unreadable extends RuntimeException {
    private static final long serialVersionUID = 1L;
    final String fix;

    Unreadable(String cause, String fix) {
      super(cause, null, false, false);
      this.fix = fix;
    }
  }

  private final Period.@Nullable Kind kind;
  private final DayOfWeek firstDay;
  private final List<Tokens> column;
  private final Set<Integer> namedMonths;
  private final Set<String> orders;
  private final boolean orderDeclared;
  private final boolean from1904;

  /**
   * Creates the notation of some cells.
   *
   * @param kind what the header or the model says that the cells name, if either does
   * @param order dmy or mdy, if the model declares it
   */
  TimeNotation(
      Collection<String> cells,
      Period.@Nullable Kind kind,
      DayOfWeek firstDay,
      @Nullable String order,
      boolean from1904) {
    this.from1904 = from1904;
    this.kind = kind;
    this.firstDay = firstDay;
    column = cells.stream().map(Tokens::of).toList();
    namedMonths =
        column.stream()
            .filter(cell -> cell.shape().equals("YM"))
            .map(cell -> cell.number(1))
            .collect(Collectors.toSet());
    orderDeclared = order != null;
    orders = order != null ? Set.of(order) : provenOrders();
  }

  private Set<String> provenOrders() {
    List<Tokens> dates = column.stream().filter(cell -> cell.shape().matches("nn[nY]")).toList();
    Set<String> proven =
        dates.stream()
            .filter(date -> date.number(0) > 12 != date.number(1) > 12)
            .map(date -> date.number(0) > 12 ? "dmy" : "mdy")
            .collect(Collectors.toSet());
    // A spreadsheet turns a month into its first day.
    boolean months = kind != null && kind != Period.Kind.WEEK && proven.isEmpty();
    return months && dates.stream().allMatch(date -> date.number(0) == 1)
        ? Set.of("dmy")
        : months && dates.stream().allMatch(date -> date.number(1) == 1) ? Set.of("mdy") : proven;
  }

  static boolean isYear(String cell) {
    return YEAR.matcher(cell).matches();
  }

  /** Tells whether a cell could be a date as Excel stores it: its days since 1900. */
  static boolean isSerial(String cell) {
    return SERIAL.matcher(cell).matches();
  }

  private static boolean isSeason(String cell) {
    return cell.matches("\\d{4}[-/](\\d\\d){1,2}")
        && Integer.parseInt(cell.substring(5)) % 100
            == (Integer.parseInt(cell.substring(0, 4)) + 1) % 100;
  }

  /**
   * Tells whether some different cells are all years such as 2021/22. Alone, 2011-12 is a month.
   */
  static boolean areSeasons(Collection<String> cells) {
    return cells.stream().allMatch(TimeNotation::isSeason)
        && (cells.size() > 1
            || cells.stream()
                .anyMatch(
                    cell ->
                        Integer.parseInt(cell.substring(5)) > 53
                            || (cell.charAt(4) == '/'
                                && Integer.parseInt(cell.substring(5)) > 12)));
  }

  static String firstYear(String cell) {
    return cell.length() > 4 && isSeason(cell) ? cell.substring(0, 4) : cell;
  }

  /** Returns the day, since 1970, from which a workbook counts. */
  static long serialOrigin(boolean from1904) {
    return (from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30)).toEpochDay();
  }

  /** Tells whether a cell is a part of a year in words, such as March, W5 or Q1. */
  static boolean isPartName(String cell) {
    Tokens tokens = Tokens.of(cell);
    return tokens.shape().equals("M")
        || (tokens.shape().equals("wn") && isPeriodWord(tokens.parts().get(0)));
  }

  static boolean isMonthName(String cell) {
    return Tokens.of(cell).shape().equals("M");
  }

  /** Tells whether a cell has the form of a date or a period, and is no mere number. */
  static boolean isCalendar(String cell) {
    if (cell.chars().noneMatch(Character::isDigit)) {
      return false;
    }
    if (Notation.isNumber(cell)) {
      return cell.matches("(19|2[01])\\d\\d(0[1-9]|1[0-2])([0-3]\\d)?");
    }
    Tokens tokens = Tokens.of(cell);
    return tokens.shape().matches("Y[nM]n?|[nM]{1,2}Y|nnn|nMn|Mnn?|MY?MY|8")
        || RANGE.matcher(cell).matches()
        || PART_OF_FINANCIAL_YEAR.matcher(cell).matches()
        || (tokens.shape().matches("Ywn|wn[Yn]|nwY|6w")
            && isPeriodWord(tokens.parts().get(tokens.shape().indexOf('w'))));
  }

  /** Tells whether a cell names a period, which says more than a date does. */
  static boolean isPeriod(String cell) {
    return RANGE.matcher(cell).matches()
        || (isCalendar(cell) && !Tokens.of(cell).shape().matches("[YMn]{3}|8"));
  }

  private static boolean isPeriodWord(String word) {
    return WEEK.matcher(word).matches() || word.matches("[qtmsb]|quarter|trim(estre)?");
  }

  /** Reads a cell. */
  Period read(String cell) {
    try {
      Matcher range = RANGE.matcher(cell);
      if (range.matches()) {
        Period days =
            Period.between(
                LocalDate.parse(range.group(1)), LocalDate.parse(range.group(2)).plusDays(1));
        return forwards(days);
      }
      Matcher part = PART_OF_FINANCIAL_YEAR.matcher(cell);
      if (part.matches()) {
        return partOfFinancialYear(part);
      }
      Matcher ordinal = DAY_OF_YEAR.matcher(cell);
      if (ordinal.matches()) {
        return Period.instant(
            (double)
                LocalDate.ofYearDay(
                        Integer.parseInt(ordinal.group(1)), Integer.parseInt(ordinal.group(2)))
                    .toEpochDay());
      }
      return isSerial(cell)
          ? Period.instant(serialOrigin(from1904) + Double.parseDouble(cell.replace(',', '.')))
          : read(cell, Tokens.of(cell));
    } catch (DateTimeException impossible) {
      throw new Unreadable(
          "is no day or period of the calendar",
          cell.matches("\\d{4}-?\\d\\d") && kind == null
              ? "if these are weeks, add { period = week } after the file's name"
              : "write a date as 2021-03-25, a month as 2021-03 and a week as 2021-W12");
    }
  }

  private static Period forwards(Period period) {
    if (period.end() <= period.start()) {
      throw new DateTimeException("it ends before it starts");
    }
    return period;
  }

  private Period read(String cell, Tokens tokens) {
    return switch (tokens.shape()) {
      case "Y" -> Period.months(tokens.number(0), 1, 12);
      case "6" -> numbered(tokens.number(0) / 100, tokens.number(0) % 100);
      case "Yn", "nY" -> numbered(tokens.first('Y'), tokens.first('n'));
      case "MY" -> Period.months(tokens.number(1), tokens.number(0), 1);
      case "nM" -> {
        if (kind != Period.Kind.MONTH) {
          throw noYear();
        }
        yield Period.months(tokens.year(0), tokens.number(1), 1);
      }
      case "wnn" -> named(tokens.year(2), tokens.parts().get(0), tokens.number(1));
      case "Mn" -> Period.months(tokens.year(1), tokens.number(0), 1);
      case "YM" ->
          isFinancialYear(cell)
              ? financial(tokens.number(0), tokens.number(1), 0, 12)
              : Period.months(tokens.number(0), tokens.number(1), 1);
      case "MMY", "MYMY" -> {
        int lastYear = tokens.number(tokens.parts().size() - 1);
        int last = tokens.number(tokens.parts().size() - 2);
        int year =
            tokens.shape().equals("MYMY")
                ? tokens.number(1)
                : lastYear - (tokens.number(0) > last ? 1 : 0);
        yield forwards(
            Period.between(
                LocalDate.of(year, tokens.number(0), 1),
                LocalDate.of(lastYear, last, 1).plusMonths(1)));
      }
      case "Ywn", "wnY", "nwY" ->
          named(
              tokens.first('Y'),
              tokens.parts().get(tokens.shape().indexOf('w')),
              tokens.first('n'));
      case "6w" -> {
        if (!tokens.parts().get(1).equals("b")) {
          throw unknown();
        }
        yield Period.months(tokens.number(0) / 100, 2 * (tokens.number(0) % 100) - 1, 2);
      }
      default -> Period.instant(date(tokens).toEpochDay() + tokens.timeOfDay());
    };
  }

  private Period numbered(int year, int number) {
    if (kind == Period.Kind.YEAR && number == (year + 1) % 100) {
      throw new Unreadable(
          "is a year that does not say when it starts",
          "add { years = july }, or another month, after the file's name");
    }
    return kind == Period.Kind.WEEK
        ? Period.week(year, number, firstDay)
        : kind == Period.Kind.QUARTER
            ? Period.months(year, 3 * number - 2, 3)
            : Period.months(year, number, 1);
  }

  /**
   * DHIS2 names a year from November by the year that it ends in, and any other by the one that it
   * starts in.
   */
  private static Period financial(int year, int month, int skipped, int length) {
    LocalDate first = LocalDate.of(month == 11 ? year - 1 : year, month, 1).plusMonths(skipped);
    return Period.between(first, first.plusMonths(length));
  }

  private static Period partOfFinancialYear(Matcher part) {
    int length = part.group(3).equals("Q") ? 3 : 6;
    int skipped = length * (Integer.parseInt(part.group(4)) - 1);
    if (skipped >= 12) {
      throw new DateTimeException("a year has two halves");
    }
    return financial(
        Integer.parseInt(part.group(1)),
        MonthNames.number(part.group(2).toLowerCase(Locale.ROOT)),
        skipped,
        length);
  }

  /** DHIS2 writes the year from April 2023 as 2023April. Years from two months would overlap. */
  private boolean isFinancialYear(String cell) {
    boolean possible =
        cell.matches("\\d{4}\\p{L}+")
            && (kind == Period.Kind.YEAR
                || (namedMonths.size() == 1
                    && cell.matches("(?i)\\d{4}(feb|april|july|aug|sep|oct|nov)")));
    if (possible && kind == null) {
      throw new Unreadable(
          "may be a month, or the financial year that starts with it",
          "add { period = month } or { period = year } after the file's name");
    }
    return possible && kind == Period.Kind.YEAR;
  }

  private Period named(int year, String word, int number) {
    if (word.matches("q|t|quarter|trim(estre)?")) {
      return Period.months(year, 3 * number - 2, 3);
    }
    if (word.equals("m")) {
      return Period.months(year, number, 1);
    }
    // S is a half year in DHIS2, and a week in French and Spanish.
    if (word.matches("s|sem")
        && kind != Period.Kind.WEEK
        && column.stream()
            .allMatch(
                cell ->
                    !cell.shape().contains("w")
                        || !cell.shape().contains("n")
                        || cell.parts().get(cell.shape().indexOf('n')).matches("[12]"))) {
      return Period.months(year, 6 * number - 5, 6);
    }
    Matcher week = WEEK.matcher(word);
    if (!week.matches() && !word.equals("s")) {
      throw unknown();
    }
    String prefix = week.matches() ? Objects.requireNonNullElse(week.group(1), "") : "";
    if (prefix.equals("bi")) {
      Period first = Period.week(year, 2 * number - 1, DayOfWeek.MONDAY);
      return new Period(first.start(), first.end() + 7);
    }
    return Period.week(
        year,
        number,
        Arrays.stream(DayOfWeek.values())
            .filter(
                day -> !prefix.isEmpty() && day.name().toLowerCase(Locale.ROOT).startsWith(prefix))
            .findFirst()
            .orElse(firstDay));
  }

  private LocalDate date(Tokens tokens) {
    return switch (tokens.shape()) {
      case "8" ->
          LocalDate.of(
              tokens.number(0) / 10_000, tokens.number(0) / 100 % 100, tokens.number(0) % 100);
      case "Ynn", "YMn" -> LocalDate.of(tokens.number(0), tokens.number(1), tokens.number(2));
      case "nMY", "nMn" -> LocalDate.of(tokens.year(2), tokens.number(1), tokens.number(0));
      case "MnY", "Mnn" -> LocalDate.of(tokens.year(2), tokens.number(0), tokens.number(1));
      case "nnY", "nnn" -> numericDate(tokens);
      case "M", "wn" -> throw noYear();
      default -> throw unknown();
    };
  }

  private LocalDate numericDate(Tokens tokens) {
    if (orders.size() != 1 && tokens.number(0) != tokens.number(1)) {
      throw new Unreadable(
          "may have the day or the month first",
          "add { dates = dmy } or { dates = mdy } after the file's name");
    }
    boolean dayFirst = orders.contains("dmy");
    // In 25/04/20 the year could be first too, but years vary less than days.
    if (tokens.shape().equals("nnn")
        && dayFirst
        && !orderDeclared
        && kind == null
        && variety(2) >= variety(0)) {
      throw new Unreadable(
          "may have the day or the year first",
          "write the year with four digits, or add { dates = dmy } after the file's name");
    }
    return LocalDate.of(
        tokens.year(2), tokens.number(dayFirst ? 1 : 0), tokens.number(dayFirst ? 0 : 1));
  }

  private long variety(int place) {
    return column.stream()
        .filter(cell -> cell.shape().equals("nnn"))
        .map(cell -> cell.number(place))
        .distinct()
        .limit(32)
        .count();
  }

  private static Unreadable noYear() {
    return new Unreadable(
        "does not say its year",
        "write the year with four digits, here or in a column headed 'year'");
  }

  private static Unreadable unknown() {
    return new Unreadable(
        "is no date or period", "write it as 2021-03-25, 2021-W12, 2021-03, 2021-Q1 or 2021");
  }
}
