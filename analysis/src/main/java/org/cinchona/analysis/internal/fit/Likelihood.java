package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.run.ResumableRun;
import org.cinchona.runtime.internal.run.Setup;
import org.cinchona.runtime.internal.step.FixedStepper;

/** The likelihood of the data at one set of values, from the model's generated formulas. */
final class Likelihood {
  /** As many tries at one run as a plain run makes. */
  private static final int MAX_TRIES = 1000;

  private final ObservationTimes times;
  private final LinkedModel model;
  private final ResumableRun resumable;
  private final Switches switches;
  private final double[] slots;
  private final double until;
  private final double fittedUntil;

  /** The length of a fixed step, or 0. */
  private final double step;

  /** The growth that the run adds up, and what that was in the stretch up to each instant. */
  private double[] growth;

  private final NavigableMap<Double, double[]> growths = new TreeMap<>();

  /** Points after {@code fittedUntil} are held out: they are seen, but have no weight. */
  Likelihood(Setup setup, ObservationTimes times, double fittedUntil) {
    this.fittedUntil = fittedUntil;
    this.times = times;
    model = setup.model();
    resumable = setup.newResumableRun();
    switches = new Switches(setup.network(), setup.options().until());
    slots = setup.network().start().clone();
    until = setup.options().until();
    step = model.eventTables().steps().fixed() ? setup.options().step() : 0;
    growth = new double[times.growing.length];
  }

  /** Makes one run, and returns the logarithm. The listener sees each point's arguments. */
  double ofRun(long seed, boolean medians, BiConsumer<ObservationTimes.Visit, double[]> listener) {
    if (medians) {
      resumable.takeMedians();
    }
    growth = medians ? resumable.stepper().followGrowth(times.growing) : growth;
    int run = 1;
    while (!medians && mayReject() && isRejected(seed, run) && run < MAX_TRIES) {
      run++;
    }
    resumable.start(seed, run);
    double[] marks = newMarks();
    double sum = 0;
    for (List<ObservationTimes.Visit> instant : times.instants) {
      sum += advance(instant, marks, listener);
    }
    return sum;
  }

  /**
   * After the timetable's marks come, under fixed steps, the slots at the start of the last step.
   */
  private double[] newMarks() {
    return new double[times.marks + (step > 0 ? model.slots().firstParameter() : 0)];
  }

  private boolean mayReject() {
    return model.eventTables().events().stream().anyMatch(event -> rejects(event.actions()));
  }

  private static boolean rejects(List<EventTables.Action> actions) {
    return actions.stream()
        .anyMatch(
            action ->
                action.verb() == EventTables.Verb.REJECT
                    || rejects(action.body())
                    || rejects(action.otherwise()));
  }

  private boolean isRejected(long seed, long run) {
    resumable.start(seed, run);
    resumable.advanceTo(until);
    return isRejected();
  }

  private boolean isRejected() {
    EventTables.Action ending = resumable.ending();
    return ending != null && ending.verb() == EventTables.Verb.REJECT;
  }

  /**
   * Puts the state at a time in the slots. Within a fixed step, the variables move in a straight
   * line.
   */
  private void moveTo(double time, double[] marks) {
    int size = model.slots().firstParameter();
    double share = step > 0 ? time / step - Math.floor(time / step + FixedStepper.SLACK) : 0;
    double start = time - share * step;
    resumable.advanceTo(time);
    boolean within = share > FixedStepper.SLACK;
    if (within && Math.abs(resumable.time() - start) < step / 2) {
      System.arraycopy(resumable.values(), 0, marks, times.marks, size);
      resumable.advanceTo(start + step);
    }
    within &= resumable.time() > time;
    System.arraycopy(within ? marks : resumable.values(), within ? times.marks : 0, slots, 0, size);
    for (int i = 0; within && i < model.slots().variables(); i++) {
      slots[i] += share * (resumable.values()[i] - slots[i]);
    }
    slots[model.slots().time()] = within ? time : resumable.time();
    switches.set(slots[model.slots().time()], slots);
    growths.put(time, growth.clone());
    Arrays.fill(growth, 0);
  }

