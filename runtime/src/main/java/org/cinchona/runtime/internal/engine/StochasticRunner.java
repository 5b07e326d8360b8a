package org.cinchona.runtime.internal.engine;

import org.cinchona.runtime.internal.exact.ExactStepper;
import org.cinchona.runtime.internal.leap.LeapStepper;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.random.Draws;
import org.jspecify.annotations.Nullable;

/** Takes a stochastic run from stop to stop: each row, and each edge of a schedule. */
public final class StochasticRunner implements Runner {
  private final double[] times;
  private final RunState state;
  private final Switches switches;
  private final ExactStepper exact;
  private final @Nullable LeapStepper leap;

  /** Leaps are at most {@code longestLeap} long, and a solver's steps at most {@code maxStep}. */
  public StochasticRunner(
      JumpProcess process, boolean leaps, double[] times, double longestLeap, double maxStep) {
    this.times = times;
    state = new RunState(process);
    switches = new Switches(process.network(), process.span());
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

  /** Returns the random stream as the last run left it. */
  public Draws draws() {
    return state.draws;
  }

  @Override
  public void run(long seed, int run, Rows rows) {
    state.start(seed, run);
    exact.reset();
    if (leap != null) {
      leap.reset();
    }
    double edge = switches.set(0, state.v);
    for (int row = 0; row < times.length; row++) {
      while (state.time < times[row]) {
        double stop = Math.min(edge, times[row]);
        if (leap != null) {
          leap.advance(stop);
        } else {
          exact.advance(stop, Long.MAX_VALUE);
        }
        if (stop == edge) {
          edge = switches.set(stop, state.v);
          if (leap != null) {
            leap.afterEdge();
          }
        }
      }
      state.updateTallies();
      rows.accept(row, state.v);
    }
  }
}
