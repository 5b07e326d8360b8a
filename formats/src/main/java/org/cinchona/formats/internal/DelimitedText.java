package org.cinchona.formats.internal;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Reads CSV and its kin, with whichever of the usual separators it has. */
final class DelimitedText {
  private static final Pattern DECLARED = Pattern.compile("(?i)\"?sep=(.)\"?\n");

  /** Excel keeps a cell as text if it is written as a formula. */
  private static final Pattern AS_FORMULA = Pattern.compile("=\"([^\"]*)\"");

  private DelimitedText() {}

  /** Reads decoded text. */
  static Sheet read(String name, String text) {
    Matcher declared = DECLARED.matcher(text);
    String body = declared.lookingAt() ? text.substring(declared.end() - 1) : text;
    char separator = declared.lookingAt() ? declared.group(1).charAt(0) : separatorOf(body);
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(separator)
            .setIgnoreEmptyLines(false)
            .setIgnoreSurroundingSpaces(separator != '\t')
            .setTrailingData(true)
            .get();
    Sheet sheet = new Sheet(name, new ArrayList<>(), separator == ';');
    // A long table repeats few texts, so each is cleaned and kept once.
    Map<String, String> cleaned = new HashMap<>();
    int number = 0;
    try (CSVParser parser = format.parse(new StringReader(withoutComments(body, separator)))) {
      for (CSVRecord line : parser) {
        number++;
        String[] cells = line.values();
        for (int i = 0; i < cells.length; i++) {
          if (holdsRows(cells[i], separator)) {
            throw sheet.fault(
                new Sheet.Row(number, List.of()),
                i,
                "a quote opens here, and takes in the rows below",
                "remove the quote, or put the whole cell in quotes and write that one twice");
          }
          cells[i] = cleaned.computeIfAbsent(cells[i], DelimitedText::clean);
        }
        Sheet.Row row = new Sheet.Row(number, Arrays.asList(cells));
        if (row.holdsData()) {
          sheet.rows().add(row);
        }
      }
    } catch (IOException | UncheckedIOException broken) {
      throw new TableException(
          name + ", after row " + number,
          "a quote is not closed",
          "put each quoted cell wholly in quotes");
    }
    return sheet;
  }

  private static String clean(String cell) {
    return Sheet.clean(cell.startsWith("=") ? AS_FORMULA.matcher(cell).replaceFirst("$1") : cell);
  }

  /** Tells whether a later line of a cell has a number between separators, as a row would. */
  private static boolean holdsRows(String cell, char separator) {
    return cell.indexOf('\n') >= 0
        && cell.lines()
            .skip(1)
            .anyMatch(
                line ->
                    line.matches(".*[^ ]" + Pattern.quote(String.valueOf(separator)) + "\\d.*"));
  }

  /** Empties each comment before it is parsed, so that a quote in it opens no cell. */
  private static String withoutComments(String text, char separator) {
    if (!text.startsWith("# ") && !text.contains("\n# ")) {
      return text;
    }
    StringBuilder kept = new StringBuilder(text.length());
    boolean quoted = false;
    boolean mayOpen = true;
    for (int i = 0; i < text.length(); i++) {
      if (!quoted && (i == 0 || text.charAt(i - 1) == '\n') && text.startsWith("# ", i)) {
        i = text.indexOf('\n', i);
        if (i < 0) {
          break;
        }
      }
      char next = text.charAt(i);
      boolean closes = quoted && next == '"';
      quoted = quoted ? !closes : next == '"' && mayOpen;
      mayOpen = closes || next == separator || next == '\n' || (mayOpen && next == ' ');
      kept.append(next);
    }
    return kept.toString();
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
