package org.cinchona.formats.internal;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.Month;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads numbers and dates as a sheet writes them. The whole sheet is the evidence for each cell.
 */
final class Notation {
  private static final String SPACES = "[ '’]";
  private static final Pattern GROUPED = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern WITH_POINT =
      Pattern.compile("[+-]?(\\d{1,3}(,\\d{2,3})*,\\d{3}|\\d*)(\\.\\d*)?([eE][+-]?\\d+)?");
  private static final Pattern WITH_COMMA =
      Pattern.compile("[+-]?(\\d{1,3}(\\.\\d{3})+|\\d*)(,\\d*)?([eE][+-]?\\d+)?");
  private static final Pattern DATE =
      Pattern.compile(
          "(\\d{1,4}|\\p{L}{3,9})[-/., ]+(\\d{1,2}|\\p{L}{3,9})[-/., ]+(\\d{1,4})([T"
              + " ]0?0:00(:00(\\.0+)?)?Z?)?");
  private static final Pattern MONTH =
      Pattern.compile("(\\d{4})-(\\d{2})|(\\p{L}{3,9})[- ](\\d{4})");

  private final Sheet sheet;
  private final Set<String> decimals = new HashSet<>();
  private final Set<String> orders = new HashSet<>();

  /**
   * {@code options} may declare {@code decimal} as point or comma, and {@code dates} as dmy or mdy.
   */
  Notation(Sheet sheet, List<Sheet.Row> rows, Map<String, String> options) {
    this.sheet = sheet;
    rows.stream()
        .flatMap(row -> row.cells().stream())
        .filter(cell -> cell.length() < 64)
        .forEach(this::weigh);
    declare(decimals, options.get("decimal"));
    declare(orders, options.get("dates"));
  }

  private static void declare(Set<String> evidence, @Nullable String declared) {
    if (declared != null) {
      evidence.clear();
      evidence.add(declared);
    }
  }

  private void weigh(String cell) {
    String bare = bare(cell);
    if (WITH_POINT.matcher(bare).matches() != WITH_COMMA.matcher(bare).matches()) {
      decimals.add(WITH_POINT.matcher(bare).matches() ? "point" : "comma");
    }
    if (bare.matches("[+-]?0[.,]\\d+")) {
      decimals.add(bare.contains(".") ? "point" : "comma");
    }
    Matcher date = DATE.matcher(cell);
    if (date.matches()
        && date.group(1).matches("\\d\\d?")
        && date.group(2).matches("\\d+")
        && Integer.parseInt(date.group(1)) > 12 != Integer.parseInt(date.group(2)) > 12) {
      orders.add(Integer.parseInt(date.group(1)) > 12 ? "dmy" : "mdy");
    }
  }

  private static String bare(String cell) {
    return cell.replaceAll("\\s*%$", "").replaceAll("(?<=\\d)" + SPACES + "(?=\\d{3}(\\D|$))", "");
  }

  static boolean isDate(String cell) {
    return DATE.matcher(cell).matches() || MONTH.matcher(cell).matches();
  }

  /** Tells whether a cell could be a date as Excel stores it: its days since 1900. */
  static boolean isSerial(String cell) {
    return cell.matches("[1-7]\\d{4}([.,]0+)?");
  }

  static boolean isNumber(String cell) {
    String bare = bare(cell);
    return cell.length() < 400
        && bare.matches("[+-]?[.,]?\\d.*")
        && (WITH_POINT.matcher(bare).matches() || WITH_COMMA.matcher(bare).matches());
  }

  double number(Sheet.Row row, int column) {
    String cell = row.cell(column);
    String bare = bare(cell);
    if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
      return cell.equalsIgnoreCase("true") ? 1 : 0;
    }
    if (!isNumber(cell)) {
      throw sheet.fault(
          row,
          column,
          cell.isEmpty() ? "a number is missing" : "'" + cell + "' is not a number",
          "write a number here");
    }
    boolean open = GROUPED.matcher(bare).matches();
    if (open && decimals.size() != 1 && (sheet.decimalComma() || bare.contains(","))) {
      throw sheet.fault(
          row,
          column,
          "the sign in '" + cell + "' may mark decimals or thousands",
          "add { decimal = point } or { decimal = comma } after the file's name");
    }
    boolean comma =
        open
            ? decimals.equals(Set.of("comma"))
            : !WITH_POINT.matcher(bare).matches() || bare.matches("[+-]?0,\\d+");
    BigDecimal value =
        new BigDecimal(
            (comma ? bare.replace(".", "").replace(',', '.') : bare.replace(",", ""))
                .replaceAll("([eE][+-]?)\\d{5,}", "$19999"));
    double number = value.scaleByPowerOfTen(cell.endsWith("%") ? -2 : 0).doubleValue();
    if (Double.isInfinite(number)) {
      throw sheet.fault(row, column, "'" + cell + "' is too large", "write a number below 1e308");
    }
    return number;
  }

  /** Returns a date as days since 1970-01-01. A month stands for its first day. */
  long date(Sheet.Row row, int column) {
    String cell = row.cell(column);
    if (isSerial(cell)) {
      return LocalDate.of(1899, 12, 30).toEpochDay() + Long.parseLong(cell.substring(0, 5));
    }
    Matcher month = MONTH.matcher(cell);
    Matcher date = DATE.matcher(cell);
    if (month.matches()) {
      return month.group(1) != null
          ? day(row, column, month.group(1), month.group(2), "1")
          : day(row, column, month.group(4), month.group(3), "1");
    }
    if (!date.matches()) {
      throw sheet.fault(
          row,
          column,
          "'" + cell + "' is not a date, as the other times are",
          "write it as 2021-03-25");
    }
    if (date.group(1).matches("\\d{4}")) {
      return day(row, column, date.group(1), date.group(2), date.group(3));
    }
    boolean numeric = (date.group(1) + date.group(2)).matches("\\d+");
    if (numeric
        && orders.size() != 1
        && Integer.parseInt(date.group(1)) != Integer.parseInt(date.group(2))) {
      throw sheet.fault(
          row,
          column,
          "'" + cell + "' may have the day or the month first",
          "add { dates = dmy } or { dates = mdy } after the file's name");
    }
    boolean dayFirst = numeric ? orders.contains("dmy") : date.group(1).matches("\\d+");
    return day(
        row, column, date.group(3), date.group(dayFirst ? 2 : 1), date.group(dayFirst ? 1 : 2));
  }

  private long day(Sheet.Row row, int column, String year, String month, String day) {
    if (year.length() != 4) {
      throw sheet.fault(
          row,
          column,
          "'" + row.cell(column) + "' does not say its century",
          "write the year with four digits");
    }
    try {
      int number =
          month.matches("\\d+")
              ? Integer.parseInt(month)
              : Arrays.stream(Month.values())
                  .filter(named -> named.name().startsWith(month.toUpperCase(Locale.ROOT)))
                  .mapToInt(Month::getValue)
                  .findFirst()
                  .orElse(0);
      return LocalDate.of(Integer.parseInt(year), number, Integer.parseInt(day)).toEpochDay();
    } catch (DateTimeException | NumberFormatException impossible) {
      throw sheet.fault(
          row,
          column,
          "'" + row.cell(column) + "' is no day of the calendar",
          "write it as 2021-03-25");
    }
  }
}
