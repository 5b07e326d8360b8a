package org.cinchona.runtime.internal.engine;

import java.util.Arrays;
import java.util.concurrent.CancellationException;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.network.Accruals;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.RateChecks;
import org.cinchona.runtime.internal.random.RandomStream;
import org.jspecify.annotations.Nullable;

/** The changing part of a stochastic run, which the exact stepper and the leap both advance. */
public final class RunState {
  /** The slots. The time in them is that of the latest evaluation, not of the run. */
  public final double[] v;

  /** Each jump's firings that the tallies do not hold yet. */
  public final double[] fired;

  public final RateChecks faults;
  public final Accruals accruals;

  /** Whether the steppers must give each step's means, for prices or for a history. */
  public final boolean needsMeans;

  /** The integral of each active variable over time, in a model with delays. */
  public final double[] exposures;

  public RandomStream draws = new RandomStream(0, 0);
  public double time;
  public @Nullable Tracker tracker;

  /** Whether an event's condition has changed, so that the run must pause. */
  public boolean alarmed;

  private final @Nullable EventConditions triggers;
  private final boolean[] watched;

  /** The jumps that have fired since {@link #markEntered}. */
  private final boolean[] taken;

  private final JumpProcess process;
  private final int timeSlot;

  public RunState(JumpProcess process, @Nullable EventConditions triggers) {
    this.triggers = triggers;
    watched = new boolean[process.jumpTable().jumpCount()];
    for (int jump = 0; triggers != null && jump < watched.length; jump++) {
      watched[jump] =
          Arrays.stream(Buckets.firsts(process.jumpTable().changes()[jump]))
              .anyMatch(triggers::reads);
    }
    taken = new boolean[watched.length];
    this.process = process;
    timeSlot = process.slots().time();
    v = process.network().start().clone();
    fired = new double[process.jumpTable().jumpCount()];
    faults = new RateChecks(process.network());
    accruals = new Accruals(process.network());
    exposures =
        new double
            [process.model().tables().delayTables().delays().isEmpty()
                ? 0
                : process.slots().active()];
    needsMeans = !accruals.isEmpty() || exposures.length > 0;
  }

  /** Tells whether an event's condition reads what a jump changes. */
  public boolean watches(int jump) {
    return watched[jump];
  }

  /** Looks at the events' conditions after a jump, some way into a window. */
  public void checkTriggers(double offset) {
    alarmed = triggers != null && triggers.differ(time + offset, v);
  }

  public void start(RandomStream stream) {
    System.arraycopy(process.network().start(), 0, v, 0, v.length);
    Arrays.fill(fired, 0);
    Arrays.fill(taken, false);
    faults.reset();
    accruals.reset();
    draws = stream;
    time = 0;
  }

  /** Brings the drivers up to date with the present, and stops the run on a fault or a cancel. */
  public void refresh() {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
    v[timeSlot] = time;
    process.network().evaluateRates(v);
    faults.check(v);
  }

  /** Moves the time on, landing exactly on {@code until} when the length reaches it. */
  public void pass(double length, double until) {
    time = length >= until - time ? until : time + length;
  }

  /** Returns the fault of a count that can no longer be held exactly. */
  public RunFault overflow() {
    v[timeSlot] = time;
    return faults.runaway(
        v,
        "takes a count past " + Numbers.brief(ParameterValues.MAX_COUNT),
        "give the growth a limit, end the run earlier, or use the ode engine");
  }

  /** Adds up a step that has just been taken, given the active variables' means in it. */
  public void accrue(double[] means, double from, double length) {
    for (int i = 0; i < exposures.length; i++) {
      exposures[i] += length * means[i];
    }
    if (!accruals.isEmpty()) {
      updateTallies();
      accruals.add(v, means, from, length);
    }
  }

  /** See {@link Stepper#markEntered}. */
  public void markEntered(double now, double[] occupied) {
    for (int jump = 0; jump < taken.length; jump++) {
      int[] changes = process.jumpTable().changes()[jump];
      for (int i = 0; taken[jump] && i < changes.length; i += 2) {
        occupied[changes[i]] = now;
      }
      taken[jump] = false;
    }
  }

  public void updateTallies() {
    int[][] tallies = process.jumpTable().tallies();
    for (int jump = 0; jump < fired.length; jump++) {
      for (int i = 0; i < tallies[jump].length; i += 2) {
        v[tallies[jump][i]] += fired[jump] * tallies[jump][i + 1];
        if (v[tallies[jump][i]] > ParameterValues.MAX_COUNT) {
          throw overflow();
        }
      }
      taken[jump] |= fired[jump] > 0;
      fired[jump] = 0;
    }
  }
}
