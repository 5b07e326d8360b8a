package org.cinchona.report.internal;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.cinchona.analysis.internal.Resolution;
import org.cinchona.analysis.internal.Uncertainty;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.runtime.internal.Version;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Unit;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.statistics.Sample;
import org.jspecify.annotations.Nullable;

/** The format of run.json: all that is needed to repeat a command. */
public final class RunRecord {
  /** Changes only when a reader of an older file would go wrong. */
  public static final int FORMAT = 1;

  private RunRecord() {}

  /**
   * Describes what was run. {@code arguments} are the command's, less those that change nothing.
   */
  public static JsonObject of(
      List<String> arguments, Map<String, String> inputs, List<Setup> setups, String reference) {
    JsonObject record = new JsonObject();
    record.addProperty("format", FORMAT);
    record.addProperty("version", Version.CURRENT);
    record.addProperty(
        "java", System.getProperty("java.version") + " " + System.getProperty("os.arch"));
    ModelTables model = setups.get(0).model().tables();
    record.addProperty("model", model.name());
    record.add("arguments", array(arguments, (json, argument) -> json.add(argument)));
    record.addProperty("seed", setups.get(0).options().seed());
    record.add(
        "inputs",
        array(
            List.copyOf(inputs.entrySet()),
            (json, input) -> {
              JsonObject entry = new JsonObject();
              entry.addProperty("file", input.getKey());
              entry.addProperty("sha256", input.getValue());
              json.add(entry);
            }));
    record.add("scenarios", array(setups, (json, setup) -> json.add(scenario(setup))));
    record.addProperty("reference", reference);
    Double tolerance = setups.get(0).request().tolerance;
    if (tolerance != null) {
      record.addProperty("tolerance", tolerance);
    }
    describe(setups.get(0), record);
    return record;
  }

  /** Adds what the results must be read with. */
  public static void addCautions(JsonObject record, List<String> cautions) {
    if (!cautions.isEmpty()) {
      record.add("cautions", PageData.strings(cautions));
    }
  }

  static List<String> cautions(JsonObject record) {
    return record.has("cautions")
        ? record.getAsJsonArray("cautions").asList().stream().map(JsonElement::getAsString).toList()
        : List.of();
  }

  /**
   * Gives each parameter its median in the draws. Under "drawn" go the ends of the middle 95% of
   * each that varies, and under "undrawn" the values that the medians replace.
   */
  public static void addDraws(JsonObject record, Uncertainty draws) {
    List<JsonObject> scenarios = Columns.objects(record, "scenarios");
    for (int scenario = 0; scenario < scenarios.size(); scenario++) {
      JsonObject values = scenarios.get(scenario).getAsJsonObject("parameters");
      JsonObject drawn = new JsonObject();
      JsonObject undrawn = new JsonObject();
      List<String> names = List.copyOf(values.keySet());
      for (int i = 0; i < names.size(); i++) {
        Sample used = draws.used(scenario, i);
        JsonElement declared = values.get(names.get(i));
        values.addProperty(names.get(i), finite(used.quantile(0.5)));
        if (!declared.equals(values.get(names.get(i)))) {
          undrawn.add(names.get(i), declared);
        }
        if (used.ranked(0) < used.ranked(used.size() - 1)) {
          drawn.add(
              names.get(i),
              array(
                  List.of(0.025, 0.975), (json, share) -> json.add(finite(used.quantile(share)))));
        }
      }
      scenarios.get(scenario).add("drawn", drawn);
      scenarios.get(scenario).add("undrawn", undrawn);
    }
  }

  /** Returns a scenario's values as they are with nothing drawn. */
  static JsonObject undrawn(JsonObject scenario) {
    JsonObject values = scenario.getAsJsonObject("parameters").deepCopy();
    if (scenario.has("undrawn")) {
      scenario.getAsJsonObject("undrawn").asMap().forEach(values::add);
    }
    return values;
  }

  static Resolution resolution(JsonObject record) {
    return Resolution.of(record.has("tolerance") ? record.get("tolerance").getAsDouble() : null);
  }

