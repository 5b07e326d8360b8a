package org.cinchona.formats.internal;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns that give a row's time: one, or a year beside a part of the year. */
record TimeColumns(int[] columns, TimeHeader says) {
  private static final List<TimeHeader> PARTS =
      List.of(TimeHeader.WEEK, TimeHeader.MONTH, TimeHeader.QUARTER);

  /**
   * Finds them among the columns that are still free. {@code named} is the model's choice, if it
   * has one.
   */
  static Optional<TimeColumns> find(DataTable table, @Nullable String named, IntPredicate free) {
    Map<TimeHeader, Integer> found = new EnumMap<>(TimeHeader.class);
    for (int column = 0; column < table.header.cells().size(); column++) {
      TimeHeader says = TimeHeader.of(table.header.cell(column));
      // DHIS2 has a period's id, name and code, and the last is often empty.
      if (free.test(column)
          && !cells(table, column).isEmpty()
          && (says != TimeHeader.PERIOD
              || cells(table, column).stream()
                  .anyMatch(cell -> TimeNotation.isCalendar(cell) || Notation.isNumber(cell)))) {
        found.putIfAbsent(
            says, says == TimeHeader.OTHER ? column : table.find(table.header.cell(column)));
      }
    }
    if (named != null) {
      int column = table.require(named, "name the column of the times after 'time ='");
      return Optional.of(withYear(table, column, TimeHeader.within(named), found));
    }
    boolean years =
        found.containsKey(TimeHeader.YEAR) && holdsYears(table, found.get(TimeHeader.YEAR));
    boolean periods =
        found.containsKey(TimeHeader.PERIOD)
            && cells(table, found.get(TimeHeader.PERIOD)).stream()
                .anyMatch(TimeNotation::isCalendar);
    return Stream.of(
            List.of(TimeHeader.TIME, TimeHeader.DATE),
            periods ? List.of(TimeHeader.PERIOD) : List.<TimeHeader>of(),
            years ? PARTS : List.<TimeHeader>of(),
            List.of(TimeHeader.YEAR, TimeHeader.DAY, TimeHeader.PERIOD),
            PARTS,
            List.of(TimeHeader.HOUR))
        .flatMap(List::stream)
        .filter(found::containsKey)
        .findFirst()
        .map(says -> withYear(table, found.getOrDefault(says, -1), says, found));
  }

  /** Finds the one free column that holds dates or periods, whatever its header. */
  static Optional<TimeColumns> byContent(DataTable table, IntPredicate free) {
    int[] found =
        IntStream.range(0, table.header.cells().size())
            .filter(free)
            .filter(
                column -> {
                  List<String> cells = cells(table, column);
                  return 2 * cells.stream().filter(TimeNotation::isCalendar).count() > cells.size();
                })
            .toArray();
    if (found.length == 0) {
      // Its cells will show what is wrong with them.
      return IntStream.range(0, table.header.cells().size())
          .filter(free)
          .filter(column -> TimeHeader.within(table.header.cell(column)) != TimeHeader.OTHER)
          .mapToObj(
              column ->
                  new TimeColumns(new int[] {column}, TimeHeader.within(table.header.cell(column))))
          .filter(
              named ->
                  cells(table, named.last()).stream()
                      .anyMatch(cell -> !Notation.isNumber(cell) || cell.matches("\\d{6}")))
          .findFirst();
    }
    if (found.length > 1) {
      throw table.fault(
          table.header,
          found[1],
          "both " + table.name(found[0]) + " and " + table.name(found[1]) + " hold times",
          "add { time = \"HEADER\" } after the file's name");
    }
    return Arrays.stream(found)
        .mapToObj(
            column ->
                new TimeColumns(new int[] {column}, TimeHeader.within(table.header.cell(column))))
        .findFirst();
  }

  private static TimeColumns withYear(
      DataTable table, int column, TimeHeader says, Map<TimeHeader, Integer> found) {
    int year = found.getOrDefault(TimeHeader.YEAR, -1);
    if (!PARTS.contains(says) || year < 0 || !holdsYears(table, year)) {
      return new TimeColumns(new int[] {column}, says);
    }
    return found.containsKey(TimeHeader.MONTH) && found.containsKey(TimeHeader.DAY)
        ? new TimeColumns(
            new int[] {year, found.get(TimeHeader.MONTH), found.get(TimeHeader.DAY)},
            TimeHeader.DATE)
        : new TimeColumns(new int[] {year, column}, says);
  }

  static boolean holdsYears(DataTable table, int column) {
    return cells(table, column).stream().anyMatch(TimeNotation::isYear);
  }

  /** Returns some of a column's different cells, which is enough to tell what it holds. */
  private static List<String> cells(DataTable table, int column) {
    return table.rows().stream()
        .limit(2000)
        .map(row -> table.plain(row, column))
        .filter(cell -> !cell.isEmpty())
        .distinct()
        .limit(30)
        .toList();
  }

  /** Returns the column that a fault in a time is laid to. */
  int last() {
    return columns[columns.length - 1];
  }

  String text(DataTable table, Sheet.Row row) {
    String part = table.plain(row, last());
    boolean whole =
        columns.length == 1
            || part.isEmpty()
            || (part.length() > 5 && part.chars().filter(Character::isDigit).count() > 3);
    return whole
        ? part
        : table.plain(row, columns[0])
            + " "
            + (columns.length == 3 ? table.plain(row, columns[1]) + " " : "")
            + part;
  }
}
