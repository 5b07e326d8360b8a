package org.cinchona.runtime.internal.request;

import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.parts.Part;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.start.Calibration;
import org.cinchona.runtime.internal.time.CalendarRows;
import org.cinchona.runtime.internal.time.RowPeriod;
import org.jspecify.annotations.Nullable;

/**
 * What a user asks for. An option left open comes from the model, or else has a default. It is
 * immutable.
 */
public final class Request {
  public final LoadedModel loaded;
  public final LinkedModel model;
  public final int scenario;

  /** Values by parameter number, which win over the scenario's. */
  public final Map<Integer, Double> settings;

  /** Values that win over those too. Like a scenario's, they are left out of a calibration. */
  public final Map<Integer, Double> plan;

  /**
   * The settings that a calibration takes, where they are not those above. It is of the first
   * scenario, which may draw a value that this one gives, or give one that this one draws.
   */
  public final @Nullable Map<Integer, Double> firstSettings;

  public final @Nullable EngineKind engine;
  public final @Nullable Integer runs;
  public final @Nullable Long seed;
  public final @Nullable Double until;
  public final @Nullable Double every;
  public final @Nullable Double step;

  /** It wins over {@code every}, which wins over the model's. */
  public final @Nullable RowPeriod by;

  /** The relative error that the mean field's solver may make in a step. */
  public final @Nullable Double tolerance;

  /** Whether six digits or so of the mean field will do, as they do for a likelihood. */
  public final boolean rough;

  /** What the results call it, if not by its scenario. */
  public final @Nullable String name;

  /** The number of the first run, where several setups share one scenario's runs. */
  public final int firstRun;

  public final int threads;

  /** Where the work goes, if not to threads. */
  public final @Nullable Supplier<Workers> cluster;

  public final ProgressListener progress;

  /** Is told, on any thread, what a run has found doubtful. */
  public final Consumer<Fault> warn;

  /** The calibration to take, where it is not to be found. */
  public final @Nullable Calibration calibration;

  /**
   * For a part, the whole counts that it starts with, where they were rounded with the other
   * parts'.
   */
  public final double @Nullable [] start;

  /** Hears how many members some long work is done with. */
  public final StageListener stages;

  /** Takes the faults of parts, if the others are to go on without them. */
  public final @Nullable Consumer<Fault> failures;

  /** A request while it is being changed. */
  private static final class Draft {
    int scenario;
    Map<Integer, Double> settings = Map.of();
    Map<Integer, Double> plan = Map.of();
    @Nullable Map<Integer, Double> firstSettings;
    @Nullable EngineKind engine;
    @Nullable Integer runs;
    @Nullable Long seed;
    @Nullable Double until;
    @Nullable Double every;
    @Nullable Double step;
    @Nullable RowPeriod by;
    @Nullable Double tolerance;
    boolean rough;
    @Nullable String name;
    int firstRun = 1;
    int threads = Runtime.getRuntime().availableProcessors();
    @Nullable Supplier<Workers> cluster;
    ProgressListener progress = (done, total) -> {};
    Consumer<Fault> warn = warning -> {};
    @Nullable Calibration calibration;
    double @Nullable [] start;
    StageListener stages = (stage, done, total) -> {};
    @Nullable Consumer<Fault> failures;
  }

  public Request(LoadedModel loaded) {
    this(loaded, new Draft());
  }

  /** Creates the request that a specification stands for. */
  public Request(LoadedModel loaded, RunSpecification given) {
    this(loaded, draftOf(given));
  }

  private Request(LoadedModel loaded, Draft draft) {
    this.loaded = loaded;
    model = loaded.linked;
    scenario = draft.scenario;
    settings = draft.settings;
    plan = draft.plan;
    firstSettings = draft.firstSettings;
    engine = draft.engine;
    runs = draft.runs;
    seed = draft.seed;
    until = draft.until;
    every = draft.every;
    step = draft.step;
    by = draft.by;
    tolerance = draft.tolerance;
    rough = draft.rough;
    name = draft.name;
    firstRun = draft.firstRun;
    threads = draft.threads;
    cluster = draft.cluster;
    progress = draft.progress;
    warn = draft.warn;
    calibration = draft.calibration;
    start = draft.start;
    stages = draft.stages;
    failures = draft.failures;
  }

  /** Returns what a public simulation asks for. */
  public static Request of(Handle<Request> simulation) {
    return simulation.inside;
  }

  private static Draft draftOf(RunSpecification given) {
    Draft draft = new Draft();
    draft.scenario = given.scenario();
    draft.settings = given.settings();
    draft.plan = given.plan();
    draft.firstSettings = given.firstSettings();
    draft.engine = given.engine();
    draft.runs = given.runs();
    draft.seed = given.seed();
    draft.until = given.until();
    draft.every = given.every();
    draft.step = given.step();
    draft.by = given.by();
    draft.tolerance = given.tolerance();
    draft.rough = given.rough();
    return draft;
  }

