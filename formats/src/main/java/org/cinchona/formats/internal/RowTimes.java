package org.cinchona.formats.internal;

import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The time of each value, from some columns or from the header above it. */
final class RowTimes {
  final Times times;

  private final DataTable table;
  private final Optional<TimeColumns> columns;
  private final Map<Integer, String> across;
  private final int yearColumn;
  private final Map<String, Times.Written> written = new LinkedHashMap<>();

  /** Reads the times of a layout's values. */
  RowTimes(Query query, DataTable table, Layout layout) {
    this(query, table, layout.time, layout.valueColumns, layout.yearColumn);
  }

  /** Reads the times in some columns. */
  RowTimes(Query query, DataTable table, TimeColumns columns) {
    this(query, table, Optional.of(columns), Map.of(columns.last(), ""), -1);
  }

  private RowTimes(
      Query query,
      DataTable table,
      Optional<TimeColumns> columns,
      Map<Integer, String> across,
      int yearColumn) {
    this.table = table;
    this.columns = columns;
    this.across = across;
    this.yearColumn = yearColumn;
    for (Sheet.Row row : table.rows()) {
      String own = columns.isPresent() ? columns.get().text(table, row) : "";
      for (int column : across.keySet()) {
        String text = columns.isPresent() ? own : text(row, column);
        if (!written.containsKey(text)
            && !(Notation.isMissing(text) && Notation.isMissing(row.cell(column)))) {
          written.put(
              text,
              columns.isPresent()
                  ? new Times.Written(text, row, columns.get().last(), written.size())
                  : new Times.Written(text, table.header, column, written.size()));
        }
      }
    }
    int side =
        yearColumn >= 0
            ? yearColumn
            : columns
                .filter(found -> found.columns().length > 1)
                .map(found -> found.columns()[0])
                .orElse(-1);
    times = new Times(query, table, columns, side, written.values());
  }

  /** Leaves out the rows whose time, in the column that a range names, is outside it. */
  static void keepWithin(Query query, DataTable table, Query.Range range) {
    boolean own = range.column().equals("time") && table.find("time") < 0;
    IntPredicate any = column -> true;
    TimeColumns columns =
        TimeColumns.find(query, table, own ? null : range.column(), any)
            .or(() -> TimeColumns.byContent(table, any))
            .orElseThrow(() -> table.noColumn("time", "name a column of dates after 'where'"));
    Arrays.stream(columns.columns()).limit(columns.columns().length - 1L).forEach(table::fillDown);
    table.leaveOut(row -> Totals.mayBe(row.cell(columns.last())), "a total");
    RowTimes read = new RowTimes(query, table, columns);
    Predicate<Times.Written> within = read.within(range);
    table.leaveOut(
        row -> Optional.ofNullable(read.of(row, columns.last())).filter(within).isEmpty(),
        outside(range));
  }

  static String outside(Query.Range range) {
    return "'" + range.column() + "' is outside its range";
  }

  Predicate<Times.Written> within(Query.Range range) {
    BitSet kept = new BitSet();
    for (Times.Written time : written.values()) {
      kept.set(
          time.number(),
          range.holds(
              times
                  .days(time)
                  .orElseThrow(
                      () ->
                          table.fault(
                              time.row(),
                              time.column(),
                              "'"
                                  + time.text()
                                  + "' is no date or period, so it has no place in a range of"
                                  + " dates",
                              "name a column of dates after 'where'"))));
    }
    if (kept.isEmpty()) {
      throw new TableException(
          table.sheet.name(),
          "no time under '" + range.column() + "' lies wholly within its range",
          "widen the range after 'where'");
    }
    return time -> kept.get(time.number());
  }

  private String text(Sheet.Row row, int column) {
    return columns.isPresent()
        ? columns.get().text(table, row)
        : joined(
            yearColumn < 0 ? "" : table.plain(row, yearColumn), across.getOrDefault(column, ""));
  }

  /** The years may be down the side or across the header. */
  private String joined(String side, String header) {
    return yearColumn < 0
        ? header
        : TimeNotation.isYear(header)
            ? header + " " + side
            : TimeNotation.firstYear(side) + " " + header;
  }

  /** Returns the time of a value, or null if both are missing. */
  Times.@Nullable Written of(Sheet.Row row, int column) {
    return written.get(text(row, column));
  }

  /** Returns the times in the order of their numbers. */
  List<Times.Written> all() {
    return List.copyOf(written.values());
  }
}
