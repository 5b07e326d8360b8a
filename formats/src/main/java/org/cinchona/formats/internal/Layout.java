package org.cinchona.formats.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Where a table has each thing that a query needs. A long table has a column for each set, for the
 * time and for the values. A wide one spreads one set, or the time, across its header.
 */
final class Layout {
  private static final int NONE = -1;
  private static final List<String> VALUE_HEADERS = List.of("value", "valeur", "valor");

  /** Each set's column, or NONE for one that runs across the header. */
  final int[] setColumns;

  final List<NameIndex> members;
  final Optional<TimeColumns> time;

  /** The columns of values and, in a wide table, the member or the time that each stands for. */
  final Map<Integer, String> valueColumns = new LinkedHashMap<>();

  /** The column of years beside a header of months, or of months beside one of years; or NONE. */
  final int yearColumn;

  private final Query query;
  private final DataTable table;
  private final BitSet taken = new BitSet();
  private final List<String> keys;

  Layout(Query query, DataTable table) {
    this.query = query;
    this.table = table;
    members = query.sets().stream().map(set -> new NameIndex(set.members())).toList();
    setColumns = IntStream.range(0, members.size()).map(this::headedColumn).toArray();
    Arrays.stream(setColumns).filter(column -> column >= 0).forEach(taken::set);
    int named =
        Stream.concat(Stream.of(query.column()), VALUE_HEADERS.stream())
            .mapToInt(table::find)
            .filter(column -> column >= 0)
            .findFirst()
            .orElse(NONE);
    keys = headerKeys();
    int across =
        IntStream.range(0, members.size())
            .filter(
                set ->
                    setColumns[set] < 0
                        && free().anyMatch(column -> members.get(set).find(keys.get(column)) >= 0))
            .max()
            .orElse(NONE);
    IntPredicate free = column -> !taken.get(column) && column != named;
    Optional<TimeColumns> headed =
        query.isTimed()
            ? TimeColumns.find(query, table, query.options().get("time"), free)
            : Optional.empty();
    boolean months =
        across < 0
            && named < 0
            && headed.filter(found -> found.says() == TimeHeader.YEAR).isPresent()
            && IntStream.range(0, keys.size()).filter(this::isPart).count() > 1;
    boolean years = across < 0 && named < 0 && headed.filter(this::isBesideYears).isPresent();
    yearColumn = months || years ? headed.orElseThrow().last() : NONE;
    boolean timesAcross =
        months || years || (query.isTimed() && headed.isEmpty() && free().anyMatch(this::isTime));
    Optional<TimeColumns> first =
        timesAcross || !query.isTimed()
            ? Optional.empty()
            : Optional.of(
                headed
                    .or(() -> TimeColumns.byContent(table, free))
                    .orElseThrow(
                        () ->
                            table.noColumn(
                                "time",
                                "head the times 'date' or 'period', or add { time = \"HEADER\" }"
                                    + " after the file's name")));
    headed.or(() -> first).ifPresent(found -> Arrays.stream(found.columns()).forEach(taken::set));
    for (int set = 0; set < setColumns.length; set++) {
      if (setColumns[set] < 0 && (set != across || timesAcross)) {
        setColumns[set] = columnOfMembers(set, free);
        taken.set(setColumns[set]);
      }
    }
    if (timesAcross) {
      pickAcross(column -> months ? isPart(column) : isTime(column), NONE);
    } else if (across >= 0) {
      pickAcross(column -> members.get(across).find(keys.get(column)) >= 0, across);
    } else if (named >= 0) {
      valueColumns.put(named, "");
    } else {
      throw table.noColumn(query.column(), "add { column = \"HEADER\" } after the file's name");
    }
    valueColumns.keySet().forEach(taken::set);
    table.notation.readAlike(valueColumns.keySet());
    if (table.sheet.durations().containsAll(valueColumns.keySet())) {
      table.account.sayDurations();
    }
    time = first.map(found -> takeInstead(found, refined(found)));
    describe();
  }

  private IntStream free() {
    return IntStream.range(0, table.header.cells().size()).filter(column -> !taken.get(column));
  }

  /** Returns the columns that the query makes no use of. */
  int[] otherColumns() {
    return free().toArray();
  }

  private TimeColumns takeInstead(TimeColumns first, TimeColumns better) {
    Arrays.stream(first.columns()).forEach(taken::clear);
    Arrays.stream(better.columns()).forEach(taken::set);
    return better;
  }

