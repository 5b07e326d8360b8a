package org.cinchona.report.internal.stored;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.util.List;
import java.util.Map;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.ModelTables;

/** Gives an earlier release's run.json the fields that have been added since. */
final class EarlierReleases {
  private static final Gson GSON = new Gson();

  private EarlierReleases() {}

  static void complete(JsonObject record) {
    JsonObject time = record.getAsJsonObject("time");
    supply(time, "origin", time.get("first").getAsDouble() * time.get("days").getAsDouble());
    supply(record, "goals", new ModelTables.Goals(List.of(), "", ""));
    for (JsonObject scenario : objects(record, "scenarios")) {
      supply(scenario, "doc", "");
      supply(scenario, "chance", !scenario.get("engine").getAsString().equals("ode"));
    }
    objects(record, "parameters").stream()
        .filter(parameter -> !parameter.has("base"))
        .forEach(EarlierReleases::divideName);
    objects(record, "outputs").stream()
        .filter(output -> !output.has("base"))
        .forEach(EarlierReleases::completeOutput);
    if (record.has("fit")) {
      supply(record.getAsJsonObject("fit"), "choice", "");
      supply(record.getAsJsonObject("fit"), "observations", Map.of());
    }
  }

  private static void completeOutput(JsonObject output) {
    List<String> members = divideName(output);
    String label = output.get("label").getAsString();
    List<String> labels = members.size() == 1 ? List.of(label) : List.of(label.split(", ", -1));
    supply(
        output, "labels", !label.isEmpty() && labels.size() == members.size() ? labels : members);
    supply(output, "groupMembers", divided(output.get("group")).members());
    supply(output, "kind", "other");
  }

  private static List<String> divideName(JsonObject entry) {
    IndexedName name = divided(entry.get("name"));
    supply(entry, "base", name.base());
    supply(entry, "members", name.members());
    return name.members();
  }

  /** They stored a name only with its dots. */
  private static IndexedName divided(JsonElement dotted) {
    List<String> parts = List.of(dotted.getAsString().split("\\.", -1));
    return new IndexedName(parts.get(0), parts.subList(1, parts.size()));
  }

  private static void supply(JsonObject parent, String field, Object value) {
    if (!parent.has(field)) {
      parent.add(field, GSON.toJsonTree(value));
    }
  }

  private static List<JsonObject> objects(JsonObject parent, String field) {
    return parent.getAsJsonArray(field).asList().stream()
        .map(JsonElement::getAsJsonObject)
        .toList();
  }
}
