package org.cinchona.formats.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.cinchona.runtime.internal.time.Period;
import org.jspecify.annotations.Nullable;

/**
 * What a model asks of a table.
 *
 * @param column the header of the values
 * @param sets the sets that the values are indexed by
 * @param options those that the reader takes, where declared; {@code model_weeks} for the weeks of
 *     {@code simulate}; and {@code time_unit} and {@code over}, with no value
 * @param timeAxis null if the model has no calendar
 */
public record Query(
    Kind kind,
    String column,
    List<Index> sets,
    Map<String, String> options,
    List<Filter> filters,
    List<Range> ranges,
    @Nullable TimeAxis timeAxis) {
  private static final Pattern NO_NAME = Pattern.compile("[^\\p{L}\\p{M}\\p{Nd}_+<>-]+");

  /** What is asked for. */
  public enum Kind {
    /** The column's different cells. */
    MEMBERS,
    /** A value for each combination of members. */
    VALUES,
    /** As VALUES, with NaN where there is none. */
    SPARSE,
    /** Points in time for each combination. */
    SERIES,
    /** As SERIES, with NaN where a value is missing. Points may share a time. */
    OBSERVED,
    /** A scenario, a parameter and a value in each row. */
    SCENARIOS
  }

  /**
   * A set, whose column is headed by its name or by its variable.
   *
   * @param variable empty if the declaration has none
   */
  public record Index(String name, String variable, List<String> members) {}

  /** Keeps the rows that have some text in a column. */
  public record Filter(String column, String text) {}

  /** Keeps the rows whose time lies wholly from one day to another, counted since 1970. */
  public record Range(String column, long first, long last) {
    boolean holds(Period days) {
      return days.start() >= first
          && (days.isInstant() ? days.end() < last + 1.0 : days.end() <= last + 1.0);
    }
  }

  /**
   * How a model counts time.
   *
   * @param origin the start of the run, in days since 1970
   * @param unit the days in one of the results' time column
   * @param first what that column shows at the start
   */
  public record TimeAxis(double origin, double unit, double first) {}

  /** Returns a cell as a member's name, with an underscore for what a name cannot hold. */
  public static String memberName(String cell) {
    return NO_NAME.matcher(cell).replaceAll("_");
  }

  /** Returns the name of the workbook's sheet, or an empty one. */
  public String sheet() {
    return options.getOrDefault("sheet", "");
  }

  boolean isTimed() {
    return kind == Kind.SERIES || kind == Kind.OBSERVED;
  }

  /** Tells whether the "members" or the "times" that the model lacks are to be left out. */
  public boolean omits(String what) {
    return List.of(what, "both").contains(options.getOrDefault("omit", ""));
  }

  boolean sums() {
    return "sum".equals(options.get("combine"));
  }

  int combinations() {
    return sets.stream().mapToInt(set -> set.members().size()).reduce(1, Math::multiplyExact);
  }

  /** Names a combination of members. The last set changes fastest. */
  String describe(int combination) {
    List<String> parts = new ArrayList<>();
    for (int set = sets.size() - 1, rest = combination; set >= 0; set--) {
      List<String> members = sets.get(set).members();
      parts.add(0, sets.get(set).name() + " " + members.get(rest % members.size()));
      rest /= members.size();
    }
    return parts.isEmpty() ? "'" + column + "'" : String.join(", ", parts);
  }

  public Answer ask(Sheet sheet) {
    DataTable table = new DataTable(sheet, new HeaderScore(this), options.get("decimal"), filters);
    if (sheet.separator() == Sheet.FRAME) {
      table.leaveOut(Sheet.Row::isEmpty, "empty");
    }
    if (!isTimed()) {
      ranges.forEach(range -> RowTimes.keepWithin(this, table, range));
    }
    return switch (kind) {
      case MEMBERS -> MemberColumn.read(table, column);
      case SCENARIOS -> scenarios(table);
      case VALUES, SPARSE -> new Lookup(this, table).values();
      case SERIES, OBSERVED -> series(table);
    };
  }

  private Answer series(DataTable table) {
    Lookup lookup;
    try {
      lookup = new Lookup(this, table);
    } catch (TableException unread) {
      OtherCalendars.check(table, row -> OptionalInt.empty());
      throw unread;
    }
    return lookup.series();
  }

  private Answer scenarios(DataTable table) {
    String fix = "the columns are scenario, parameter, value and, where needed, unit";
    int scenario = table.require("scenario", fix);
    int parameter = table.require("parameter", fix);
    int value = table.require(column, fix);
    int unit = table.find("unit");
    table.leaveOut(
        row -> Totals.is(row.cell(scenario)) && row.cell(parameter).isEmpty(), "a total");
    table.fillDown(scenario);
    Map<String, String> spellings = new HashMap<>();
    for (String name : table.distinct(scenario)) {
      String first = spellings.computeIfAbsent(NameIndex.fold(name), key -> name);
      if (!first.equals(name)) {
        table.account.doubt(
            "",
            "'" + first + "' and '" + name + "' are read as two scenarios",
            "if they are one, spell them alike");
      }
    }
    List<Sheet.Row> rows = table.rows();
    Function<Sheet.Row, Notation.Quantity> given =
        row ->
            unit >= 0
                    && !Notation.isMissing(row.cell(unit))
                    && !table.sheet.durations().contains(value)
                ? new Notation.Quantity(row.cell(value), row.cell(unit))
                : table.quantityOf(row, value);
    table.account.members(
        "scenario", rows.stream().map(row -> row.cell(scenario)).distinct().toList());
    return new Answer.Scenarios(
        rows.stream()
            .map(
                row ->
                    new Answer.Setting(
                        row.number(),
                        row.cell(scenario),
                        row.cell(parameter),
                        given.apply(row).unit()))
            .toList(),
        rows.stream()
            .mapToDouble(row -> table.notation.number(given.apply(row).number(), row, value))
            .toArray(),
        table.account);
  }
}
