package org.cinchona.cli.internal.output;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.function.BiConsumer;
import org.cinchona.cli.internal.load.Build;
import org.cinchona.runtime.internal.Version;
import org.cinchona.runtime.internal.model.Blueprint;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.run.Setup;
import org.jspecify.annotations.Nullable;

/** The format of run.json: all that is needed to repeat a command. */
public final class RunRecord {
  /** Changes only when a reader of an older file would go wrong. */
  public static final int FORMAT = 1;

  private RunRecord() {}

  /**
   * Describes what was run. {@code arguments} are the command's, less those that change nothing.
   */
  public static JsonObject of(List<String> arguments, Build build, List<Setup> setups) {
    JsonObject record = new JsonObject();
    record.addProperty("format", FORMAT);
    record.addProperty("version", Version.CURRENT);
    record.addProperty(
        "java", System.getProperty("java.version") + " " + System.getProperty("os.arch"));
    Blueprint model = setups.get(0).model().blueprint();
    record.addProperty("model", model.name());
    record.add("arguments", array(arguments, (json, argument) -> json.add(argument)));
    record.addProperty("seed", setups.get(0).options().seed());
    record.add(
        "inputs",
        array(
            build.inputs(),
            (json, input) -> {
              JsonObject entry = new JsonObject();
              entry.addProperty("file", input.portableName());
              entry.addProperty("sha256", input.sha256());
              json.add(entry);
            }));
    record.add("scenarios", array(setups, (json, setup) -> json.add(scenario(setup))));
    return record;
  }

  private static JsonObject scenario(Setup setup) {
    JsonObject entry = new JsonObject();
    Options options = setup.options();
    entry.addProperty("name", setup.scenarioName());
    entry.addProperty("engine", options.engine().toString());
    entry.addProperty("runs", options.runs());
    entry.addProperty("until", options.until());
    entry.addProperty("every", options.every());
    entry.addProperty("step", finite(options.step()));
    JsonObject values = new JsonObject();
    List<Blueprint.Setting> parameters = setup.model().blueprint().parameters();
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
      out.write(
          new GsonBuilder()
                  .setPrettyPrinting()
                  .serializeNulls()
                  .disableHtmlEscaping()
                  .create()
                  .toJson(record)
              + "\n");
    }
  }
}