  /** Adds what a report says of a fit. */
  public static void addFit(JsonObject record, int chains, Fit.Result result) {
    JsonObject fit = new JsonObject();
    fit.addProperty("method", result.method().toString());
    fit.addProperty("choice", result.choice());
    JsonObject verdict = new JsonObject();
    verdict.addProperty("trust", result.verdict().trust().name().toLowerCase(Locale.ROOT));
    verdict.addProperty("sentence", result.verdict().sentence());
    verdict.add("reasons", array(result.verdict().reasons(), (json, reason) -> json.add(reason)));
    verdict.addProperty("evidence", result.verdict().evidence());
    fit.add("verdict", verdict);
    fit.addProperty("chains", chains);
    fit.addProperty("account", result.account());
    fit.add("warnings", array(result.warnings(), (json, warning) -> json.add(warning)));
    record.add("fit", fit);
  }

  /** Adds what a report says of a plan. {@code present} holds the measures without it. */
  public static void addPlan(
      JsonObject record,
      String verdict,
      List<String> measures,
      double[] present,
      List<String> warnings,
      ModelTables model) {
    JsonObject plan = new JsonObject();
    // A parameter with 'per' is in its own unit in plan.csv, and in days everywhere else.
    JsonObject scales = new JsonObject();
    model.parameters().stream()
        .filter(ModelTables.Parameter::plain)
        .forEach(parameter -> scales.addProperty(parameter.name(), parameter.scale()));
    plan.add("scales", scales);
    plan.addProperty("verdict", verdict);
    plan.add("measures", array(measures, (json, name) -> json.add(name)));
    plan.add(
        "present",
        array(Arrays.stream(present).boxed().toList(), (json, value) -> json.add(finite(value))));
    plan.add("warnings", array(warnings, (json, warning) -> json.add(warning)));
    record.add("plan", plan);
  }

  /** Adds what a report says of the model, so that it can be drawn again without the model. */
  private static void describe(Setup setup, JsonObject record) {
    ModelTables model = setup.model().tables();
    record.addProperty("doc", model.doc());
    record.addProperty("units", model.checksUnits());
    JsonObject time = new JsonObject();
    time.addProperty("unit", setup.model().axis().unit());
    time.addProperty("first", setup.model().axis().first());
    time.addProperty("days", setup.model().axis().days());
    time.addProperty("origin", setup.model().axis().origin());
    record.add("time", time);
    record.add("goals", goals(model.defaults().goals()));
    record.add(
        "outputs",
        array(
            model.outputs(),
            (json, output) -> {
              JsonObject entry = named(output.name(), output.doc(), output.unit());
              entry.addProperty("label", output.label());
              entry.addProperty("group", output.group());
              entry.addProperty("kind", output.kind().name().toLowerCase(Locale.ROOT));
              if (output.whole()) {
                entry.addProperty("outcome", true);
              }
              json.add(entry);
            }));
    record.add("parameters", parameters(setup));
    record.add(
        "diagrams",
        array(
            Recorder.shownDiagrams(model),
            (json, diagram) -> {
              JsonObject entry = new JsonObject();
              entry.addProperty("name", diagram.name());
              entry.add("states", array(diagram.states(), (names, state) -> names.add(state)));
              entry.add(
                  "arrows",
                  array(
                      diagram.arrows(),
                      (arrows, arrow) -> {
                        JsonObject ends = new JsonObject();
                        ends.addProperty("from", arrow.from());
                        ends.addProperty("to", arrow.to());
                        ends.addProperty("name", arrow.name());
                        arrows.add(ends);
                      }));
              json.add(entry);
            }));
  }

