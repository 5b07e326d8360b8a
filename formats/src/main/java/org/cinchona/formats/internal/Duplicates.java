package org.cinchona.formats.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.time.Period;
import org.jspecify.annotations.Nullable;

/** Judges rows that share their members and time, by the columns that the model does not read. */
final class Duplicates {
  private static final Pattern KEY =
      Pattern.compile(
          "(data(element)?|dx|indicator|indicateur|variable|org(anisation)?unit|ou|district|province|region|country|facility|species|disease|sex|age(group)?|categoryoptioncombo)(id|name|code)?");

  private final Query query;
  private final DataTable table;
  private final int[] others;

  /** The labels that were added up, by column. */
  private final Map<Integer, Set<String>> summed = new TreeMap<>();

  private final Map<Integer, Boolean> categories = new HashMap<>();
  private final Map<Integer, Boolean> timed = new HashMap<>();
  private final Map<Integer, Boolean> running = new HashMap<>();
  private int added;
  private int sums;
  private int mostParts;
  private int fullest;

  /** The first values that were repeated unchanged, and whether any others were not. */
  private @Nullable Repeat repeat;

  private boolean varies;

  /**
   * For each label, the sums in which it has a part, and those in which it equals the other parts.
   */
  private final Map<String, int[]> rests = new LinkedHashMap<>();

  private record Repeat(Sheet.Row first, Sheet.Row second, String what) {}

  /** Leaves out the totals that a sum would count again. */
  Duplicates(Query query, DataTable table, Layout layout) {
    this.query = query;
    this.table = table;
    others = layout.otherColumns();
    for (int column : query.sums() ? others : new int[0]) {
      List<String> labels = table.holdsRemarks(column) ? List.of() : table.distinct(column);
      // A column with gaps is one of remarks too, whatever its header.
      boolean full = !labels.contains("");
      Set<String> totals =
          labels.size() > 1000
              ? Set.of()
              : labels.stream()
                  .filter(
                      label ->
                          Totals.is(label)
                              || (full
                                  && Totals.isShort(label)
                                  && NameIndex.plain(label)
                                      .matches("(all|tous|toutes|todos|todas|both)( .*)?")))
                  .collect(Collectors.toSet());
      if (!totals.isEmpty() && totals.size() < labels.size()) {
        table.leaveOut(
            row -> totals.contains(row.cell(column)), "a total under " + table.name(column));
      }
    }
  }

  private boolean holdsTimes(int column) {
    TimeLook look = TimeLook.of(table, column);
    return look != TimeLook.NONE
        && !TimeLook.isStamp(table, column)
        && (look == TimeLook.CALENDAR
            || look == TimeLook.PART_NAMES
            || TimeColumns.headerOf(table, column) != TimeHeader.OTHER);
  }

  private boolean isKey(int column) {
    return categories.computeIfAbsent(column, this::holdsLabels) || isTime(column);
  }

  private boolean isTime(int column) {
    return timed.computeIfAbsent(column, this::holdsTimes);
  }

  /**
   * Returns the first column whose labels tell two rows apart, or -1. Other measurements do not.
   */
  private int differing(Sheet.Row one, Sheet.Row other) {
    return Arrays.stream(others)
        .filter(column -> !one.cell(column).equals(other.cell(column)) && isKey(column))
        .boxed()
        .min(Comparator.comparing(column -> !isTime(column)))
        .orElse(-1);
  }

  /** Numbers are labels if a few of them come again and again, as the codes of age groups do. */
  private boolean holdsLabels(int column) {
    List<String> cells =
        table.distinct(column).stream().filter(cell -> !Notation.isMissing(cell)).toList();
    return cells.stream().anyMatch(cell -> !Notation.isNumber(cell))
        || (cells.size() <= 20
            && table.rows().size() >= 3 * cells.size()
            && cells.stream().allMatch(cell -> cell.matches("\\d\\d?")));
  }

  /** Returns a column of numbers that run on as weeks do, and tell two rows apart; or -1. */
  private int counting(Sheet.Row one, Sheet.Row other) {
    return Arrays.stream(others)
        .filter(
            column ->
                !one.cell(column).equals(other.cell(column))
                    && running.computeIfAbsent(
                        column,
                        key ->
                            (TimeLook.of(table, key) == TimeLook.PART_NUMBERS
                                    || TimeLook.of(table, key) == TimeLook.YEARS)
                                && TimeLook.runsOn(table, key)
                                && table.sample(key, 2).size() > 1))
        .findFirst()
        .orElse(-1);
  }

  TableException fault(Sheet.Row first, Sheet.Row second, int column, String what) {
    int labelled = differing(first, second);
    int apart = labelled >= 0 ? labelled : counting(first, second);
    String time = query.isTimed() && apart >= 0 ? adviceOnTimes(apart) : "";
    return table.fault(
        second,
        column,
        what
            + " already has a value in row "
            + first.number()
            + (apart < 0
                ? ""
                : ", where "
                    + table.name(apart)
                    + " is '"
                    + first.cell(apart)
                    + "' and not '"
                    + second.cell(apart)
                    + "'"),
        apart < 0
            ? "remove one of them, or add { combine = sum } to add them up"
            : "after the file's name, add { where "
                + written(table.header.cell(apart))
                + " is \""
                + first.cell(apart)
                + "\" } to pick one, or { combine = sum } to add them up"
                + (query.kind() == Query.Kind.OBSERVED
                    ? ", or { combine = separate } if they measure the same thing"
                    : "")
                + time);
  }

