package org.cinchona.formats.internal.atomica;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.cinchona.formats.internal.Sheet;
import org.cinchona.formats.internal.TableException;
import org.cinchona.formats.internal.Workbook;

/** The sheets of an Atomica workbook, whose names and headers may be in any letter case. */
final class Book {
  /** A row of a table with a header. */
  record Entry(Cell header, Sheet.Row row) {
    Entry {
      header = new Cell(header.sheet(), upToMarker(header.row()), header.column());
    }

    /** When a header repeats, the rightmost column wins. */
    Cell get(String name) {
      List<String> keys = header.row().cells().stream().map(Sheet::key).toList();
      return new Cell(header.sheet(), row, keys.lastIndexOf(Sheet.key(name)));
    }
  }

  final String file;
  final Map<String, Sheet> sheets = new LinkedHashMap<>();

  private Book(
      String file, byte[] bytes, Predicate<String> wanted, UnaryOperator<Sheet.Row> clean) {
    this.file = file;
    Workbook.sheets(file, bytes, wanted)
        .forEach(
            (name, sheet) ->
                sheets.put(
                    Sheet.key(name),
                    new Sheet(
                        sheet.name(),
                        sheet.rows().stream()
                            .filter(row -> !isMarker(Cell.first(sheet, row).raw()))
                            .map(clean)
                            .toList(),
                        Sheet.WORKBOOK)));
  }

  /** In a framework, a marker blanks the rest of its row. */
  static Book framework(String file, byte[] bytes) {
    return new Book(file, bytes, name -> true, Book::upToMarker);
  }

  /** In a databook, a marker drops a sheet, or in a header the rest of the table's columns. */
  static Book databook(String file, byte[] bytes) {
    return new Book(file, bytes, name -> !isMarker(name), row -> row);
  }

  private static boolean isMarker(String text) {
    return Sheet.key(text).startsWith("#ignore");
  }

  static Sheet.Row upToMarker(Sheet.Row row) {
    return new Sheet.Row(
        row.number(), row.cells().stream().takeWhile(cell -> !isMarker(cell)).toList());
  }

  /** Returns a sheet, which has no rows if the book lacks it. */
  Sheet sheet(String name) {
    return sheets.getOrDefault(Sheet.key(name), new Sheet(file, List.of(), Sheet.WORKBOOK));
  }

  void require(String name, String kind) {
    if (!sheets.containsKey(Sheet.key(name))) {
      throw new TableException(
          file,
          "there is no sheet '" + name + "', so this is not an Atomica " + kind,
          "name the framework first, the databook second and any program book third");
    }
  }

  static boolean has(Sheet.Row row, String header) {
    return upToMarker(row).cells().stream()
        .anyMatch(cell -> Sheet.key(cell).equals(Sheet.key(header)));
  }

  /** Returns the rows of a sheet's one table. A row with nothing but a remark is left out. */
  List<Entry> table(String name, String keyHeader) {
    Sheet sheet = sheet(name);
    List<Sheet.Row> rows = sheet.rows().stream().dropWhile(row -> !has(row, keyHeader)).toList();
    if (rows.isEmpty() && !sheet.rows().isEmpty()) {
      throw Cell.first(sheet, sheet.rows().get(0))
          .fault("no column is headed '" + keyHeader + "'", "add that header");
    }
    return rows.stream()
        .skip(1)
        .map(row -> new Entry(Cell.first(sheet, rows.get(0)), row))
        .filter(entry -> !entry.get(keyHeader).text().startsWith("#"))
        .filter(
            entry ->
                !entry.get(keyHeader).isEmpty()
                    || !entry.get("Function").isEmpty()
                    || !entry.get("Components").isEmpty())
        .toList();
  }
}
