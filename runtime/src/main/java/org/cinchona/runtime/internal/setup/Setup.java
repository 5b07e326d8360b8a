package org.cinchona.runtime.internal.setup;

import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Memo;
import org.cinchona.runtime.internal.balance.Balance;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.link.Handover;
import org.cinchona.runtime.internal.link.Placement;
import org.cinchona.runtime.internal.meanfield.OdeStepper;
import org.cinchona.runtime.internal.model.Definitions;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.model.Rounding;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.parts.Part;
import org.cinchona.runtime.internal.parts.Parts;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.run.ResumableRun;
import org.cinchona.runtime.internal.run.Runner;
import org.cinchona.runtime.internal.run.Runs;
import org.cinchona.runtime.internal.start.Calibration;
import org.cinchona.runtime.internal.start.SharedPast;
import org.cinchona.runtime.internal.start.SteadyStart;
import org.jspecify.annotations.Nullable;

/** One scenario of a model, with its settings and options, checked and ready to run. */
public final class Setup {

  private final LinkedModel model;
  private final Request request;
  private final int scenario;

  private final Map<Integer, Double> settings;
  private final double[] values;
  private final Options options;
  private @Nullable Prepared prepared;
  private @Nullable Rows rows;
  private @Nullable SharedPast past;
  private final Calibration calibration;
  private final Map<Integer, Fault> uncalibrated;
  private @Nullable Parts parts;
  private final Memo<Integer, double[]> rounded = new Memo<>(4);
  private final Map<Part, Setup> ofParts = new ConcurrentHashMap<>();

  /** What every runner of this setup shares. The mean field needs no process. */
  private record Prepared(
      Network network, @Nullable JumpProcess process, @Nullable Balance balance) {}

  private record Rows(double[] times, double[] shown, List<String> periods) {}

  /**
   * Works out the fixed values.
   *
   * @throws RunFault if a value is outside its range, or a run would be too large
   */
  public Setup(Request request) {

    model = request.model;
    scenario = request.scenario;

    this.request = request;
    calibration = request.calibration != null ? request.calibration : Calibrator.of(request);
    uncalibrated = calibration.failuresFor(model, scenario);
    settings = settings(scenario, request.plan, request.chosenEngine());
    values = ParameterValues.of(model, scenario, settings);
    options = request.resolve(values);
    Switches.checkSeries(model, values, options.until());
    if (request.start != null) {
      System.arraycopy(request.start, 0, values, 0, request.start.length);
    }
    if (options.engine() != EngineKind.ODE && !model.eventTables().active()) {
      Rounding.toNearest(model, values);
    }
  }

  private Map<Integer, Double> settings(int of, Map<Integer, Double> plan, EngineKind engine) {
    Map<Integer, Double> all = calibration.settingsFor(model, of);
    all.putAll(request.settings);
    all.putAll(plan);
    if (model.eventTables().stochastic() >= 0) {
      all.put(model.eventTables().stochastic(), engine == EngineKind.ODE ? 0.0 : 1.0);
    }
    return all;
  }

  /** Returns the parameters that a setting or a calibration gives their values. */
  public Set<Integer> given() {
    return settings.keySet();
  }

  /** Returns what was found for each target. */
  public List<Calibration.Result> calibrated() {
    return calibration.results();
  }

  public LinkedModel model() {
    return model;
  }

  public Request request() {
    return request;
  }

  public int firstRun() {
    return request.firstRun;
  }

  public String scenarioName() {
    return request.scenarioName();
  }

  public Options options() {
    return options;
  }

  /** Returns the value of a slot that is fixed during a run. */
  public double fixed(int slot) {
    return values[slot];
  }

  /** Returns the slots of {@link LoadedModel#start}, before counts are made whole. */
  double[] unrounded() {
    return ParameterValues.of(request.loaded.start().linked, scenario, settings);
  }

  /** Returns, by parameter number, why a calibration has left this scenario with no value. */
  public Map<Integer, Fault> uncalibrated() {
    return uncalibrated;
  }

