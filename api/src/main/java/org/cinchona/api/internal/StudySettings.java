package org.cinchona.api.internal;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.api.internal.options.Arguments;
import org.cinchona.api.internal.options.Command;
import org.cinchona.api.internal.options.Option;
import org.cinchona.api.internal.options.OptionTable;
import org.cinchona.grammar.internal.Spelling;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.ProgressListener;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.time.RowPeriod;
import org.jspecify.annotations.Nullable;

/** All that a command on a model was given. What is left open is the model's. */
public record StudySettings(
    Command command, ModelFiles model, Arguments given, ProgressListener progress) {
  /** Returns the work that is asked for, unless the options are wrong whatever the model. */
  public StudyTask task() {
    given.check();
    if (given.has(OptionTable.BY) && given.has(OptionTable.EVERY)) {
      throw new BadRequest(
          "both --every and --by say where the rows fall", "leave out one of them");
    }
    return switch (command) {
      case RUN -> new RunTask(this);
      case SENSITIVITY -> new SensitivityTask(this);
      case SWEEP -> new SweepTask(this);
      case FIT -> new FitTask(this);
      case OPTIMISE -> new OptimiseTask(this);
      case REPORT -> throw new BadRequest("'report' runs no model", "call Cinchona.redraw");
    };
  }

  StudySettings with(Arguments other) {
    return new StudySettings(command, model, other, progress);
  }

  /** Returns a request for each chosen scenario. A fit or a plan takes the first by default. */
  List<Request> requests(LoadedModel loaded) {
    Request request =
        withTimes(
            new Request(loaded)
                .withProgress(progress)
                .withEngine(given.get(OptionTable.ENGINE))
                .withRuns(given.get(OptionTable.RUNS))
                .withSeed(given.get(OptionTable.SEED))
                .withTolerance(given.get(OptionTable.TOLERANCE)));
    if (request.tolerance != null
        && (loaded.linked.eventTables().steps().fixed()
            || (command != Command.FIT && request.chosenEngine() != EngineKind.ODE))) {
      throw new BadRequest(
          "--tolerance is for the ode engine, in a model without fixed steps",
          "leave it out, or give --engine ode");
    }
    Request shared =
        request
            .withThreads(given.get(OptionTable.THREADS, request.threads))
            .withSettings(settings(loaded.tables()));
    List<String> known =
        loaded.tables().scenarios().stream().map(ModelTables.Scenario::name).toList();
    boolean single = command == Command.FIT || command == Command.OPTIMISE;
    return (given.has(OptionTable.SCENARIO)
            ? given.all(OptionTable.SCENARIO)
            : single ? known.subList(0, 1) : known)
        .stream().distinct().map(name -> shared.withScenario(scenarioNumber(known, name))).toList();
  }

  /** A fit may end with its data. */
  private Request withTimes(Request plain) {
    ModelTables tables = plain.model.tables();
    String by = given.get(OptionTable.BY);
    if (by != null && plain.model.axis().origin() == 0) {
      throw new BadRequest(
          "--by needs a calendar, and " + model.location() + " has none",
          "add 'simulate { from = 2021-01-01 }' to the model, or give --every");
    }
    Request request =
        plain
            .withUntil(days(OptionTable.UNTIL, tables))
            .withEvery(days(OptionTable.EVERY, tables))
            .withStep(days(OptionTable.STEP, tables))
            .withBy(by == null ? null : RowPeriod.valueOf(by.toUpperCase(Locale.ROOT)));
    if (!request.lacksEnd()) {
      return request;
    }
    if (command == Command.FIT && (tables.distances().length == 0 || Fit.lastTime(tables) > 0)) {
      return request.withUntil(Fit.lastTime(tables));
    }
    throw new BadRequest(
        model.location() + " does not say how long to run",
        "give --until, or add 'simulate { until = ... }' to the model");
  }

  @Nullable Double days(Option<String> option, ModelTables tables) {
    String text = given.get(option);
    return text == null
        ? null
        : Quantities.duration(
            option.toString(), text, option.equals(OptionTable.UNTIL), tables.defaults());
  }

  private Map<Integer, Double> settings(ModelTables tables) {
    Map<Integer, Double> values = new LinkedHashMap<>();
    for (String setting : given.all(OptionTable.SET)) {
      int equals = setting.indexOf('=');
      for (int parameter : Quantities.parameters(tables, "--set", setting.substring(0, equals))) {
        values.put(
            parameter,
            Quantities.valueOf(tables, parameter, "--set", setting.substring(equals + 1).strip()));
      }
    }
    return values;
  }

  static int scenarioNumber(List<String> known, String name) {
    if (!known.contains(name)) {
      throw new BadRequest(
          "there is no scenario named '" + name + "'",
          Spelling.suggest(name, known, "the scenarios are " + String.join(", ", known)));
    }
    return known.indexOf(name);
  }

  /** Returns the command line, less what changes no result, such as the threads or the folder. */
  List<String> arguments() {
    return Stream.concat(
            Stream.of(command.toString(), model.location().toString()),
            given.words(command).stream())
        .toList();
  }

  /** Returns the numbers of the parameters to analyse or to fit; none for all. */
  List<Integer> parameterNumbers(ModelTables tables) {
    return given.all(OptionTable.PARAM).stream()
        .flatMap(name -> Arrays.stream(Quantities.parameters(tables, "--param", name)).boxed())
        .distinct()
        .toList();
  }

  void refuseResuming() {
    if (given.has(OptionTable.RESUME)) {
      throw new BadRequest(
          "--resume needs the folder that holds the checkpoint", "give --out a folder");
    }
  }
}
