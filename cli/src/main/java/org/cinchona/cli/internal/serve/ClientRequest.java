package org.cinchona.cli.internal.serve;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.cinchona.api.Cinchona;
import org.cinchona.api.ModelSource;
import org.cinchona.api.Stored;
import org.cinchona.api.Task;
import org.cinchona.api.internal.options.Command;
import org.cinchona.api.internal.options.Option;
import org.cinchona.api.internal.options.OptionTable;
import org.cinchona.runtime.Progress;

/** One request of a client. Its options are those of the command line. */
final class ClientRequest {
  /** A file that the server cannot write. */
  static final class Unwritable extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Unwritable(String message) {
      super(message);
    }
  }

  private final String command;
  private final String target;
  private final Map<String, List<String>> options = new LinkedHashMap<>();

  ClientRequest(JsonObject request) {
    command = request.get("command").getAsString();
    target = request.has("into") ? request.get("into").getAsString() : "";
    if (request.has("options")) {
      request
          .getAsJsonObject("options")
          .asMap()
          .forEach(
              (name, values) ->
                  options.put(
                      name,
                      values.getAsJsonArray().asList().stream()
                          .map(JsonElement::getAsString)
                          .toList()));
    }
  }

  JsonObject answer(Cinchona cinchona, Supplier<ModelSource> model, Progress progress) {
    if (command.equals(Command.REPORT.toString())) {
      return summary(cinchona.report(Path.of(target), options));
    }
    if (command.equals("check")) {
      return summary(model.get().check());
    }
    List<String> ignored = removeIdleOptions();
    Task task =
        model
            .get()
            .study()
            .onProgress(progress)
            .task(command.equals("rows") ? Command.RUN.toString() : command, options);
    List<String> parquet = options.getOrDefault(OptionTable.PARQUET.name(), List.of());
    JsonObject result;
    if (command.equals("rows")) {
      result = RowFile.write((Task.Runs) task, Path.of(target));
    } else if (!parquet.isEmpty()) {
      result = summary(((Task.Runs) task).writeParquet(parquet.get(0)));
    } else {
      Stored stored = task.storeIn(Path.of(target));
      result = summary(stored.summary());
      result.add("files", new Gson().toJsonTree(stored.files()));
      ignored.addAll(stored.warnings());
    }
    result.add("warnings", new Gson().toJsonTree(ignored));
    return result;
  }

  /** Some options are let pass where they do nothing. Returns a warning for each. */
  private List<String> removeIdleOptions() {
    List<Option<?>> idle =
        switch (command) {
          case "rows" ->
              List.of(
                  OptionTable.PARAM,
                  OptionTable.PARQUET,
                  OptionTable.HISTORIES,
                  OptionTable.FOLLOW);
          case "fit" -> List.of();
          case "sensitivity" ->
              options.getOrDefault("method", List.of()).stream().allMatch("oat"::equals)
                  ? List.of(OptionTable.SAMPLES)
                  : List.of();
          default -> List.of(OptionTable.PARAM);
        };
    List<String> warnings = new ArrayList<>();
    for (Option<?> option : idle) {
      if (options.remove(option.name()) != null) {
        warnings.add("'" + option.name() + "' does nothing in this call");
      }
    }
    return warnings;
  }

  private static JsonObject summary(String text) {
    JsonObject result = new JsonObject();
    result.addProperty("summary", text);
    return result;
  }
}
