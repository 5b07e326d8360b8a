package org.cinchona.formats.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.time.Period;
import org.jspecify.annotations.Nullable;

/** Gathers a table's values by their members and times. */
final class Lookup {

  private static final Set<Double> CODES = Set.of(-99.0, -999.0, -9999.0);

  /** A value's place, and the number of its time among those written. */
  private record Cell(Sheet.Row row, int column, int time, boolean isMissing) {
    String text() {
      return row.cell(column);
    }
  }

  private final Query query;
  private final DataTable table;
  private final Layout layout;

  /** What the model says marks a missing value. */
  private final @Nullable String code;

  private final Map<Integer, List<Cell>> cells = new HashMap<>();
  private final @Nullable RowTimes times;
  private final Duplicates duplicates;
  private final List<Answer.Point> points = new ArrayList<>();
  private final DoubleStream.Builder pointValues = DoubleStream.builder();
  private final Map<String, Boolean> totals = new HashMap<>();

  Lookup(Query query, DataTable table) {
    this.query = query;
    this.table = table;
    code =
        Optional.ofNullable(query.options().get("missing"))
            .map(text -> text.replace(',', '.'))
            .orElse(null);
    if (table.rows().isEmpty() && query.kind() != Query.Kind.SPARSE) {
      throw table.fault(
          table.header,
          0,
          "no row of data follows this header",
          "add the rows, or a header above this row");
    }
    List<Query.Range> ranges = query.isTimed() ? query.ranges() : List.of();
    layout = new Layout(query, table);
    // One key alone cannot repeat, so an empty cell of it is a fault.
    int[] keys =
        IntStream.concat(
                Arrays.stream(layout.setColumns).filter(column -> column >= 0),
                layout.time.stream().flatMapToInt(time -> Arrays.stream(time.columns())))
            .sorted()
            .toArray();
    Arrays.stream(keys).limit(Math.max(0, keys.length - 1)).forEach(table::fillDown);
    layout
        .time
        .filter(time -> time.columns().length > 1)
        .ifPresent(time -> table.fillDown(time.columns()[0]));
    table.leaveOut(this::isTotal, "a total");
    if (query.omits("members")) {
      table.leaveOut(this::hasOtherMember, "a member that the model lacks");
    }
    ranges.stream()
        .filter(range -> !isOfTheTimes(range))
        .forEach(range -> RowTimes.keepWithin(query, table, range));
    duplicates = new Duplicates(query, table, layout);
    times = query.isTimed() ? new RowTimes(query, table, layout) : null;
    Predicate<Times.Written> wanted = time -> true;
    for (Query.Range range : ranges) {
      wanted = times != null && isOfTheTimes(range) ? wanted.and(times.within(range)) : wanted;
    }
    for (Sheet.Row row : table.rows()) {
      gather(row, wanted);
    }
    for (int set = 0; set < query.sets().size(); set++) {
      describe(set);
    }
  }

  private boolean isOfTheTimes(Query.Range range) {
    int column = table.find(range.column());
    return column < 0
        ? range.column().equals("time")
        : column == layout.yearColumn || layout.time.filter(time -> time.has(column)).isPresent();
  }

  private boolean hasOtherMember(Sheet.Row row) {
    for (int set = 0; set < layout.setColumns.length; set++) {
      int column = layout.setColumns[set];
      if (column >= 0 && layout.members.get(set).find(row.cell(column)) < 0) {
        return true;
      }
    }
    return false;
  }

  private boolean mayBeTotal(String cell) {
    return totals.computeIfAbsent(
        cell,
        label -> {
          if (Totals.mayBe(label)
              && !NameIndex.plain(label).matches(".*tota.*|\\W*\\w+\\W*|all ages")) {
            table.account.doubt(
                "",
                "'" + label + "' is no member, and is left out as a total",
                "if it is a member, add it to the set");
          }
          return Totals.mayBe(label);
        });
  }

