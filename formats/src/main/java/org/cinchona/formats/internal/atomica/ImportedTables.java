package org.cinchona.formats.internal.atomica;

import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.cinchona.formats.internal.CinText;

/** Turns databook rows into CSV tables, and into the declarations that read them. */
final class ImportedTables {
  /** One file. Each row's key is its members and, in a series, its year. */
  private record Table(
      List<String> keys, Set<String> columns, Map<List<String>, Map<String, Double>> rows) {}

  private final Map<String, Table> tables = new LinkedHashMap<>();
  private final Vocabulary words;
  private final CinText text;
  private final double firstYear;

  ImportedTables(Vocabulary words, double firstYear) {
    this.words = words;
    this.text = words.text;
    this.firstYear = firstYear;
  }

  /**
   * Declares the data of a quantity, and returns a formula for it in a run.
   *
   * @param types the sets of its subscripts: none, one, or a sender's and a receiver's
   */
  String declare(String code, List<String> types, Map<List<String>, Datum> rows) {
    return declare(code, types, rows, "");
  }

  /** Declares data of programmes, which hold from each year until the next. */
  String declareStepped(String code, String set, Map<List<String>, Datum> rows) {
    return declare(code, List.of(set), rows, "between = stepped, ");
  }

  /** Declares a parameter of programmes that is 0 or more. */
  void declareAmounts(String name, String set, Map<List<String>, Datum> rows) {
    String file = words.fileStem(set) + "-constants.csv";
    rows.forEach((key, row) -> put(file, List.of(set), key, name, row.constant()));
    text.line("param " + name + "[" + set + "] from \"" + file + "\" in [0, infinity]");
  }

  private String declare(
      String code, List<String> types, Map<List<String>, Datum> rows, String options) {
    boolean pair = types.size() == 2;
    List<String> keys =
        pair && types.get(0).equals(types.get(1))
            ? List.of("from", "to")
            : types.stream().map(words::setName).toList();
    List<String> variables =
        pair ? List.of("from", "to") : types.stream().map(type -> words.member).toList();
    String stem =
        types.isEmpty()
            ? "transfers"
            : types.stream().map(words::fileStem).collect(Collectors.joining("-to-"));
    String bound =
        brackets(
            IntStream.range(0, types.size())
                .mapToObj(i -> variables.get(i) + " in " + words.set(types.get(i))));
    String sets = pair ? bound : brackets(types.stream().map(words::set));
    String subscripts = brackets(variables.stream());

    String data = text.fresh(code + "_data");
    if (rows.values().stream().allMatch(row -> row.points().isEmpty())) {
      rows.forEach((key, row) -> put(stem + "-constants.csv", keys, key, data, row.constant()));
      text.line("param " + CinText.name(data) + sets + " from \"" + stem + "-constants.csv\"");
    } else {
      rows.forEach(
          (key, row) ->
              (row.points().isEmpty() ? Map.of(firstYear, row.constant()) : row.points())
                  .forEach(
                      (year, value) ->
                          put(
                              stem + "-series.csv",
                              with(keys, "year"),
                              with(key, CinText.number(year)),
                              data,
                              value)));
      text.line(
          "series "
              + CinText.name(data)
              + sets
              + " from \""
              + stem
              + "-series.csv\" { "
              + options
              + "outside = hold }");
    }
    if (rows.values().stream().allMatch(row -> row.sd() == 0)) {
      return CinText.name(data) + subscripts;
    }
    String sd = text.fresh(code + "_sd");
    String error = CinText.name(text.fresh(code + "_error"));
    rows.forEach((key, row) -> put(stem + "-constants.csv", keys, key, sd, row.sd()));
    text.line("param " + CinText.name(sd) + sets + " from \"" + stem + "-constants.csv\"");
    text.line(
        "random "
            + error
            + bound
            + " ~ normal(0, "
            + words.sampling
            + " * "
            + CinText.name(sd)
            + subscripts
            + ")");
    return CinText.name(data) + subscripts + " + " + error + subscripts;
  }

  /** Keeps rows that no run reads. */
  void keep(String code, Map<List<String>, Datum> rows) {
    List<String> keys = List.of("quantity", "population", "year");
    rows.forEach(
        (key, row) -> {
          List<String> name = List.of(code, String.join(" to ", key));
          if (!Double.isNaN(row.constant())) {
            put("unused.csv", keys, with(name, ""), "value", row.constant());
          }
          row.points()
              .forEach(
                  (year, value) ->
                      put("unused.csv", keys, with(name, CinText.number(year)), "value", value));
        });
  }

  private static String brackets(Stream<String> items) {
    String inside = items.collect(Collectors.joining(", "));
    return inside.isEmpty() ? "" : "[" + inside + "]";
  }

  private static List<String> with(List<String> items, String last) {
    return Stream.concat(items.stream(), Stream.of(last)).toList();
  }

  private void put(String file, List<String> keys, List<String> key, String column, double value) {
    Table table =
        tables.computeIfAbsent(
            file, name -> new Table(keys, new LinkedHashSet<>(), new LinkedHashMap<>()));
    table.columns().add(column);
    table.rows().computeIfAbsent(key, unused -> new HashMap<>()).put(column, value);
  }

  Map<String, String> files() {
    Map<String, String> files = new LinkedHashMap<>();
    CSVFormat format = CSVFormat.DEFAULT;
    tables.forEach(
        (name, table) -> {
          StringBuilder csv =
              new StringBuilder(
                      format.format(
                          Stream.concat(table.keys().stream(), table.columns().stream()).toArray()))
                  .append('\n');
          table.rows().entrySet().stream()
              .sorted(
                  Comparator.comparing(
                      row -> name.equals("unused.csv") ? "" : String.join("\n", row.getKey())))
              .forEach(
                  row ->
                      csv.append(
                              format.format(
                                  Stream.concat(
                                          row.getKey().stream(),
                                          table.columns().stream()
                                              .map(row.getValue()::get)
                                              .map(
                                                  value ->
                                                      value == null ? "" : CinText.number(value)))
                                      .toArray()))
                          .append('\n'));
          files.put(name, csv.toString());
        });
    return files;
  }
}
