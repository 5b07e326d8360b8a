package org.cinchona.report.internal;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/** Matches shapes to the members in the names of outputs and parameters, for the page's maps. */
final class MapData {
  private static final int MAX_VALUES = 100_000;

  private final Shapes shapes;
  private final Findings findings;

  /** The label of each member that is in any name. */
  private final Map<String, String> labels = new LinkedHashMap<>();

  final MapJoin join;

  private final List<String> parameters;
  private final List<JsonObject> scenarios;

  MapData(Shapes shapes, Findings findings, JsonObject record) throws StoredResultsException {
    this.shapes = shapes;
    this.findings = findings;
    scenarios = Columns.objects(record, "scenarios");
    parameters =
        Columns.objects(record, "parameters").stream()
            .map(parameter -> Columns.text(parameter, "name"))
            .toList();
    for (Columns.Column column : findings.columns.all) {
      List<String> members = column.members();
      List<String> own =
          members.size() == 1
              ? List.of(column.label())
              : Arrays.asList(column.label().split(", ", -1));
      for (int i = 0; i < members.size(); i++) {
        labels.putIfAbsent(
            members.get(i),
            own.size() == members.size() && !own.get(i).isEmpty() ? own.get(i) : members.get(i));
      }
    }
    parameters.forEach(
        name ->
            Arrays.stream(name.split("\\.", -1))
                .skip(1)
                .forEach(member -> labels.putIfAbsent(member, member)));
    join = new MapJoin(shapes, labels);
  }

  JsonObject build() {
    String property = join.property;
    Set<String> matched = join.matched(property);
    JsonObject map = new JsonObject();
    map.addProperty("property", property);
    map.addProperty("box", shapes.box());
    JsonArray drawn = new JsonArray();
    for (Shapes.Shape shape : shapes.all) {
      JsonObject entry = new JsonObject();
      entry.addProperty("name", shape.properties().getOrDefault(property, ""));
      entry.addProperty("member", join.members(property).get(drawn.size()));
      entry.addProperty("path", shapes.path(shape));
      drawn.add(entry);
    }
    map.add("shapes", drawn);
    JsonArray layers = new JsonArray();
    Map<String, Integer> outputs = new LinkedHashMap<>();
    findings.columns.all.forEach(column -> outputs.put(column.name(), outputs.size()));
    addLayers(
        layers,
        outputs.keySet(),
        matched,
        false,
        (scenario, name) ->
            findings
                .finals
                .sample(Columns.text(scenario, "name"), Objects.requireNonNull(outputs.get(name)))
                .mean(),
        (scenario, name) -> {
          Comparison.Estimate change =
              findings.comparison.change(
                  Columns.text(scenario, "name"),
                  findings.reference,
                  Objects.requireNonNull(outputs.get(name)));
          return change.clear()
                  || findings.comparison.basis == Comparison.Basis.ONE_RUN
                  || Double.isNaN(change.mean())
              ? change.mean()
              : 0;
        });
    JsonObject reference =
        scenarios.stream()
            .filter(scenario -> Columns.text(scenario, "name").equals(findings.reference))
            .findFirst()
            .orElseThrow();
    addLayers(
        layers,
        parameters,
        matched,
        true,
        MapData::valueOf,
        (scenario, name) ->
            findings.comparison.resolution.difference(
                valueOf(scenario, name), valueOf(reference, name)));
    map.add("layers", layers);
    JsonArray named = new JsonArray();
    labels.forEach((member, label) -> named.add(PageData.strings(List.of(member, label))));
    map.add("labels", named);
    return map;
  }

  private static double valueOf(JsonObject scenario, String parameter) {
    return scenario.getAsJsonObject("parameters").get(parameter) instanceof JsonPrimitive value
        ? value.getAsDouble()
        : Double.NaN;
  }

  private JsonArray byScenario(
      Collection<String> names,
      ToDoubleBiFunction<JsonObject, String> value,
      UnaryOperator<double[]> shown) {
    JsonArray byScenario = new JsonArray();
    for (JsonObject scenario : scenarios) {
      JsonArray own = new JsonArray();
      Arrays.stream(
              shown.apply(
                  names.stream()
                      .mapToDouble(name -> value.applyAsDouble(scenario, name))
                      .toArray()))
          .forEach(number -> own.add(Double.isFinite(number) ? Double.valueOf(number) : null));
      byScenario.add(own);
    }
    return byScenario;
  }

  /** A layer is the names that differ in one member alone, if any of those has a shape. */
  private void addLayers(
      JsonArray layers,
      Collection<String> names,
      Set<String> matched,
      boolean isParameter,
      ToDoubleBiFunction<JsonObject, String> value,
      ToDoubleBiFunction<JsonObject, String> change) {
    Map<List<String>, Map<String, String>> found = new LinkedHashMap<>();
    for (String name : names) {
      List<String> parts = List.of(name.split("\\.", -1));
      for (int i = 1; i < parts.size(); i++) {
        List<String> layer = new ArrayList<>(parts);
        layer.set(i, "");
        found.computeIfAbsent(layer, key -> new LinkedHashMap<>()).put(parts.get(i), name);
      }
    }
    long values = 0;
    for (Map.Entry<List<String>, Map<String, String>> layer : found.entrySet()) {
      Map<String, String> members = layer.getValue();
      if (values < MAX_VALUES && members.keySet().stream().anyMatch(matched::contains)) {
        values += (long) members.size() * (scenarios.size() + 1);
        JsonObject entry = new JsonObject();
        entry.addProperty(
            "name",
            layer.getKey().stream()
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(".")));
        entry.addProperty("first", members.values().iterator().next());
        entry.addProperty("parameter", isParameter);
        entry.add("members", PageData.strings(List.copyOf(members.keySet())));
        entry.add(
            "values", byScenario(members.values(), value, findings.comparison.resolution::tied));
        entry.add("changes", byScenario(members.values(), change, own -> own));
        layers.add(entry);
      }
    }
  }
}