  /**
   * Where rows share a year, the column that tells them apart is their time, if it says what it
   * counts.
   */
  private TimeColumns refined(TimeColumns found) {
    if (found.says() != TimeHeader.YEAR
        || query.options().containsKey("time")
        || query.options().containsKey("combine")
        || TimeLook.of(table, found.last()) != TimeLook.YEARS) {
      return found;
    }
    int[] keys =
        IntStream.concat(
                Arrays.stream(setColumns).filter(column -> column >= 0), IntStream.of(found.last()))
            .toArray();
    int[] looking =
        free()
            .filter(
                column ->
                    TimeLook.of(table, column) != TimeLook.NONE && !TimeLook.isStamp(table, column))
            .toArray();
    if (looking.length > 0) {
      Arrays.stream(keys).sorted().forEach(table::fillDown);
    }
    Optional<TimeColumns> parts = TimeColumns.finer(table, found.last(), looking);
    // With one row for each year, a part that is headed as one and changes is still their time.
    Optional<TimeColumns> headed =
        parts.filter(finer -> TimeHeader.isOfTheYear(table.header.cell(finer.last())));
    headed
        .filter(finer -> table.sample(finer.last(), 2).size() < 2)
        .ifPresent(
            finer ->
                table.account.doubt(
                    ", column " + (finer.last() + 1),
                    "each row is read as a whole year, though it has a time under "
                        + table.name(finer.last()),
                    "name the column of the times with { time = \"HEADER\" }"));
    return parts
        .filter(
            finer ->
                tellsApart(finer.last(), keys)
                    || (headed.isPresent() && table.sample(finer.last(), 2).size() > 1))
        .or(
            () ->
                Arrays.stream(looking)
                    .filter(
                        column ->
                            TimeLook.of(table, column) == TimeLook.CALENDAR
                                && tellsApart(column, keys))
                    .mapToObj(column -> TimeColumns.alone(table, column))
                    .reduce((one, other) -> found))
        .orElse(found);
  }

  private boolean isBesideYears(TimeColumns found) {
    return found.columns().length == 1
        && TimeLook.of(table, found.last()) == TimeLook.PART_NAMES
        && keys.stream().anyMatch(TimeNotation::isYear);
  }

  private boolean tellsApart(int column, int[] keys) {
    Map<List<String>, String> seen = new HashMap<>();
    return table.rows().stream()
        .anyMatch(
            row ->
                !seen.computeIfAbsent(
                        Arrays.stream(keys).mapToObj(row::cell).toList(), key -> row.cell(column))
                    .equals(row.cell(column)));
  }

  /** Tells whether a header is a part of the year in a column beside it. */
  private boolean isPart(int column) {
    return TimeNotation.isPartName(keys.get(column))
        || (query.options().containsKey("period") && keys.get(column).matches("\\d\\d?"));
  }

  private boolean isTime(int column) {
    return Notation.isNumber(keys.get(column)) || TimeNotation.isCalendar(keys.get(column));
  }

  /** A short variable could be any header, so its column must also hold members. */
  private int headedColumn(int set) {
    Query.Index index = query.sets().get(set);
    int byVariable = table.find(index.variable());
    return table.find(index.name()) >= 0
        ? table.find(index.name())
        : byVariable >= 0 && shareOfMembers(set, byVariable) > 0 ? byVariable : NONE;
  }

  private double shareOfMembers(int set, int column) {
    List<String> cells =
        table.distinct(column).stream()
            .limit(query.omits("members") ? 20_000 : 200)
            .filter(
                cell ->
                    !cell.isEmpty() && (members.get(set).find(cell) >= 0 || !Totals.mayBe(cell)))
            .toList();
    double share =
        cells.stream().filter(cell -> members.get(set).find(cell) >= 0).count()
            / Math.max(1.0, cells.size());
    // Counts can be numbered members by chance.
    return query.omits("members") && share > 0 && !cells.stream().allMatch(Notation::isNumber)
        ? 1
        : share < 1 && cells.stream().allMatch(Notation::isNumber) ? 0 : share;
  }

  /**
   * Finds the one column that holds a set's members, such as the first of a matrix with a blank
   * corner.
   */
  private int columnOfMembers(int set, IntPredicate free) {
    int[] found =
        free()
            .filter(free)
            .filter(
                column ->
                    members.get(set).find(keys.get(column)) < 0
                        && shareOfMembers(set, column) >= 0.5)
            .toArray();
    String name = query.sets().get(set).name();
    if (found.length == 0
        || Arrays.stream(found)
            .anyMatch(
                column ->
                    table.rows().stream()
                        .anyMatch(row -> !row.cell(column).equals(row.cell(found[0]))))) {
      throw table.noColumn(
          name,
          found.length > 1
              ? "both "
                  + table.name(found[0])
                  + " and "
                  + table.name(found[1])
                  + " hold its members; name one as the variable, as in [HEADER in "
                  + name
                  + "]"
              : "give each set a column; only one, or the time, may run across the header");
    }
    return found[0];
  }

