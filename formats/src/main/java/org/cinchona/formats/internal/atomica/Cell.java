package org.cinchona.formats.internal.atomica;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.cinchona.formats.internal.CinText;
import org.cinchona.formats.internal.Sheet;
import org.cinchona.formats.internal.TableException;
import org.cinchona.formats.internal.Workbook;

/** A cell of a workbook, which knows its place. One in a column that a table lacks is empty. */
record Cell(Sheet sheet, Sheet.Row row, int column) {
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,3})?");
  private static final Pattern NOTHING = Pattern.compile("(?i)|n\\.?a\\.?|[-–—]+|\\.\\.\\.|…");

  /** Returns the first cell of a row that is not empty. */
  static Cell first(Sheet sheet, Sheet.Row row) {
    return new Cell(sheet, row, (int) row.cells().stream().takeWhile(String::isEmpty).count());
  }

  /** Returns the cell in the same row and another column. */
  Cell at(int other) {
    return new Cell(sheet, row, other);
  }

  /** Returns the text of a cell that may be a comment. */
  String raw() {
    return column < 0 ? "" : row.cell(column);
  }

  String text() {
    if (raw().equals(Workbook.UNSAVED)) {
      throw fault(
          "this is " + Workbook.UNSAVED,
          "open the workbook in a spreadsheet program and save it, or type the value");
    }
    return raw();
  }

  /** Returns the text without its letter case and spacing. */
  String key() {
    return Sheet.key(text());
  }

  boolean isEmpty() {
    return text().isEmpty();
  }

  boolean isNumber() {
    return NUMBER.matcher(raw()).matches();
  }

  /** Returns the number, or NaN for no value. */
  double number() {
    if (NOTHING.matcher(text()).matches()) {
      return Double.NaN;
    }
    if (!isNumber() || Double.isInfinite(Double.parseDouble(raw()))) {
      throw fault("'" + text() + "' is not a number", "type a number, or leave the cell empty");
    }
    // Spreadsheet programs differ beyond the fifteenth digit.
    return new BigDecimal(raw()).round(new MathContext(15)).doubleValue();
  }

  /** Returns the number with every digit, for where the last one decides a count of steps. */
  double unrounded() {
    return Double.isNaN(number()) ? Double.NaN : Double.parseDouble(raw());
  }

  boolean flag() {
    if (!Set.of("", "y", "n", "yes", "no").contains(key())) {
      throw fault("'" + text() + "' is neither y nor n", "write y or n, or leave the cell empty");
    }
    return key().startsWith("y");
  }

  /** Returns the text as a name that results can carry. */
  String name() {
    if (!CinText.canSpell(text())) {
      throw fault(
          "'" + text() + "' cannot be a name",
          "give one without quotes or backslashes, that starts with none of = + - @ #");
    }
    return text();
  }

  /** Returns the names in a list with commas. */
  List<String> names() {
    return Arrays.stream(text().split(",", -1))
        .map(String::strip)
        .filter(name -> !name.isEmpty())
        .toList();
  }

  String place() {
    StringBuilder letters = new StringBuilder();
    for (int rest = Math.max(column, 0); rest >= 0; rest = rest / 26 - 1) {
      letters.insert(0, (char) ('A' + rest % 26));
    }
    return sheet.name() + ", cell " + letters + row.number();
  }

  TableException fault(String cause, String fix) {
    return new TableException(place(), cause, fix);
  }
}
