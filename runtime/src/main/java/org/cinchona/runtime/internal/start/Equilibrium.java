package org.cinchona.runtime.internal.start;

import java.util.Arrays;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.meanfield.OdeStepper;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.time.Period;

/**
 * Follows a mean field, with the time held, until it rests. The implicit method's steps grow
 * without limit as it settles, which makes them those of Newton's method on the exact Jacobian. So
 * it ends where the model really would, and keeps whatever the model conserves.
 */
public final class Equilibrium {
  /** Anything slower than this many days would be taken for rest. */
  private static final double LEAST_TIME = 1e6;

  /** Fixed stays keep the steps short, so with them the least time is so many stays or lags. */
  private static final double LEAST_STAYS = 100;

  /**
   * A total grows for ever, and its past must be read only where it grows evenly. So no step takes
   * more than this share of the time so far.
   */
  private static final double STEP_WITH_TOTALS = 0.02;

  /** The timers of a fixed stay can keep a count trembling by up to this share. */
  private static final double NOISE_OF_STAYS = 1e-6;

  /** In days. It is far beyond any rate that a model means, so what still moves never rests. */
  private static final double LONGEST_TIME = 1e14;

  /** An oscillation never lets the steps grow. This bounds the wait for that refusal. */
  private static final long MAX_STEPS = 400_000;

  /** The steps for which a trace that has been put back may grow, before it is given up. */
  private static final long STEPS_WITH_TRACES = 50_000;

  /** A look costs about a step, and a run that has rested wastes at most so many. */
  private static final int STEPS_BETWEEN_LOOKS = 50;

  /** What has vanished is brought back at this share of its peak, to see whether it can grow. */
  private static final double SEED = 1e-16;

  private final OdeStepper stepper;
  private final SteadyStateCheck steadiness;
  private final double[] v;
  private final boolean hasStays;
  private final boolean delaysTotals;
  private final double tolerance;
  private double time;
  private long steps;

  private Equilibrium(LinkedModel model, OdeStepper stepper) {
    this.stepper = stepper;
    steadiness = new SteadyStateCheck(model);
    v = stepper.values();
    time = v[model.slots().time()];
    hasStays = !model.tables().delayTables().stays().isEmpty();
    delaysTotals = model.tables().delaysTotals();
    tolerance = 10 * stepper.tolerance();
  }

  /** Brings a stepper that has begun to rest. Returns its slots, with the totals at 0. */
  public static double[] of(LinkedModel model, OdeStepper stepper) {
    Equilibrium search = new Equilibrium(model, stepper);
    double[] v = search.v;
    search.steadiness.see(v);
    search.settle(0, false);
    double[] rest = v.clone();
    // In a deep trough an infection can fall below what a double holds, and yet come back.
    while (search.steadiness.seed(v, SEED) && search.comesBack()) {
      search.settle(search.steps + STEPS_WITH_TRACES, false);
      rest = v.clone();
    }
    // A value may only have been on its way down to a tiny level. If anything feeds it, it returns.
    if (search.steadiness.clearTraces(rest)) {
      System.arraycopy(rest, 0, v, 0, rest.length);
      stepper.refit();
      search.settle(0, false);
      rest = v.clone();
      search.steadiness.clearTraces(rest);
    }
    search.steadiness.clearTotals(rest);
    return rest;
  }

  private boolean comesBack() {
    stepper.refit();
    return !settle(0, true);
  }

  private double leastTime() {
    return Math.max(hasStays ? 0 : LEAST_TIME, LEAST_STAYS * stepper.reach());
  }

  /**
   * Runs until it rests.
   *
   * @param tracesUntil the step up to which vanishing values are kept, which holds the steps short
   * @param trial whether it ends as soon as a value that was gone is back, and then returns false
   */
  private boolean settle(long tracesUntil, boolean trial) {
    int[] gone =
        trial
            ? Arrays.stream(steadiness.variables).filter(i -> steadiness.isGone(i, v)).toArray()
            : new int[0];
    double began = time;
    double lastChange = 0;
    for (double span = 1; ; span *= 4) {
      if (delaysTotals) {
        // What a total has gathered on the way would drown a small growth at rest.
        steadiness.clearTotals(v);
        stepper.refit();
      }
      double[] before = v.clone();
      double end = Math.max(began + span, time + 1e-9 * time);
      boolean isLong = span >= leastTime();
      // Pulses can go round for ever, and leave the same counts at both ends.
      double within = 0;
      while (time < end && steps < MAX_STEPS) {
        advance(
            delaysTotals
                ? Math.min(
                    end,
                    time + Math.max(stepper.reach(), STEP_WITH_TOTALS * (time - began + span / 4)))
                : end,
            before,
            span);
        within =
            isLong && hasStays && within <= Math.max(tolerance, NOISE_OF_STAYS)
                ? Math.max(within, steadiness.between(before, v))
                : within;
        if (Arrays.stream(gone).anyMatch(i -> !steadiness.isGone(i, v))) {
          return false;
        }
        if (steps < tracesUntil ? steadiness.keepTraces(v) : steadiness.dropTraces(v)) {
          stepper.refit();
        }
      }
      if (isLong && !trial && steps >= tracesUntil) {
        steadiness.keepLasting(before, v);
      }
      double change = Math.max(within, steadiness.between(before, v));
      // A drift would be four times as large in each span, and noise is not.
      boolean isNoise = hasStays && change <= Math.min(NOISE_OF_STAYS, 2 * lastChange);
      if ((change <= tolerance || isNoise) && isLong && time >= end) {
        return true;
      }
      lastChange = isLong && change <= NOISE_OF_STAYS ? change : 0;
      if (steps >= MAX_STEPS || span > LONGEST_TIME) {
        throw fault(time - began);
      }
    }
  }

  private void advance(double end, double[] before, double span) {
    stepper.limitSteps(STEPS_BETWEEN_LOOKS);
    double[] last = v.clone();
    try {
      time = stepper.advance(time, end);
    } catch (RunFault fault) {
      steadiness.between(before, Arrays.equals(before, last) ? v : last);
      throw fault.isRunaway() ? fault(span) : fault;
    }
    steps += Math.max(1, STEPS_BETWEEN_LOOKS - stepper.stepsLeft());
    steadiness.see(v);
  }

  private RunFault fault(double days) {
    return steadiness.fault(
        "equilibrium",
        "in the last of " + Numbers.brief(Math.rint(days / Period.YEAR)) + " years",
        "balance its growth, count a running total with 'events' or 'integral', or start from"
            + " 'initial'; with seasons, write 'start = cycle(1 year)'");
  }
}