  /**
   * Returns the headers as members or times. Where several name the values too, as in "Cases 2021",
   * only those count.
   */
  private List<String> headerKeys() {
    String name =
        Arrays.stream(NameIndex.plain(query.column()).split("[^\\p{L}\\p{N}]+", -1))
            .map(Pattern::quote)
            .collect(Collectors.joining("[\\W_]*"));
    Pattern joined = Pattern.compile(name + "[\\W_]+(.+)|(.+?)[\\W_]+" + name);
    List<String> headers = table.header.cells();
    List<String> stripped =
        headers.stream()
            .map(cell -> joined.matcher(NameIndex.plain(cell)))
            .map(
                parts ->
                    parts.matches()
                        ? Objects.requireNonNullElse(parts.group(1), parts.group(2))
                        : "")
            .toList();
    Predicate<String> isKey =
        key ->
            members.stream().anyMatch(set -> set.find(key) >= 0)
                || (query.isTimed() && (TimeNotation.isYear(key) || TimeNotation.isCalendar(key)));
    // R puts an X before a header that starts with a digit.
    List<String> plain =
        headers.stream()
            .map(
                cell ->
                    cell.matches("X\\d.*") && !isKey.test(cell)
                        ? cell.substring(1).replace('.', '-')
                        : cell)
            .toList();
    // The name of a week ends with its days, so a header is one even with a name before it.
    int[] own =
        IntStream.range(0, headers.size())
            .filter(column -> isKey.test(stripped.get(column)))
            .toArray();
    if (table.find(query.column()) >= 0
        || own.length == 0
        || (plain.stream().anyMatch(isKey)
            && Arrays.stream(own).noneMatch(column -> isKey.test(plain.get(column))))) {
      return plain;
    }
    // "Cases treated" starts with "Cases" too.
    int words =
        Arrays.stream(own)
            .map(column -> stripped.get(column).split(" ", -1).length)
            .min()
            .orElse(0);
    return stripped.stream()
        .map(
            key ->
                key.matches(".*\\d{4}-\\d\\d-\\d\\d") && key.split(" ", -1).length > words
                    ? ""
                    : key)
        .toList();
  }

  /**
   * Takes the columns that are members of a set, or times, and minds that no other was meant to be
   * one.
   */
  private void pickAcross(IntPredicate isKey, int set) {
    free().filter(isKey).forEach(column -> valueColumns.put(column, keys.get(column)));
    List<String> lacking = new ArrayList<>(set < 0 ? List.of() : query.sets().get(set).members());
    valueColumns
        .values()
        .forEach(
            key -> {
              if (set >= 0) {
                lacking.remove(query.sets().get(set).members().get(members.get(set).find(key)));
              }
            });
    int first = Collections.min(valueColumns.keySet());
    int last = Collections.max(valueColumns.keySet());
    for (int column : free().filter(isKey.negate()).filter(table::holdsNumbers).toArray()) {
      String key = keys.get(column);
      if (Totals.mayBe(key) || key.isEmpty()) {
        table.account.say(
            "left out", (key.isEmpty() ? "other values" : "a total") + ": " + table.name(column));
      } else if (set < 0
          && ((column > first && column < last)
              || (key.matches(".*(19|20)\\d\\d.*") && column > first))) {
        throw table.fault(
            table.header,
            column,
            "'"
                + table.header.cell(column)
                + "' is no date or period, as the headers beside it are",
            "mend its spelling, or remove the column");
      } else if (set >= 0 && query.omits("members")) {
        table.account.say("left out", "no member: " + table.name(column));
      } else if (set >= 0 && (!lacking.isEmpty() || query.kind() == Query.Kind.SPARSE)) {
        throw noMember(table.header, column, set, "column");
      } else if (set >= 0 && column > first) {
        table.account.doubt(
            ", column " + (column + 1),
            table.name(column)
                + " is no member of "
                + query.sets().get(set).name()
                + ", and is left out",
            "add it to the set, or remove the column");
      } else {
        table.account.say(
            "left out", "no " + (set < 0 ? "time" : "member") + ": " + table.name(column));
      }
    }
  }

  TableException noMember(Sheet.Row row, int column, int set, String what) {
    Query.Index index = query.sets().get(set);
    return new TableException(
        table.sheet.name() + ", row " + row.number() + ", column " + (column + 1),
        row.cell(column).isEmpty()
            ? "the " + index.name() + " is missing"
            : "'" + row.cell(column) + "' is no member of " + index.name(),
        "mend its spelling, add it to the set, or remove the "
            + what
            + "; { omit = members } leaves out all that the set lacks",
        Query.memberName(row.cell(column)),
        index.members());
  }

  private void describe() {
    for (int set = 0; set < setColumns.length; set++) {
      table.account.column(
          query.sets().get(set).name(),
          setColumns[set] < 0 ? "across the header" : "under " + table.name(setColumns[set]));
    }
    if (query.isTimed()) {
      table.account.column(
          "time", time.map(found -> "under " + found.name(table)).orElse("across the header"));
    }
    table.account.column(
        "values",
        valueColumns.size() == 1
            ? "under " + table.name(Collections.min(valueColumns.keySet()))
            : "in " + valueColumns.size() + " columns");
    if (free().findAny().isPresent()) {
      table.account.say("others", free().mapToObj(table::name).collect(Collectors.joining(", ")));
    }
  }
}
