package org.cinchona.analysis.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** One table of results, of one of the {@link ResultRows}. */
public final class ResultTable<R extends Record> {
  private final String name;
  private final RowFormat<R> format;
  private final List<String> columns;
  private final List<R> rows = new ArrayList<>();

  public ResultTable(String name, Class<R> type) {
    this(name, type, List.of());
  }

  /** {@code own} are the columns that the model names. */
  public ResultTable(String name, Class<R> type, List<String> own) {
    this.name = name;
    format = new RowFormat<>(type);
    columns = format.columns(own);
  }

  public void add(R row) {
    rows.add(row);
  }

  public ResultTable<R> addAll(Stream<R> more) {
    more.forEachOrdered(rows::add);
    return this;
  }

  /** Makes a table of any kind, so that nothing internal need depend on the public one. */
  public interface Factory<T> {
    T create(String name, List<String> columns, List<List<String>> rows);
  }

  public <T> T build(Factory<T> factory) {
    return factory.create(name, columns, rows.stream().map(format::cells).toList());
  }

  public String name() {
    return name;
  }

  public List<R> rows() {
    return rows;
  }
}
