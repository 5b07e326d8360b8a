package org.cinchona.formats.internal;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Judges rows that share their members and time, by the columns that the model does not read. */
final class Duplicates {
  private final Query query;
  private final DataTable table;
  private final int[] others;

  /** The labels that were added up, by column. */
  private final Map<Integer, Set<String>> summed = new TreeMap<>();

  private final Map<Integer, Boolean> categories = new HashMap<>();
  private int added;
  private int sums;
  private int mostParts;
  private int fullest;

  /** Leaves out the totals that a sum would count again. */
  Duplicates(Query query, DataTable table, int[] others) {
    this.query = query;
    this.table = table;
    this.others = others;
    for (int column : query.sums() ? others : new int[0]) {
      List<String> labels = table.distinct(column);
      Set<String> totals =
          labels.size() > 1000
              ? Set.of()
              : labels.stream()
                  .filter(
                      label ->
                          Totals.is(label)
                              || NameIndex.plain(label)
                                  .matches("(all|tous|toutes|todos|todas|both)( .*)?"))
                  .collect(Collectors.toSet());
      if (!totals.isEmpty() && totals.size() < labels.size()) {
        table.leaveOut(
            row -> totals.contains(row.cell(column)), "a total under " + table.name(column));
      }
    }
  }

  /**
   * Returns the first column whose labels tell two rows apart, or -1. Other measurements do not.
   */
  private int differing(Sheet.Row one, Sheet.Row other) {
    return Arrays.stream(others)
        .filter(
            column ->
                !one.cell(column).equals(other.cell(column))
                    && categories.computeIfAbsent(column, this::holdsLabels))
        .findFirst()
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

  TableException fault(Sheet.Row first, Sheet.Row second, int column, String what) {
    int apart = differing(first, second);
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
                    : ""));
  }

  private static String written(String header) {
    return header.matches("\\p{L}\\w*") ? header : "\"" + header + "\"";
  }

  /** Refuses to take two rows for two observations of one thing if they are of different things. */
  void checkSeparate(Sheet.Row first, Sheet.Row second, int column, Supplier<String> what) {
    if (!query.options().containsKey("combine") && differing(first, second) >= 0) {
      throw fault(first, second, column, what.get());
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
      if (!first.cell(column).equals(second.cell(column))
          && categories.computeIfAbsent(column, this::holdsLabels)) {
        Set<String> labels = summed.computeIfAbsent(column, key -> new LinkedHashSet<>());
        labels.add(first.cell(column));
        labels.add(second.cell(column));
      }
    }
  }

  void describe() {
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