  public RunSpecification specification() {
    return new RunSpecification(
        scenario,
        settings,
        plan,
        firstSettings,
        engine,
        runs,
        seed,
        until,
        every,
        step,
        by,
        tolerance,
        rough);
  }

  private Request with(Consumer<Draft> change) {
    return with(loaded, change);
  }

  private Request with(LoadedModel of, Consumer<Draft> change) {
    Draft draft = draftOf(specification());
    draft.name = name;
    draft.firstRun = firstRun;
    draft.threads = threads;
    draft.cluster = cluster;
    draft.progress = progress;
    draft.warn = warn;
    draft.calibration = calibration;
    draft.start = start;
    draft.stages = stages;
    draft.failures = failures;
    change.accept(draft);
    return new Request(of, draft);
  }

  /** Adds settings, which win over those that it has. */
  public Request withSettings(Map<Integer, Double> more) {
    return with(draft -> draft.settings = joined(settings, more));
  }

  /** Adds to the plan. */
  public Request withPlan(Map<Integer, Double> more) {
    return with(draft -> draft.plan = joined(plan, more));
  }

  /** Returns values by parameter number. */
  public static Map<Integer, Double> values(int[] parameters, double[] values) {
    Map<Integer, Double> all = new HashMap<>();
    for (int i = 0; i < parameters.length; i++) {
      all.put(parameters[i], values[i]);
    }
    return all;
  }

  private static Map<Integer, Double> joined(
      Map<Integer, Double> first, Map<Integer, Double> more) {
    Map<Integer, Double> all = new LinkedHashMap<>(first);
    all.putAll(more);
    return Collections.unmodifiableMap(all);
  }

  public Request withFirstSettings(Map<Integer, Double> given) {
    return with(draft -> draft.firstSettings = joined(given, Map.of()));
  }

  public Request withScenario(int given) {
    return with(draft -> draft.scenario = given);
  }

  public Request withEngine(@Nullable EngineKind given) {
    return with(draft -> draft.engine = given);
  }

  public Request withRuns(@Nullable Integer given) {
    return with(draft -> draft.runs = given);
  }

  public Request withSeed(@Nullable Long given) {
    return with(draft -> draft.seed = given);
  }

  public Request withUntil(@Nullable Double given) {
    return with(draft -> draft.until = given);
  }

  public Request withEvery(@Nullable Double given) {
    return with(draft -> draft.every = given);
  }

  public Request withStep(@Nullable Double given) {
    return with(draft -> draft.step = given);
  }

  public Request withBy(@Nullable RowPeriod given) {
    return with(draft -> draft.by = given);
  }

  public Request withTolerance(@Nullable Double given) {
    return with(draft -> draft.tolerance = given);
  }

  public Request withRough(boolean given) {
    return with(draft -> draft.rough = given);
  }

  public Request withName(String given) {
    return with(draft -> draft.name = given);
  }

  public Request withFirstRun(int given) {
    return with(draft -> draft.firstRun = given);
  }

  public Request withThreads(int given) {
    return with(draft -> draft.threads = given);
  }

  public Request withCluster(Supplier<Workers> given) {
    return with(draft -> draft.cluster = given);
  }

  public Request withProgress(ProgressListener given) {
    return with(draft -> draft.progress = given);
  }

  public Request withStages(StageListener given) {
    return with(draft -> draft.stages = given);
  }

  public Request withFailures(@Nullable Consumer<Fault> given) {
    return with(draft -> draft.failures = given);
  }

  /** Returns it for a model that has all its members in one. */
  public Request whole() {
    return with(loaded.whole(), draft -> {});
  }

  public Request withWarn(Consumer<Fault> given) {
    return with(draft -> draft.warn = given);
  }

  public Request withCalibration(Calibration given) {
    return with(draft -> draft.calibration = given);
  }

  /** Returns this request for the scenario that a calibration is of. */
  public Request inFirstScenario() {
    return with(
        draft -> {
          draft.scenario = 0;
          draft.plan = Map.of();
        });
  }

  /** Returns it with the rows of another's runs, whatever its own parameters say. */
  public Request withRowsOf(Options options) {
    return with(
        draft -> {
          draft.until = options.until();
          draft.every = options.every();
          draft.by = options.by();
        });
  }

  /**
   * Returns it for one part of the model.
   *
   * @param fixed the whole model's fixed values
   * @param own that part's share of a calibration
   */
  public Request forPart(Part part, double[] fixed, Calibration own, double @Nullable [] counts) {
    Draft draft = draftOf(specification());
    draft.settings = joined(part.own(settings), part.imported(fixed));
    draft.plan = part.own(plan);
    draft.calibration = own;
    draft.start = counts;
    draft.warn = warn;
    draft.threads = 1;
    draft.seed = part.seed(seed != null ? seed : model.tables().defaults().seed());
    return new Request(new LoadedModel(part.model(), part.pasts()), draft);
  }

  public String scenarioName() {
    return name != null ? name : model.tables().scenarios().get(scenario).name();
  }

  /** Opens the workers, which the caller closes. */
  public Workers workers() {
    return cluster != null ? cluster.get() : new Threads(loaded, threads);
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
