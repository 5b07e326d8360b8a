package org.cinchona.formats.internal;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;

/**
 * A workbook may store a date as ISO text, in a type of cell that the workbook library does not
 * know.
 */
final class IsoDates {
  private static final Pattern CELL =
      Pattern.compile(
          "(<(?:\\w+:)?c\\s[^>]*?)\\bt=[\"']d[\"']([^>]*>(?:<(?:\\w+:)?f\\b[^>]*?(?:/>|>[^<]*<[^>]*>))?\\s*<(?:\\w+:)?v>)([^<]*)");

  private IsoDates() {}

  /** Returns the workbook with each such date as its number of days. */
  static byte[] asNumbers(byte[] bytes, boolean from1904) throws IOException {
    ByteArrayOutputStream copy = new ByteArrayOutputStream();
    try (ZipArchiveInputStream in =
            new ZipArchiveInputStream(new ByteArrayInputStream(bytes), "UTF-8", true, true);
        ZipOutputStream out = new ZipOutputStream(copy)) {
      out.setLevel(Deflater.BEST_SPEED);
      for (ZipArchiveEntry part = in.getNextEntry(); part != null; part = in.getNextEntry()) {
        out.putNextEntry(new ZipEntry(part.getName()));
        String text = new String(in.readAllBytes(), StandardCharsets.ISO_8859_1);
        out.write(
            CELL.matcher(text)
                .replaceAll(
                    cell ->
                        Matcher.quoteReplacement(
                            cell.group(1) + cell.group(2) + days(cell.group(3), from1904)))
                .getBytes(StandardCharsets.ISO_8859_1));
      }
    }
    return copy.toByteArray();
  }

  private static String days(String iso, boolean from1904) {
    boolean dated = iso.matches("\\d{4}-.*");
    String timeOfDay = dated ? iso.substring(10) : iso;
    double part =
        timeOfDay.contains(":")
            ? LocalTime.parse(timeOfDay.replaceAll("^T|(Z|[+-]\\d\\d:?\\d\\d)$", ""))
                    .toSecondOfDay()
                / 86_400.0
            : 0;
    return BigDecimal.valueOf(
            part
                + (dated
                    ? LocalDate.parse(iso.substring(0, 10)).toEpochDay()
                        - TimeNotation.serialOrigin(from1904)
                    : 0))
        .toPlainString();
  }
}
