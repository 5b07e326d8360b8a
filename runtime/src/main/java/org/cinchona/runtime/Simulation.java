package org.cinchona.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.cinchona.runtime.internal.ensemble.Ensemble;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.request.Handle;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;

/**
 * A scenario of a model with its settings. It is immutable: each setter returns a changed copy.
 * Times are in days and rates are per day. The numbers are those of {@code cinchona run} with the
 * same options.
 *
 * <p>To cancel a run, interrupt the thread that called it, as {@code Future.cancel(true)} does. It
 * then stops promptly with a {@link CancellationException}.
 *
 * @param <M> the model's generated class
 */
public final class Simulation<M> extends Handle<Request> {
  private final Request request;

  Simulation(Request request) {
    super(request);
    this.request = request;
  }

  private Simulation<M> with(boolean valid, String rule, Request changed) {
    if (!valid) {
      throw new IllegalArgumentException(rule);
    }
    return new Simulation<>(changed);
  }

  /**
   * Picks a scenario.
   *
   * @param scenario one of the model's
   * @return the changed simulation
   */
  public Simulation<M> scenario(Scenario<M> scenario) {
    return new Simulation<>(request.withScenario(scenario.number));
  }

  /**
   * Sets a parameter, after the scenario. Values computed from it follow.
   *
   * @param parameter one of the model's
   * @param value in days or per day where it has a unit; 1 or 0 for true or false
   * @return the changed simulation
   */
  public Simulation<M> set(Parameter<M> parameter, double value) {
    return with(
        !Double.isNaN(value),
        parameter + " must be a number",
        request.withSettings(Map.of(parameter.number, value)));
  }

  /**
   * Picks an engine.
   *
   * @param engine the engine; {@link Engine#ODE} makes one run whatever {@link #runs} says
   * @return the changed simulation
   */
  public Simulation<M> engine(Engine engine) {
    return new Simulation<>(request.withEngine(EngineKind.valueOf(engine.name())));
  }

  /**
   * Sets the number of runs.
   *
   * @param runs at least 1
   * @return the changed simulation
   */
  public Simulation<M> runs(int runs) {
    return with(runs > 0, "runs must be at least 1", request.withRuns(runs));
  }

  /**
   * Sets the seed. Run <i>k</i> has the same random stream in every scenario.
   *
   * @param seed any number
   * @return the changed simulation
   */
  public Simulation<M> seed(long seed) {
    return new Simulation<>(request.withSeed(seed));
  }

  /**
   * Sets the number of threads, which changes no result.
   *
   * @param threads at least 1; the default is all cores
   * @return the changed simulation
   */
  public Simulation<M> threads(int threads) {
    return with(threads > 0, "threads must be at least 1", request.withThreads(threads));
  }

  /**
   * Sets how long a run lasts.
   *
   * @param days 0 or more
   * @return the changed simulation
   */
  public Simulation<M> until(double days) {
    return with(
        days >= 0 && Double.isFinite(days),
        "until must be finite and not negative",
        request.withUntil(days));
  }

  /**
   * Sets the time between rows.
   *
   * @param days more than 0
   * @return the changed simulation
   */
  public Simulation<M> every(double days) {
    return with(
        days > 0 && Double.isFinite(days),
        "every must be finite and above 0",
        request.withEvery(days));
  }

  /**
   * Caps the engine's steps. It still takes shorter ones where accuracy needs them.
   *
   * @param days more than 0
   * @return the changed simulation
   */
  public Simulation<M> step(double days) {
    return with(days > 0, "step must be above 0", request.withStep(days));
  }

  /**
   * Asks to be told of progress.
   *
   * @param progress the listener
   * @return the changed simulation
   */
  public Simulation<M> onProgress(Progress progress) {
    return new Simulation<>(request.withProgress(progress::update));
  }

  /**
   * Makes the runs and hands each over in order, on this thread. Only a few are in memory at once.
   *
   * @param action what to do with each run
   * @throws SimulationException if a value is out of its range, or a run meets a fault
   */
  public void forEachRun(Consumer<? super Run<M>> action) {
    try {
      runAll(action);
    } catch (RunFault fault) {
      throw new SimulationException(String.valueOf(fault.getMessage()));
    }
  }

  private void runAll(Consumer<? super Run<M>> action) {
    Setup setup = new Setup(request);
    Ensemble.run(
        List.of(setup).iterator(),
        request,
        trajectory -> new Run<M>(trajectory),
        run -> {
          action.accept(run);
          request.progress.update(run.number(), setup.options().runs());
        });
  }

  /**
   * Makes the runs and keeps them all.
   *
   * @return the results
   * @throws SimulationException if a value is out of its range, or a run meets a fault
   */
  public Results<M> run() {
    List<Run<M>> runs = new ArrayList<>();
    forEachRun(runs::add);
    return new Results<>(runs);
  }
}
