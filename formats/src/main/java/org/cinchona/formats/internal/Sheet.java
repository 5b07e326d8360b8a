package org.cinchona.formats.internal;

import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * The cells of a user's table, trimmed, without its empty rows.
 *
 * @param name what messages call it
 * @param separator what parted the cells, or {@link #WORKBOOK}
 * @param comments the numbers of the rows that start with {@code #}, which are not among the rows
 * @param doubts what was unclear in parting the cells
 * @param from1904 whether a date that is a bare number counts its days from 1904
 * @param durations the columns of a data frame that are durations, in days
 */
public record Sheet(
    String name,
    List<Row> rows,
    char separator,
    List<Integer> comments,
    List<Account.Doubt> doubts,
    boolean from1904,
    Set<Integer> durations) {
  /** "# of cases" is a name, and starts no comment. */
  private static final Pattern COMMENT = Pattern.compile("# (?!(?i:of|de|des|d['’]\\p{L}+) )");

  public static final char WORKBOOK = 0;

  /** A data frame, whose first row is its header and whose others are all data. */
  static final char FRAME = 1;

  public Sheet(String name, List<Row> rows, char separator) {
    this(name, rows, separator, List.of(), List.of(), false, Set.of());
  }

  Sheet with(List<Row> others) {
    return new Sheet(name, others, separator, comments, doubts, from1904, durations);
  }

  static boolean startsAComment(String text, int at) {
    return text.startsWith("# ", at) && COMMENT.matcher(text).region(at, text.length()).lookingAt();
  }

  /** Semicolons are used where a comma in a number is its decimal sign. */
  boolean decimalComma() {
    return separator == ';';
  }

  /**
   * A row.
   *
   * @param number its number in the file, from 1
   * @param stored the cells that a workbook holds as numbers, and whose point is so a decimal point
   */
  public record Row(int number, List<String> cells, BitSet stored) {
    private static final BitSet NONE = new BitSet();

    public Row(int number, List<String> cells) {
      this(number, cells, NONE);
    }

    int filled() {
      int filled = 0;
      for (String cell : cells) {
        filled += cell.isEmpty() ? 0 : 1;
      }
      return filled;
    }

    boolean isEmpty() {
      return cell(0).isEmpty() && filled() == 0;
    }

    public String cell(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }
  }

  static String clean(String cell) {
    return cell.replace('\u00A0', ' ')
        .replace('\u202F', ' ')
        .replace('\u2212', '-')
        .replace("\u200B", "")
        .replace("\uFEFF", "")
        .replace("\r\n", " ")
        .replace('\r', ' ')
        .replace('\n', ' ')
        .replace('\t', ' ')
        .replace("\0", "")
        .strip();
  }

  /** Returns a header or a name without its letter case, and with spaces as underscores. */
  public static String key(String text) {
    return text.strip().toLowerCase(Locale.ROOT).replaceAll("[\\s_]+", "_");
  }

  /** Reads a file, given as its bytes and as what they decode to if they are text. */
  public static Sheet read(String file, byte[] bytes, Supplier<String> text, String sheet) {
    if (Workbook.isLegacy(bytes)) {
      throw new TableException(
          file,
          "this is an xls workbook, or one with a password",
          "save it as xlsx with no password, or as CSV");
    }
    if (Workbook.isWorkbook(bytes)) {
      return Workbook.read(file, bytes, sheet);
    }
    String decoded = text.get();
    return Frame.isOne(decoded) ? Frame.read(file, decoded) : DelimitedText.read(file, decoded);
  }

  /** Returns a fault in one cell. */
  public TableException fault(Row row, int column, String cause, String fix) {
    return new TableException(
        name + ", row " + row.number() + ", column " + (column + 1), cause, fix);
  }
}
