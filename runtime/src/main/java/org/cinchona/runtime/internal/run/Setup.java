package org.cinchona.runtime.internal.run;

import java.util.Arrays;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.internal.engine.OdeRunner;
import org.cinchona.runtime.internal.engine.Runner;
import org.cinchona.runtime.internal.engine.StochasticRunner;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Values;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.network.Switches;
import org.jspecify.annotations.Nullable;

/** One scenario of a model, with its settings and options, checked and ready to run. */
public final class Setup {
  private final LinkedModel model;
  private final int scenario;
  private final int firstRun;
  private final double[] values;
  private final Options options;
  private @Nullable Prepared prepared;

  /** What every runner of this setup shares. The mean field needs no process. */
  private record Prepared(
      Network network, @Nullable JumpProcess process, double[] times, double[] shown) {}

  /**
   * Works out the fixed values.
   *
   * @throws SimulationException if a value is outside its range, or a run would be too large
   */
  public Setup(Request request) {
    model = request.model;
    scenario = request.scenario;
    firstRun = request.firstRun;
    values = Values.of(model, scenario, request.settings);
    options = request.resolve(values);
    Switches.checkSeries(model, values, options.until());
    if (options.engine() != Engine.ODE) {
      Values.roundCounts(model, values);
    }
  }

  public LinkedModel model() {
    return model;
  }

  public int firstRun() {
    return firstRun;
  }

  public String scenarioName() {
    return model.blueprint().scenarios().get(scenario).name();
  }

  public Options options() {
    return options;
  }

  /** Returns the value of a slot that is fixed during a run. */
  public double fixed(int slot) {
    return values[slot];
  }

  public double parameter(int number) {
    return values[model.slots().firstParameter() + number];
  }

  /** Returns the days from the start to each row. Callers do not change them. */
  public double[] times() {
    return prepare().times();
  }

  /** Returns the time column. Callers do not change it. */
  public double[] shownTimes() {
    return prepare().shown();
  }

  public Network network() {
    return prepare().network();
  }

  private synchronized Prepared prepare() {
    if (prepared == null) {
      Network network = new Network(model, values);
      prepared =
          new Prepared(
              network,
              options.engine() == Engine.ODE ? null : JumpProcess.of(network, options.until()),
              options.times(),
              Arrays.stream(options.times()).map(model.axis()::shown).toArray());
    }
    return prepared;
  }

  /** Returns a runner for one thread. */
  public Runner newRunner() {
    Prepared ready = prepare();
    JumpProcess process = ready.process();
    double maxStep =
        Math.min(options.step(), JumpProcess.longestStep(ready.network(), options.until()));
    return process == null
        ? new OdeRunner(ready.network(), ready.times(), maxStep)
        : new StochasticRunner(
            process, options.engine() == Engine.LEAP, ready.times(), options.step(), maxStep);
  }
}
