package org.cinchona.formats.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Answers one query from one sheet. A long table has a column for each set, for the time and for
 * the values. A wide one spreads one set, or the time, across its header.
 */
final class Lookup {
  private static final List<String> TIME_HEADERS = List.of("time", "date", "year", "day");

  private record Place(Sheet.Row row, int column) {
    String text() {
      return row.cell(column);
    }

    String position() {
      return ":" + row.number() + ":" + (column + 1);
    }
  }

  private final Query query;
  private final Sheet sheet;
  private final Sheet.Row header;
  private final List<Sheet.Row> rows;
  private final Notation notation;
  private final List<String> sets;
  private final List<Map<String, Integer>> positions = new ArrayList<>();

  Lookup(Query query, Sheet sheet) {
    this.query = query;
    this.sheet = sheet;
    sets = List.copyOf(query.sets().keySet());
    for (List<String> members : query.sets().values()) {
      Map<String, Integer> byName = new HashMap<>();
      IntStream.range(0, members.size())
          .forEach(i -> byName.merge(Sheet.key(Query.memberName(members.get(i))), i, (a, b) -> -1));
      IntStream.range(0, members.size()).forEach(i -> byName.put("=" + members.get(i), i));
      positions.add(byName);
    }
    Set<String> known =
        Stream.of(sets, timeHeaders(), List.of(query.column(), "value", "scenario", "parameter"))
            .flatMap(List::stream)
            .map(Sheet::key)
            .collect(Collectors.toSet());
    int top =
        sheet.headerRow(
            cell ->
                known.contains(Sheet.key(cell))
                    || (!Notation.isNumber(cell)
                        && IntStream.range(0, sets.size())
                            .anyMatch(set -> position(set, cell) >= 0)));
    header = sheet.rows().get(top);
    rows = sheet.rows().subList(top + 1, sheet.rows().size());
    notation = new Notation(sheet, sheet.rows().subList(top, sheet.rows().size()), query.options());
    for (Sheet.Row row : rows) {
      IntStream.range(header.cells().size(), row.cells().size())
          .filter(column -> !row.cell(column).isEmpty())
          .findFirst()
          .ifPresent(
              column -> {
                throw sheet.fault(
                    row,
                    column,
                    "this row has more cells than the header",
                    "put a number with a comma in quotes, or give the column a header");
              });
    }
  }

  private List<String> timeHeaders() {
    return query.options().containsKey("time")
        ? List.of(query.options().getOrDefault("time", ""))
        : TIME_HEADERS;
  }

  private int position(int set, String cell) {
    String name = Query.memberName(cell);
    Map<String, Integer> known = positions.get(set);
    return known.getOrDefault(
        "=" + cell, known.getOrDefault("=" + name, known.getOrDefault(Sheet.key(name), -1)));
  }

  /** Returns the column with a header, or -1. */
  private int find(String name) {
    int[] exact =
        IntStream.range(0, header.cells().size())
            .filter(column -> header.cell(column).equals(name))
            .toArray();
    int[] found =
        exact.length > 0
            ? exact
            : IntStream.range(0, header.cells().size())
                .filter(column -> Sheet.key(header.cell(column)).equals(Sheet.key(name)))
                .toArray();
    if (found.length > 1) {
      throw sheet.fault(
          header,
          found[1],
          "two columns are headed '" + name + "'",
          "rename or remove one of them");
    }
    return found.length == 0 ? -1 : found[0];
  }

  private int require(String name, String fix) {
    if (find(name) < 0) {
      throw new TableException(
          sheet.name() + ", row " + header.number(), "no column is headed '" + name + "'", fix);
    }
    return find(name);
  }

  Query.Answer answer() {
    return switch (query.kind()) {
      case MEMBERS -> members();
      case SCENARIOS -> scenarios();
      case VALUES, SPARSE -> values();
      case SERIES, OBSERVED -> series();
    };
  }

