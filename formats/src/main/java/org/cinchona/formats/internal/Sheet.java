package org.cinchona.formats.internal;

import java.util.List;
import java.util.Locale;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * The cells of a user's table, trimmed, without its empty rows.
 *
 * @param name what messages call it
 * @param decimalComma whether a comma in a number is its decimal sign
 */
public record Sheet(String name, List<Row> rows, boolean decimalComma) {
  /** A row, with its number in the file from 1. */
  public record Row(int number, List<String> cells) {
    /** A row that is empty, or starts with #, holds none. */
    boolean holdsData() {
      return cells.stream().anyMatch(cell -> !cell.isEmpty()) && !cells.get(0).startsWith("# ");
    }

    public String cell(int column) {
      return column < cells.size() ? cells.get(column) : "";
    }
  }

  static String clean(String cell) {
    return cell.replace('\u00A0', ' ')
        .replace('\u202F', ' ')
        .replace('\u2212', '-')
        .replace('\n', ' ')
        .strip();
  }

  /** Returns a header or a name without its letter case, and with spaces as underscores. */
  public static String key(String text) {
    return text.strip().toLowerCase(Locale.ROOT).replaceAll("[\\s_]+", "_");
  }

  /** Returns the place among the rows of the header: the first with the most known names. */
  public int headerRow(Predicate<String> known) {
    IntUnaryOperator score = row -> (int) rows.get(row).cells().stream().filter(known).count();
    return IntStream.range(0, Math.min(rows.size(), 20))
        .reduce((best, row) -> score.applyAsInt(row) > score.applyAsInt(best) ? row : best)
        .orElseThrow(
            () ->
                new TableException(
                    name, "the table is empty", "give it a header and at least one row"));
  }

  /** Returns a fault in one cell. */
  public TableException fault(Row row, int column, String cause, String fix) {
    return new TableException(
        name + ", row " + row.number() + ", column " + (column + 1), cause, fix);
  }
}