  private double[] growthIn(ModelTables.Point data) {
    double[] sum = new double[growth.length];
    growths
        .tailMap(data.from() + 1e-6)
        .values()
        .forEach(part -> Arrays.setAll(sum, i -> sum[i] + part[i]));
    return sum;
  }

  /** Goes on to an instant, and returns the logarithm of the density of its points. */
  private double advance(
      List<ObservationTimes.Visit> instant,
      double[] marks,
      BiConsumer<ObservationTimes.Visit, double[]> listener) {
    moveTo(instant.get(0).time(), marks);
    double sum = isRejected() ? Double.NEGATIVE_INFINITY : 0;
    for (ObservationTimes.Visit visit : instant) {
      times.evaluate(visit, slots, marks, () -> growthIn(visit.data()));
      if (visit.stage() == ObservationTimes.Stage.END) {
        ModelTables.Observation observation =
            model.tables().observations().get(visit.observation());
        double[] arguments = new double[observation.arguments().length];
        Arrays.setAll(arguments, i -> slots[observation.arguments()[i]]);
        if (!(slots[observation.logDensity()] < Double.POSITIVE_INFINITY)) {
          throw observation
              .site()
              .fault(
                  "C607",
                  "at "
                      + visit.data().place()
                      + ", "
                      + observation.distribution().word()
                      + Arrays.stream(arguments)
                          .mapToObj(Numbers::brief)
                          .collect(Collectors.joining(", ", "(", ")"))
                      + " is no distribution",
                  "check the values that it reads, and their priors");
        }
        sum += visit.data().time() <= fittedUntil ? slots[observation.logDensity()] : 0;
        listener.accept(visit, arguments);
        times.restore(visit, slots, marks);
      }
    }
    return sum;
  }

  /** Returns the logarithm of the bootstrap filter's estimate, which is unbiased. */
  double ofParticles(int count, RandomStream draws) {
    ResumableRun.Snapshot[] parents = new ResumableRun.Snapshot[count];
    double[][] marks = Stream.generate(this::newMarks).limit(count).toArray(double[][]::new);
    double sum = 0;
    for (int instant = 0; instant < times.instants.size(); instant++) {
      long seed = draws.bits();
      ResumableRun.Snapshot[] children = new ResumableRun.Snapshot[count];
      double[] weights = new double[count];
      for (int i = 0; i < count; i++) {
        if (instant == 0) {
          resumable.start(seed, i);
        } else {
          resumable.resume(parents[i], seed, i);
        }
        weights[i] = advance(times.instants.get(instant), marks[i], (visit, arguments) -> {});
        children[i] = new ResumableRun.Snapshot(resumable);
      }
      sum += Weights.logSum(weights) - Math.log(count);
      if (sum == Double.NEGATIVE_INFINITY) {
        return sum;
      }
      int[] chosen = Weights.resample(weights, count, draws.uniform());
      double[][] old = marks.clone();
      Arrays.setAll(parents, i -> children[chosen[i]]);
      Arrays.setAll(marks, i -> old[chosen[i]].clone());
    }
    return mayReject() ? sum + logKept(parents, draws) : sum;
  }

  /**
   * A rejected run is made again, so the model is conditional on being kept. Returns the logarithm
   * of the share of particles that last to the end, over the chance that a fresh run does. The
   * tries that a set number of kept runs take are an unbiased estimate of that chance's reciprocal.
   */
  private double logKept(ResumableRun.Snapshot[] particles, RandomStream draws) {
    long seed = draws.bits();
    int lasting = 0;
    for (int i = 0; i < particles.length; i++) {
      resumable.resume(particles[i], seed, i);
      resumable.advanceTo(until);
      lasting += isRejected() ? 0 : 1;
    }
    seed = draws.bits();
    long tries = 0;
    for (int kept = 0; kept < lasting; tries++) {
      if (tries > (long) MAX_TRIES * (kept + 1)) {
        return Double.NEGATIVE_INFINITY;
      }
      kept += isRejected(seed, tries) ? 0 : 1;
    }
    return Math.log((double) tries / particles.length);
  }
}
