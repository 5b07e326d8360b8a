package org.cinchona.formats.internal;

import java.math.BigDecimal;
import java.text.Normalizer;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.YearMonth;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.Row;
import org.jspecify.annotations.Nullable;

/** Writes a workbook's cells as the text that a CSV file would hold. */
final class CellText {
  private enum Format {
    NUMBER,
    MONTH,
    YEAR,
    DATE
  }

  /** A workbook writes a character that XML cannot hold, such as a carriage return, by its code. */
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  private final boolean asShown;
  private final Map<String, Format> formats = new HashMap<>();
  private final Map<String, String> texts = new HashMap<>();
  private final Map<BitSet, BitSet> patterns = new HashMap<>();

  /**
   * With {@code asShown}, a date that is shown as a month is that month, and times of day count.
   */
  CellText(boolean asShown) {
    this.asShown = asShown;
  }

  Sheet.Row of(Row row) {
    String[] cells = new String[row.getCellCount()];
    BitSet stored = new BitSet();
    for (int i = 0; i < cells.length; i++) {
      Cell cell = row.getCell(i);
      cells[i] =
          texts.computeIfAbsent(
              text(cell),
              text -> Sheet.clean(Normalizer.normalize(unescaped(text), Normalizer.Form.NFC)));
      stored.set(i, cell != null && cell.getValue() instanceof BigDecimal);
    }
    return new Sheet.Row(
        row.getRowNum(), Arrays.asList(cells), patterns.computeIfAbsent(stored, same -> same));
  }

  private static String unescaped(String text) {
    return !text.contains("_x")
        ? text
        : ESCAPE
            .matcher(text)
            .replaceAll(
                code ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(code.group(1), 16))));
  }

  private String text(@Nullable Cell cell) {
    if (cell == null || cell.getType() == CellType.EMPTY) {
      return "";
    }
    if (!(cell.getValue() instanceof BigDecimal number)) {
      return cell.getValue() == null && cell.getType() == CellType.FORMULA
          ? Workbook.UNSAVED
          : cell.getText();
    }
    Format format = formatOf(cell);
    if (format == Format.NUMBER) {
      return number.stripTrailingZeros().toPlainString();
    }
    // A workbook's fraction of a day misses the second by a little.
    LocalDateTime time = cell.asDate().plusNanos(500_000_000).withNano(0);
    if (asShown && format != Format.DATE) {
      return format == Format.MONTH
          ? YearMonth.from(time).toString()
          : String.valueOf(time.getYear());
    }
    return asShown && !time.toLocalTime().equals(LocalTime.MIDNIGHT)
        ? time.toString()
        : time.toLocalDate().toString();
  }

  /**
   * The standard numbers its own formats: 14 to 17 and 22 are dates, as are some for East Asia, and
   * 17 is mmm-yy.
   */
  private Format formatOf(Cell cell) {
    int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
    if ((id >= 14 && id <= 17)
        || id == 22
        || (id >= 27 && id <= 31)
        || id == 36
        || (id >= 50 && id <= 54)
        || id == 57
        || id == 58) {
      return id == 17 ? Format.MONTH : Format.DATE;
    }
    return formats.computeIfAbsent(
        Objects.requireNonNullElse(cell.getDataFormatString(), ""),
        written -> {
          String code =
              written.replaceAll("\"[^\"]*\"|\\[[^]]*]|\\\\.", "").toLowerCase(Locale.ROOT);
          return !code.matches(".*(yy|dd|mmm|d\\W*m|m\\W*d).*")
              ? Format.NUMBER
              : code.contains("d") || !code.contains("yy")
                  ? Format.DATE
                  : code.contains("m") ? Format.MONTH : Format.YEAR;
        });
  }
}
