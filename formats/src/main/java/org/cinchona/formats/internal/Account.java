package org.cinchona.formats.internal;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** How a table was read, for the user to check. */
public final class Account {
  private static final int SHOWN = 6;

  /** A reading that may not be what the user meant. */
  public record Doubt(String cause, String fix) {}

  private final String table;
  private boolean durations;
  private final List<String> columns = new ArrayList<>();
  private final List<String> lines = new ArrayList<>();
  private final Map<String, BitSet> leftOut = new LinkedHashMap<>();
  private final List<Doubt> doubts = new ArrayList<>();

  Account(Sheet sheet) {
    table = sheet.name();
    sheet.comments().forEach(row -> leaveOut(row, "a comment"));
    sheet.doubts().stream().limit(SHOWN).forEach(doubts::add);
  }

  /** Tells whether the values are durations in days, as a data frame can say. */
  public boolean areDurations() {
    return durations;
  }

  void sayDurations() {
    durations = true;
    say("unit", "the values are durations");
  }

  public List<Doubt> doubts() {
    return List.copyOf(doubts);
  }

  /** Returns a line for each topic. */
  public List<String> lines() {
    List<String> all =
        new ArrayList<>(
            columns.isEmpty() ? List.of() : List.of(line("columns", String.join("; ", columns))));
    all.addAll(lines);
    leftOut.forEach(
        (why, rows) ->
            all.add(
                line(
                    "left out",
                    why + ": " + (rows.cardinality() == 1 ? "row " : "rows ") + ranges(rows))));
    return all;
  }

  private static String ranges(BitSet rows) {
    StringJoiner ranges = new StringJoiner(", ");
    for (int from = rows.nextSetBit(0);
        from >= 0;
        from = rows.nextSetBit(rows.nextClearBit(from))) {
      int last = rows.nextClearBit(from) - 1;
      ranges.add(from + (last == from ? "" : (last == from + 1 ? ", " : " to ") + last));
    }
    return ranges.toString();
  }

  private static String line(String topic, String text) {
    return String.format(Locale.ROOT, "%-9s %s", topic, text);
  }

  /** Lists the first few. */
  static String some(Collection<?> items) {
    return some(items.stream(), items.size());
  }

  static String some(Stream<?> items, int count) {
    return items.limit(SHOWN).map(String::valueOf).collect(Collectors.joining(", "))
        + (count > SHOWN ? " and " + (count - SHOWN) + " more" : "");
  }

  void column(String role, String where) {
    columns.add(role + " " + where);
  }

  void members(String set, Collection<String> names) {
    say("members", names.size() + " of " + set + ": " + some(names));
  }

  void say(String topic, String text) {
    lines.add(line(topic, text));
  }

  void leaveOut(List<Sheet.Row> rows, String why) {
    rows.forEach(row -> leaveOut(row.number(), why));
  }

  public void leaveOut(int row, String why) {
    leftOut.computeIfAbsent(why, key -> new BitSet()).set(row);
  }

  void doubt(String place, String cause, String fix) {
    Doubt doubt = new Doubt(table + place + ": " + cause, fix);
    if (doubts.size() < SHOWN && !doubts.contains(doubt)) {
      doubts.add(doubt);
    }
  }
}