  private Query.Answer members() {
    int column = require(query.column(), "add { column = \"HEADER\" } after the file's name");
    Map<String, String> members = new LinkedHashMap<>();
    for (Sheet.Row row : rows) {
      if (row.cell(column).isEmpty()) {
        throw sheet.fault(
            row, column, "a member's name is missing", "fill it in, or remove the row");
      }
      members.putIfAbsent(Sheet.key(Query.memberName(row.cell(column))), row.cell(column));
    }
    return new Query.Answer(List.copyOf(members.values()), new double[0]);
  }

  private Query.Answer scenarios() {
    int[] columns =
        Stream.of("scenario", "parameter", "value")
            .mapToInt(
                name ->
                    require(
                        name, "the columns are scenario, parameter, value and, where needed, unit"))
            .toArray();
    int unit = find("unit");
    return new Query.Answer(
        rows.stream()
            .flatMap(
                row ->
                    Stream.of(
                        String.valueOf(row.number()),
                        row.cell(columns[0]),
                        row.cell(columns[1]),
                        unit < 0 ? "" : row.cell(unit)))
            .toList(),
        rows.stream().mapToDouble(row -> notation.number(row, columns[2])).toArray());
  }

  private int combinations() {
    return query.sets().values().stream().mapToInt(List::size).reduce(1, Math::multiplyExact);
  }

  private String describe(int combination) {
    List<String> parts = new ArrayList<>();
    for (int set = sets.size() - 1, rest = combination; set >= 0; set--) {
      List<String> members = query.sets().getOrDefault(sets.get(set), List.of());
      parts.add(0, sets.get(set) + " " + members.get(rest % members.size()));
      rest /= members.size();
    }
    return parts.isEmpty() ? "'" + query.column() + "'" : String.join(", ", parts);
  }

  /** Visits each value with its combination and, in a series, the cell of its time. */
  private void melt(BiConsumer<Integer, Place[]> visitor) {
    boolean timed = query.kind() == Query.Kind.SERIES || query.kind() == Query.Kind.OBSERVED;
    int[] columns =
        IntStream.concat(
                sets.stream().mapToInt(this::find),
                timed
                    ? IntStream.of(
                        timeHeaders().stream()
                            .mapToInt(this::find)
                            .filter(column -> column >= 0)
                            .findFirst()
                            .orElse(-1))
                    : IntStream.empty())
            .toArray();
    int across =
        IntStream.range(0, columns.length)
            .filter(i -> columns[i] < 0)
            .reduce(
                (a, b) -> {
                  throw new TableException(
                      sheet.name() + ", row " + header.number(),
                      "no column is headed '" + sets.get(a) + "'",
                      "give each set a column; only one, or the time, may run across the header");
                })
            .orElse(-1);
    int[] valueColumns =
        across < 0
            ? new int[] {
              find(query.column()) < 0 && find("value") >= 0
                  ? find("value")
                  : require(query.column(), "add { column = \"HEADER\" } after the file's name")
            }
            : IntStream.range(0, header.cells().size())
                .filter(column -> Arrays.stream(columns).noneMatch(taken -> taken == column))
                .filter(
                    column ->
                        across < sets.size()
                            ? position(across, header.cell(column)) >= 0
                            : Notation.isDate(header.cell(column))
                                || Notation.isNumber(header.cell(column)))
                .toArray();
    if (valueColumns.length == 0) {
      require(
          across < sets.size() ? sets.get(across) : timeHeaders().get(0),
          "give it a column, or put its values across the header");
    }
    for (Sheet.Row row : rows) {
      for (int column : valueColumns) {
        IntFunction<Place> key =
            i -> i == across ? new Place(header, column) : new Place(row, columns[i]);
        int combination = 0;
        for (int set = 0; set < sets.size(); set++) {
          Place place = key.apply(set);
          int position = position(set, place.text());
          if (position < 0) {
            throw sheet.fault(
                place.row(),
                place.column(),
                "'" + place.text() + "' is no member of " + sets.get(set),
                "mend its spelling, add it to the set, or remove the row");
          }
          combination =
              combination * query.sets().getOrDefault(sets.get(set), List.of()).size() + position;
        }
        visitor.accept(
            combination,
            new Place[] {new Place(row, column), key.apply(timed ? sets.size() : across)});
      }
    }
  }

