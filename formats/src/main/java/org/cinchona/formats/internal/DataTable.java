package org.cinchona.formats.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A sheet's header and its rows of data, without what people write around them. */
public final class DataTable {
  /** How far down a header is looked for. */
  private static final int TITLE_ROWS = 50;

  private static final Pattern NOTE =
      Pattern.compile(
          "(sources?|notes?|notas?|fonte|fuente|generated|exported|printed|created|data as"
              + " of)\\b.*|[*†#].*|.*: .*");

  private static final Pattern UNIT =
      Pattern.compile(
          "(?i)\\(\\D*\\)|\\[\\D*]|%|mm|cm|kg|°c|units?|count|number|n|people|persons|usd|(per"
              + " )?(hour|day|week|month|year)s?");

  private static final Pattern TAG = Pattern.compile("#[A-Za-z]\\w*( *\\+ *[A-Za-z]\\w*)*");
  private static final Pattern REMARKS =
      Pattern.compile(".*(comment|coment|remar[kq]|observa[ct]).*|not[ea]s?|descri\\w+");

  final Sheet sheet;
  final Sheet.Row header;
  final Notation notation;
  final Account account;
  private final Map<Integer, List<String>> distinct = new HashMap<>();
  private final Map<String, String> plain = new HashMap<>();
  private List<Sheet.Row> rows;

  /** The row of HXL tags, which name the columns too; or else the header. */
  private Sheet.Row tags;

  /**
   * Finds the table in a sheet.
   *
   * @param score says how much a row looks like the header
   * @param decimal point or comma, if the model says which marks decimals
   */
  public DataTable(
      Sheet sheet,
      ToIntFunction<Sheet.Row> score,
      @Nullable String decimal,
      List<Query.Filter> filters) {
    this.sheet = sheet;
    account = new Account(sheet);
    List<Sheet.Row> all = sheet.rows();
    boolean frame = sheet.separator() == Sheet.FRAME;
    int best = frame && score.applyAsInt(all.get(0)) > 0 ? 0 : headerRow(score);
    best -=
        best > 0
                && isTags(all.get(best))
                && all.get(best - 1).filled() >= Math.max(2, all.get(best).filled())
            ? 1
            : 0;
    int top = best > 0 && isTwoRowHeader(all.get(best - 1), all.get(best)) ? best - 1 : best;
    int bottom =
        !frame
                && top + 1 < all.size()
                && !isTags(all.get(top + 1))
                && isTwoRowHeader(all.get(top), all.get(top + 1))
            ? top + 1
            : top;
    header =
        widened(
            top == bottom ? all.get(top) : joined(all.get(top), all.get(bottom)),
            all.subList(bottom + 1, all.size()));
    account.leaveOut(all.subList(0, top), "above the header");
    int end = all.size();
    while (!frame && end > bottom + 2 && isNote(all.get(end - 1), all.get(end - 2))) {
      end--;
    }
    account.leaveOut(all.subList(end, all.size()), "a note below the table");
    rows = all.subList(bottom + 1, end);
    tags = header;
    if (rows.size() > 1 && isTags(rows.get(0)) && !isTags(rows.get(1))) {
      tags = rows.get(0);
      account.leaveOut(tags.number(), "HXL tags");
      rows = rows.subList(1, rows.size());
    }
    if (!frame
        && rows.size() > 1
        && header.filled() > 1
        && rows.get(0).cells().stream().allMatch(cell -> cell.matches("-*"))) {
      account.leaveOut(rows.subList(0, 1), "a line under the header");
      rows = rows.subList(1, rows.size());
    }
    if (rows.size() > 1 && !rows.get(0).isEmpty() && isUnits(rows.get(0), rows.get(1))) {
      account.doubt(
          ", row " + rows.get(0).number(),
          "this row of units is left out, and the numbers are read as they stand",
          "remove it, and give any unit in the model");
      account.leaveOut(rows.get(0).number(), "units");
      rows = rows.subList(1, rows.size());
    }
    notation = new Notation(sheet, all.subList(top, end), decimal, account);
    boolean again = false;
    for (Sheet.Row row : rows) {
      checkWidth(row);
      again |= isHeaderAgain(row);
    }
    if (again) {
      leaveOut(this::isHeaderAgain, "the header again");
    }
    RowFilter.apply(this, filters);
  }

