package org.cinchona.formats.internal;

import java.math.BigDecimal;
import java.text.Normalizer;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads numbers as a table writes them. A column is the evidence for each of its cells. */
final class Notation {
  private static final Pattern AROUND = Pattern.compile("^'|^\\p{Sc} ?| ?[%\\p{Sc}]$");
  private static final Pattern SPACES = Pattern.compile("(?<=\\d)[ '’\u2009](?=\\d{3}(\\D|$))");
  private static final Pattern GROUPED = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");
  private static final Pattern BELOW_ONE = Pattern.compile("[+-]?0[.,]\\d+");
  private static final Pattern PLAIN = Pattern.compile("\\d{1,20}\\.(\\d\\d?|\\d{4,30})");
  private static final Pattern START = Pattern.compile("[+-]?[.,]?\\d");
  private static final Pattern WITH_POINT =
      Pattern.compile("[+-]?(\\d{1,3}(,\\d{2,3})*,\\d{3}|\\d*)(\\.\\d*)?([eE][+-]?\\d+)?");
  private static final Pattern WITH_COMMA =
      Pattern.compile("[+-]?(\\d{1,3}(\\.\\d{3})+|\\d*)(,\\d*)?([eE][+-]?\\d+)?");
  private static final Pattern MISSING =
      Pattern.compile(
          "(?i)|#?n[./]?[ad]\\.?|nan|null|none|missing|\\(blank\\)|<na>|s[./][od]\\.?|[-.–—…?]{1,3}");

  private final Sheet sheet;
  private final Account account;
  private final BitSet doubted = new BitSet();
  private boolean silent;
  private final List<Sheet.Row> rows;
  private final @Nullable String declared;
  private final Map<Integer, Set<String>> proven = new HashMap<>();

  /** The signs that a wide table's values prove together, and those of the whole table. */
  private @Nullable Set<String> ofAlike;

  private @Nullable Set<String> ofAll;

  /** The columns of a wide table's values, which are all one thing. */
  private Set<Integer> alike = Set.of();

  /** {@code declared} is point or comma, if the model says which marks decimals. */
  Notation(Sheet sheet, List<Sheet.Row> rows, @Nullable String declared, Account account) {
    this.account = account;
    this.sheet = sheet;
    this.rows = rows;
    this.declared = declared;
  }

  void readAlike(Set<Integer> columns) {
    alike = columns;
  }

  /** Returns the decimal signs that some columns' text proves. Few tables need to be asked. */
  private Set<String> signsOf(IntStream columns) {
    return columns
        .boxed()
        .flatMap(column -> proven.computeIfAbsent(column, this::signsOf).stream())
        .collect(Collectors.toSet());
  }

  private Set<String> signsOf(int column) {
    Set<String> texts =
        rows.stream()
            .filter(row -> !row.stored().get(column) && row.cell(column).length() < 64)
            .map(row -> row.cell(column))
            .collect(Collectors.toSet());
    return texts.stream()
        .map(Quantity::of)
        .map(quantity -> bare(quantity.number()))
        .filter(Notation::isNumber)
        .map(
            bare ->
                BELOW_ONE.matcher(bare).matches()
                    ? (bare.contains(".") ? "point" : "comma")
                    : WITH_POINT.matcher(bare).matches() == WITH_COMMA.matcher(bare).matches()
                        ? ""
                        : WITH_POINT.matcher(bare).matches() ? "point" : "comma")
        .filter(sign -> !sign.isEmpty())
        .collect(Collectors.toSet());
  }

  /** Tells whether a column's commas part the items of a list, as in 1,2,3. */
  private boolean holdsLists(int column) {
    List<String> cells =
        rows.stream()
            .skip(1)
            .map(row -> row.cell(column))
            .filter(cell -> cell.contains(","))
            .distinct()
            .limit(200)
            .toList();
    return !cells.isEmpty()
        && (cells.stream().anyMatch(cell -> cell.matches("\\d+(,\\d\\d?){2,}"))
            || cells.stream()
                .allMatch(
                    cell -> cell.matches("[1-8],\\d") && cell.charAt(2) == cell.charAt(0) + 1));
  }

