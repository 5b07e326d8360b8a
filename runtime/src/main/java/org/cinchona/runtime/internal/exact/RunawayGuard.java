package org.cinchona.runtime.internal.exact;

import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.engine.RunState;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.network.JumpProcess;

/** Stops an exact run that would never end, so that runaway growth is an error and not a hang. */
final class RunawayGuard {
  /** A run is judged only after this many events, which take a second or two. */
  private static final double MANY_EVENTS = 1e7;

  /** About an hour's work. */
  private static final double HOPELESS_EVENTS = 1e11;

  private final JumpProcess process;
  private final RunState state;
  private final double startingSize;
  private double lastRate;

  RunawayGuard(JumpProcess process, RunState state) {
    this.process = process;
    this.state = state;
    startingSize = size(process.network().start());
  }

  private double size(double[] v) {
    double size = 1;
    for (int i = process.slots().continuous(); i < process.slots().active(); i++) {
      size += v[i];
    }
    return size;
  }

  /** Judges a run by its events so far and their present rate. */
  void check(long events, double rate) {
    boolean rising = events > MANY_EVENTS && rate >= lastRate;
    lastRate = rate;
    if (!(rate < Double.POSITIVE_INFINITY)
        || (rising && (rate * (process.span() - state.time) > HOPELESS_EVENTS || willOverflow()))) {
      throw state.faults.runaway(
          state.v,
          "fires too often to simulate each event (" + Numbers.brief(rate) + " a day)",
          "give the growth a limit, end the run earlier, or use another engine");
    }
  }

  /** Tells whether the counts have multiplied, and go on doing so fast enough to overflow. */
  private boolean willOverflow() {
    double size = size(state.v);
    double growth = Math.log(size / startingSize) / state.time;
    return size > 1000 * startingSize
        && lastRate > size * growth / 2
        && growth * process.span() > 2 * Math.log(ParameterValues.MAX_COUNT);
  }
}
