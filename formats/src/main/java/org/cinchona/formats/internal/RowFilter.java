package org.cinchona.formats.internal;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Leaves out the rows that a model's {@code where} does not pick, and those that DHIS2 marks as
 * deleted.
 */
final class RowFilter {
  private RowFilter() {}

  static void apply(DataTable table, List<Query.Filter> filters) {
    Map<Integer, List<String>> wanted = new TreeMap<>();
    filters.forEach(
        filter ->
            wanted
                .computeIfAbsent(
                    table.require(filter.column(), "name a column after 'where'"),
                    key -> new ArrayList<>())
                .add(filter.text()));
    wanted.keySet().forEach(table::fillDown);
    wanted.forEach((column, texts) -> keep(table, column, texts));
    int deleted = table.header.cells().stream().map(Sheet::key).toList().indexOf("deleted");
    if (deleted >= 0
        && !wanted.containsKey(deleted)
        && table.distinct(deleted).stream()
            .allMatch(cell -> cell.matches("(?i)|true|false|[tf01]|na"))) {
      Set<String> marks =
          table.distinct(deleted).stream()
              .filter(cell -> cell.matches("(?i)true|[t1]"))
              .collect(Collectors.toSet());
      table.leaveOut(row -> marks.contains(row.cell(deleted)), "marked as deleted");
    }
  }

  private static void keep(DataTable table, int column, List<String> texts) {
    List<String> cells = table.distinct(column);
    String header = table.header.cell(column);
    Set<String> kept = new HashSet<>();
    for (String text : texts) {
      List<String> found =
          cells.stream()
              .filter(
                  cell ->
                      NameIndex.fold(text).isEmpty()
                          ? cell.equals(text)
                          : NameIndex.fold(cell).equals(NameIndex.fold(text)))
              .toList();
      if (found.isEmpty()) {
        throw new TableException(
            table.sheet.name() + ", column " + (column + 1),
            "no row has '" + text + "' under '" + header + "'",
            cells.isEmpty()
                ? "the table has no rows that are left to pick from"
                : "the column has " + Account.some(cells),
            text,
            cells);
      }
      // Spellings that differ in their signs, as "Test +" and "Test -" may, are two things.
      kept.addAll(
          found.stream()
              .filter(cell -> !found.contains(text) || signs(cell).equals(signs(text)))
              .toList());
    }
    table.leaveOut(
        row -> !kept.contains(row.cell(column)),
        "'" + header + "' is not \"" + String.join("\" or \"", texts) + "\"");
  }

  private static String signs(String text) {
    return text.replaceAll("[^-=%]|(?<=\\p{L})-(?=\\p{L})", "");
  }
}
