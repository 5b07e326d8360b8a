package org.cinchona.api;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.api.internal.ModelFiles;
import org.cinchona.api.internal.StudySettings;
import org.cinchona.api.internal.options.Arguments;
import org.cinchona.api.internal.options.Command;
import org.cinchona.api.internal.options.Option;
import org.cinchona.api.internal.options.OptionTable;
import org.cinchona.api.internal.options.SensitivityMethod;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.Progress;
import org.cinchona.runtime.internal.model.EngineKind;
import org.jspecify.annotations.Nullable;

/**
 * The settings for some work on a model, and the choice of that work. Each is the option of the
 * command line with the same name, and takes the same text. Setters change this study and return
 * it.
 */
public final class Study {
  /** A way to fit. */
  public enum FitMethod {
    /** Maximum likelihood, in the mean field. */
    MLE,
    /** Markov chain Monte Carlo, in the mean field. */
    MCMC,
    /** The same with a particle filter, for a stochastic model. */
    PMCMC,
    /** Approximate Bayesian computation, for a model with distances. */
    ABC,
    /** The No-U-Turn sampler, in the mean field. Where a model has no gradient, MCMC stands in. */
    NUTS
  }

  private final ModelFiles model;
  private Arguments given = Arguments.NONE;
  private Progress progress = (done, total) -> {};

  Study(ModelFiles model) {
    this.model = model;
  }

  private <T> Study with(Option<T> option, T value) {
    given = given.with(option, value);
    return this;
  }

  /** Returns the settings as they now stand, with those of a task. */
  StudySettings settings(Command command, Arguments own) {
    return new StudySettings(command, model, given.plus(own), progress::update);
  }

  /** Adds a scenario to those that are run. With none, all are. */
  public Study scenario(String name) {
    return with(OptionTable.SCENARIO, name);
  }

  /** Sets a parameter after the scenario, as in {@code set("bite_rate=0.3/day")}. */
  public Study set(String assignment) {
    return with(OptionTable.SET, assignment);
  }

  /** Adds a parameter to those that are analysed or fitted. With none, all are. */
  public Study parameter(String name) {
    return with(OptionTable.PARAM, name);
  }

  /** Picks the engine. */
  public Study engine(Engine engine) {
    return with(OptionTable.ENGINE, EngineKind.valueOf(engine.name()));
  }

  /** Sets the runs of each scenario. */
  public Study runs(int runs) {
    return with(OptionTable.RUNS, runs);
  }

  /** Sets the seed. */
  public Study seed(long seed) {
    return with(OptionTable.SEED, seed);
  }

  /** Sets the number of threads, which changes no result. */
  public Study threads(int threads) {
    return with(OptionTable.THREADS, threads);
  }

  /** Works on a Spark master, such as {@code local[2]}, which changes no result. */
  public Study spark(String master) {
    return with(OptionTable.SPARK, master);
  }

  /** Sets the end: a duration such as {@code 10 years}, a date, or a value of the time column. */
  public Study until(String time) {
    return with(OptionTable.UNTIL, time);
  }

  /** Sets the time between rows. */
  public Study every(String duration) {
    return with(OptionTable.EVERY, duration);
  }

  /**
   * Puts a row at the end of each calendar {@code week}, {@code month}, {@code quarter} or {@code
   * year}.
   */
  public Study by(String period) {
    return with(OptionTable.BY, period);
  }

  /** Sets the relative error that the {@code ode} engine may make in a step. */
  public Study tolerance(double relative) {
    return with(OptionTable.TOLERANCE, relative);
  }

  /** Caps the engine's steps. */
  public Study step(String duration) {
    return with(OptionTable.STEP, duration);
  }

  /** Asks to be told how far the work has got. */
  public Study onProgress(Progress listener) {
    progress = listener;
    return this;
  }

  /** Chooses plain runs. */
  public Task.Runs run() {
    return new Task.Runs(this, Arguments.NONE);
  }

  /** Chooses to scale one parameter at a time. With no factors, they are 0.8 and 1.2. */
  public Task oneAtATime(List<Double> factors) {
    return sensitivity(SensitivityMethod.OAT, Arguments.NONE.withAll(OptionTable.FACTOR, factors));
  }

  /** Chooses partial rank correlations over the declared distributions. Null samples mean 256. */
  public Task prcc(@Nullable Integer samples) {
    return sensitivity(SensitivityMethod.PRCC, Arguments.NONE.with(OptionTable.SAMPLES, samples));
  }

  /** Chooses Sobol indices over the declared distributions. Null samples mean 256. */
  public Task sobol(@Nullable Integer samples) {
    return sensitivity(SensitivityMethod.SOBOL, Arguments.NONE.with(OptionTable.SAMPLES, samples));
  }

  private Task sensitivity(SensitivityMethod method, Arguments own) {
    return new Task(this, Command.SENSITIVITY, own.with(OptionTable.SENSITIVITY_METHOD, method));
  }

  /** Chooses a grid, each of whose axes is {@code NAME=A,B,C} or {@code NAME=LOW:HIGH:COUNT}. */
  public Task sweep(List<String> axes) {
    Task task = new Task(this, Command.SWEEP, Arguments.NONE.withAll(OptionTable.GRID, axes));
    return axes.isEmpty() ? task.checked() : task;
  }

  /** Chooses the points of a table with a column for each parameter. */
  public Task sweep(Path table) {
    return new Task(this, Command.SWEEP, Arguments.NONE.with(OptionTable.TABLE, table));
  }

  /** Chooses to seek the plan with the least final value of an output. */
  public Task.Optimising minimise(String output) {
    return new Task.Optimising(this, Arguments.NONE.with(OptionTable.MINIMISE, output));
  }

  /** Chooses to seek the plan with the greatest final value of an output. */
  public Task.Optimising maximise(String output) {
    return new Task.Optimising(this, Arguments.NONE.with(OptionTable.MAXIMISE, output));
  }

  /** Chooses a fit to the model's data, by NUTS where the model allows it and else by MCMC. */
  public Task.Fitting fit() {
    return new Task.Fitting(this, Arguments.NONE);
  }

  /** Chooses a fit to the model's data. */
  public Task.Fitting fit(FitMethod method) {
    return new Task.Fitting(
        this, Arguments.NONE.with(OptionTable.FIT_METHOD, Fit.Method.valueOf(method.name())));
  }

  /**
   * Chooses work as the command line does.
   *
   * @param command {@code run}, {@code sensitivity}, {@code sweep}, {@code fit} or {@code optimise}
   * @param options by its name without the dashes in front, the text of each option's values
   * @return a {@link Task.Runs} for {@code run}, and so on
   */
  public Task task(String command, Map<String, List<String>> options) {
    return CinchonaException.translate(
        () -> {
          Command named = Command.named(command);
          Arguments own = Arguments.read(named, options);
          return switch (named) {
            case RUN -> new Task.Runs(this, own);
            case FIT -> new Task.Fitting(this, own);
            case OPTIMISE -> new Task.Optimising(this, own);
            default -> new Task(this, named, own);
          };
        });
  }
}