  /**
   * A row is a total if it says so where a member or a time should be, or beside such a cell that
   * is empty.
   */
  private boolean isTotal(Sheet.Row row) {
    boolean empty = false;
    for (int set = 0; set < layout.setColumns.length; set++) {
      int column = layout.setColumns[set];
      if (column >= 0 && layout.members.get(set).find(row.cell(column)) < 0) {
        if (mayBeTotal(row.cell(column))) {
          return true;
        }
        empty |= row.cell(column).isEmpty();
      }
    }
    for (int column :
        layout.time.isPresent()
            ? layout.time.get().columns()
            : layout.yearColumn >= 0 ? new int[] {layout.yearColumn} : new int[0]) {
      if (mayBeTotal(row.cell(column))) {
        return true;
      }
      empty |= row.cell(column).isEmpty();
    }
    return empty && table.saysTotal(row, this::mayBeTotal);
  }

  private void gather(Sheet.Row row, Predicate<Times.Written> wanted) {
    Times.Written own = times != null && layout.time.isPresent() ? times.of(row, 0) : null;
    for (Map.Entry<Integer, String> across : layout.valueColumns.entrySet()) {
      int column = across.getKey();
      Times.Written time = times == null || layout.time.isPresent() ? own : times.of(row, column);
      if (times != null && (time == null || !wanted.test(time))) {
        if (layout.time.isPresent()) {
          table.account.leaveOut(
              row.number(), time == null ? "no time and no value" : "a time outside the range");
        }
        continue;
      }
      int combination = 0;
      for (int set = 0; set < layout.setColumns.length; set++) {
        int place = layout.setColumns[set];
        int member = layout.members.get(set).find(place < 0 ? across.getValue() : row.cell(place));
        if (member < 0) {
          throw layout.noMember(row, place, set, "row");
        }
        combination = combination * query.sets().get(set).members().size() + member;
      }

      cells
          .computeIfAbsent(combination, key -> new ArrayList<>())
          .add(
              new Cell(row, column, time == null ? 0 : time.number(), isMissing(row.cell(column))));
    }
  }

  private boolean isMissing(String cell) {
    return Notation.isMissing(cell)
        || (code != null
            && cell.replace(',', '.').startsWith(code)
            && cell.substring(code.length()).matches(code.contains(".") ? "0*" : "([.,]0*)?"));
  }

  private void describe(int set) {
    List<String> members = query.sets().get(set).members();
    int stride =
        query.sets().stream()
            .skip(set + 1L)
            .mapToInt(later -> later.members().size())
            .reduce(1, Math::multiplyExact);
    BitSet seen = new BitSet();
    cells.keySet().forEach(combination -> seen.set(combination / stride % members.size()));
    table.account.members(
        query.sets().get(set).name(), seen.stream().mapToObj(members::get).toList());
    seen.flip(0, members.size());
    if (!seen.isEmpty()) {
      table.account.say("no rows", Account.some(seen.stream().mapToObj(members::get).toList()));
    }
  }

  private double number(Cell cell) {
    return cell.isMissing() ? Double.NaN : table.notation.number(cell.row(), cell.column());
  }

