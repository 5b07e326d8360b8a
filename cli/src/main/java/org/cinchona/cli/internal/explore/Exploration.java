package org.cinchona.cli.internal.explore;

import com.google.gson.Gson;
import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.api.Cinchona;
import org.cinchona.api.CinchonaException;
import org.cinchona.api.ModelSource;
import org.cinchona.api.Place;
import org.cinchona.api.Problem;
import org.cinchona.api.Study;
import org.cinchona.runtime.Engine;

/** What the page asks of its model: a description, runs at some settings, and a saved scenario. */
final class Exploration {
  private static final int RUNS = 50;
  private static final int RUNS_IN_A_REPLY = 5;
  private static final int MAX_POINTS = 200;
  private static final int MAX_OUTPUTS = 24;

  private final Cinchona cinchona;
  private final String path;
  private final ModelSource model;
  private volatile List<String> files;

  Exploration(Cinchona cinchona, String path) {
    this.cinchona = cinchona.onWarning(shownOnThePage -> {});
    this.path = path;
    model = this.cinchona.load(path);
    files = List.of(path);
  }

  /** Returns a text that changes when the model's file, an import or a table does. */
  String version() {
    return files.stream()
        .map(File::new)
        .map(file -> file.lastModified() + ":" + file.length())
        .collect(Collectors.joining(" "));
  }

  private void watch(Stream<String> more) {
    files = Stream.concat(files.stream(), more).distinct().toList();
  }

  JsonObject describe() {
    List<Problem> problems = model.problems(true);
    watch(model.symbols().stream().map(symbol -> symbol.declared().file()));
    watch(problems.stream().map(problem -> problem.place().file()));
    JsonObject reply = new JsonObject();

    JsonArray shown = new JsonArray();
    for (Problem problem : problems) {
      JsonObject entry = new Gson().toJsonTree(problem).getAsJsonObject();
      entry.addProperty("text", lineOf(problem.place()));
      shown.add(entry);
    }
    reply.add("problems", shown);
    if (problems.stream().allMatch(Problem::isWarning)) {
      JsonObject record = described(model.study());
      reply.add("record", record);
      watch(
          record.getAsJsonArray("inputs").asList().stream()
              .map(input -> input.getAsJsonObject().get("file").getAsString())
              .filter(name -> !name.startsWith("library:") && !path.startsWith("library:"))
              .map(name -> Path.of(path).resolveSibling(name).toString()));
      reply.addProperty(
          "drawn", firstScenario(model.study().engine(Engine.ODE)).get("chance").getAsBoolean());
    }
    reply.addProperty("version", version());
    return reply;
  }

  private String lineOf(Place place) {
    try {
      return cinchona
          .load(place.file())
          .text()
          .lines()
          .skip(Math.max(0, place.line() - 1))
          .findFirst()
          .orElse("");
    } catch (CinchonaException unreadable) {
      return "";
    }
  }

  private Study study(JsonObject request) {
    Study study = model.study().scenario(request.get("scenario").getAsString());
    request
        .getAsJsonObject("set")
        .asMap()
        .forEach((name, value) -> study.set(name + "=" + value.getAsString()));
    return study;
  }

  /** Replies with the mean field, or with the model's own runs a few at a time. */
  void run(JsonObject request, boolean byChance, Consumer<JsonObject> reply) {
    Study study = byChance ? study(request).runs(RUNS) : study(request).engine(Engine.ODE).runs(1);
    List<String> outputs =
        request.getAsJsonArray("outputs").asList().stream()
            .limit(MAX_OUTPUTS)
            .map(JsonElement::getAsString)
            .toList();
    int stride = request.get("rows").getAsInt() / MAX_POINTS + 1;
    List<JsonObject> waiting = new ArrayList<>();
    study
        .run()
        .forEach(
            rows -> {
              waiting.add(Thinning.of(rows, outputs, stride));
              if (!byChance || waiting.size() == RUNS_IN_A_REPLY) {
                JsonObject message = new JsonObject();
                message.add("runs", new Gson().toJsonTree(waiting));
                waiting.clear();
                reply.accept(message);
              }
            });
  }

  /** Returns each parameter's value at some settings, since others are computed or calibrated. */
  JsonObject values(JsonObject request) {
    return firstScenario(study(request));
  }

  /** Writes the settings as a scenario, in a new file beside the model that imports it. */
  JsonObject save(JsonObject request) {
    String name = request.get("name").getAsString();
    if (!name.matches("\\p{L}[\\p{L}\\p{N}_]{0,60}")) {
      return reply(
          "error", "Name the scenario with letters, digits and _, starting with a letter.");
    }
    boolean inLibrary = path.startsWith("library:");
    Path file = inLibrary ? Path.of(name + ".cin") : Path.of(path).resolveSibling(name + ".cin");
    String imported = inLibrary ? path : String.valueOf(Path.of(path).getFileName());
    String base = request.get("scenario").getAsString();
    boolean declared =
        model.symbols().stream()
            .anyMatch(symbol -> symbol.kind().equals("scenario") && symbol.name().equals(base));
    StringBuilder text =
        new StringBuilder(
            "import \"" + imported.replace("\\", "\\\\").replace("\"", "\\\"") + "\"\n\n");
    boolean implicit = !declared && base.equals("default");
    // The model's own values stay as a scenario to compare against.
    text.append(implicit ? "scenario default {}\n" : "")
        .append("scenario ")
        .append(name)
        .append(implicit ? "" : " extends " + written(base))
        .append(" {\n");
    JsonObject changed = request.getAsJsonObject("set");
    for (JsonElement element : described(study(request)).getAsJsonArray("parameters")) {
      JsonObject parameter = element.getAsJsonObject();
      JsonElement value = changed.get(parameter.get("name").getAsString());
      if (value != null) {
        List<String> members =
            parameter.getAsJsonArray("members").asList().stream()
                .map(member -> written(member.getAsString()))
                .toList();
        text.append("  ")
            .append(written(parameter.get("base").getAsString()))
            .append(members.isEmpty() ? "" : members)
            .append(" = ")
            .append(value.getAsString())
            .append('\n');
      }
    }
    text.append("}\n");
    if (!valuesOf(cinchona.load(file.toString(), text.toString()).study().scenario(name))
        .equals(valuesOf(study(request)))) {
      return reply(
          "error",
          "A scenario would not give these same values, as where they change a calibration. Use"
              + " --set instead.");
    }
    try {
      Files.writeString(file, text, StandardOpenOption.CREATE_NEW);
    } catch (FileAlreadyExistsException taken) {
      return reply("error", file + " is there already. Choose another name.");
    } catch (IOException unwritable) {
      throw new UncheckedIOException(unwritable);
    }
    return reply("saved", file.toString());
  }

  private static JsonElement valuesOf(Study study) {
    return firstScenario(study).get("parameters");
  }

  private static JsonObject described(Study study) {
    return JsonParser.parseString(study.run().describe()).getAsJsonObject();
  }

  private static JsonObject firstScenario(Study study) {
    return described(study).getAsJsonArray("scenarios").get(0).getAsJsonObject();
  }

  private static String written(String name) {
    return name.matches("\\p{L}[\\p{L}\\p{N}_]*|\\d+") ? name : "`" + name + "`";
  }

  private static JsonObject reply(String key, String text) {
    JsonObject reply = new JsonObject();
    reply.addProperty(key, text);
    return reply;
  }
}
