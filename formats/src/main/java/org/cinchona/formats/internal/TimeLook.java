package org.cinchona.formats.internal;

import java.time.LocalDate;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a column's cells look like as times, whatever its header. */
enum TimeLook {
  /** Dates, or periods with their year. */
  CALENDAR,
  YEARS,
  /** Such as March, W5 or Q1. */
  PART_NAMES,
  /** Whole numbers that could be days, weeks or months of a year. */
  PART_NUMBERS,
  NONE;

  private static final int SAMPLE = 60;
  private static final Pattern STAMP =
      Pattern.compile(
          ".*(updated|modified|created|exported|extracted|downloaded|retrieved|loaded|entered|synced|miseajour|atualiza|actualiza).*|lastupdate.*");

  static TimeLook of(DataTable table, int column) {
    List<String> cells =
        table.sample(column, SAMPLE).stream().filter(cell -> !Totals.mayBe(cell)).toList();
    Predicate<Predicate<String>> most =
        test -> 2 * cells.stream().filter(test).count() > cells.size();
    if (TimeNotation.areSeasons(cells)) {
      return YEARS;
    }
    if (most.test(TimeNotation::isCalendar)
        || (TimeHeader.within(table.header.cell(column)) == TimeHeader.DATE
            && most.test(TimeNotation::isSerial))
        || areSerialDates(cells)) {
      return CALENDAR;
    }
    return cells.isEmpty()
        ? NONE
        : cells.stream().allMatch(TimeNotation::isYear)
            ? YEARS
            : most.test(TimeNotation::isPartName)
                ? PART_NAMES
                : cells.stream()
                        .allMatch(cell -> cell.matches("\\d{1,3}") && Integer.parseInt(cell) <= 366)
                    ? PART_NUMBERS
                    : NONE;
  }

  /** Excel's numbers of days are told from counts by their even steps of a week or a month. */
  static boolean areSerialDates(List<String> cells) {
    if (cells.size() < 2 || !cells.stream().allMatch(cell -> cell.matches("[345]\\d{4}"))) {
      return false;
    }
    int[] days = cells.stream().mapToInt(Integer::parseInt).sorted().toArray();
    IntSummaryStatistics steps =
        IntStream.range(1, days.length).map(i -> days[i] - days[i - 1]).summaryStatistics();
    return (steps.getMin() == 7 && steps.getMax() == 7)
        || (steps.getMin() >= 28
            && steps.getMax() <= 31
            && Arrays.stream(days)
                .allMatch(
                    day ->
                        LocalDate.ofEpochDay(TimeNotation.serialOrigin(false) + day + 1)
                                .getDayOfMonth()
                            <= 2));
  }

  boolean isPart() {
    return this == PART_NAMES || this == PART_NUMBERS;
  }

  /** Tells whether a column's whole numbers run on with few gaps, as times do and counts do not. */
  static boolean runsOn(DataTable table, int column) {
    Set<Integer> numbers =
        table.sample(column, 400).stream()
            .filter(cell -> cell.matches("\\d{1,4}"))
            .map(Integer::valueOf)
            .collect(Collectors.toSet());
    long alone =
        numbers.stream()
            .filter(number -> !numbers.contains(number - 1) && !numbers.contains(number + 1))
            .count();
    return numbers.size() == 1 || 3 * alone <= numbers.size();
  }

  static boolean isHeadedAsAStamp(DataTable table, int column) {
    return STAMP.matcher(NameIndex.fold(table.header.cell(column))).matches();
  }

  /**
   * Tells whether a column says when its rows were written down: by its header, or by seconds that
   * vary.
   */
  static boolean isStamp(DataTable table, int column) {
    List<String> cells = table.sample(column, SAMPLE);
    return isHeadedAsAStamp(table, column)
        || 2 * cells.stream().filter(cell -> cell.matches(".*\\d:\\d\\d:(?!00|59)\\d\\d.*")).count()
            > cells.size();
  }
}