  /** Of rows that look alike, the first of the fullest is the header. */
  private int headerRow(ToIntFunction<Sheet.Row> score) {
    List<Sheet.Row> first = sheet.rows().subList(0, Math.min(sheet.rows().size(), TITLE_ROWS));
    int[] scores =
        first.stream()
            .mapToInt(row -> 4 * score.applyAsInt(row) + Math.min(2, row.filled()))
            .toArray();
    return IntStream.range(0, scores.length)
        .reduce((best, row) -> scores[row] > scores[best] ? row : best)
        .orElseThrow(
            () ->
                new TableException(
                    sheet.name(), "the table is empty", "give it a header and at least one row"));
  }

  /**
   * A pivot table has years above months, or indicators above periods, each over several columns.
   */
  private static boolean isTwoRowHeader(Sheet.Row upper, Sheet.Row lower) {
    List<String> below = lower.cells().stream().filter(cell -> !cell.isEmpty()).toList();
    List<String> above =
        upper.cells().stream().skip(1).filter(cell -> !cell.isEmpty()).distinct().toList();
    if (above.isEmpty()
        || below.stream().anyMatch(DataTable::isValue)
        || (upper.cells().stream().skip(1).distinct().count() >= lower.cells().size() - 1
            && !upper.cells().subList(1, upper.cells().size()).contains(""))) {
      return false;
    }
    return below.stream().distinct().count() < below.size()
        || (above.stream().anyMatch(TimeNotation::isYear)
            && below.stream().filter(TimeNotation::isMonthName).count() > 1);
  }

  /**
   * A workbook keeps no empty cells at the end of a row, and has no comma that could have split a
   * number.
   */
  private static Sheet.Row widened(Sheet.Row header, List<Sheet.Row> rows) {
    int width =
        rows.stream()
            .limit(TITLE_ROWS)
            .filter(row -> !row.stored().isEmpty())
            .mapToInt(row -> row.cells().size())
            .max()
            .orElse(0);
    return width <= header.cells().size()
        ? header
        : new Sheet.Row(header.number(), IntStream.range(0, width).mapToObj(header::cell).toList());
  }

  /** Tells whether a cell is one that no header has: a number that is no time, or a missing one. */
  static boolean isValue(String cell) {
    return (Notation.isMissing(cell) && !cell.isEmpty())
        || (Notation.isNumber(cell)
            && !TimeNotation.isYear(cell)
            && !TimeNotation.isCalendar(cell));
  }

  private static Sheet.Row joined(Sheet.Row upper, Sheet.Row lower) {
    List<String> cells = new ArrayList<>();
    String over = "";
    for (int i = 0; i < Math.max(upper.cells().size(), lower.cells().size()); i++) {
      String own = lower.cell(i);
      over = upper.cell(i).isEmpty() ? over : upper.cell(i);
      cells.add(
          own.isEmpty()
              ? upper.cell(i)
              : own.equals(over) || i == 0 ? own : (over + " " + own).strip());
      over = i == 0 || own.isEmpty() ? "" : over;
    }
    return new Sheet.Row(lower.number(), cells);
  }

  private static boolean isTags(Sheet.Row row) {
    return !row.isEmpty()
        && row.cells().stream().allMatch(cell -> cell.isEmpty() || TAG.matcher(cell).matches());
  }

  /** A note says so in its first cell, since a later one may be a remark on a row of data. */
  private boolean isNote(Sheet.Row row, Sheet.Row above) {
    String text =
        NameIndex.plain(
            row.cells().stream().filter(cell -> !cell.isEmpty()).findFirst().orElse(""));
    boolean apart = above.number() < row.number() - 1;
    return row.cells().stream().noneMatch(Notation::isNumber)
        && (NOTE.matcher(text + " ").matches()
            ? apart
                || (header.filled() > 1
                    ? row.filled() < header.filled()
                    : text.matches("[*†] ?.*|.*:( .*)?|(generated|exported|printed|data as of) .*"))
            : apart && row.filled() == 1 && header.filled() > 1 && text.split(" ", -1).length > 3);
  }

