package org.cinchona.formats.internal;

import java.util.List;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Says how much a row looks like the header that a query needs. */
final class HeaderScore implements ToIntFunction<Sheet.Row> {
  private final boolean timed;
  private final Set<String> names;
  private final List<NameIndex> members;

  HeaderScore(Query query) {
    timed = query.isTimed();
    names =
        Stream.of(
                query.sets().stream().flatMap(set -> Stream.of(set.name(), set.variable())),
                query.filters().stream().map(Query.Filter::column),
                Stream.of(
                    query.column(),
                    query.options().getOrDefault("time", ""),
                    "value",
                    "scenario",
                    "parameter"))
            .flatMap(part -> part)
            .map(NameIndex::fold)
            .filter(name -> !name.isEmpty())
            .collect(Collectors.toSet());
    members = query.sets().stream().map(set -> new NameIndex(set.members())).toList();
  }

  @Override
  public int applyAsInt(Sheet.Row row) {
    List<String> cells = row.cells().stream().filter(cell -> !cell.isEmpty()).distinct().toList();
    long named =
        cells.stream()
            .filter(
                cell ->
                    names.contains(NameIndex.fold(cell))
                        || (timed && TimeHeader.of(cell) != TimeHeader.OTHER))
            .count();
    // A row of data has members and times too, but it also has values.
    boolean values = row.cells().stream().skip(1).anyMatch(DataTable::isValue);
    long across =
        values
            ? 0
            : Math.max(
                members.stream()
                    .mapToLong(
                        set ->
                            cells.stream()
                                .filter(cell -> !Notation.isNumber(cell) && set.find(cell) >= 0)
                                .count())
                    .max()
                    .orElse(0),
                timed ? times(cells, named > 0) : 0);
    return (int) (named + (across < 2 && named == 0 ? 0 : across));
  }

  /**
   * A row of data may have a date, a stamp and a count that looks like a year. But they are not
   * written alike, or stand beside a member.
   */
  private long times(List<String> cells, boolean named) {
    List<String> times =
        cells.stream()
            .filter(cell -> TimeNotation.isCalendar(cell) || TimeNotation.isYear(cell))
            .toList();
    if (named || times.size() > 4) {
      return times.size();
    }
    return cells.stream()
            .anyMatch(
                cell ->
                    !times.contains(cell) && members.stream().anyMatch(set -> set.find(cell) >= 0))
        ? 0
        : times.stream()
            .collect(
                Collectors.groupingBy(
                    cell ->
                        TimeNotation.isYear(cell)
                            ? "year"
                            : cell.replaceAll("\\d+", "0").replaceAll("\\p{L}+", "a"),
                    Collectors.counting()))
            .values()
            .stream()
            .reduce(0L, Math::max);
  }
}
