package org.cinchona.runtime.internal.engine;

import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.random.Draws;

/** Solves a mean field without events. It restarts at each edge, and interpolates the rows. */
public final class OdeRunner implements Runner {
  private final double[] times;
  private final OdeStepper stepper;
  private final Switches switches;
  private int row;

  public OdeRunner(Network network, OdeStepper stepper, double[] times) {
    this.times = times;
    this.stepper = stepper;
    switches = new Switches(network, times[times.length - 1]);
  }

  @Override
  public void run(long seed, int run, Rows rows) {
    stepper.reset(new Draws(seed, run));
    stepper.begin();
    double[] v = stepper.values();
    double until = times[times.length - 1];
    row = 0;
    OdeStepper.Watcher emitter =
        (from, to, stretch) -> {
          for (; row < times.length && times[row] < to; row++) {
            rows.accept(row, stretch.at(times[row]));
          }
          return Double.NaN;
        };
    for (double time = 0; ; ) {
      while (row < times.length && times[row] <= time) {
        rows.accept(row++, stepper.show(v));
      }
      if (row == times.length) {
        return;
      }
      time = stepper.advance(time, Math.min(until, switches.set(time, v)), times[row], emitter);
    }
  }
}