  public Calibration calibration() {
    return calibration;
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
  public double[] values() {
    return values;
  }

  public int threads() {
    return request.threads;
  }

  /** Returns the parts that this setup's runs are made in, if any. */
  public synchronized Parts parts() {
    if (parts == null) {
      parts = parts(new BitSet(), new int[0]);
    }
    return parts;
  }

  /**
   * Returns the parts that hold whatever values some parameters take.
   *
   * @param varied those among them that change for one part while the others are not run
   */
  public Parts parts(BitSet free, int[] varied) {
    LoadedModel loaded = request.loaded;
    Placement placement = loaded.placement;
    if (placement == null) {
      return Parts.NONE;
    }
    int[] apart =
        IntStream.concat(
                Arrays.stream(varied),
                Calibration.open(model, request.settings).stream()
                    .mapToInt(StartTables.Target::parameter))
            .toArray();
    Parts.Pattern pattern =
        Parts.patternOf(
            placement,
            loaded.runInputs,
            values,
            following(IntStream.concat(free.stream(), Arrays.stream(apart))),
            following(Arrays.stream(apart)));
    return loaded.parts.get(pattern, () -> Parts.of(placement, loaded.runInputs, pattern));
  }

  /** Returns the fixed slots that follow from some parameters. */
  public BitSet following(IntStream parameters) {
    BitSet open = new BitSet();
    parameters.forEach(parameter -> open.set(model.slots().firstParameter() + parameter));
    Definitions definitions = new Definitions(model, scenario, settings.keySet());
    for (int slot : open.isEmpty() ? new int[0] : definitions.order()) {
      if (Arrays.stream(definitions.inputsOf(slot)).anyMatch(open::get)) {
        open.set(slot);
      }
    }
    return open;
  }

  /** Returns the request for one part of the model. */
  public Request requestFor(Part part) {
    return requestFor(part, 0);
  }

  private Request requestFor(Part part, int run) {
    return request
        .withRowsOf(options)
        .withRough(request.rough || isLarge())
        .forPart(
            part, values, calibration.of(part.members(), part.parameters()), countsOf(part, run));
  }

  /** A country is solved no more finely than one model of its size. */
  private boolean isLarge() {
    return OdeStepper.isLarge(Objects.requireNonNull(request.loaded.placement).block.variables());
  }

  /** Counts are made whole for all parts together, so that dividing a population loses no one. */
  private double @Nullable [] countsOf(Part part, int run) {
    if (!roundsForParts()) {
      return null;
    }
    LoadedModel start = request.loaded.start();
    double[] whole =
        rounded.get(
            run,
            () -> {
              double[] v = unrounded();
              if (model.eventTables().steps().fixed()) {
                Rounding.atRandom(start.linked, v, new RandomStream(options.seed(), run)::uniform);
              } else {
                Rounding.toNearest(start.linked, v);
              }
              return v;
            });
    return Arrays.stream(
            new Handover(part.placement()).variablesIn(Objects.requireNonNull(start.placement)))
        .mapToDouble(slot -> whole[slot])
        .toArray();
  }

  private boolean roundsForParts() {
    return options.engine() != EngineKind.ODE
        && model.tables().startTables().kind() == StartTables.Kind.INITIAL
        && parts().areApart();
  }

  /**
   * Tells whether a part starts each run with other counts, as fixed steps round them at random.
   */
  public boolean roundsEachRun() {
    return roundsForParts() && model.eventTables().steps().fixed();
  }

  /** Returns this setup for one run of one part of the model. */
  public Setup of(Part part, int run) {
    return roundsEachRun() ? newSetup(part, run) : of(part);
  }

  private Setup newSetup(Part part, int run) {
    Setup setup = new Setup(requestFor(part, run));
    setup.rows = rows();
    return setup;
  }

  /** Returns this setup for one part of the model. */
  public Setup of(Part part) {
    Setup setup = ofParts.get(part);
    if (setup == null) {
      setup = newSetup(part, 0);
      if (parts().kept()) {
        ofParts.put(part, setup);
      }
    }
    return setup;
  }

  /**
   * Returns setups that between them have all the model's rules: itself, or for a shell a part with
   * each class of members.
   */
  public List<Setup> samples() {
    return request.loaded.isShell() ? sampleParts().stream().map(this::of).toList() : List.of(this);
  }

  /** Returns a part with each class of members. */
  public List<Part> sampleParts() {
    MemberClasses classes = Objects.requireNonNull(request.loaded.placement).block.members;
    Set<Integer> seen = new HashSet<>();
    return parts().all().stream()
        .filter(part -> seen.addAll(part.members().stream().map(classes::classOf).toList()))
        .toList();
  }

  private synchronized Prepared prepare() {
    if (request.loaded.isShell()) {
      throw new IllegalStateException("a shell is run only in its parts");
    }
    if (prepared == null) {
      if (!model.eventTables().central().isEmpty()) {
        Setup other = new Setup(request.withEngine(EngineKind.ODE));
        other
            .newResumableRun(new Network(model, other.values), null, null)
            .runCentral(options.until(), values);
      }
      Network network = new Network(model, values);
      JumpProcess process =
          options.engine() == EngineKind.ODE || model.eventTables().steps().fixed()
              ? null
              : JumpProcess.of(network, options.until());
      prepared =
          new Prepared(
              network,
              process,
              process == null || options.engine() != EngineKind.LEAP ? null : Balance.of(process));
    }
    return prepared;
  }

  /** Returns a runner for one thread. */
  public Runner newRunner() {
    boolean shares = !request.hasChance() && past().isShared(times());
    return new Runner(
        newResumableRun().watchingOccupancy(),
        times(),
        request.hasChance(),
        shares
            ? () ->
                past()
                    .run(
                        options,
                        accuracy(),
                        times(),
                        network ->
                            newResumableRun(network, null, steadyStart()).watchingOccupancy())
            : null);
  }

  /** Returns a run that can pause, for one thread. */
  public ResumableRun newResumableRun() {
    return newResumableRun(steadyStart());
  }

  public ResumableRun newResumableRun(@Nullable SteadyStart start) {
    return newResumableRun(prepare().network(), prepare().process(), start);
  }

  private ResumableRun newResumableRun(
      Network network, @Nullable JumpProcess process, @Nullable SteadyStart start) {
    ResumableRun run =
        Runs.of(
            network,
            process,
            process == null ? null : prepare().balance(),
            options,
            accuracy(),
            Runs.maxStep(network, options));
    run.steadyStart = start == null ? null : start::from;
    return run;
  }

  private Runs.Accuracy accuracy() {
    return new Runs.Accuracy(request.tolerance, request.rough);
  }

  public @Nullable SteadyStart steadyStart() {
    return steadyStart(calibration.starts().get(List.<Integer>of()), false);
  }

  /** Returns what finds the start, if the model asks for a steady one. */
  public @Nullable SteadyStart steadyStart(
      SteadyStart.@Nullable Found known, boolean searchesNear) {
    return model.tables().startTables().kind() == StartTables.Kind.INITIAL
        ? null
        : new SteadyStart(model, past(), options, accuracy(), known, searchesNear, request.warn);
  }

  private synchronized SharedPast past() {
    if (past == null) {
      boolean mean = options.engine() == EngineKind.ODE;
      double[] fixed =
          mean
              ? values
              : ParameterValues.unchecked(
                  model, scenario, settings(scenario, request.plan, EngineKind.ODE));
      past =
          new SharedPast(
              model,
              request.loaded.pasts,
              fixed,
              request.plan.keySet(),
              () ->
                  scenario == 0 && request.plan.isEmpty()
                      ? fixed
                      : ParameterValues.unchecked(model, 0, settings(0, Map.of(), EngineKind.ODE)),
              () -> mean ? network() : new Network(model, fixed));
    }
    return past;
  }
}
