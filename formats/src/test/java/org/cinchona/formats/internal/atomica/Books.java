package org.cinchona.formats.internal.atomica;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** Writes workbooks from text: "== name" starts a sheet, and | parts a row's cells. */
public final class Books {
  private Books() {}

  public static byte[] of(String text) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (org.dhatim.fastexcel.Workbook book =
        new org.dhatim.fastexcel.Workbook(bytes, "test", "1.0")) {
      for (String part : text.substring(3).split("\n== ")) {
        List<String> lines = part.lines().toList();
        org.dhatim.fastexcel.Worksheet sheet = book.newWorksheet(lines.get(0));
        for (int row = 1; row < lines.size(); row++) {
          String[] cells = lines.get(row).split("\\|", -1);
          for (int column = 0; column < cells.length; column++) {
            if (cells[column].matches("-?\\d+(\\.\\d+)?")) {
              sheet.value(row - 1, column, Double.parseDouble(cells[column]));
            } else if (cells[column].startsWith("=")) {
              sheet.formula(row - 1, column, cells[column].substring(1));
            } else if (!cells[column].isEmpty()) {
              sheet.value(row - 1, column, cells[column]);
            }
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }
}
