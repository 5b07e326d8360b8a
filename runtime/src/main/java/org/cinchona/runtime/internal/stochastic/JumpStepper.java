package org.cinchona.runtime.internal.stochastic;

import org.cinchona.runtime.internal.engine.EventConditions;
import org.cinchona.runtime.internal.engine.RunState;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.engine.Tracker;
import org.cinchona.runtime.internal.exact.ExactStepper;
import org.cinchona.runtime.internal.leap.LeapStepper;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Rounding;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.random.RandomStream;
import org.jspecify.annotations.Nullable;

/** Advances a stochastic run, by leaps or one event at a time. */
public final class JumpStepper implements Stepper {
  private final RunState state;
  private final LinkedModel model;
  private final ExactStepper exact;
  private final @Nullable LeapStepper leap;
  private final @Nullable EventConditions triggers;

  /** Leaps are at most {@code longestLeap} long, and a solver's steps at most {@code maxStep}. */
  public JumpStepper(
      JumpProcess process,
      boolean leaps,
      double longestLeap,
      double maxStep,
      @Nullable EventConditions triggers) {
    this.triggers = triggers;
    model = process.model();
    state = new RunState(process, triggers);
    exact = new ExactStepper(process, state, maxStep);
    leap =
        leaps
            ? new LeapStepper(
                process,
                state,
                exact,
                Math.min(longestLeap, state.accruals.longestStep(process.span())),
                maxStep)
            : null;
  }

  /** Lets a tracker follow its individuals through the next run. */
  public void follow(Tracker tracker) {
    state.tracker = tracker;
  }

  @Override
  public @Nullable Memory memory() {
    return leap == null ? null : leap.memory();
  }

  @Override
  public void restore(Memory memory) {
    if (leap != null) {
      leap.restore(memory);
    }
  }

  /** Goes on from slots that another stepper has moved on. */
  void takeOver() {
    state.accruals.resume(state.v);
  }

  /** Returns the random stream as the last run left it. */
  public RandomStream draws() {
    return state.draws;
  }

  @Override
  public double[] exposures() {
    return state.exposures;
  }

  @Override
  public void markEntered(double time, double[] occupied) {
    state.markEntered(time, occupied);
  }

  @Override
  public double[] values() {
    return state.v;
  }

  @Override
  public void reset(RandomStream draws) {
    state.start(draws);
    exact.reset();
    if (leap != null) {
      leap.reset();
    }
  }

  @Override
  public void begin() {
    // Without events, the setup has made the counts whole once for all runs.
    if (model.eventTables().active() && model.isPart()) {
      // No other member can take up a part's remainders, and a rare state must keep its mean.
      Rounding.atRandom(model, state.v, state.draws::uniform);
    } else if (model.eventTables().active()) {
      Rounding.toNearest(model, state.v);
    }
    takeOver();
  }

  /** A random path cannot be taken back, so it nears a threshold in ever shorter stretches. */
  @Override
  public double advance(double from, double to) {
    state.time = from;
    state.alarmed = false;
    while (state.time < to && !state.alarmed) {
      double stop =
          triggers == null ? to : Math.min(to, triggers.nextLook(state.time, leap != null));
      if (leap != null) {
        leap.advance(stop);
      } else {
        exact.advance(stop, Long.MAX_VALUE);
      }
      state.alarmed = triggers != null && triggers.look(state.time, state.v);
    }
    state.updateTallies();
    return state.time;
  }

  @Override
  public void disturb(double time) {
    if (leap != null) {
      leap.afterEdge();
    }
    state.accrue(state.v, time, 0);
  }
}
