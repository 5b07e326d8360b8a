package org.cinchona.api;

import java.nio.file.Path;
import java.util.List;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.api.internal.FitTask;
import org.cinchona.api.internal.OptimiseTask;
import org.cinchona.api.internal.RunTask;
import org.cinchona.api.internal.SensitivityTask;
import org.cinchona.api.internal.StudySettings;
import org.cinchona.api.internal.SweepTask;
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

  private final StudySettings settings;

  Study(StudySettings settings) {
    this.settings = settings;
  }

  /** Adds a scenario to those that are run. With none, all are. */
  public Study scenario(String name) {
    settings.scenarios.add(name);
    return this;
  }

  /** Sets a parameter after the scenario, as in {@code set("bite_rate=0.3/day")}. */
  public Study set(String assignment) {
    settings.settings.add(assignment);
    return this;
  }

  /** Adds a parameter to those that are analysed or fitted. With none, all are. */
  public Study parameter(String name) {
    settings.parameters.add(name);
    return this;
  }

  /** Picks the engine. */
  public Study engine(Engine engine) {
    settings.engine = EngineKind.valueOf(engine.name());
    return this;
  }

  /** Sets the runs of each scenario. */
  public Study runs(int runs) {
    settings.runs = runs;
    return this;
  }

  /** Sets the seed. */
  public Study seed(long seed) {
    settings.seed = seed;
    return this;
  }

  /** Sets the number of threads, which changes no result. */
  public Study threads(int threads) {
    settings.threads = threads;
    return this;
  }

  /** Works on a Spark master, such as {@code local[2]}, which changes no result. */
  public Study spark(String master) {
    settings.spark = master;
    return this;
  }

  /** Sets the end: a duration such as {@code 10 years}, a date, or a value of the time column. */
  public Study until(String time) {
    settings.until = time;
    return this;
  }

  /** Sets the time between rows. */
  public Study every(String duration) {
    settings.every = duration;
    return this;
  }

  /**
   * Puts a row at the end of each calendar {@code week}, {@code month}, {@code quarter} or {@code
   * year}.
   */
  public Study by(String period) {
    settings.by = period;
    return this;
  }

  /** Sets the relative error that the {@code ode} engine may make in a step. */
  public Study tolerance(double relative) {
    settings.tolerance = relative;
    return this;
  }

  /** Caps the engine's steps. */
  public Study step(String duration) {
    settings.step = duration;
    return this;
  }

  /** Asks to be told how far the work has got. */
  public Study onProgress(Progress listener) {
    settings.progress = listener::update;
    return this;
  }

  /** Chooses plain runs. */
  public Task.Runs run() {
    return new Task.Runs(new RunTask(settings));
  }

  /** Chooses to scale one parameter at a time. With no factors, they are 0.8 and 1.2. */
  public Task oneAtATime(List<Double> factors) {
    return new Task(new SensitivityTask(settings, SensitivityTask.Method.OAT, factors, null));
  }

  /** Chooses partial rank correlations over the declared distributions. Null samples mean 256. */
  public Task prcc(@Nullable Integer samples) {
    return new Task(new SensitivityTask(settings, SensitivityTask.Method.PRCC, List.of(), samples));
  }

  /** Chooses Sobol indices over the declared distributions. Null samples mean 256. */
  public Task sobol(@Nullable Integer samples) {
    return new Task(
        new SensitivityTask(settings, SensitivityTask.Method.SOBOL, List.of(), samples));
  }

  /** Chooses a grid, each of whose axes is {@code NAME=A,B,C} or {@code NAME=LOW:HIGH:COUNT}. */
  public Task sweep(List<String> axes) {
    return CinchonaException.translate(() -> new Task(new SweepTask(settings, axes, null)));
  }

  /** Chooses the points of a table with a column for each parameter. */
  public Task sweep(Path table) {
    return new Task(new SweepTask(settings, List.of(), table));
  }

  /** Chooses to seek the plan with the least final value of an output. */
  public Task.Optimising minimise(String output) {
    return new Task.Optimising(new OptimiseTask(settings, output, false));
  }

  /** Chooses to seek the plan with the greatest final value of an output. */
  public Task.Optimising maximise(String output) {
    return new Task.Optimising(new OptimiseTask(settings, output, true));
  }

  /** Chooses a fit to the model's data, by NUTS where the model allows it and else by MCMC. */
  public Task.Fitting fit() {
    return new Task.Fitting(new FitTask(settings, null));
  }

  /** Chooses a fit to the model's data. */
  public Task.Fitting fit(FitMethod method) {
    return new Task.Fitting(new FitTask(settings, Fit.Method.valueOf(method.name())));
  }
}
