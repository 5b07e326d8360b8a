package org.cinchona.formats.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Reads a data frame as the R and Python packages write it, with a type for each column.
 * docs/clients.md has the format.
 */
final class Frame {
  private static final String START = "cinchona-frame\t";
  private static final int VERSION = 1;
  private static final List<String> TYPES = List.of("text", "number", "days", "date", "period");

  private Frame() {}

  static boolean isOne(String text) {
    return text.startsWith(START);
  }

  static Sheet read(String file, String text) {
    List<String> lines = text.lines().toList();
    List<String> types = lines.size() < 3 ? List.of() : List.of(lines.get(1).split("\t", -1));
    if (!lines.get(0).equals(START + VERSION) || types.isEmpty() || !TYPES.containsAll(types)) {
      throw new TableException(
          file,
          "this data frame is damaged, or from a later Cinchona",
          "install the package from the same release as the program");
    }
    BitSet numbers = new BitSet();
    Set<Integer> days = new HashSet<>();
    for (int column = 0; column < types.size(); column++) {
      numbers.set(column, List.of("number", "days").contains(types.get(column)));
      if (types.get(column).equals("days")) {
        days.add(column);
      }
    }
    Map<String, String> texts = new HashMap<>();
    List<Sheet.Row> rows = new ArrayList<>();
    for (String line : lines.subList(2, lines.size())) {
      String[] cells = line.split("\t", -1);
      Arrays.setAll(cells, column -> texts.computeIfAbsent(cells[column], Sheet::clean));
      rows.add(
          new Sheet.Row(
              rows.size() + 1, Arrays.asList(cells), rows.isEmpty() ? new BitSet() : numbers));
    }
    return new Sheet(file, rows, Sheet.FRAME, List.of(), List.of(), false, days);
  }
}
