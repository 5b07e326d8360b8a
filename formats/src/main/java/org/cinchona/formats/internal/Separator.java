package org.cinchona.formats.internal;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Finds what parts the cells of a text. */
final class Separator {
  private static final int LINES = 100;

  /** A cell in quotes, which may have several lines. */
  private static final Pattern QUOTED = Pattern.compile("(?<![^\\n,;|\\t ])\"(?:[^\"]++|\"\")*+\"");

  private Separator() {}

  /**
   * A comma may be a decimal sign, so any other separator that most lines have wins, unless commas
   * fit better.
   */
  static char of(String text) {
    String top =
        text.lines()
            .filter(line -> !line.isBlank() && !line.startsWith("# "))
            .limit(LINES)
            .collect(Collectors.joining("\n"));
    List<String> lines = QUOTED.matcher(top).replaceAll("\"").lines().toList();
    if (isSpaced(lines)) {
      return ' ';
    }
    // Titles and notes have no separator, and may outnumber the rows of a short table.
    long divided = lines.stream().filter(line -> line.matches(".*(,[^ ]|[\t;|]).*")).count();
    return (char)
        "\t;|"
            .chars()
            .filter(
                candidate ->
                    2 * lines.stream().filter(line -> line.indexOf(candidate) >= 0).count()
                        > Math.max(divided, Math.min(lines.size(), 2)))
            .filter(candidate -> !commasFitBetter(lines, (char) candidate))
            .findFirst()
            .orElse(',');
  }

  private static boolean commasFitBetter(List<String> lines, char other) {
    long more = numbers(lines, ',') - numbers(lines, other);
    long even = alike(lines, ',') - alike(lines, other);
    return more > 0 ? even >= 0 : even > 0 && numbers(lines, other) == 0;
  }

  private static List<String> cells(String line, char separator) {
    return List.of(
        separator == ' '
            ? line.strip().split(" +", -1)
            : line.split(Pattern.quote(String.valueOf(separator)), -1));
  }

  private static long numbers(List<String> lines, char separator) {
    return lines.stream()
        .flatMap(line -> cells(line, separator).stream())
        .map(String::strip)
        .filter(Notation::isNumber)
        .count();
  }

  /** Returns the most lines that have one number of cells, of several. */
  private static long alike(List<String> lines, char separator) {
    return lines.stream()
        .map(line -> cells(line, separator).size())
        .filter(size -> size > 1)
        .collect(Collectors.groupingBy(size -> size, Collectors.counting()))
        .values()
        .stream()
        .reduce(0L, Math::max);
  }

  /**
   * R's write.table parts its cells by spaces, and so do gauges. A list of names has spaces too,
   * but no such numbers.
   */
  private static boolean isSpaced(List<String> lines) {
    if (lines.size() < 2) {
      return false;
    }
    List<String> rows = lines.subList(1, lines.size());
    return lines.get(0).matches("\"( \")+")
        || (lines.get(0).equals("\"") && rows.stream().allMatch(row -> row.matches("\" [^ ;|\t]+")))
        || (lines.stream().noneMatch(line -> line.matches(".*[,;|\t].*"))
            && cells(lines.get(0), ' ').size() > 1
            && 2 * alike(lines, ' ') > lines.size()
            && 2
                    * rows.stream()
                        .filter(
                            row -> numbers(List.of(row), ' ') > (row.matches(" *\\d.*") ? 0 : 1))
                        .count()
                > rows.size());
  }
}