  private String adviceOnTimes(int column) {
    TimeLook look = TimeLook.of(table, column);
    return look == TimeLook.NONE
        ? ""
        : "; if that column has their times, add { "
            + (look == TimeLook.YEARS ? "year" : "time")
            + " = "
            + written(table.header.cell(column))
            + (look == TimeLook.PART_NUMBERS
                ? ", period = week }, if it counts weeks; day, month and quarter are alike"
                : " }");
  }

  private static String written(String header) {
    return header.matches("\\p{L}\\w*") ? header : "\"" + header + "\"";
  }

  /** Refuses to take two rows for two observations of one thing if they are of different things. */
  void checkSeparate(
      Sheet.Row first, Sheet.Row second, int column, Period period, Supplier<String> what) {
    if (!query.options().containsKey("combine")
        && (differing(first, second) >= 0
            || (!period.isInstant() && counting(first, second) >= 0))) {
      throw fault(first, second, column, what.get());
    }
  }

  void repeated(Sheet.Row first, Sheet.Row second, Supplier<String> what) {
    repeat = repeat == null ? new Repeat(first, second, what.get()) : repeat;
  }

  void varied(int parts) {
    varies |= parts > 1;
  }

  /** Notes whether the largest part of a sum is as large as the others together. */
  void seeParts(List<Sheet.Row> rows, double[] parts) {
    if (parts.length < 3) {
      return;
    }
    int largest =
        IntStream.range(0, parts.length)
            .reduce((one, other) -> parts[other] > parts[one] ? other : one)
            .orElseThrow();
    int column = differing(rows.get(largest), rows.get(largest == 0 ? 1 : 0));
    if (column >= 0 && parts[largest] > 0) {
      double rest = Arrays.stream(parts).sum() - parts[largest];
      int[] counts =
          rests.computeIfAbsent(
              "'" + rows.get(largest).cell(column) + "' under " + table.name(column),
              key -> new int[2]);
      counts[0]++;
      counts[1] +=
          Totals.isSum(parts[largest], rest, parts.length - 1)
                  || (parts[largest] == rest
                      && (Totals.mayBe(rows.get(largest).cell(column))
                          || Arrays.stream(parts).filter(part -> part > 0).count() > 3
                          || counts[0] > 2))
              ? 1
              : 0;
    }
  }

  /** Warns of a key of a series that is not read, and changes from one time to another. */
  void doubtKeys(Supplier<Stream<Stream<Sheet.Row>>> members) {
    for (int column : query.options().containsKey("combine") ? new int[0] : others) {
      String header = table.header.cell(column);
      if (KEY.matcher(NameIndex.fold(header)).matches()
          && query.filters().stream().noneMatch(filter -> table.find(filter.column()) == column)) {
        members
            .get()
            .map(
                rows ->
                    rows.map(row -> row.cell(column))
                        .filter(cell -> !cell.isEmpty())
                        .distinct()
                        .limit(2)
                        .toList())
            .filter(labels -> labels.size() > 1)
            .findFirst()
            .ifPresent(
                labels ->
                    table.account.doubt(
                        ", column " + (column + 1),
                        "rows with '"
                            + labels.get(0)
                            + "' and with '"
                            + labels.get(1)
                            + "' under "
                            + table.name(column)
                            + " are read as one series",
                        "add { where "
                            + written(header)
                            + " is \""
                            + labels.get(0)
                            + "\" } to pick one, or { combine = sum } to keep them all"));
      }
    }
  }

  private void describeRepeats() {
    rests.forEach(
        (label, counts) -> {
          if (2 * counts[1] > counts[0]) {
            table.account.doubt(
                "",
                label + " is added up with the others, but it is their sum",
                "if it is their total, name it 'Total', or pick the others with 'where'");
          }
        });
    if (repeat == null) {
      return;
    }
    int apart = differing(repeat.first(), repeat.second());
    boolean overTime = apart >= 0 && isTime(apart);
    if (!query.sums()) {
      table.account.say("repeats", "a value that is the same on several rows is read once");
    }
    if (query.sums() ? overTime && !varies : apart >= 0 && (!overTime || query.isTimed())) {
      table.account.doubt(
          ", row " + repeat.second().number(),
          repeat.what()
              + " has the same value for each "
              + table.name(apart)
              + ", and that is "
              + (query.sums() ? "added up" : "read once"),
          query.sums()
              ? "remove { combine = sum } to read it once"
              : "add { combine = sum } if they are parts, or pick one with 'where'");
    }
  }

  void countParts(int count) {
    fullest = count > mostParts ? 1 : fullest + (count == mostParts ? 1 : 0);
    mostParts = Math.max(mostParts, count);
    sums++;
  }

  void added(Sheet.Row first, Sheet.Row second) {
    added++;
    for (int column : others) {
      if (!first.cell(column).equals(second.cell(column)) && isKey(column)) {
        Set<String> labels = summed.computeIfAbsent(column, key -> new LinkedHashSet<>());
        labels.add(first.cell(column));
        labels.add(second.cell(column));
      }
    }
  }

  void describe() {
    describeRepeats();
    for (int column : summed.keySet()) {
      if (query.isTimed() && isTime(column) && !query.options().containsKey("time")) {
        table.account.doubt(
            ", column " + (column + 1),
            "the times under " + table.name(column) + " are not read, and their rows are added up",
            "name the column of the times with { time = \"HEADER\" }");
      }
    }
    summed.forEach(
        (column, labels) ->
            table.account.say(
                "added up", "over " + table.name(column) + ": " + Account.some(labels)));
    if (!summed.isEmpty() && fullest < sums) {
      table.account.say(
          "added up",
          (sums - fullest) + " of " + sums + " sums have fewer than " + mostParts + " rows");
    }
    if (summed.isEmpty() && added > 0) {
      table.account.say("added up", added + " rows that nothing tells from an earlier one");
    }
  }
}
