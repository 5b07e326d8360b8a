package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.readings.Observations;
import org.cinchona.runtime.internal.readings.Readings;
import org.cinchona.runtime.internal.run.ResumableRun;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.step.FixedStepper;
import org.jspecify.annotations.Nullable;

/** The likelihood of the data at one set of values, from the model's generated formulas. */
final class Likelihood {
  /** As many tries at one run as a plain run makes. */
  private static final int MAX_TRIES = 1000;

  private final LikelihoodPlan plan;
  private final Readings readings;
  private final LinkedModel model;
  private final ResumableRun resumable;

  /** The slots, and then the cells of the readings. */
  private final double[] slots;

  private final double until;
  private final double fittedUntil;

  /** The length of a fixed step, or 0. */
  private final double step;

  private double[] growth;

  /** Points after {@code fittedUntil} are held out: they are seen, but have no weight. */
  Likelihood(Setup setup, LikelihoodPlan plan, double fittedUntil) {
    this.fittedUntil = fittedUntil;
    this.plan = plan;
    readings = plan.readings;
    model = setup.model();
    resumable = setup.newResumableRun();
    slots = plan.cellsFor(setup.network().start());
    until = setup.options().until();
    step = model.eventTables().steps().fixed() ? setup.options().step() : 0;
    growth = new double[readings.growing.length];
  }

  /** Makes one run, and returns the logarithm. The listener sees each point's arguments. */
  double ofRun(
      long seed, boolean medians, @Nullable BiConsumer<Observations.Point, double[]> listener) {
    if (medians) {
      resumable.takeMedians();
    }
    growth = medians ? resumable.stepper().followGrowth(readings.growing) : growth;
    int run = 1;
    while (!medians && mayReject() && isRejected(seed, run) && run < MAX_TRIES) {
      run++;
    }
    resumable.start(seed, run);
    double[] before = newBefore();
    for (int instant = 0; instant < readings.instants(); instant++) {
      take(instant, before);
    }
    readings.formulas().forward(slots);
    double sum = logDensity(plan.observations.points);
    if (listener != null) {
      plan.observations.points.forEach(
          point -> listener.accept(point, point.arguments(readings, slots)));
    }
    return sum;
  }

  /** Under fixed steps, a run keeps its slots at the start of the last step. */
  private double[] newBefore() {
    return new double[step > 0 ? model.slots().firstParameter() : 0];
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
   * Goes on to an instant, and takes its readings. Within a fixed step, the variables move in a
   * straight line.
   */
  private void take(int instant, double[] before) {
    double time = readings.timeOf(instant);
    int size = model.slots().firstParameter();
    double share = step > 0 ? time / step - Math.floor(time / step + FixedStepper.SLACK) : 0;
    double start = time - share * step;
    resumable.advanceTo(time);
    boolean within = share > FixedStepper.SLACK;
    if (within && Math.abs(resumable.time() - start) < step / 2) {
      System.arraycopy(resumable.values(), 0, before, 0, size);
      resumable.advanceTo(start + step);
    }
    within &= resumable.time() > time;
    System.arraycopy(within ? before : resumable.values(), 0, slots, 0, size);
    for (int i = 0; within && i < model.slots().variables(); i++) {
      slots[i] += share * (resumable.values()[i] - slots[i]);
    }
    slots[model.slots().time()] = within ? time : resumable.time();
    readings.take(instant, slots, growth);
  }

  private double logDensity(List<Observations.Point> points) {
    double sum = isRejected() ? Double.NEGATIVE_INFINITY : 0;
    for (Observations.Point point : points) {
      double density = point.logDensity(readings, slots);
      sum += point.data().time() <= fittedUntil ? density : 0;
    }
    return sum;
  }

  /** Returns the logarithm of the bootstrap filter's estimate, which is unbiased. */
  double ofParticles(int count, RandomStream draws) {
    ResumableRun.Snapshot[] parents = new ResumableRun.Snapshot[count];
    double[][] befores = Stream.generate(this::newBefore).limit(count).toArray(double[][]::new);
    double[][] carried = new double[count][0];
    int[] cells = {};
    double sum = 0;
    for (int instant = 0; instant < readings.instants(); instant++) {
      LikelihoodPlan.Stage stage = plan.stages().get(instant);
      long seed = draws.bits();
      ResumableRun.Snapshot[] children = new ResumableRun.Snapshot[count];
      double[] weights = new double[count];
      for (int i = 0; i < count; i++) {
        if (instant == 0) {
          resumable.start(seed, i);
        } else {
          resumable.resume(parents[i], seed, i);
        }
        for (int j = 0; j < cells.length; j++) {
          slots[cells[j]] = carried[i][j];
        }
        take(instant, befores[i]);
        stage.formulas().forward(slots);
        weights[i] = logDensity(stage.points());
        carried[i] = new double[stage.carried().length];
        Arrays.setAll(carried[i], j -> slots[stage.carried()[j]]);
        children[i] = new ResumableRun.Snapshot(resumable);
      }
      sum += Weights.logSum(weights) - Math.log(count);
      if (sum == Double.NEGATIVE_INFINITY) {
        return sum;
      }
      int[] chosen = Weights.resample(weights, count, draws.uniform());
      double[][] oldBefores = befores.clone();
      double[][] oldCarried = carried.clone();
      cells = stage.carried();
      Arrays.setAll(parents, i -> children[chosen[i]]);
      Arrays.setAll(befores, i -> oldBefores[chosen[i]].clone());
      Arrays.setAll(carried, i -> oldCarried[chosen[i]]);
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
