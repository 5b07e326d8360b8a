package org.cinchona.formats.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

  /** The rows whose first cell is in quotes. */
  private int quotedFirst;

  private DelimitedText(String name, String text, char separator) {
    this.text = text;
    this.separator = separator;
    sheet =
        new Sheet(
            name,
            new ArrayList<>(),
            separator,
            new ArrayList<>(),
            new ArrayList<>(),
            false,
            Set.of());
  }

  /** Reads decoded text, whose lines end in line feeds. */
  static Sheet read(String name, String text) {
    Matcher declared = DECLARED.matcher(text);
    DelimitedText reader =
        declared.lookingAt()
            ? new DelimitedText(
                name, text.substring(declared.end() - 1), declared.group(1).charAt(0))
            : new DelimitedText(name, text, Separator.of(text));
    while (reader.position < reader.text.length()) {
      reader.readRow();
    }
    reader.makeRoomForRowNames();
    return reader.sheet;
  }

  private void readRow() {
    number++;
    // A quote in a comment opens no cell.
    if (text.startsWith("# ", position) && skipComment()) {
      return;
    }
    int count = 0;
    boolean quoted = text.charAt(position) == '"';
    do {
      while (separator == ' ' && position < text.length() && text.charAt(position) == ' ') {
        position++;
      }
      cells = count < cells.length ? cells : Arrays.copyOf(cells, 2 * count);
      cells[count] = readCell(count);
      count++;
    } while (position++ < text.length() && text.charAt(position - 1) == separator);
    Sheet.Row row = new Sheet.Row(number, Arrays.asList(Arrays.copyOf(cells, count)));
    // A spreadsheet puts a comment in quotes if it has a separator.
    if (row.cell(0).startsWith("# ") && row.filled() == 1) {
      sheet.comments().add(number);
    } else if (!row.isEmpty()) {
      sheet.rows().add(row);
      quotedFirst += quoted ? 1 : 0;
    }
  }

  /** Returns the cells of the line from a place, as far as they can be told with no quotes. */
  private String[] partsOfLine(int from) {
    int end = text.indexOf('\n', from);
    return text.substring(from, end < 0 ? text.length() : end)
        .replaceAll("\"[^\"]*\"", "")
        .split(Pattern.quote(String.valueOf(separator)), -1);
  }

  /**
   * Tells whether the line is a comment. One that starts "# of" and has as many cells as its
   * neighbour is a row.
   */
  private boolean skipComment() {
    int end = text.indexOf('\n', position);
    String[] parts = partsOfLine(position);
    if (!Sheet.startsAComment(text, position)
        && parts.length > 1
        && (parts.length == width()
            || (sheet.rows().isEmpty() && parts.length == partsOfLine(end + 1).length))) {
      return false;
    }
    position = end < 0 ? text.length() : end + 1;
    sheet.comments().add(number);
    if (parts.length > 1
        && parts.length == width()
        && parts[0].matches("# \\p{L}.*")
        && Arrays.stream(parts).anyMatch(Notation::isNumber)) {
      doubt(
          "this row starts with '# ', and is left out as a comment",
          "if it is data, put its first cell in quotes; if not, remove it");
    }
    return true;
  }

  private int width() {
    return sheet.rows().isEmpty() ? 0 : sheet.rows().get(sheet.rows().size() - 1).cells().size();
  }

  private void doubt(String cause, String fix) {
    sheet.doubts().add(new Account.Doubt(sheet.name() + ", row " + number + ": " + cause, fix));
  }

  /**
   * R writes no header over its rows' names. With commas they must be in quotes, since a decimal
   * comma makes a row longer too.
   */
  private void makeRoomForRowNames() {
    List<Sheet.Row> rows = sheet.rows();
    if (rows.size() < 2) {
      return;
    }
    Sheet.Row header = rows.get(0);
    List<Sheet.Row> below = rows.subList(1, rows.size());
    if (below.stream().allMatch(row -> row.cells().size() == header.cells().size() + 1)
        && below.stream().anyMatch(row -> !row.cell(header.cells().size()).isEmpty())
        && below.stream().map(row -> row.cell(0)).distinct().count() == below.size()
        && (quotedFirst == rows.size()
            || (separator != ','
                && !header.cells().contains("")
                && IntStream.range(0, below.size())
                    .allMatch(i -> below.get(i).cell(0).equals(String.valueOf(i + 1)))))) {
      rows.set(
          0,
          new Sheet.Row(
              header.number(), Stream.concat(Stream.of(""), header.cells().stream()).toList()));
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
                  ? unquoted(first, closing, end, column) + text.substring(closing + 1, end)
                  : cell.startsWith("=") ? AS_FORMULA.matcher(cell).replaceFirst("$1") : cell);
    }
    return cleaned[slot];
  }

  private int closingQuote(int opening, int column) {
    int quote = text.indexOf('"', opening + 1);
    while (quote >= 0 && (text.startsWith("\"\"", quote) || isEscaped(quote))) {
      quote = text.indexOf('"', quote + (isEscaped(quote) ? 1 : 2));
    }
    if (quote < 0) {
      throw fault(column, "a quote opens here, and is not closed");
    }
    return quote;
  }

  /** R's write.table puts a backslash before a quote in a cell. */
  private boolean isEscaped(int quote) {
    return separator == ' ' && text.charAt(quote - 1) == '\\';
  }

  /**
   * A stray quote takes in the rows below. It is told from a cell of several lines by where it
   * closes.
   */
  private String unquoted(int opening, int closing, int end, int column) {
    String cell = text.substring(opening + 1, closing);
    cell = separator == ' ' ? cell.replace("\\\"", "\"") : cell;
    cell = cell.replace("\"\"", "\"");
    if (cell.indexOf('\n') >= 0
        && cell.lines()
            .skip(1)
            .anyMatch(
                line ->
                    line.matches(".*[^ ]" + Pattern.quote(String.valueOf(separator)) + "\\d.*"))) {
      if (!text.substring(closing + 1, end).isBlank()) {
        throw fault(column, "a quote opens here, and takes in the rows below");
      }
      if (cell.lines()
          .skip(1)
          .anyMatch(
              line -> line.chars().filter(each -> each == separator).count() == width() - 1)) {
        doubt(
            "a quote opens in column "
                + (column + 1)
                + ", and what looks like the rows below is read as part of that cell",
            "if they are rows, remove the quote");
      }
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
}
