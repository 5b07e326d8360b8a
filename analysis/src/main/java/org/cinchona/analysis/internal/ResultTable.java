package org.cinchona.analysis.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Numbers;

/** The rows of one table of results. */
public final class ResultTable {
  private final String name;
  private final List<String> columns;
  private final List<List<String>> rows = new ArrayList<>();

  /** {@code header} is the columns, joined by commas. */
  public ResultTable(String name, String header) {
    this(name, header, List.of());
  }

  /** {@code more} are further columns, whose names may hold commas. */
  public ResultTable(String name, String header, List<String> more) {
    this.name = name;
    this.columns =
        Stream.concat(
                Arrays.stream(header.split(",", -1)).filter(column -> !column.isEmpty()),
                more.stream())
            .toList();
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

  /** Makes a table of any kind, so that nothing internal need depend on the public one. */
  public interface Factory<T> {
    T create(String name, List<String> columns, List<List<String>> rows);
  }

  public <T> T build(Factory<T> factory) {
    return factory.create(name, columns, rows);
  }

  public String name() {
    return name;
  }

  public List<String> columns() {
    return columns;
  }

  public List<List<String>> rows() {
    return rows;
  }
}
