package org.cinchona.runtime.internal.run;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.runtime.internal.engine.EventConditions;
import org.cinchona.runtime.internal.meanfield.OdeStepper;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.model.Rounding;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.parts.Part;
import org.cinchona.runtime.internal.parts.Parts;
import org.cinchona.runtime.internal.step.FixedStepper;
import org.cinchona.runtime.internal.stochastic.JumpStepper;
import org.jspecify.annotations.Nullable;

/** One scenario of a model, with its settings and options, checked and ready to run. */
public final class Setup {
  /** With fewer variables, a part's steps would cost more to set up than to take. */
  private static final int SMALLEST_PART = 250;

  private final LinkedModel model;
  private final Request request;
  private final int scenario;
  private final int firstRun;
  private final Map<Integer, Double> settings;
  private final double[] values;
  private final Options options;
  private @Nullable Prepared prepared;
  private @Nullable Rows rows;
  private final boolean isPart;

  /** What every runner of this setup shares. The mean field needs no process. */
  private record Prepared(Network network, @Nullable JumpProcess process) {}

  private record Rows(double[] times, double[] shown, List<String> periods) {}

  /**
   * Works out the fixed values.
   *
   * @throws SimulationException if a value is outside its range, or a run would be too large
   */
  public Setup(Request request) {
    this(request, false);
  }

  private Setup(Request request, boolean isPart) {
    this.isPart = isPart;
    model = request.model;
    scenario = request.scenario;
    firstRun = request.firstRun;
    this.request = request.copy();
    settings = new HashMap<>(request.settings);
    if (model.eventTables().stochastic() >= 0) {
      settings.put(
          model.eventTables().stochastic(), request.chosenEngine() == EngineKind.ODE ? 0.0 : 1.0);
    }
    values = ParameterValues.of(model, scenario, settings);
    options = request.resolve(values);
    Switches.checkSeries(model, values, options.until());
    if (options.engine() != EngineKind.ODE && !model.eventTables().active()) {
      Rounding.toNearest(model, values);
    }
  }

  public LinkedModel model() {
    return model;
  }

  /** Returns a copy of what was asked for. */
  public Request request() {
    return request.copy();
  }

  public int firstRun() {
    return firstRun;
  }

  public String scenarioName() {
    return model.tables().scenarios().get(scenario).name();
  }

  public Options options() {
    return options;
  }

  /** Returns the value of a slot that is fixed during a run. */
  public double fixed(int slot) {
    return values[slot];
  }

  /** Returns the slots at the start, before counts are made whole. */
  double[] unrounded() {
    return ParameterValues.of(model, scenario, settings);
  }

  public double parameter(int number) {
    return values[model.slots().firstParameter() + number];
  }

  /** Returns the days from the start to each row. Callers do not change them. */
  public double[] times() {
    return rows().times();
  }

  /** Returns the time column. Callers do not change it. */
  public double[] shownTimes() {
    return rows().shown();
  }

  /** Returns the period that ends at each row, or none at all unless rows follow the calendar. */
  public List<String> periods() {
    return rows().periods();
  }

  public Network network() {
    return prepare().network();
  }

  private synchronized Rows rows() {
    if (rows == null) {
      double[] times = options.times();
      rows =
          new Rows(
              times, Arrays.stream(times).map(model.axis()::shown).toArray(), options.periods());
    }
    return rows;
  }

  /** Returns the fixed values, and the start. Callers do not change them. */
  double[] values() {
    return values;
  }

  int threads() {
    return request.threads;
  }

  /** Returns the parts that this setup's runs are made in, if any. */
  Parts parts() {
    return isPart || options.engine() != EngineKind.ODE
        ? Parts.NONE
        : model.attached(Parts.class, whole -> Parts.of(whole, SMALLEST_PART));
  }

  /** Returns this setup for one part of the model. */
  Setup of(Part part) {
    Request own = RunSpecification.of(request).request(part.model());
    own.settings.clear();
    own.settings.putAll(part.own(model, settings));
    own.engine = EngineKind.ODE;
    own.takeRowsOf(options);
    own.rough |= OdeStepper.isLarge(model);
    Setup setup = new Setup(own, true);
    setup.rows = rows();
    return setup;
  }

  private synchronized Prepared prepare() {
    if (prepared == null) {
      if (!model.eventTables().central().isEmpty()) {
        Request central = request.copy();
        central.engine = EngineKind.ODE;
        Setup other = new Setup(central);
        other
            .newResumableRun(new Network(model, other.values), null)
            .runCentral(options.until(), values);
      }
      Network network = new Network(model, values);
      prepared =
          new Prepared(
              network,
              options.engine() == EngineKind.ODE || model.eventTables().steps().fixed()
                  ? null
                  : JumpProcess.of(network, options.until()));
    }
    return prepared;
  }

  /** Returns a runner for one thread. */
  public Runner newRunner() {
    return new Runner(newResumableRun(), times(), request.hasChance());
  }

  /** Returns a run that can pause, for one thread. */
  public ResumableRun newResumableRun() {
    return newResumableRun(prepare().network(), prepare().process());
  }

  private ResumableRun newResumableRun(Network network, @Nullable JumpProcess process) {
    if (model.eventTables().steps().fixed()) {
      return new ResumableRun(
          network,
          new FixedStepper(network, options.step(), options.engine() != EngineKind.ODE),
          null,
          options);
    }
    EventConditions triggers =
        model.eventTables().margins().length == 0
            ? null
            : new EventConditions(network, options.until());
    double maxStep = Math.min(options.step(), JumpProcess.longestStep(network, options.until()));
    return new ResumableRun(
        network,
        process == null
            ? new OdeStepper(
                network, options.until(), maxStep, request.tolerance, request.rough, triggers)
            : new JumpStepper(
                process, options.engine() == EngineKind.LEAP, options.step(), maxStep, triggers),
        triggers,
        options);
  }
}
