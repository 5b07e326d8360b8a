package org.cinchona.formats.internal;

import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * What a model asks of a table.
 *
 * @param column the header of the values
 * @param sets the sets that the values are indexed by, each with its members
 * @param options {@code sheet}, {@code time}, {@code decimal} and {@code dates}, where declared
 */
public record Query(
    Kind kind, String column, Map<String, List<String>> sets, Map<String, String> options) {
  /** The shapes of answer. */
  public enum Kind {
    /** The shape is the column's different cells. */
    MEMBERS,
    /** A value for each combination of members. */
    VALUES,
    /** As VALUES, with NaN where there is none. The shape lists those. */
    SPARSE,
    /** The shape is "dates" or "numbers", and then the times of each combination. */
    SERIES,
    /** As SERIES, with NaN where a value is missing, and each time as "time:row:column". */
    OBSERVED,
    /** The shape is each row's scenario, parameter and unit. */
    SCENARIOS
  }

  /** Values that can change with no new compile, and all else that the answer holds. */
  public record Answer(List<String> shape, double[] values) {}

  /** Returns a cell as a member's name, with an underscore for what a name cannot hold. */
  public static String memberName(String cell) {
    return cell.replaceAll("[^\\p{L}\\p{M}\\p{Nd}_+<>-]+", "_");
  }

  /** Asks a file, given as its bytes and as what they decode to if they are text. */
  public Answer ask(String file, byte[] bytes, Supplier<String> text) {
    return new Lookup(
            this,
            Workbook.isWorkbook(bytes)
                ? Workbook.read(file, bytes, options.getOrDefault("sheet", ""))
                : DelimitedText.read(file, text.get()))
        .answer();
  }
}
