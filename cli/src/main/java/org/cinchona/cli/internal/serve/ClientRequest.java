package org.cinchona.cli.internal.serve;

import com.google.gson.Gson;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.cinchona.api.ModelSource;
import org.cinchona.api.Stored;
import org.cinchona.api.Study;
import org.cinchona.api.Task;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.Progress;

/** One request of a client. Its options have the names of the command line's. */
final class ClientRequest {
  /** A command, an option or a value that no call of the API stands for. */
  static final class Unknown extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Unknown(String message) {
      super(message);
    }
  }

  private final String command;
  private final String target;
  private final JsonObject options;
  private final Set<String> known = new TreeSet<>();
  private final ModelSource model;
  private final Progress progress;

  ClientRequest(JsonObject request, ModelSource model, Progress progress) {
    this.model = model;
    this.progress = progress;
    command = request.get("command").getAsString();
    target = request.has("into") ? request.get("into").getAsString() : "";
    options = request.has("options") ? request.getAsJsonObject("options") : new JsonObject();
  }

  JsonObject answer() {
    JsonObject result = new JsonObject();
    if (command.equals("check")) {
      result.addProperty("summary", model.check());
      return result;
    }
    Study study = study();
    Task task =
        switch (command) {
          case "rows", "run" -> runs(study);
          case "fit" -> fit(study);
          case "sweep" ->
              one("table")
                  .map(table -> study.sweep(Path.of(table)))
                  .orElseGet(() -> study.sweep(all("vary")));
          case "sensitivity" -> sensitivity(study);
          case "optimise" -> optimise(study);
          default -> throw new Unknown("there is no command named '" + command + "'");
        };
    for (String name : options.keySet()) {
      if (!known.contains(name)) {
        throw new Unknown(
            "there is no option named '"
                + name
                + "'\n  help: the options are "
                + String.join(", ", known));
      }
    }
    if (command.equals("rows")) {
      return RowFile.write((Task.Runs) task, Path.of(target));
    }
    Stored stored = task.storeIn(Path.of(target));
    result.addProperty("summary", stored.summary());
    result.add("files", new Gson().toJsonTree(stored.files()));
    result.add("warnings", new Gson().toJsonTree(stored.warnings()));
    return result;
  }

  private List<String> all(String name) {
    known.add(name);
    return options.has(name)
        ? options.getAsJsonArray(name).asList().stream().map(JsonElement::getAsString).toList()
        : List.of();
  }

  private Optional<String> one(String name) {
    List<String> values = all(name);
    if (values.size() > 1) {
      throw new Unknown("'" + name + "' takes one value, but has " + values.size());
    }
    return values.stream().findFirst();
  }

  private <T> Optional<T> parsed(String name, String wanted, Function<String, T> parse) {
    try {
      return one(name).map(parse);
    } catch (IllegalArgumentException | ArithmeticException wrong) {
      throw new Unknown("'" + name + "' must be " + wanted + ", but is '" + all(name).get(0) + "'");
    }
  }

  private Optional<Integer> whole(String name) {
    return parsed(name, "a whole number", text -> new BigDecimal(text).intValueExact());
  }

  private <T extends Enum<T>> Optional<T> choice(String name, Class<T> type) {
    String words = Arrays.toString(type.getEnumConstants()).toLowerCase(Locale.ROOT);
    return parsed(
        name, "one of " + words, text -> Enum.valueOf(type, text.toUpperCase(Locale.ROOT)));
  }

  private boolean flag(String name) {
    return one(name).filter(text -> !text.matches("(?i)false|0(\\.0)?")).isPresent();
  }

  private Study study() {
    Study study = model.study().onProgress(progress);
    all("scenario").forEach(study::scenario);
    all("set").forEach(study::set);
    all("param").forEach(study::parameter);
    choice("engine", Engine.class).ifPresent(study::engine);
    whole("runs").ifPresent(study::runs);
    parsed("seed", "a whole number", text -> new BigDecimal(text).longValueExact())
        .ifPresent(study::seed);
    whole("threads").ifPresent(study::threads);
    one("until").ifPresent(study::until);
    one("every").ifPresent(study::every);
    one("by").ifPresent(study::by);
    one("step").ifPresent(study::step);
    parsed("tolerance", "a number", Double::valueOf).ifPresent(study::tolerance);
    return study;
  }

  private Task runs(Study study) {
    Task.Runs task = study.run();
    one("posterior").map(Path::of).ifPresent(task::posterior);
    whole("replicates").ifPresent(task::replicates);
    one("reference").ifPresent(task::reference);
    return flag("uncertainty") ? task.uncertainty() : task;
  }

  private Task fit(Study study) {
    Task.Fitting task =
        choice("method", Study.FitMethod.class).map(study::fit).orElseGet(study::fit);
    whole("chains").or(() -> whole("starts")).ifPresent(task::chains);
    whole("warmup").ifPresent(task::warmup);
    whole("draws").ifPresent(task::draws);
    whole("particles").ifPresent(task::particles);
    whole("generations").ifPresent(task::generations);
    one("hold_out").ifPresent(task::holdOut);
    return flag("resume") ? task.resume() : task;
  }

  private Task sensitivity(Study study) {
    Integer samples = whole("samples").orElse(null);
    return switch (one("method").orElse("oat")) {
      case "oat" -> study.oneAtATime(List.of());
      case "prcc" -> study.prcc(samples);
      case "sobol" -> study.sobol(samples);
      default -> throw new Unknown("'method' must be oat, prcc or sobol");
    };
  }

  private Task optimise(Study study) {
    Optional<String> least = one("minimise");
    Optional<String> most = one("maximise");
    if (least.isPresent() == most.isPresent()) {
      throw new Unknown("give one of 'minimise' and 'maximise', with the name of an output");
    }
    Task.Optimising task =
        least.map(study::minimise).orElseGet(() -> study.maximise(most.orElseThrow()));
    all("vary").forEach(task::vary);
    all("limit").forEach(task::limit);
    one("posterior").map(Path::of).ifPresent(task::posterior);
    whole("replicates").ifPresent(task::replicates);
    if (flag("uncertainty")) {
      task.uncertainty();
    }
    return flag("resume") ? task.resume() : task;
  }
}
