package org.cinchona.report.internal;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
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
import java.util.stream.IntStream;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.report.internal.stored.StoredResultsException;
import org.cinchona.runtime.internal.model.IndexedName;

/** Matches shapes to the members in the names of outputs and parameters, for the page's maps. */
final class MapData {
  private static final int MAX_VALUES = 100_000;

  private final Shapes shapes;
  private final Findings findings;

  /** The label of each member that is in any name. */
  private final Map<String, String> labels = new LinkedHashMap<>();

  final MapJoin join;

  private final List<IndexedName> parameters;
  private final List<RunRecord.Scenario> scenarios;

  MapData(Shapes shapes, Findings findings, RunRecord record) throws StoredResultsException {
    this.shapes = shapes;
    this.findings = findings;
    scenarios = record.scenarios();
    parameters = record.description().parameters().stream().map(RunRecord.Parameter::id).toList();
    for (RunRecord.Output column : findings.columns.all) {
      IntStream.range(0, column.members().size())
          .forEach(i -> labels.putIfAbsent(column.members().get(i), column.labels().get(i)));
    }
    parameters.forEach(
        name -> name.members().forEach(member -> labels.putIfAbsent(member, member)));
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
    Map<IndexedName, Integer> outputs = new LinkedHashMap<>();
    findings.columns.all.forEach(column -> outputs.put(column.id(), outputs.size()));
    addLayers(
        layers,
        outputs.keySet(),
        matched,
        false,
        (scenario, name) ->
            findings
                .finals
                .sample(scenario.name(), Objects.requireNonNull(outputs.get(name)))
                .mean(),
        (scenario, name) -> {
          Comparison.Estimate change =
              findings.comparison.change(
                  scenario.name(), findings.reference, Objects.requireNonNull(outputs.get(name)));
          return change.clear()
                  || findings.comparison.basis == Comparison.Basis.ONE_RUN
                  || Double.isNaN(change.mean())
              ? change.mean()
              : 0;
        });
    RunRecord.Scenario reference =
        scenarios.stream()
            .filter(scenario -> scenario.name().equals(findings.reference))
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

  private static double valueOf(RunRecord.Scenario scenario, IndexedName parameter) {
    return scenario.parameters().getOrDefault(parameter.toString(), Double.NaN);
  }

  private JsonArray byScenario(
      Collection<IndexedName> names,
      ToDoubleBiFunction<RunRecord.Scenario, IndexedName> value,
      UnaryOperator<double[]> shown) {
    JsonArray byScenario = new JsonArray();
    for (RunRecord.Scenario scenario : scenarios) {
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

  /** A name less the member at one place. */
  private record Layer(IndexedName rest, int place) {}

  /** A layer is the names that differ in one member alone, if any of those has a shape. */
  private void addLayers(
      JsonArray layers,
      Collection<IndexedName> names,
      Set<String> matched,
      boolean isParameter,
      ToDoubleBiFunction<RunRecord.Scenario, IndexedName> value,
      ToDoubleBiFunction<RunRecord.Scenario, IndexedName> change) {
    Map<Layer, Map<String, IndexedName>> found = new LinkedHashMap<>();
    for (IndexedName name : names) {
      for (int i = 0; i < name.members().size(); i++) {
        List<String> rest = new ArrayList<>(name.members());
        String member = rest.remove(i);
        found
            .computeIfAbsent(
                new Layer(new IndexedName(name.base(), rest), i), key -> new LinkedHashMap<>())
            .put(member, name);
      }
    }
    long values = 0;
    for (Map.Entry<Layer, Map<String, IndexedName>> layer : found.entrySet()) {
      Map<String, IndexedName> members = layer.getValue();
      if (values < MAX_VALUES && members.keySet().stream().anyMatch(matched::contains)) {
        values += (long) members.size() * (scenarios.size() + 1);
        JsonObject entry = new JsonObject();
        entry.addProperty("name", layer.getKey().rest().toString());
        entry.addProperty("first", members.values().iterator().next().toString());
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
