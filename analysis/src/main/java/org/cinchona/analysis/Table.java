package org.cinchona.analysis;

import java.util.List;
import org.cinchona.runtime.internal.Numbers;

/**
 * The result of an analysis, as the command line writes it.
 *
 * @param name the name of its file, without {@code .csv}
 * @param columns the header
 * @param rows the cells as text. Numbers read back exactly, and one that has no value is empty.
 */
public record Table(String name, List<String> columns, List<List<String>> rows) {
  /** Makes the table immutable. */
  public Table {
    columns = List.copyOf(columns);
    rows = rows.stream().map(List::copyOf).toList();
  }

  /**
   * Returns the rows that have a value in a column.
   *
   * @param column one of the columns
   * @param value the cell's text
   * @return a smaller table
   */
  public Table where(String column, String value) {
    int index = indexOf(column);
    return new Table(
        name, columns, rows.stream().filter(row -> row.get(index).equals(value)).toList());
  }

  /**
   * Returns a column's cells.
   *
   * @param column one of the columns
   * @return the text of each row
   */
  public List<String> text(String column) {
    int index = indexOf(column);
    return rows.stream().map(row -> row.get(index)).toList();
  }

  /**
   * Returns a column's numbers.
   *
   * @param column one of the columns
   * @return a number for each row, NaN where it is empty
   */
  public double[] numbers(String column) {
    return text(column).stream().mapToDouble(Numbers::parse).toArray();
  }

  private int indexOf(String column) {
    if (!columns.contains(column)) {
      throw new IllegalArgumentException(
          name + " has no column '" + column + "'; it has " + columns);
    }
    return columns.indexOf(column);
  }
}
