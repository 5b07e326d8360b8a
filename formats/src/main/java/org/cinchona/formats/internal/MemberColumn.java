package org.cinchona.formats.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;

/** Reads the members of a set: the different names in a column, but for those of totals. */
final class MemberColumn {
  private final DataTable table;
  private final int column;

  /** For each name, in the table's order, the sum of its rows in each column. */
  private final Map<String, double[]> sums = new LinkedHashMap<>();

  private MemberColumn(DataTable table, int column) {
    this.table = table;
    this.column = column;
  }

  static Answer read(DataTable table, String header) {
    MemberColumn members =
        new MemberColumn(
            table, table.require(header, "add { column = \"HEADER\" } after the file's name"));
    table.account.column("names", "under " + table.name(members.column));
    table.fillDown(members.column);
    if (table.distinct(members.column).contains("")) {
      table.leaveOut(
          row -> row.cell(members.column).isEmpty() && table.saysTotal(row, Totals::mayBe),
          "a total");
    }
    members.addUp();
    List<String> names = members.withoutTotals();
    table.account.members("the set", names);
    return new Answer.Members(names, table.account);
  }

  private void addUp() {
    List<String> cells = table.distinct(column);
    // In a list, where each name stands once, two that differ by an accent are two names.
    boolean list = cells.size() == table.rows().size();
    Map<String, String> firstSpellings = new HashMap<>();
    Map<String, double[]> byCell = new HashMap<>();
    for (String cell : cells) {
      String folded = NameIndex.fold(cell);
      String first = firstSpellings.computeIfAbsent(folded.isEmpty() ? cell : folded, key -> cell);
      boolean same =
          first.equals(cell) || NameIndex.caseless(first).equals(NameIndex.caseless(cell));
      boolean apart = !same && (list || first.endsWith("-") != cell.endsWith("-"));
      if (!same) {
        table.account.doubt(
            ", column " + (column + 1),
            "'"
                + first
                + "' and '"
                + cell
                + "' are read as "
                + (apart ? "two members" : "one member"),
            apart
                ? "if they are one, spell them alike"
                : "spell them alike or, if they are two, make them differ in a letter");
      }
      byCell.put(
          cell,
          sums.computeIfAbsent(
              apart ? cell : first, key -> new double[table.header.cells().size()]));
    }
    int[] counts =
        IntStream.range(0, table.header.cells().size())
            .filter(
                other ->
                    other != column
                        && TimeHeader.of(table.header.cell(other)) == TimeHeader.OTHER
                        && table.rows().stream()
                            .limit(100)
                            .anyMatch(row -> Notation.isNumber(row.cell(other))))
            .toArray();
    for (Sheet.Row row : table.rows()) {
      add(row, counts, Objects.requireNonNull(byCell.get(row.cell(column))));
    }
  }

  private void add(Sheet.Row row, int[] counts, double[] sum) {
    if (row.cell(column).isEmpty()) {
      throw table.fault(row, column, "a member's name is missing", "fill it in, or remove the row");
    }
    for (int count : counts) {
      sum[count] += table.notation.roughly(row, count);
    }
  }

  private List<String> withoutTotals() {
    List<String> plain = sums.keySet().stream().filter(name -> !Totals.mayBe(name)).toList();
    double[] all = sumOf(plain);
    List<String> names = new ArrayList<>();
    List<String> block = new ArrayList<>();
    Set<String> totals = new HashSet<>();
    for (String name : sums.keySet()) {
      if (plain.isEmpty() || !Totals.mayBe(name)) {
        names.add(name);
        block.add(name);
        if (plain.size() > 2 && isTheRest(name, all, plain)) {
          table.account.doubt(
              "",
              "'" + name + "' is read as a member, but it is the sum of the others",
              "if it is their total, name it 'Total' or remove it");
        }
        continue;
      }
      boolean addsUp = matches(name, all) || matches(name, sumOf(block));
      if (addsUp || Totals.is(name)) {
        totals.add(name);
      } else {
        names.add(name);
      }
      if (!addsUp && (Totals.is(name) || NameIndex.plain(name).contains("total"))) {
        table.account.doubt(
            "",
            "'"
                + name
                + "' is "
                + (Totals.is(name) ? "left out as a total" : "read as a member")
                + ", since "
                + (Totals.is(name) ? "it is so named, though " : "")
                + "it is not the sum of the rows above it",
            "remove the row if it is a total, and rename it if it is a member");
      }
      block.clear();
    }
    if (!totals.isEmpty()) {
      table.leaveOut(row -> totals.contains(row.cell(column)), "a total");
    }
    return names;
  }

  private double[] sumOf(List<String> names) {
    double[] total = new double[table.header.cells().size()];
    names.stream()
        .map(sums::get)
        .forEach(sum -> Arrays.setAll(total, i -> total[i] + Objects.requireNonNull(sum)[i]));
    return total;
  }

  /** Rounded rows miss their total by a little. */
  private boolean matches(String name, double[] total) {
    double[] own = Objects.requireNonNull(sums.get(name));
    return IntStream.range(0, own.length)
        .anyMatch(i -> own[i] > 0 && Math.abs(own[i] - total[i]) <= 0.002 * own[i]);
  }

  private boolean isTheRest(String name, double[] total, List<String> names) {
    double[] own = Objects.requireNonNull(sums.get(name));
    return IntStream.range(0, own.length)
        .filter(i -> 2 * own[i] > 0.99 * total[i])
        .anyMatch(
            i ->
                Totals.isSum(
                    own[i],
                    total[i] - own[i],
                    (int)
                            names.stream()
                                .filter(other -> Objects.requireNonNull(sums.get(other))[i] > 0)
                                .count()
                        - 1));
  }
}
