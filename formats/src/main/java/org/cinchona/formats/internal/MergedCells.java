package org.cinchona.formats.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.CellRangeAddress;

/** Finds a sheet's merged cells, which the workbook library does not report. */
final class MergedCells {
  private static final String OPENING = "mergeCells";
  private static final Pattern RANGE =
      Pattern.compile("mergeCell\\s+ref=[\"']([A-Z]+\\d+:[A-Z]+\\d+)");

  private MergedCells() {}

  /**
   * Gives a merged label to each cell that it covers. A merged number is given only down the first
   * columns, since a count that is repeated would be counted again.
   */
  static Sheet fill(Sheet sheet, byte[] bytes, String name) {
    List<CellRangeAddress> ranges;
    try (ZipFile zip = ZipFile.builder().setByteArray(bytes).get()) {
      ranges = ranges(zip, name);
    } catch (IOException | XMLStreamException | IllegalArgumentException broken) {
      throw new TableException(
          sheet.name(), "its merged cells cannot be read", "save it again as xlsx");
    }
    if (ranges.isEmpty()) {
      return sheet;
    }
    NavigableMap<Integer, Sheet.Row> rows = new TreeMap<>();
    sheet.rows().forEach(row -> rows.put(row.number() - 1, row));
    for (CellRangeAddress range : ranges) {
      Sheet.Row first = rows.get(range.getFirstRow());
      int column = range.getFirstColumn();
      // A title or a note, merged across the table, stays one cell.
      if (first == null || (first.filled() == 1 && range.getFirstRow() == range.getLastRow())) {
        continue;
      }
      String label = first.cell(column);
      if (Notation.isNumber(label)
          && !TimeNotation.isYear(label)
          && (column >= first.cells().size() - 1 || range.getLastColumn() > column)) {
        continue;
      }
      rows.subMap(range.getFirstRow(), true, range.getLastRow(), true)
          .replaceAll(
              (number, row) -> {
                List<String> cells = new ArrayList<>(row.cells());
                for (int i = Math.min(column, cells.size()); i <= range.getLastColumn(); i++) {
                  if (i == cells.size()) {
                    cells.add("");
                  }
                  cells.set(i, i < column ? "" : label);
                }
                return new Sheet.Row(row.number(), cells, row.stored());
              });
    }
    return sheet.with(List.copyOf(rows.values()));
  }

  private static List<CellRangeAddress> ranges(ZipFile zip, String sheet)
      throws IOException, XMLStreamException {
    String id = attribute(zip, "xl/workbook.xml", "name", sheet, "id");
    String target = attribute(zip, "xl/_rels/workbook.xml.rels", "Id", id, "Target");
    // The ranges follow the cells, which need not be parsed again.
    StringBuilder rest = new StringBuilder();
    try (InputStream in =
        open(zip, target.startsWith("/") ? target.substring(1) : "xl/" + target)) {
      boolean found = false;
      for (byte[] part = in.readNBytes(1 << 16); part.length > 0; part = in.readNBytes(1 << 16)) {
        if (!found) {
          rest.delete(0, Math.max(0, rest.length() - OPENING.length()));
        }
        rest.append(new String(part, StandardCharsets.ISO_8859_1));
        found = found || rest.toString().contains(OPENING);
      }
    }
    return RANGE
        .matcher(rest)
        .results()
        .map(range -> CellRangeAddress.valueOf(range.group(1)))
        .toList();
  }

  private static InputStream open(ZipFile zip, String part) throws IOException {
    return zip.getEntry(part) == null
        ? InputStream.nullInputStream()
        : zip.getInputStream(zip.getEntry(part));
  }

  /** Returns an attribute of the element in which another has some value, or nothing. */
  private static String attribute(ZipFile zip, String part, String key, String value, String wanted)
      throws IOException, XMLStreamException {
    if (zip.getEntry(part) == null) {
      return "";
    }
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    try (InputStream in = open(zip, part)) {
      XMLStreamReader xml = factory.createXMLStreamReader(in);
      while (xml.hasNext()) {
        if (xml.next() == XMLStreamReader.START_ELEMENT
            && value.equals(xml.getAttributeValue(null, key))) {
          return Objects.requireNonNullElse(xml.getAttributeValue(null, wanted), "");
        }
      }
    }
    return "";
  }
}