  /** Tells whether a column is one of free text, in which no word marks a row. */
  boolean holdsRemarks(int column) {
    return REMARKS.matcher(NameIndex.fold(header.cell(column))).matches();
  }

  /** Tells whether any label of a row passes a test for the name of a total. */
  boolean saysTotal(Sheet.Row row, Predicate<String> test) {
    return IntStream.range(0, row.cells().size())
        .anyMatch(column -> namesATotal(row, column, test));
  }

  /** A sentence is a remark, whatever its words. */
  private boolean namesATotal(Sheet.Row row, int column, Predicate<String> test) {
    String cell = row.cell(column);
    return !holdsRemarks(column) && Totals.isShort(cell) && test.test(cell);
  }

  private static boolean isUnits(Sheet.Row row, Sheet.Row next) {
    return IntStream.range(0, row.cells().size())
        .allMatch(
            column ->
                row.cell(column).isEmpty()
                    || (Notation.isNumber(next.cell(column))
                        && !Notation.isMissing(row.cell(column))
                        && UNIT.matcher(row.cell(column)).matches()));
  }

  private boolean isHeaderAgain(Sheet.Row row) {
    return row.cell(0).equals(header.cell(0))
        && row.cells().equals(header.cells())
        && !Notation.isNumber(row.cell(1));
  }

  private void checkWidth(Sheet.Row row) {
    for (int column = header.cells().size(); column < row.cells().size(); column++) {
      if (!row.cell(column).isEmpty() && row.stored().isEmpty()) {
        throw sheet.fault(
            row,
            column,
            "this row has more cells than the header",
            "put a number with a comma in quotes, or give the column a header");
      }
    }
  }

  public Account account() {
    return account;
  }

  public Sheet.Row header() {
    return header;
  }

  public List<Sheet.Row> rows() {
    return rows;
  }

  /** Returns the number of columns, with any that have cells but no header. */
  public int width() {
    return Math.max(
        header.cells().size(), rows.stream().mapToInt(row -> row.cells().size()).max().orElse(0));
  }

  List<String> distinct(int column) {
    return distinct.computeIfAbsent(column, this::findDistinct);
  }

  private List<String> findDistinct(int column) {
    Set<String> cells = new LinkedHashSet<>();
    String last = null;
    for (Sheet.Row row : rows) {
      if (!row.cell(column).equals(last)) {
        last = row.cell(column);
        cells.add(last);
      }
    }
    return List.copyOf(cells);
  }

  void leaveOut(Predicate<Sheet.Row> test, String why) {
    List<Sheet.Row> kept = new ArrayList<>(rows.size());
    List<Sheet.Row> left = new ArrayList<>();
    for (Sheet.Row row : rows) {
      (test.test(row) ? left : kept).add(row);
    }
    account.leaveOut(left, why);
    rows = kept;
    distinct.clear();
  }

  /**
   * Gives each empty cell the label above it, if the column is written as merged cells are saved:
   * no label stands twice in a row, and most have empty cells below them.
   */
  void fillDown(int column) {

    int followed = 0;
    for (int i = 0; i < rows.size(); i++) {
      String cell = rows.get(i).cell(column);
      String next = i + 1 < rows.size() ? rows.get(i + 1).cell(column) : "end";
      if (cell.isEmpty() ? i == 0 : cell.equals(next)) {
        return;
      }
      followed += !cell.isEmpty() && next.isEmpty() ? 1 : 0;
    }
    if (followed == 0
        || 2L * followed
            < rows.stream()
                .map(row -> row.cell(column))
                .filter(cell -> !cell.isEmpty() && !Totals.mayBe(cell))
                .count()) {
      return;
    }
    List<Sheet.Row> filled = new ArrayList<>();
    for (Sheet.Row row : rows) {
      List<String> cells = new ArrayList<>(row.cells());
      if (column < cells.size()
          && cells.get(column).isEmpty()
          && IntStream.range(0, column).noneMatch(left -> namesATotal(row, left, Totals::mayBe))) {
        cells.set(column, filled.get(filled.size() - 1).cell(column));
      }
      filled.add(new Sheet.Row(row.number(), cells, row.stored()));
    }
    if (IntStream.range(0, rows.size())
        .allMatch(i -> rows.get(i).cell(column).equals(filled.get(i).cell(column)))) {
      return;
    }
    rows = filled;
    distinct.clear();
    account.say("filled", "an empty cell under " + name(column) + " has the label above it");
  }

