package org.cinchona.runtime.internal.engine;

import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.random.Draws;

/**
 * Takes a stochastic run without events from stop to stop: each row, and each edge of a schedule.
 */
public final class StochasticRunner implements Runner {
  private final double[] times;
  private final Switches switches;
  private final JumpStepper stepper;

  public StochasticRunner(JumpProcess process, JumpStepper stepper, double[] times) {
    this.times = times;
    this.stepper = stepper;
    switches = new Switches(process.network(), process.span());
  }

  /** Lets a tracker follow its individuals through the next run. */
  public void follow(Tracker tracker) {
    stepper.state.tracker = tracker;
  }

  /** Returns the random stream as the last run left it. */
  public Draws draws() {
    return stepper.state.draws;
  }

  @Override
  public void run(long seed, int run, Rows rows) {
    stepper.reset(new Draws(seed, run));
    double[] v = stepper.values();
    double edge = switches.set(0, v);
    double time = 0;
    for (int row = 0; row < times.length; row++) {
      while (time < times[row]) {
        time = stepper.advance(time, Math.min(edge, times[row]));
        if (time == edge) {
          edge = switches.set(time, v);
          stepper.disturb(time);
        }
      }
      rows.accept(row, v);
    }
  }
}
