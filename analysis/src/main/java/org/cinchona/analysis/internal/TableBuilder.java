package org.cinchona.analysis.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.cinchona.analysis.Table;
import org.cinchona.runtime.internal.Numbers;

/** Gathers the rows of a table. */
public final class TableBuilder {
  private final String name;
  private final List<String> columns;
  private final List<List<String>> rows = new ArrayList<>();

  /** {@code header} is the columns, joined by commas. */
  public TableBuilder(String name, String header) {
    this(name, header, List.of());
  }

  /** {@code more} are further columns, whose names may hold commas. */
  TableBuilder(String name, String header, List<String> more) {
    this.name = name;
    this.columns = Stream.concat(Arrays.stream(header.split(",", -1)), more.stream()).toList();
  }

  /** Adds a row of text, numbers and arrays of numbers. NaN becomes an empty cell. */
  public void add(Object... cells) {
    rows.add(row(cells));
  }

  static List<String> row(Object... cells) {
    return Arrays.stream(cells)
        .flatMap(
            cell ->
                cell instanceof double[] numbers ? Arrays.stream(numbers).boxed() : Stream.of(cell))
        .map(
            cell ->
                cell instanceof Double number
                    ? number.isNaN() ? "" : Numbers.exact(number)
                    : cell.toString())
        .toList();
  }

  public Table build() {
    return new Table(name, columns, rows);
  }
}