  /** Returns the column with a header, or -1. */
  int find(String name) {
    for (UnaryOperator<String> form :
        List.<UnaryOperator<String>>of(text -> text, Sheet::key, NameIndex::fold)) {
      String wanted = form.apply(name);
      int[] found =
          IntStream.range(0, header.cells().size())
              .filter(column -> !wanted.isEmpty() && form.apply(header.cell(column)).equals(wanted))
              .toArray();
      if (found.length > 1) {
        throw sheet.fault(
            header,
            found[1],
            "two columns are headed '" + name + "'",
            "rename or remove one of them");
      }
      if (found.length == 1) {
        return found[0];
      }
    }
    return tags.equals(header) || name.isEmpty()
        ? -1
        : IntStream.range(0, tags.cells().size())
            .filter(column -> NameIndex.fold(tags.cell(column)).equals(NameIndex.fold(name)))
            .findFirst()
            .orElse(-1);
  }

  /** Returns some of a column's different cells, which is enough to tell what it holds. */
  List<String> sample(int column, int most) {
    Set<String> seen = new HashSet<>();
    return rows.stream()
        .limit(2000)
        .filter(row -> seen.add(row.cell(column)) && !Notation.isMissing(row.cell(column)))
        .limit(most)
        .map(row -> plain(row, column))
        .toList();
  }

  int require(String name, String fix) {
    if (find(name) < 0) {
      throw noColumn(name, fix);
    }
    return find(name);
  }

  TableException noColumn(String name, String fix) {
    List<String> headers = header.cells().stream().filter(cell -> !cell.isEmpty()).toList();
    return new TableException(
        sheet.name() + ", row " + header.number(),
        "no column is headed '"
            + name
            + "'; the headers are "
            + Account.some(headers.stream().map(cell -> "'" + cell + "'").toList()),
        fix,
        name,
        headers);
  }

  /** Returns what messages call a column. */
  String name(int column) {
    return header.cell(column).isEmpty()
        ? "column " + (column + 1)
        : "'" + header.cell(column) + "'";
  }

  boolean holdsNumbers(int column) {
    return rows.stream().anyMatch(row -> Notation.isNumber(row.cell(column)));
  }

  /** Returns a cell, but a whole number in plain digits, as 202301.0 or 2 023 would be a period. */
  String plain(Sheet.Row row, int column) {
    return plain.computeIfAbsent(
        row.cell(column),
        cell -> {
          double number = cell.matches("\\d*") ? 0 : notation.roughly(row, column);
          return number > 0 && number < 1e9 && number % 1 == 0
              ? String.valueOf((long) number)
              : cell;
        });
  }

  Notation.Quantity quantityOf(Sheet.Row row, int column) {
    return sheet.durations().contains(column)
        ? new Notation.Quantity(row.cell(column), "days")
        : Notation.Quantity.of(row.cell(column));
  }

  /** Returns a cell with its number, and any unit after it, as a model would write them. */
  public String quantity(Sheet.Row row, int column) {
    Notation.Quantity quantity = quantityOf(row, column);
    return Notation.isNumber(quantity.number())
        ? (Double.toString(notation.number(quantity.number(), row, column))
                + " "
                + quantity.unit().toLowerCase(Locale.ROOT).replace("per ", "/"))
            .strip()
        : sheet.decimalComma() ? row.cell(column).replace(',', '.') : row.cell(column);
  }

  public TableException fault(Sheet.Row row, int column, String cause, String fix) {
    return sheet.fault(row, column, cause, fix);
  }
}
