package org.cinchona.api.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Numbers;

/** A short table for the terminal: the first column to the left, the rest to the right. */
public final class TextTable {
  private static final int MAX_ROWS = 24;
  private static final int MAX_COLUMNS = 8;

  private TextTable() {}

  /** Lays out a header and its rows, and says how much was left out. */
  public static String of(List<List<String>> rows) {
    List<List<String>> shown = rows.subList(0, Math.min(rows.size(), MAX_ROWS + 1));
    int columns = Math.min(rows.get(0).size(), MAX_COLUMNS);
    int[] widths =
        IntStream.range(0, columns)
            .map(column -> shown.stream().mapToInt(row -> row.get(column).length()).max().orElse(0))
            .toArray();
    StringBuilder text = new StringBuilder();
    for (List<String> row : shown) {
      for (int column = 0; column < columns; column++) {
        String padding = " ".repeat(widths[column] - row.get(column).length());
        text.append(column == 0 ? row.get(column) + padding : "  " + padding + row.get(column));
      }
      text.append('\n');
    }
    if (shown.size() < rows.size() || columns < rows.get(0).size()) {
      text.append("(")
          .append(rows.size() - shown.size())
          .append(" more rows and ")
          .append(rows.get(0).size() - columns)
          .append(" more columns are in the files)\n");
    }
    return text.toString();
  }

  /** Returns a number to about four digits, but every digit before its point. */
  public static String number(double value) {
    return !Double.isFinite(value)
        ? Numbers.exact(value)
        : Numbers.brief(
            Math.abs(value) >= 1000
                ? Math.rint(value)
                : new BigDecimal(value).round(new MathContext(4)).doubleValue());
  }

  /** Returns a name and some numbers as cells. NaN is an empty one. */
  static List<String> row(String name, double... numbers) {
    return Stream.concat(
            Stream.of(name),
            Arrays.stream(numbers).mapToObj(value -> Double.isNaN(value) ? "" : number(value)))
        .toList();
  }
}
