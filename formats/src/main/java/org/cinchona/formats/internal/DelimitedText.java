package org.cinchona.formats.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads CSV and its kin, with whichever of the usual separators it has. A long table repeats few
 * texts, so it makes a string of each only once, which a general parser cannot.
 */
final class DelimitedText {
  private static final Pattern DECLARED = Pattern.compile("(?i)\"?sep=(.)\"?\n");

  /** Excel keeps a cell as text if it is written as a formula. */
  private static final Pattern AS_FORMULA = Pattern.compile("=\"([^\"]*)\"");

  private static final int REMEMBERED = 1 << 16;

  private final Sheet sheet;
  private final String text;
  private final char separator;

  /**
   * Cells as they were written and as they are kept, by their hash. A later one replaces an
   * earlier.
   */
  private final @Nullable String[] written = new String[REMEMBERED];

  private final String[] cleaned = new String[REMEMBERED];
  private String[] cells = new String[16];
  private int position;
  private int number;

  private DelimitedText(String name, String text, char separator) {
    this.text = text;
    this.separator = separator;
    sheet = new Sheet(name, new ArrayList<>(), separator);
  }

  /** Reads decoded text, whose lines end in line feeds. */
  static Sheet read(String name, String text) {
    Matcher declared = DECLARED.matcher(text);
    DelimitedText reader =
        declared.lookingAt()
            ? new DelimitedText(
                name, text.substring(declared.end() - 1), declared.group(1).charAt(0))
            : new DelimitedText(name, text, separatorOf(text));
    while (reader.position < reader.text.length()) {
      reader.readRow();
    }
    return reader.sheet;
  }

  private void readRow() {
    number++;
    // A quote in a comment opens no cell.
    if (text.startsWith("# ", position)) {
      int end = text.indexOf('\n', position);
      position = end < 0 ? text.length() : end + 1;
      return;
    }
    int count = 0;
    do {
      cells = count < cells.length ? cells : Arrays.copyOf(cells, 2 * count);
      cells[count] = readCell(count);
      count++;
    } while (position++ < text.length() && text.charAt(position - 1) == separator);
    Sheet.Row row = new Sheet.Row(number, Arrays.asList(Arrays.copyOf(cells, count)));
    if (row.holdsData()) {
      sheet.rows().add(row);
    }
  }

  /** Reads up to the next separator or line end. */
  private String readCell(int column) {
    int start = position;
    int first = start;
    while (first < text.length() && text.charAt(first) == ' ' && separator != ' ') {
      first++;
    }
    int closing =
        first < text.length() && text.charAt(first) == '"' ? closingQuote(first, column) : -1;
    int hash = 0;
    int end = start;
    for (; end < text.length(); end++) {
      char next = text.charAt(end);
      if ((next == separator || next == '\n') && end > closing) {
        break;
      }
      hash = 31 * hash + next;
    }
    position = end;
    int slot = (hash ^ (hash >>> 16)) & (REMEMBERED - 1);
    String known = written[slot];
    if (known == null || known.length() != end - start || !text.startsWith(known, start)) {
      String cell = text.substring(start, end);
      written[slot] = cell;
      cleaned[slot] =
          Sheet.clean(
              closing >= 0
                  ? unquoted(first, closing, column) + text.substring(closing + 1, end)
                  : cell.startsWith("=") ? AS_FORMULA.matcher(cell).replaceFirst("$1") : cell);
    }
    return cleaned[slot];
  }

  private int closingQuote(int opening, int column) {
    int quote = text.indexOf('"', opening + 1);
    while (quote >= 0 && text.startsWith("\"\"", quote)) {
      quote = text.indexOf('"', quote + 2);
    }
    if (quote < 0) {
      throw fault(column, "a quote opens here, and is not closed");
    }
    return quote;
  }

  /**
   * A later line of a cell that has a number after a separator is a row, which a stray quote has
   * taken in.
   */
  private String unquoted(int opening, int closing, int column) {
    String cell = text.substring(opening + 1, closing).replace("\"\"", "\"");
    if (cell.indexOf('\n') >= 0
        && cell.lines()
            .skip(1)
            .anyMatch(
                line ->
                    line.matches(".*[^ ]" + Pattern.quote(String.valueOf(separator)) + "\\d.*"))) {
      throw fault(column, "a quote opens here, and takes in the rows below");
    }
    return cell.startsWith("=") ? AS_FORMULA.matcher(cell).replaceFirst("$1") : cell;
  }

  private TableException fault(int column, String cause) {
    return sheet.fault(
        new Sheet.Row(number, List.of()),
        column,
        cause,
        "remove the quote, or put the whole cell in quotes and write that one twice");
  }

  /** A comma may be a decimal sign, so any other separator that most lines have wins over it. */
  private static char separatorOf(String text) {
    List<String> lines =
        text.lines()
            .filter(line -> !line.isBlank() && !line.startsWith("# "))
            .limit(100)
            .map(line -> line.replaceAll("\"[^\"]*\"", ""))
            .toList();
    // Titles and notes have no separator, and may outnumber the rows of a short table.
    long divided = lines.stream().filter(line -> line.matches(".*(,[^ ]|[\t;|]).*")).count();
    return (char)
        "\t;|"
            .chars()
            .filter(
                candidate ->
                    2 * lines.stream().filter(line -> line.indexOf(candidate) >= 0).count()
                        > Math.max(divided, Math.min(lines.size(), 2)))
            .findFirst()
            .orElse(',');
  }
}
