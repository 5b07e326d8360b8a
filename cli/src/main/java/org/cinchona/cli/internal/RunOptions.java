package org.cinchona.cli.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.grammar.internal.Spelling;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.internal.model.Blueprint;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.run.Request;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of every command that runs a model. */
final class RunOptions {
  private static final int MAX_THREADS = 1024;

  @Mixin ModelArgument model = new ModelArgument();

  @Option(
      names = "--scenario",
      paramLabel = "NAME",
      description = "A scenario to run; may be repeated. Default: all.")
  List<String> scenarios = new ArrayList<>();

  @Option(
      names = "--engine",
      paramLabel = "leap|exact|ode",
      description = "Default: the model's, or leap.")
  @Nullable Engine engine;

  @Option(
      names = "--runs",
      paramLabel = "N",
      description = "Runs of each scenario. Default: the model's, or 1.")
  @Nullable Integer runs;

  @Option(names = "--seed", paramLabel = "N", description = "Default: the model's, or 1.")
  @Nullable Long seed;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Default: all cores. It changes no result.")
  @Nullable Integer threads;

  @Option(
      names = "--spark",
      paramLabel = "MASTER",
      description = "Work on Apache Spark, such as 'local[2]'. It changes no result.")
  @Nullable String spark;

  @Option(
      names = "--until",
      paramLabel = "T",
      description = "The end, such as 10years. A bare number is a value of the time column.")
  @Nullable String until;

  @Option(
      names = "--every",
      paramLabel = "T",
      description = "The time between rows. Default: the model's, or a day.")
  @Nullable String every;

  @Option(
      names = "--step",
      paramLabel = "T",
      description = "A cap on the engine's steps. None is needed.")
  @Nullable String step;

  @Option(
      names = "--set",
      paramLabel = "NAME[.MEMBER]=VALUE",
      description =
          "A parameter's value, such as bite_rate=0.3/day; may be repeated. It applies after the"
              + " scenario.")
  List<String> settings = new ArrayList<>();

  @Option(
      names = "--out",
      paramLabel = "DIR|-",
      description =
          "The folder for results, or - for the main table alone on standard output. Default:"
              + " results/<model>.")
  @Nullable String out;

  /** A fit takes the first scenario alone, and may end with its data. */
  boolean fitting;

  /** Refuses what is wrong whatever the model, before the model is compiled. */
  void validate() {
    if (runs != null && runs < 1) {
      throw new WrongCall("--runs must be at least 1, but is " + runs, "give a number such as 100");
    }
    if (threads != null && (threads < 1 || threads > MAX_THREADS)) {
      throw new WrongCall(
          "--threads must be from 1 to " + MAX_THREADS + ", but is " + threads,
          "leave it out to use all cores");
    }
    if (out != null && out.isBlank()) {
      throw new WrongCall("--out is empty", "name a folder, or - for standard output");
    }
    settings.stream()
        .filter(setting -> setting.indexOf('=') < 1)
        .findFirst()
        .ifPresent(
            setting -> {
              throw new WrongCall(
                  "--set needs a name and a value, but has '" + setting + "'",
                  "write --set NAME=VALUE");
            });
  }

  boolean toStandardOutput() {
    return "-".equals(out);
  }

  Path folder(Blueprint blueprint) {
    return out != null ? Path.of(out) : Path.of("results", blueprint.name());
  }

  /** Returns a request for each chosen scenario. */
  List<Request> requests(LinkedModel linked) {
    Request request = new Request(linked);
    request.engine = engine;
    request.runs = runs;
    request.seed = seed;
    request.threads = threads != null ? threads : request.threads;
    request.until =
        until == null
            ? null
            : Quantities.duration("--until", until, true, linked.blueprint().defaults());
    request.every =
        every == null
            ? null
            : Quantities.duration("--every", every, false, linked.blueprint().defaults());
    request.step =
        step == null
            ? null
            : Quantities.duration("--step", step, false, linked.blueprint().defaults());
    if (request.lacksEnd()
        && fitting
        && (linked.blueprint().distances().length == 0 || Fit.lastTime(linked.blueprint()) > 0)) {
      request.until = Fit.lastTime(linked.blueprint());
    }
    if (request.lacksEnd()) {
      throw new WrongCall(
          model.path + " does not say how long to run",
          "give --until, or add 'simulate { until = ... }' to the model");
    }
    for (String setting : settings) {
      int equals = setting.indexOf('=');
      for (int parameter :
          Quantities.parameters(linked.blueprint(), "--set", setting.substring(0, equals))) {
        request.settings.put(
            parameter,
            Quantities.valueOf(
                linked.blueprint(), parameter, "--set", setting.substring(equals + 1).strip()));
      }
    }
    List<String> known =
        linked.blueprint().scenarios().stream().map(Blueprint.Variant::name).toList();
    return (!scenarios.isEmpty() ? scenarios : fitting ? known.subList(0, 1) : known)
        .stream()
            .distinct()
            .map(
                name -> {
                  Request one = request.copy();
                  one.scenario = scenarioNumber(known, name);
                  return one;
                })
            .toList();
  }

  static int scenarioNumber(List<String> known, String name) {
    if (!known.contains(name)) {
      throw new WrongCall(
          "there is no scenario named '" + name + "'",
          Spelling.suggest(name, known, "the scenarios are " + String.join(", ", known)));
    }
    return known.indexOf(name);
  }

  /** Returns the arguments that decide the results, so not the threads or the folder. */
  List<String> arguments(String command) {
    List<String> words = new ArrayList<>(List.of(command, model.path));
    scenarios.forEach(name -> add(words, "--scenario", name));
    add(words, "--engine", engine);
    add(words, "--runs", runs);
    add(words, "--seed", seed);
    add(words, "--until", until);
    add(words, "--every", every);
    add(words, "--step", step);
    settings.forEach(setting -> add(words, "--set", setting));
    return words;
  }

  static void add(List<String> words, String option, @Nullable Object value) {
    if (value != null) {
      words.addAll(List.of(option, value.toString()));
    }
  }
}
