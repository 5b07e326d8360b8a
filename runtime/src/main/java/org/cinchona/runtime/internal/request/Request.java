package org.cinchona.runtime.internal.request;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.start.Calibration;
import org.cinchona.runtime.internal.time.CalendarRows;
import org.cinchona.runtime.internal.time.RowPeriod;
import org.jspecify.annotations.Nullable;

/** What a user asks for. An option left open comes from the model, or else has a default. */
public final class Request {
  public final LinkedModel model;

  /** Values by parameter number, which win over the scenario's. */
  public final Map<Integer, Double> settings = new LinkedHashMap<>();

  /** Values that win over those too. Like a scenario's, they are left out of a calibration. */
  public final Map<Integer, Double> plan = new LinkedHashMap<>();

  /**
   * The settings that a calibration takes, where they are not those above. It is of the first
   * scenario, which may draw a value that this one gives, or give one that this one draws.
   */
  public @Nullable Map<Integer, Double> firstSettings;

  /** What the results call it, if not by its scenario. */
  public @Nullable String name;

  /** The calibration to take, where it is not to be found. */
  public @Nullable Calibration calibration;

  /** Whether the model is a part of another, and is divided no further. */
  public boolean isPart;

  public int scenario;

  /** The number of the first run, where several setups share one scenario's runs. */
  public int firstRun = 1;

  public int threads = Runtime.getRuntime().availableProcessors();
  public @Nullable EngineKind engine;
  public @Nullable Integer runs;
  public @Nullable Long seed;
  public @Nullable Double until;
  public @Nullable Double every;
  public @Nullable Double step;

  /** It wins over {@code every}, which wins over the model's. */
  public @Nullable RowPeriod by;

  /** The relative error that the mean field's solver may make in a step. */
  public @Nullable Double tolerance;

  /** Whether six digits or so of the mean field will do, as they do for a likelihood. */
  public boolean rough;

  /** Where the work goes, if not to threads. */
  public @Nullable Supplier<Workers> cluster;

  /** Is told the runs that are done and the runs in all. */
  public ProgressListener progress = (done, total) -> {};

  /** Is told, on any thread, what a run has found doubtful. */
  public Consumer<Fault> warn = warning -> {};

  public Request(LinkedModel model) {
    this.model = model;
  }

  public Request copy() {
    Request copy = RunSpecification.of(this).request(model);
    copy.firstRun = firstRun;
    copy.threads = threads;
    copy.name = name;
    copy.calibration = calibration;
    copy.isPart = isPart;
    copy.cluster = cluster;
    copy.progress = progress;
    copy.warn = warn;
    return copy;
  }

  /** Returns this request for the scenario that a calibration is of. */
  public Request inFirstScenario() {
    Request first = copy();
    first.scenario = 0;
    first.plan.clear();
    return first;
  }

  /** Gives this request the rows of another's runs, whatever its own parameters say. */
  public void takeRowsOf(Options options) {
    until = options.until();
    every = options.every();
    by = options.by();
  }

  public String scenarioName() {
    return name != null ? name : model.tables().scenarios().get(scenario).name();
  }

  /** Opens the workers, which the caller closes. */
  public Workers workers() {
    return cluster != null ? cluster.get() : new Threads(model, threads);
  }

  /** Tells whether neither the user nor the model says how long to run. */
  public boolean lacksEnd() {
    return until == null && model.tables().defaults().until() < 0;
  }

  public EngineKind chosenEngine() {
    return engine != null ? engine : model.tables().defaults().engine();
  }

  /** Tells whether two runs can differ. */
  public boolean hasChance() {
    return chosenEngine() != EngineKind.ODE || model.eventTables().draws();
  }

  /** Fills in what is open. {@code v} holds the model's fixed values. */
  public Options resolve(double[] v) {
    if (lacksEnd()) {
      throw new IllegalStateException(
          "the model does not say how long to run; call until(days), or add 'simulate { until = ..."
              + " }' to it");
    }
    ModelTables.Defaults defaults = model.tables().defaults();

    RowPeriod period = by != null ? by : every != null ? RowPeriod.NONE : defaults.by();
    CalendarRows calendar =
        period == RowPeriod.NONE
            ? null
            : new CalendarRows(period, defaults.weeks(), defaults.axis().origin());
    if (calendar != null && model.tables().outputNames().contains("period")) {
      throw defaults
          .site()
          .fault(
              Code.TOO_MANY_ROWS,
              "an output is named 'period', as the column of calendar periods is",
              "rename the output, or give 'every' in place of 'by'");
    }
    double end = until != null ? until : v[defaults.until()];
    Options options =
        new Options(
            chosenEngine(),
            !hasChance() ? 1 : runs != null ? runs : defaults.runs(),
            seed != null ? seed : defaults.seed(),
            calendar != null ? calendar.end(end) : end,
            calendar != null
                ? period.days()
                : every != null
                    ? every
                    : defaults.every() >= 0 ? v[defaults.every()] : defaults.axis().days(),
            step != null
                ? step
                : defaults.step() >= 0 ? v[defaults.step()] : Double.POSITIVE_INFINITY,
            calendar);
    options.checkSize(model.tables());
    return options;
  }
}
