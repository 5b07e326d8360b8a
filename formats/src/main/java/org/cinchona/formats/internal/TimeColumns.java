package org.cinchona.formats.internal;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns that give a row's time: one, or a year beside a part of the year. */
record TimeColumns(int[] columns, TimeHeader says) {
  private static final List<TimeHeader> PARTS =
      List.of(TimeHeader.WEEK, TimeHeader.MONTH, TimeHeader.QUARTER);

  /**
   * Finds them by their headers, among the columns that are still free. {@code named} is the
   * model's choice, if it has one.
   */
  static Optional<TimeColumns> find(
      Query query, DataTable table, @Nullable String named, IntPredicate free) {
    Map<TimeHeader, Integer> found = new EnumMap<>(TimeHeader.class);
    for (int column = 0; column < table.header.cells().size(); column++) {
      TimeHeader says = TimeHeader.of(table.header.cell(column));
      // DHIS2 has a period's id, name and code, and the last is often empty.
      if (says != TimeHeader.OTHER
          && free.test(column)
          && !cells(table, column).isEmpty()
          && (says != TimeHeader.PERIOD
              || cells(table, column).stream()
                  .anyMatch(cell -> TimeNotation.isCalendar(cell) || Notation.isNumber(cell)))) {
        found.putIfAbsent(says, table.find(table.header.cell(column)));
      }
    }
    if (!found.containsKey(TimeHeader.YEAR)
        && PARTS.stream()
            .filter(found::containsKey)
            .anyMatch(
                part -> TimeLook.of(table, found.getOrDefault(part, -1)) == TimeLook.PART_NAMES)) {
      headedYears(table, free).ifPresent(column -> found.put(TimeHeader.YEAR, column));
    }
    Optional.ofNullable(query.options().get("year"))
        .ifPresent(year -> found.put(TimeHeader.YEAR, yearColumn(table, year)));
    if (named != null) {
      int column = table.require(named, "name the column of the times after 'time ='");
      TimeHeader says = headerOf(table, column);
      boolean numbers = TimeLook.of(table, column).isPart();
      return Optional.of(
          withYear(
              table,
              column,
              numbers
                  ? Optional.ofNullable(query.options().get("period"))
                      .filter(word -> !PARTS.contains(says) && !word.equals("year"))
                      .map(TimeHeader::of)
                      .orElse(says)
                  : says,
              found,
              numbers && (says != TimeHeader.DAY || query.options().containsKey("year"))));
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
        .map(says -> withYear(table, found.getOrDefault(says, -1), says, found, false));
  }

  /** Returns the one column of years under a header such as "Reporting year". */
  private static OptionalInt headedYears(DataTable table, IntPredicate free) {
    int[] years =
        IntStream.range(0, table.header.cells().size())
            .filter(free)
            .filter(
                column ->
                    (headerOf(table, column) == TimeHeader.YEAR
                            || TimeNotation.areSeasons(cells(table, column)))
                        && TimeLook.of(table, column) == TimeLook.YEARS)
            .toArray();
    return years.length == 1 ? OptionalInt.of(years[0]) : OptionalInt.empty();
  }

  private static int yearColumn(DataTable table, String header) {
    int column = table.require(header, "name the column of the years after 'year ='");
    if (!holdsYears(table, column)) {
      throw table.fault(
          table.header,
          column,
          table.name(column) + " holds no years",
          "name a column of years with four digits after 'year ='");
    }
    return column;
  }

  /** Returns what a column's header says of the cells that it has. */
  static TimeHeader headerOf(DataTable table, int column) {
    String header = table.header.cell(column);
    return cells(table, column).stream()
            .allMatch(cell -> cell.matches("[\\d\\W_]+") || Totals.mayBe(cell))
        ? TimeHeader.overNumbers(header)
        : TimeHeader.within(header);
  }

  static TimeColumns alone(DataTable table, int column) {
    return new TimeColumns(new int[] {column}, headerOf(table, column));
  }

  /** Finds the one free column that holds dates or periods, whatever its header. */
  static Optional<TimeColumns> byContent(DataTable table, IntPredicate free) {
    int[] all = IntStream.range(0, table.header.cells().size()).filter(free).toArray();
    int[] dated =
        Arrays.stream(all)
            .filter(column -> TimeLook.of(table, column) == TimeLook.CALENDAR)
            .toArray();
    int[] found =
        narrowed(
            narrowed(dated, column -> !TimeLook.isStamp(table, column)),
            column -> cells(table, column).stream().allMatch(TimeNotation::isPeriod));
    if (dated.length > 1 && found.length != 1) {
      throw table.fault(
          table.header,
          dated[1],
          "both " + table.name(dated[0]) + " and " + table.name(dated[1]) + " hold times",
          "add { time = \"HEADER\" } after the file's name");
    }
    if (found.length == 1 && !TimeLook.isHeadedAsAStamp(table, found[0])) {
      return Optional.of(alone(table, found[0]));
    }
    OptionalInt years = headedYears(table, free);
    // The cells of a column that is headed as one of times will show what is wrong with them.
    return years.isPresent()
        ? Optional.of(new TimeColumns(new int[] {years.getAsInt()}, TimeHeader.YEAR))
        : Arrays.stream(all)
            .mapToObj(column -> alone(table, column))
            .filter(
                named ->
                    named.says != TimeHeader.OTHER
                        && !TimeLook.isHeadedAsAStamp(table, named.last())
                        && cells(table, named.last()).stream()
                            .anyMatch(cell -> !Notation.isNumber(cell) || cell.matches("\\d{6}")))
            .findFirst();
  }

  /** Of several columns, it keeps any that pass a test. */
  private static int[] narrowed(int[] columns, IntPredicate test) {
    return Arrays.stream(columns).anyMatch(test)
        ? Arrays.stream(columns).filter(test).toArray()
        : columns;
  }

  private static TimeColumns withYear(
      DataTable table,
      int column,
      TimeHeader says,
      Map<TimeHeader, Integer> found,
      boolean isPart) {
    int year = found.getOrDefault(TimeHeader.YEAR, -1);
    boolean joins =
        PARTS.contains(says)
            || (isPart
                && (says == TimeHeader.DAY || TimeLook.of(table, column) == TimeLook.PART_NAMES));
    if (!joins || year < 0 || year == column || !holdsYears(table, year)) {
      return new TimeColumns(new int[] {column}, says);
    }
    return found.containsKey(TimeHeader.MONTH) && found.containsKey(TimeHeader.DAY)
        ? new TimeColumns(
            new int[] {year, found.get(TimeHeader.MONTH), found.get(TimeHeader.DAY)},
            TimeHeader.DATE)
        : new TimeColumns(new int[] {year, column}, says);
  }

  /**
   * Returns a column of years with the finest part of the year that some other columns give, if
   * they say what it is.
   */
  static Optional<TimeColumns> finer(DataTable table, int year, int[] others) {
    Map<TimeHeader, Integer> parts = new EnumMap<>(TimeHeader.class);
    for (int column : others) {
      TimeLook look = TimeLook.of(table, column);
      TimeHeader says = headerOf(table, column);
      // Weeks 1 and 2 of each year are its halves.
      boolean halves =
          table.sample(column, 3).stream().allMatch(cell -> cell.matches("[12]"))
              && table.sample(year, 2).size() > 1;
      if (look == TimeLook.PART_NAMES
          || (look == TimeLook.PART_NUMBERS
              && !halves
              && TimeHeader.isOfTheYear(table.header.cell(column))
              && (says == TimeHeader.DAY || PARTS.contains(says)))) {
        parts.putIfAbsent(
            cells(table, column).stream().anyMatch(TimeNotation::isMonthName)
                ? TimeHeader.MONTH
                : PARTS.contains(says) || says == TimeHeader.DAY ? says : TimeHeader.OTHER,
            column);
      }
    }
    int day = parts.getOrDefault(TimeHeader.DAY, -1);
    boolean ofTheYear =
        day >= 0 && (!parts.containsKey(TimeHeader.MONTH) || table.sample(day, 40).size() > 31);
    if (day >= 0 && !ofTheYear) {
      return Optional.of(
          new TimeColumns(
              new int[] {year, parts.getOrDefault(TimeHeader.MONTH, -1), day}, TimeHeader.DATE));
    }
    return Stream.of(
            TimeHeader.DAY, TimeHeader.WEEK, TimeHeader.MONTH, TimeHeader.QUARTER, TimeHeader.OTHER)
        .filter(parts::containsKey)
        .findFirst()
        .map(says -> new TimeColumns(new int[] {year, parts.getOrDefault(says, -1)}, says));
  }

  static boolean holdsYears(DataTable table, int column) {
    return cells(table, column).stream().anyMatch(TimeNotation::isYear)
        || TimeNotation.areSeasons(cells(table, column));
  }

  private static List<String> cells(DataTable table, int column) {
    return table.sample(column, 30);
  }

  /** Returns the column that a fault in a time is laid to. */
  int last() {
    return columns[columns.length - 1];
  }

  boolean has(int column) {
    return Arrays.stream(columns).anyMatch(own -> own == column);
  }

  String name(DataTable table) {
    return Arrays.stream(columns).mapToObj(table::name).collect(Collectors.joining(" and "));
  }

  String text(DataTable table, Sheet.Row row) {
    String part = table.plain(row, last());
    if (columns.length == 1
        || part.isEmpty()
        || (part.length() > 5 && part.chars().filter(Character::isDigit).count() > 3)) {
      return part;
    }
    String year = TimeNotation.firstYear(table.plain(row, columns[0]));
    return says == TimeHeader.DAY && columns.length == 2
        ? year + "-" + "0".repeat(Math.max(0, 3 - part.length())) + part
        : year + " " + (columns.length == 3 ? table.plain(row, columns[1]) + " " : "") + part;
  }
}