  /**
   * Returns the one value of cells that share their members and time. A sum with a part missing is
   * missing.
   */
  private double combined(List<Cell> same, Supplier<String> what) {
    if (same.size() == 1) {
      duplicates.countParts(1);
      return number(same.get(0));
    }
    List<Cell> known = same.stream().filter(cell -> !cell.isMissing()).toList();
    if (known.size() > 1
        && query.kind() != Query.Kind.SPARSE
        && known.stream().allMatch(cell -> number(cell) == number(known.get(0)))) {
      duplicates.repeated(known.get(0).row(), known.get(1).row(), what);
      if (!query.sums()) {
        return number(known.get(0));
      }
    } else {
      duplicates.varied(known.size());
    }
    if (query.sums()) {
      duplicates.seeParts(
          known.stream().map(Cell::row).toList(),
          known.stream().mapToDouble(this::number).toArray());
    }
    if (known.size() > 1 && !query.sums()) {
      throw duplicates.fault(
          known.get(0).row(), known.get(1).row(), known.get(1).column(), what.get());
    }
    if (query.sums() && !known.isEmpty() && known.size() < same.size()) {
      Cell missing = same.stream().filter(Cell::isMissing).findFirst().orElseThrow();
      table.account.doubt(
          ", row " + missing.row().number(),
          "a part of the sum for " + what.get() + " is missing, and so the sum is too",
          "write 0 if there was none");
      return Double.NaN;
    }
    if (query.sums()) {
      duplicates.countParts(same.size());
    }
    double sum = known.isEmpty() ? Double.NaN : number(known.get(0));
    for (int i = 1; i < known.size(); i++) {
      sum += number(known.get(i));
      duplicates.added(known.get(0).row(), known.get(i).row());
    }
    return sum;
  }

  Answer values() {
    double[] values = new double[query.combinations()];
    for (int i = 0; i < values.length; i++) {
      int combination = i;
      List<Cell> same = cells.getOrDefault(i, List.of());
      values[i] = combined(same, () -> query.describe(combination));
      Optional<Cell> blank = same.stream().filter(Cell::isMissing).findFirst();
      // A start may leave a count out, but one that is said to be unknown is not 0.
      if (Double.isNaN(values[i])
          && (query.kind() == Query.Kind.VALUES
              || same.stream().anyMatch(cell -> !cell.text().matches("[-–—]?")))) {
        throw blank
            .map(
                cell ->
                    table.fault(
                        cell.row(),
                        cell.column(),
                        "a number is missing for " + query.describe(combination),
                        "write a number here"))
            .orElseGet(() -> missing(combination));
      }
    }
    duplicates.describe();
    doubtCodes(values);
    return new Answer.Values(values, table.account);
  }

  private TableException missing(int combination) {
    List<Sheet.Row> rows = table.sheet.rows();
    return new TableException(
        table.sheet.name()
            + ", rows "
            + table.header.number()
            + " to "
            + rows.get(rows.size() - 1).number()
            + ", column '"
            + query.column()
            + "'",
        "there is no value for " + query.describe(combination),
        "add one");
  }

  private void doubtCodes(double[] values) {
    List<Double> negative =
        Arrays.stream(values).filter(value -> value < 0).distinct().limit(2).boxed().toList();
    if (negative.size() == 1 && CODES.contains(negative.get(0))) {
      table.account.doubt(
          "",
          negative.get(0).longValue() + " is read as a number",
          "if it marks a missing value, write NA"
              + (query.isTimed()
                  ? ", or add { missing = \"" + negative.get(0).longValue() + "\" }"
                  : ""));
    }
  }

