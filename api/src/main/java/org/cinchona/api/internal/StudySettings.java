package org.cinchona.api.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.grammar.internal.Spelling;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.request.ProgressListener;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.time.RowPeriod;
import org.jspecify.annotations.Nullable;

/**
 * The settings of all work that runs a model, as they were given. What is left open is the model's.
 */
public final class StudySettings {
  private static final int MAX_THREADS = 1024;

  public final ModelFiles model;
  public final List<String> scenarios = new ArrayList<>();

  /** Each is NAME=VALUE. */
  public final List<String> settings = new ArrayList<>();

  /** Those to analyse or to fit; none for all. */
  public final List<String> parameters = new ArrayList<>();

  public @Nullable EngineKind engine;
  public @Nullable Integer runs;
  public @Nullable Long seed;
  public @Nullable Integer threads;
  public @Nullable String spark;
  public @Nullable String until;
  public @Nullable String every;
  public @Nullable Double tolerance;
  public @Nullable String by;
  public @Nullable String step;
  public ProgressListener progress = (done, total) -> {};

  public StudySettings(ModelFiles model) {
    this.model = model;
  }

  /** Refuses what is wrong whatever the model, before the model is compiled. */
  void validate() {
    if (runs != null && runs < 1) {
      throw new BadRequest(
          "--runs must be at least 1, but is " + runs, "give a number such as 100");
    }
    if (tolerance != null && !(tolerance >= 1e-13 && tolerance <= 1e-2)) {
      throw new BadRequest(
          "--tolerance must be from 1e-13 to 0.01, but is " + tolerance,
          "give a relative error such as 1e-6");
    }
    if (by != null && (every != null || !by.matches("(?i)week|month|quarter|year"))) {
      throw every != null
          ? new BadRequest("both --every and --by say where the rows fall", "leave out one of them")
          : new BadRequest("--by cannot be '" + by + "'", "write week, month, quarter or year");
    }
    if (threads != null && (threads < 1 || threads > MAX_THREADS)) {
      throw new BadRequest(
          "--threads must be from 1 to " + MAX_THREADS + ", but is " + threads,
          "leave it out to use all cores");
    }

    settings.stream()
        .filter(setting -> setting.indexOf('=') < 1)
        .findFirst()
        .ifPresent(
            setting -> {
              throw new BadRequest(
                  "--set needs a name and a value, but has '" + setting + "'",
                  "write --set NAME=VALUE");
            });
  }

  /** Returns a request for each chosen scenario. A fit may end with its data. */
  List<Request> requests(LinkedModel linked, boolean fitting, boolean single) {
    Request request = new Request(linked);
    request.progress = progress;
    request.engine = engine;
    request.runs = runs;
    request.tolerance = tolerance;
    if (tolerance != null
        && (linked.eventTables().steps().fixed()
            || (!fitting && request.chosenEngine() != EngineKind.ODE))) {
      throw new BadRequest(
          "--tolerance is for the ode engine, in a model without fixed steps",
          "leave it out, or give --engine ode");
    }
    request.seed = seed;
    request.threads = threads != null ? threads : request.threads;
    request.until =
        until == null
            ? null
            : Quantities.duration("--until", until, true, linked.tables().defaults());
    request.every =
        every == null
            ? null
            : Quantities.duration("--every", every, false, linked.tables().defaults());
    request.by = by == null ? null : RowPeriod.valueOf(by.toUpperCase(Locale.ROOT));
    if (by != null && linked.axis().origin() == 0) {
      throw new BadRequest(
          "--by needs a calendar, and " + model.location() + " has none",
          "add 'simulate { from = 2021-01-01 }' to the model, or give --every");
    }
    request.step =
        step == null
            ? null
            : Quantities.duration("--step", step, false, linked.tables().defaults());
    if (request.lacksEnd()
        && fitting
        && (linked.tables().distances().length == 0 || Fit.lastTime(linked.tables()) > 0)) {
      request.until = Fit.lastTime(linked.tables());
    }
    if (request.lacksEnd()) {
      throw new BadRequest(
          model.location().toString() + " does not say how long to run",
          "give --until, or add 'simulate { until = ... }' to the model");
    }
    for (String setting : settings) {
      int equals = setting.indexOf('=');
      for (int parameter :
          Quantities.parameters(linked.tables(), "--set", setting.substring(0, equals))) {
        request.settings.put(
            parameter,
            Quantities.valueOf(
                linked.tables(), parameter, "--set", setting.substring(equals + 1).strip()));
      }
    }
    List<String> known =
        linked.tables().scenarios().stream().map(ModelTables.Scenario::name).toList();
    return (!scenarios.isEmpty() ? scenarios : single ? known.subList(0, 1) : known)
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
      throw new BadRequest(
          "there is no scenario named '" + name + "'",
          Spelling.suggest(name, known, "the scenarios are " + String.join(", ", known)));
    }
    return known.indexOf(name);
  }

  /** Returns the arguments that decide the results, so not the threads or the folder. */
  List<String> arguments(String command) {
    List<String> words = new ArrayList<>(List.of(command, model.location().toString()));
    scenarios.forEach(name -> add(words, "--scenario", name));
    add(words, "--engine", engine);
    add(words, "--runs", runs);
    add(words, "--seed", seed);
    add(words, "--until", until);
    add(words, "--every", every);
    add(words, "--by", by);
    add(words, "--step", step);
    add(words, "--tolerance", tolerance);
    settings.forEach(setting -> add(words, "--set", setting));
    return words;
  }

  /** Returns the numbers of the named parameters. */
  List<Integer> parameterNumbers(ModelTables tables) {
    return parameters.stream()
        .flatMap(name -> Arrays.stream(Quantities.parameters(tables, "--param", name)).boxed())
        .distinct()
        .toList();
  }

  static void add(List<String> words, String option, @Nullable Object value) {
    if (value != null) {
      words.addAll(List.of(option, value.toString()));
    }
  }
}
