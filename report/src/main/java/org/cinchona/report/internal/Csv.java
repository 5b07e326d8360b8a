package org.cinchona.report.internal;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.cinchona.analysis.Table;
import org.cinchona.analysis.internal.RowFormat;

/** Writes tables, and reads back what it wrote. Users' own tables are the formats module's job. */
public final class Csv {

  private static final Pattern SEPARATOR = Pattern.compile(",(?=(?:[^\"]*+\"[^\"]*+\")*+[^\"]*+$)");

  private Csv() {}

  public static void write(Table table, Writer out) throws IOException {
    out.write(line(table.columns()));
    for (List<String> row : table.rows()) {
      out.write(line(row));
    }
  }

  static String line(List<String> cells) {
    return cells.stream().map(RunsCsv::cell).collect(Collectors.joining(",", "", "\n"));
  }

  static List<String> split(String line) {
    if (line.indexOf('"') < 0) {
      return Arrays.asList(line.split(",", -1));
    }
    return Arrays.stream(SEPARATOR.split(line, -1))
        .map(
            cell ->
                cell.startsWith("\"")
                    ? cell.substring(1, cell.length() - 1).replace("\"\"", "\"")
                    : cell)
        .toList();
  }

  static List<String> header(BufferedReader in) throws IOException {
    return split(Objects.requireNonNullElse(in.readLine(), ""));
  }

  /** Reads a header, and returns what reads the lines under it. */
  static <R extends Record> Function<String, R> reader(BufferedReader in, Class<R> type)
      throws IOException {
    return new RowFormat<>(type).reader(header(in)).compose(Csv::split);
  }

  /** Reads the rows of a file up to a limit. {@code keep} makes a filter from the header. */
  static Table read(Path file, Function<List<String>, Predicate<List<String>>> keep, int limit)
      throws IOException {
    try (BufferedReader in = Files.newBufferedReader(file)) {
      List<String> header = header(in);
      List<List<String>> rows =
          in.lines().map(Csv::split).filter(keep.apply(header)).limit(limit).toList();
      if (rows.stream().anyMatch(row -> row.size() != header.size())) {
        throw new IllegalArgumentException(
            "a row of " + file.getFileName() + " does not fit its header");
      }
      return new Table(String.valueOf(file.getFileName()).replace(".csv", ""), header, rows);
    }
  }
}
