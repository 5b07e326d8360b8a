package org.cinchona.runtime.internal.start;

import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Doubles;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.meanfield.OdeStepper;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.run.ResumableRun;
import org.cinchona.runtime.internal.run.Runs;
import org.cinchona.runtime.internal.step.FixedStepper;
import org.cinchona.runtime.internal.time.Instants;
import org.jspecify.annotations.Nullable;

/** Finds the equilibrium or the cycle that a run starts from. */
public final class SteadyStart {

  /** All that a start depends on. */
  record Key(Doubles parameters, Doubles initial, Runs.Accuracy accuracy, double step)
      implements Serializable {}

  /** A start that has been found. {@code transitions} is a hash of those that could fire. */
  public record Found(Key key, ResumableRun.Snapshot state, int transitions)
      implements Serializable {
    /** Tells whether something that was there at first has died out. */
    boolean hasLoss() {
      return IntStream.range(0, key.initial().size())
          .anyMatch(i -> key.initial().get(i) > 0 && state.slots()[i] == 0);
    }
  }

  /** A time far enough before the start for no schedule to take it for the start itself. */
  public static final double HELD_TIME = -Instants.DATED.hair();

  private final LinkedModel model;
  private final SharedPast past;
  private final Options options;
  private final Runs.Accuracy accuracy;

  /**
   * A start that is known, from calibration. If it is not this one, a large cycle is sought from
   * it.
   */
  private final @Nullable Found known;

  private final boolean searchesNear;
  private final Consumer<Fault> warn;
  @Nullable Found latest;

  public SteadyStart(
      LinkedModel model,
      SharedPast past,
      Options options,
      Runs.Accuracy accuracy,
      @Nullable Found known,
      boolean searchesNear,
      Consumer<Fault> warn) {
    this.warn = warn;
    this.model = model;
    this.past = past;
    this.options = options;
    this.accuracy = accuracy;
    this.known = known;
    this.searchesNear = searchesNear && OdeStepper.isLarge(model);
  }

  public ResumableRun.Snapshot from(double[] initial) {
    double[] own = initial.clone();
    Arrays.fill(
        own, model.slots().time(), model.slots().time() + 1 + model.tables().switches().size(), 0);
    Key key = new Key(past.key(), new Doubles(own), accuracy, options.step());
    Found found =
        known != null && known.key().equals(key)
            ? known
            : searchesNear ? find(key, own) : past.kept.starts.get(key, () -> find(key, own));
    if (latest == null) {
      dyingOut(initial, found.state().slots()).ifPresent(warn);
    }
    latest = found;
    return found.state();
  }

  private Found find(Key key, double[] initial) {
    return new Found(key, find(initial), Arrays.hashCode(past.meanField().live()));
  }

  private ResumableRun.Snapshot find(double[] initial) {
    StartTables start = model.tables().startTables();
    Network network = past.meanField();
    if (start.kind() == StartTables.Kind.CYCLE) {
      return cycle(network, initial, network.start()[start.period()]);
    }
    return model.eventTables().steps().fixed()
        ? cycle(network, initial, options.step())
        : equilibrium(network, initial);
  }

  private ResumableRun.Snapshot equilibrium(Network network, double[] initial) {
    OdeStepper stepper =
        new OdeStepper(
            network,
            0,
            Double.POSITIVE_INFINITY,
            Double.POSITIVE_INFINITY,
            accuracy.tolerance(),
            accuracy.rough(),
            null);
    stepper.holdTime(HELD_TIME);
    double[] v = stepper.values();
    System.arraycopy(initial, 0, v, 0, initial.length);
    new Switches(model).set(HELD_TIME, v);
    stepper.begin();
    double[] rest = Equilibrium.of(model, stepper);
    return new ResumableRun.Snapshot(
        Arrays.copyOf(rest, model.slots().firstParameter()),
        0,
        model.tables().delayTables().stays().isEmpty() && !model.tables().delaysTotals()
            ? null
            : stepper.memory());
  }

  private ResumableRun.Snapshot cycle(Network network, double[] initial, double period) {
    double steps = period / options.step();
    if (model.eventTables().steps().fixed()
        && !(Math.abs(steps - Math.rint(steps)) < FixedStepper.SLACK && steps > 0.5)) {
      throw model
          .tables()
          .startTables()
          .site()
          .fault(
              Code.NO_STEADY_START,
              "the cycle is " + Numbers.brief(steps) + " steps long",
              "make its period a whole number of steps");
    }
    double maxStep = Math.min(options.step(), JumpProcess.longestStep(network, 8 * period));
    ResumableRun run =
        Runs.of(
            network,
            null,
            null,
            new Options(EngineKind.ODE, 1, 0, period, period, options.step(), null),
            accuracy,
            maxStep);
    run.takeMedians();
    run.setInitial(0, 0);
    System.arraycopy(initial, 0, run.values(), 0, model.slots().variables());
    int held = model.slots().time() + 1 + model.tables().switches().size();
    // The length of a fixed step is among the held values, and the mean field's is the same.
    System.arraycopy(initial, held, run.values(), held, initial.length - held);
    Optional<ResumableRun.Snapshot> near =
        Optional.ofNullable(known)
            .filter(found -> searchesNear)
            .flatMap(found -> BorrowedStart.of(network, found, initial));
    RepeatedPeriod repeat =
        new RepeatedPeriod(
            run,
            model,
            period,
            near.orElseGet(
                () ->
                    new ResumableRun.Snapshot(
                        Arrays.copyOf(run.values(), model.slots().firstParameter()), 0, null)));
    double[] slots =
        new Shooting(network, repeat, period, accuracy.of(model))
            .from(repeat.last.slots(), near.isPresent());
    return new ResumableRun.Snapshot(repeat.last, slots);
  }

  /** Returns a warning if a population that some slots start with is gone from a steady start. */
  private Optional<Fault> dyingOut(double[] initial, double[] steady) {
    Set<String> lost = new LinkedHashSet<>();
    List<ModelTables.Variable> variables = model.tables().variables();
    IntStream.range(0, variables.size())
        .filter(i -> initial[i] > 0)
        .forEach(i -> lost.add(variables.get(i).population()));
    IntStream.range(0, variables.size())
        .filter(i -> steady[i] > 0)
        .forEach(i -> lost.remove(variables.get(i).population()));
    lost.remove("");
    return lost.stream()
        .findFirst()
        .map(
            population ->
                Fault.at(
                    model.tables().startTables().site(),
                    Code.DIED_OUT,
                    "'"
                        + population
                        + "' dies out before the start, so the run begins with nobody in it",
                    "give it births that make up for its deaths, or start from 'initial'"));
  }
}
