package org.cinchona.formats.internal;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;

/** Reads an xlsx workbook, by its cached values. */
public final class Workbook {
  /** The text of a cell whose formula was never computed. */
  public static final String UNSAVED = "a formula with no saved value";

  /** The most that a workbook may hold once it is unpacked. */
  public static final long MAX_UNPACKED_BYTES = 512L << 20;

  private Workbook() {}

  public static boolean isWorkbook(byte[] bytes) {
    return bytes.length > 3 && bytes[0] == 'P' && bytes[1] == 'K' && bytes[2] == 3;
  }

  static boolean isLegacy(byte[] bytes) {
    return bytes.length >= 8 && ReadableWorkbook.isOLE2Header(bytes);
  }

  /**
   * Reads a table: the sheet with a name or, for an empty name, the only one that has cells, or
   * else numbers.
   */
  static Sheet read(String file, byte[] bytes, String wanted) {
    Set<String> names = new LinkedHashSet<>();
    List<Map.Entry<String, Sheet>> sheets =
        sheets(
                file,
                bytes,
                name -> {
                  names.add(name);
                  return wanted.isEmpty() || NameIndex.fold(wanted).equals(NameIndex.fold(name));
                },
                true)
            .entrySet()
            .stream()
            .filter(sheet -> !sheet.getValue().rows().isEmpty() || !wanted.isEmpty())
            .filter(sheet -> !names.contains(wanted) || sheet.getKey().equals(wanted))
            .toList();
    // The others are then a cover or notes.
    List<Map.Entry<String, Sheet>> numeric =
        sheets.size() < 2
            ? sheets
            : sheets.stream()
                .filter(
                    sheet ->
                        sheet.getValue().rows().stream()
                            .anyMatch(
                                row ->
                                    row.filled() > 1
                                        && row.cells().stream().anyMatch(Notation::isNumber)))
                .toList();
    if (numeric.size() != 1) {
      throw new TableException(
          file,
          wanted.isEmpty()
              ? "the workbook has " + sheets.size() + " sheets with cells"
              : "there is no sheet '" + wanted + "'",
          "add { sheet = \"NAME\" }, with one of " + names);
    }
    return MergedCells.fill(numeric.get(0).getValue(), bytes, numeric.get(0).getKey());
  }

  /** Reads some sheets, in their order, by name. */
  public static Map<String, Sheet> sheets(String file, byte[] bytes, Predicate<String> wanted) {
    return sheets(file, bytes, wanted, false);
  }

  private static Map<String, Sheet> sheets(
      String file, byte[] bytes, Predicate<String> wanted, boolean asShown) {
    checkSize(file, bytes);
    try {
      return sheets(file, bytes, wanted, asShown, true);
    } catch (IOException | RuntimeException broken) {
      throw new TableException(
          file, "this is not an xlsx workbook that can be read", "save it again as xlsx");
    }
  }

  private static Map<String, Sheet> sheets(
      String file, byte[] bytes, Predicate<String> wanted, boolean asShown, boolean mayHaveIsoDates)
      throws IOException {
    Map<String, Sheet> sheets = new LinkedHashMap<>();
    try (ReadableWorkbook book =
        new ReadableWorkbook(new ByteArrayInputStream(bytes), new ReadingOptions(true, true))) {
      for (org.dhatim.fastexcel.reader.Sheet sheet : book.getSheets().toList()) {
        if (wanted.test(sheet.getName())) {
          try (Stream<Row> rows = sheet.openStream()) {
            sheets.put(
                sheet.getName(),
                of(
                    file + ", sheet '" + sheet.getName() + "'",
                    rows.map(new CellText(asShown)::of),
                    book.isDate1904()));
          } catch (IllegalStateException unknownType) {
            if (!mayHaveIsoDates) {
              throw unknownType;
            }
            return sheets(
                file, IsoDates.asNumbers(bytes, book.isDate1904()), wanted, asShown, false);
          }
        }
      }
    }
    return sheets;
  }

  private static Sheet of(String name, Stream<Sheet.Row> rows, boolean from1904) {
    Sheet sheet =
        new Sheet(
            name,
            new ArrayList<>(),
            Sheet.WORKBOOK,
            new ArrayList<>(),
            new ArrayList<>(),
            from1904,
            Set.of());
    rows.filter(row -> !row.isEmpty())
        .forEach(
            row -> {
              if (!row.cell(0).startsWith("# ")
                  || (row.filled() > 1 && !Sheet.startsAComment(row.cell(0), 0))) {
                sheet.rows().add(row);
                return;
              }
              sheet.comments().add(row.number());
              if (!row.stored().isEmpty()) {
                sheet
                    .doubts()
                    .add(
                        new Account.Doubt(
                            name
                                + ", row "
                                + row.number()
                                + ": this row starts with '# ', and is left out as a comment",
                            "if it is data, remove the space; if not, remove the row"));
              }
            });
    return sheet;
  }

  /** Unpacks for real, since an archive can lie about its sizes. */
  private static void checkSize(String file, byte[] bytes) {
    long total = 0;
    byte[] buffer = new byte[1 << 16];
    try (ZipArchiveInputStream zip =
        new ZipArchiveInputStream(new ByteArrayInputStream(bytes), "UTF-8", true, true)) {
      while (total <= MAX_UNPACKED_BYTES && zip.getNextEntry() != null) {
        for (int read = 0; read >= 0 && total <= MAX_UNPACKED_BYTES; read = zip.read(buffer)) {
          total += read;
        }
      }
    } catch (IOException broken) {
      throw new TableException(
          file, "this workbook is damaged", "save it again as xlsx, or as CSV");
    }
    if (total > MAX_UNPACKED_BYTES) {
      throw new TableException(
          file,
          "unpacked, this workbook passes the limit of " + (MAX_UNPACKED_BYTES >> 20) + " MB",
          "save the sheet that is needed on its own");
    }
  }
}