  private static JsonArray parameters(Setup setup) {
    ModelTables model = setup.model().tables();
    JsonArray parameters =
        array(
            model.parameters(),
            (json, parameter) ->
                json.add(named(parameter.name(), parameter.doc(), parameter.unit())));
    model
        .priors()
        .forEach(
            prior ->
                parameters
                    .get(prior.parameter())
                    .getAsJsonObject()
                    .addProperty(
                        "distribution",
                        prior
                                .distribution()
                                .write(
                                    Arrays.stream(prior.arguments())
                                        .mapToDouble(setup::fixed)
                                        .toArray())
                            + movingWith(model, prior.arguments())));
    for (int i = 0; i < parameters.size(); i++) {
      if (model.parameters().get(i).plain()) {
        parameters.get(i).getAsJsonObject().addProperty("scale", model.parameters().get(i).scale());
      }
    }
    for (ModelTables.Bound bound : model.bounds()) {
      int parameter = bound.value() - model.slots().firstParameter();
      if (parameter >= 0 && parameter < parameters.size()) {
        parameters
            .get(parameter)
            .getAsJsonObject()
            .add(
                "range",
                array(
                    List.of(bound.low(), bound.high()),
                    (json, slot) -> json.add(finite(setup.fixed(slot)))));
      }
    }
    return parameters;
  }

  /** A pooled value's distribution is another in each draw. */
  private static String movingWith(ModelTables model, int[] arguments) {
    BitSet roots = new BitSet();
    Arrays.stream(arguments).forEach(roots::set);
    BitSet read = model.slots().withInputs(roots);
    String names =
        model.priors().stream()
            .filter(other -> read.get(model.slots().firstParameter() + other.parameter()))
            .map(other -> model.parameters().get(other.parameter()).name())
            .collect(Collectors.joining(", "));
    return names.isEmpty() ? "" : " at first, and moving with " + names;
  }

  private static JsonObject goals(ModelTables.Goals goals) {
    JsonObject entry = new JsonObject();
    entry.add(
        "ranked",
        array(
            goals.ranked(),
            (json, goal) -> {
              JsonObject one = new JsonObject();
              one.addProperty("output", goal.output());
              one.addProperty("minimised", goal.minimised());
              json.add(one);
            }));
    entry.addProperty("headcount", goals.headcount());
    entry.addProperty("cost", goals.cost());
    return entry;
  }

  private static JsonObject named(String name, String doc, Unit unit) {
    JsonObject entry = new JsonObject();
    entry.addProperty("name", name);
    entry.addProperty("doc", doc);
    entry.addProperty("unit", unit.isOfTime() ? finite(unit.time()) : null);
    if (!unit.isOfTime()) {
      entry.addProperty("dimension", unit.write());
    }
    return entry;
  }

  private static JsonObject scenario(Setup setup) {
    JsonObject entry = new JsonObject();
    Options options = setup.options();
    entry.addProperty("name", setup.scenarioName());
    entry.addProperty("engine", options.engine().toString());
    entry.addProperty(
        "doc",
        setup.model().tables().scenarios().stream()
            .filter(scenario -> scenario.name().equals(setup.scenarioName()))
            .map(ModelTables.Scenario::doc)
            .findFirst()
            .orElse(""));
    entry.addProperty("chance", setup.request().hasChance());
    entry.addProperty("runs", options.runs());
    entry.addProperty("until", options.until());
    entry.addProperty("every", options.every());
    if (options.calendar() != null) {
      entry.addProperty("by", options.by().toString());
    }
    entry.addProperty("rows", options.times().length);
    entry.addProperty("step", finite(options.step()));
    JsonObject values = new JsonObject();
    List<ModelTables.Parameter> parameters = setup.model().tables().parameters();
    for (int i = 0; i < parameters.size(); i++) {
      values.addProperty(parameters.get(i).name(), finite(setup.parameter(i)));
    }
    entry.add("parameters", values);
    return entry;
  }

  private static @Nullable Double finite(double value) {
    return Double.isFinite(value) ? value : null;
  }

  private static <T> JsonArray array(List<T> items, BiConsumer<JsonArray, T> adder) {
    JsonArray array = new JsonArray();
    items.forEach(item -> adder.accept(array, item));
    return array;
  }

  public static void write(JsonObject record, Staging staging) throws IOException {
    try (Writer out = staging.writer("run.json")) {
      out.write(text(record));
    }
  }

  public static String text(JsonObject record) {
    return new GsonBuilder()
            .setPrettyPrinting()
            .serializeNulls()
            .disableHtmlEscaping()
            .create()
            .toJson(record)
        + "\n";
  }
}