  private TableException repeated(Place place, Place first, String what) {
    return sheet.fault(
        place.row(),
        place.column(),
        what + " already has a value in row " + first.row().number(),
        "remove one of them");
  }

  private Query.Answer values() {
    Map<Integer, Place> found = new HashMap<>();
    boolean sparse = query.kind() == Query.Kind.SPARSE;
    melt(
        (combination, places) -> {
          Place first =
              sparse && places[0].text().isEmpty()
                  ? null
                  : found.putIfAbsent(combination, places[0]);
          if (first != null) {
            throw repeated(places[0], first, describe(combination));
          }
        });
    double[] values =
        IntStream.range(0, combinations())
            .mapToDouble(
                combination -> {
                  Place place = found.get(combination);
                  if (place == null && !sparse) {
                    throw missing(combination);
                  }
                  return place == null ? Double.NaN : notation.number(place.row(), place.column());
                })
            .toArray();
    return new Query.Answer(
        IntStream.range(0, values.length)
            .filter(i -> Double.isNaN(values[i]))
            .mapToObj(String::valueOf)
            .toList(),
        values);
  }

  private TableException missing(int combination) {
    return new TableException(
        sheet.name()
            + ", rows "
            + header.number()
            + " to "
            + sheet.rows().get(sheet.rows().size() - 1).number()
            + ", column '"
            + query.column()
            + "'",
        "there is no value for " + describe(combination),
        "add one");
  }

  /** An empty cell is no point. Rows may come in any order, and observations may share a time. */
  private Query.Answer series() {
    boolean observed = query.kind() == Query.Kind.OBSERVED;
    List<Place[]> all = new ArrayList<>();
    melt((combination, places) -> all.add(places));
    boolean dates =
        all.stream()
            .anyMatch(
                places ->
                    Notation.isDate(places[1].text())
                        || (Sheet.key(header.cell(places[1].column())).equals("date")
                            && Notation.isSerial(places[1].text())));
    List<Map<Double, List<Place>>> points =
        Stream.<Map<Double, List<Place>>>generate(TreeMap::new).limit(combinations()).toList();
    melt(
        (combination, places) -> {
          Place time = places[1];
          if (places[0].text().isEmpty() && (!observed || time.text().isEmpty())) {
            return;
          }
          List<Place> atOnce =
              points
                  .get(combination)
                  .computeIfAbsent(
                      dates
                          ? (double) notation.date(time.row(), time.column())
                          : notation.number(time.row(), time.column()),
                      key -> new ArrayList<>());
          if (!observed && !atOnce.isEmpty()) {
            throw repeated(places[0], atOnce.get(0), describe(combination) + " at " + time.text());
          }
          atOnce.add(places[0]);
        });
    IntStream.range(0, points.size())
        // A long table may observe only some members. In a wide one, a header could be misspelt.
        .filter(
            i ->
                points.get(i).isEmpty()
                    && !(observed
                        && !all.isEmpty()
                        && sets.stream().allMatch(set -> find(set) >= 0)))
        .findFirst()
        .ifPresent(
            i -> {
              throw missing(i);
            });
    return new Query.Answer(
        Stream.concat(
                Stream.of(dates ? "dates" : "numbers"),
                points.stream()
                    .map(
                        series ->
                            series.entrySet().stream()
                                .flatMap(
                                    point ->
                                        point.getValue().stream()
                                            .map(
                                                place ->
                                                    point.getKey()
                                                        + (observed ? place.position() : "")))
                                .collect(Collectors.joining(" "))))
            .toList(),
        points.stream()
            .flatMap(series -> series.values().stream())
            .flatMap(List::stream)
            .mapToDouble(
                place ->
                    observed && place.text().matches("(?i)|#?n[./]?a\\.?|nan|null|[-.]")
                        ? Double.NaN
                        : notation.number(place.row(), place.column()))
            .toArray());
  }
}
