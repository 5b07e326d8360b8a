package org.cinchona.formats.internal;

import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Reads CSV and its kin, with whichever of the usual separators it has. */
public final class DelimitedText {
  private static final Pattern DECLARED = Pattern.compile("(?i)\"?sep=(.)\"?\n");

  private DelimitedText() {}

  /** Reads decoded text. */
  public static Sheet read(String name, String text) {
    Matcher declared = DECLARED.matcher(text);
    String body = declared.lookingAt() ? text.substring(declared.end() - 1) : text;
    char separator = declared.lookingAt() ? declared.group(1).charAt(0) : separatorOf(body);
    CSVFormat format =
        CSVFormat.DEFAULT
            .builder()
            .setDelimiter(separator)
            .setIgnoreEmptyLines(false)
            .setIgnoreSurroundingSpaces(separator != '\t')
            .get();
    List<Sheet.Row> rows = new ArrayList<>();
    try (CSVParser parser = format.parse(new StringReader(body))) {
      for (CSVRecord line : parser) {
        Sheet.Row row =
            new Sheet.Row((int) line.getRecordNumber(), line.stream().map(Sheet::clean).toList());
        if (row.holdsData()) {
          rows.add(row);
        }
      }
    } catch (IOException | UncheckedIOException broken) {
      throw new TableException(
          name + ", after row " + (rows.isEmpty() ? 0 : rows.get(rows.size() - 1).number()),
          "a quote is not closed, or has text after it",
          "put each quoted cell wholly in quotes");
    }
    return new Sheet(name, rows, separator == ';');
  }

  /** A comma may be a decimal sign, so any other separator that most lines have wins over it. */
  private static char separatorOf(String text) {
    List<String> lines =
        text.lines()
            .filter(line -> !line.isBlank())
            .limit(100)
            .map(line -> line.replaceAll("\"[^\"]*\"", ""))
            .toList();
    return (char)
        "\t;|"
            .chars()
            .filter(
                candidate ->
                    2 * lines.stream().filter(line -> line.indexOf(candidate) >= 0).count()
                        > lines.size())
            .findFirst()
            .orElse(',');
  }
}