  /**
   * Rows may come in any order. A missing value is no point of a series, but it still ends an
   * observation's interval.
   */
  Answer series() {
    RowTimes written = Objects.requireNonNull(times);
    Times read = written.times;
    checkTimes(written);
    BitSet used = new BitSet();
    cells.values().forEach(own -> own.forEach(cell -> used.set(cell.time())));
    List<Period> grid = read.describe(used.stream().mapToObj(written.all()::get));
    List<String> texts = written.all().stream().map(Times.Written::text).toList();
    int[] places =
        texts.stream().mapToInt(text -> Collections.binarySearch(grid, read.of(text))).toArray();
    Gaps gaps = new Gaps(grid, read::label);
    int[] first = new int[query.combinations() + 1];
    for (int i = 0; i + 1 < first.length; i++) {
      List<Cell> own = cells.getOrDefault(i, new ArrayList<>());
      own.sort(Comparator.comparingInt(cell -> places[cell.time()]));
      String members = query.describe(i);
      BitSet known = new BitSet();
      for (int from = 0, to = 0; from < own.size(); from = to) {
        Cell cell = own.get(from);
        int place = places[cell.time()];
        while (to < own.size() && places[own.get(to).time()] == place) {
          to++;
        }
        if (from > 0
            && grid.get(places[own.get(from - 1).time()]).end() > grid.get(place).start()
            && !"separate".equals(query.options().get("combine"))) {
          Cell other = own.get(from - 1);
          throw table.fault(
              cell.row(),
              cell.column(),
              "'"
                  + texts.get(cell.time())
                  + "' overlaps '"
                  + texts.get(other.time())
                  + "' in row "
                  + other.row().number(),
              "keep one kind of period, so that nothing is counted twice");
        }
        known.set(
            place,
            addPoints(
                own.subList(from, to),
                grid.get(place),
                () -> members + " at " + texts.get(cell.time())));
      }
      first[i + 1] = points.size();
      // A long table may observe only some members.
      if (first[i + 1] == first[i]
          && !(query.kind() == Query.Kind.OBSERVED
              && !cells.isEmpty()
              && Arrays.stream(layout.setColumns).allMatch(column -> column >= 0))) {
        throw missing(i);
      }
      if (!own.isEmpty()) {
        gaps.add(members, known);
      }
    }
    gaps.describe(table.account);
    duplicates.doubtKeys(() -> cells.values().stream().map(own -> own.stream().map(Cell::row)));
    duplicates.describe();
    double[] all = pointValues.build().toArray();
    doubtCodes(all);
    return new Answer.Series(read.scale, first, points, all, table.account);
  }

  /** Holds the reading against the rest of the table, while the cells are in its order. */
  private void checkTimes(RowTimes written) {
    OtherCalendars.check(
        table,
        row ->
            layout
                .time
                .filter(time -> time.columns().length == 1 && time.says() != TimeHeader.YEAR)
                .map(time -> written.of(row, 0))
                .flatMap(written.times::days)
                .stream()
                .mapToInt(days -> days.firstDay().getYear())
                .findFirst());

    layout.time.ifPresent(
        columns ->
            OtherTimes.check(
                query,
                table,
                columns,
                written,
                layout.otherColumns(),
                () ->
                    cells.values().stream()
                        .map(own -> own.stream().map(Cell::row).toList())
                        .toList()));
    if (written.times.joined
        ? query.options().containsKey("years")
        : written.times.scale == Answer.Scale.CALENDAR) {
      return;
    }
    YearTurns turns = new YearTurns(written);
    for (List<Cell> own : cells.values()) {
      int[] order = own.stream().mapToInt(Cell::time).toArray();
      int turn = turns.find(order);
      if (turn >= 0) {
        Cell cell = own.get(turn);
        throw table.fault(
            cell.row(),
            layout.time.map(TimeColumns::last).orElse(cell.column()),
            turns.cause(order, turn),
            turns.fix(order, turn));
      }
    }
  }

  /** Adds the cells of one time, and tells whether any has a value. */
  private boolean addPoints(List<Cell> same, Period period, Supplier<String> what) {
    boolean observed = query.kind() == Query.Kind.OBSERVED;
    boolean known = false;
    for (List<Cell> part :
        observed && same.size() > 1 && !query.sums()
            ? separate(same, period, what)
            : List.of(same)) {
      double value = combined(part, what);
      if (observed || !Double.isNaN(value)) {
        points.add(
            new Answer.Point(
                period.start(),
                period.end(),
                part.get(0).row().number(),
                part.get(0).column() + 1));
        pointValues.add(value);
      }
      known |= !Double.isNaN(value);
    }
    return known;
  }

  private List<List<Cell>> separate(List<Cell> same, Period period, Supplier<String> what) {
    for (Cell cell : same.subList(1, same.size())) {
      duplicates.checkSeparate(same.get(0).row(), cell.row(), cell.column(), period, what);
    }
    return same.stream().map(List::of).toList();
  }
}