  /** Tells whether the comma marks decimals, in the column of a number such as 1,250 or 1.250. */
  private boolean marksByComma(String cell, Sheet.Row row, int column) {
    if (declared != null) {
      return declared.equals("comma");
    }
    Set<String> own = signsOf(IntStream.of(column));
    if (own.isEmpty() && alike.contains(column)) {
      ofAlike = ofAlike != null ? ofAlike : signsOf(alike.stream().mapToInt(Integer::intValue));
      own = ofAlike;
    }
    if (own.size() == 1) {
      return own.contains("comma");
    }
    if (ofAll == null) {
      int width = rows.stream().mapToInt(each -> each.cells().size()).max().orElse(0);
      ofAll = signsOf(IntStream.range(0, width).filter(other -> !holdsLists(other)));
    }
    Set<String> others = ofAll;
    boolean comma = others.equals(Set.of("comma"));
    boolean hasComma = cell.contains(",");
    String fix = "add { decimal = point } or { decimal = comma } after the file's name";
    if (others.size() == 1
        ? comma && !hasComma && sheet.separator() == ','
        : sheet.decimalComma() || hasComma) {
      throw sheet.fault(
          row,
          column,
          "the sign in '" + cell + "' may mark decimals or thousands",
          fix + ", or write nothing between thousands");
    }
    // The separator says what is usual, and the other columns must not say otherwise.
    boolean usual =
        sheet.separator() == ','
            ? !comma
            : sheet.separator() == ' '
                ? !comma && !hasComma
                : others.size() == 1 && comma == hasComma && (comma || !sheet.decimalComma());
    if (!usual && !silent && !doubted.get(column)) {
      doubted.set(column);
      account.doubt(
          ", row " + row.number() + ", column " + (column + 1),
          "the "
              + (hasComma ? "comma" : "point")
              + " in '"
              + cell
              + "' is read as "
              + (comma == hasComma
                  ? "a decimal " + (comma ? "comma" : "point") + ", but may mark thousands"
                  : "marking thousands, but may mark decimals"),
          fix);
    }
    return comma;
  }

  /** A cell such as {@code 0,4/day}, parted into its number and its unit. */
  record Quantity(String number, String unit) {
    private static final Pattern WITH_UNIT =
        Pattern.compile(
            "([+-]?[.,]?\\d[\\d.,' ]*(?:[eE][+-]?\\d+)?) ?((?:/ ?|per"
                + " )?(?:hour|day|week|month|year)s?)",
            Pattern.CASE_INSENSITIVE);

    static Quantity of(String cell) {
      Matcher parts = WITH_UNIT.matcher(cell);
      return parts.matches()
          ? new Quantity(parts.group(1).strip(), parts.group(2))
          : new Quantity(cell, "");
    }
  }

  private static String bare(String cell) {
    return SPACES
        .matcher(
            AROUND
                .matcher(
                    Normalizer.normalize(
                        cell,
                        cell.matches("[０-９．，－]+") ? Normalizer.Form.NFKC : Normalizer.Form.NFC))
                .replaceAll(""))
        .replaceAll("");
  }

  private static boolean isDigits(String cell) {
    for (int i = 0; i < cell.length(); i++) {
      if (cell.charAt(i) < '0' || cell.charAt(i) > '9') {
        return false;
      }
    }
    return !cell.isEmpty() && cell.length() < 16;
  }

  /** Tells whether a cell is empty, or has one of the marks for a value that is not known. */
  static boolean isMissing(String cell) {
    return (cell.isEmpty() || !Character.isDigit(cell.charAt(0)))
        && MISSING.matcher(cell).matches();
  }

  static boolean isNumber(String cell) {
    if (isDigits(cell)) {
      return true;
    }
    String bare = cell.length() < 400 ? bare(cell) : "";
    return START.matcher(bare).lookingAt()
        && (WITH_POINT.matcher(bare).matches() || WITH_COMMA.matcher(bare).matches());
  }

  double number(Sheet.Row row, int column) {
    return number(row.cell(column), row, column);
  }

  /**
   * Returns a cell's number, or 0. One that cannot be read is for the query of its own column to
   * report.
   */
  double roughly(Sheet.Row row, int column) {
    String cell = row.cell(column);
    try {
      silent = true;
      return isDigits(cell) || PLAIN.matcher(cell).matches() || isNumber(cell)
          ? number(row, column)
          : 0;
    } catch (TableException unclear) {
      return 0;
    } finally {
      silent = false;
    }
  }

  /** Reads a cell, or the part of it that is a number. */
  double number(String cell, Sheet.Row row, int column) {
    if (isDigits(cell)) {
      return (double) Long.parseLong(cell);
    }
    if (PLAIN.matcher(cell).matches()) {
      return Double.parseDouble(cell);
    }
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
    String bare = bare(cell);
    boolean open = !row.stored().get(column) && GROUPED.matcher(bare).matches();
    boolean comma =
        open
            ? marksByComma(cell, row, column)
            : bare.contains(",")
                ? !WITH_POINT.matcher(bare).matches() || BELOW_ONE.matcher(bare).matches()
                : bare.indexOf('.') != bare.lastIndexOf('.');
    String plain = comma ? bare.replace(".", "").replace(',', '.') : bare.replace(",", "");
    double number =
        cell.endsWith("%")
            ? new BigDecimal(plain.replaceAll("([eE][+-]?)\\d{5,}", "$19999"))
                .scaleByPowerOfTen(-2)
                .doubleValue()
            : Double.parseDouble(plain) + 0.0;
    if (Double.isInfinite(number)) {
      throw sheet.fault(row, column, "'" + cell + "' is too large", "write a number below 1e308");
    }
    return number;
  }
}
