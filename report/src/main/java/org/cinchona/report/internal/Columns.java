package org.cinchona.report.internal;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.OutputKind;

/** The outputs of stored results, as run.json describes them. The first release stored no kinds. */
final class Columns {
  /** One output. {@code group} is its name without its last stratum. */
  record Column(String name, String group, String label, String doc, OutputKind kind) {
    /** Returns the name that it is shown under: a count is summed over its last stratum. */
    String shownAs() {
      return kind.isCount() ? group : name;
    }

    /** Returns the members that follow the output's own name. */
    List<String> members() {
      return Arrays.stream(name.split("\\.", -1)).skip(1).toList();
    }
  }

  final List<Column> all;

  /** The name of the output that counts are divided by, or nothing. */
  final String headcount;

  private final int[] headcounts;

  Columns(JsonObject record) {
    all =
        objects(record, "outputs").stream()
            .map(
                output ->
                    new Column(
                        text(output, "name"),
                        text(output, "group"),
                        text(output, "label"),
                        text(output, "doc"),
                        output.has("kind")
                            ? OutputKind.valueOf(text(output, "kind").toUpperCase(Locale.ROOT))
                            : OutputKind.OTHER))
            .toList();
    headcount = record.has("goals") ? text(record.getAsJsonObject("goals"), "headcount") : "";
    headcounts = named(headcount);
  }

  static List<JsonObject> objects(JsonObject parent, String name) {
    return parent.getAsJsonArray(name).asList().stream().map(JsonElement::getAsJsonObject).toList();
  }

  /** Returns a field, or nothing if it is absent. */
  static String text(JsonObject parent, String name) {
    return parent.has(name) ? parent.get(name).getAsString() : "";
  }

  int[] where(Predicate<Column> test) {
    return IntStream.range(0, all.size()).filter(i -> test.test(all.get(i))).toArray();
  }

  /** Returns the column of a name, or else those of all its members. */
  int[] named(String name) {
    int[] exact = where(column -> column.name().equals(name));
    return exact.length > 0 ? exact : where(column -> column.name().startsWith(name + "."));
  }

  /**
   * Returns the columns whose sum is the people that an output is counted among, if it is known.
   */
  int[] peopleOf(Column column) {
    List<String> members = column.members();
    boolean stratified = !column.group().equals(column.name());
    int[] own =
        Arrays.stream(headcounts).filter(i -> members.containsAll(all.get(i).members())).toArray();
    boolean isDivided = own.length > 0 && !all.get(own[0]).members().isEmpty();
    // A district's count over the whole country's people would mislead.
    return !column.kind().isCount() || (stratified && !isDivided)
        ? new int[0]
        : isDivided ? own : headcounts;
  }
}
