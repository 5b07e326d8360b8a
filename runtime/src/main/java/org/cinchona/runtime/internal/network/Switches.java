package org.cinchona.runtime.internal.network;

import java.util.List;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.Blueprint;

/** Sets the switches for a time, and finds the next edge of one that a rate reads. */
public final class Switches {
  private static final double MAX_EDGES = 1e7;

  private final Network network;
  private final List<Blueprint.Switch> switches;
  private final int first;
  private final double[] fixed;

  /** Prepares for a run that ends at {@code until}. */
  public Switches(Network network, double until) {
    this.network = network;
    this.switches = network.model().blueprint().switches();
    this.first = network.model().slots().time() + 1;
    this.fixed = network.start();
    for (int i = 0; i < switches.size(); i++) {
      Blueprint.Switch entry = switches.get(i);
      if (network.reads(first + i)
          && (until - Math.max(0, fixed[entry.start()])) / fixed[entry.every()] > MAX_EDGES) {
        throw entry
            .site()
            .fault(
                "C505",
                "this schedule repeats more than " + Numbers.brief(MAX_EDGES) + " times in the run",
                "give it a longer 'every', or use its average rate");
      }
    }
  }

  /** Sets each switch to what it is from {@code time} on, and returns when a rate next jumps. */
  public double set(double time, double[] v) {
    // An edge and a row that are meant to coincide may differ in their last digits.
    double now = time + 1e-13 * time;
    double next = Double.POSITIVE_INFINITY;
    for (int i = 0; i < switches.size(); i++) {
      Blueprint.Switch entry = switches.get(i);
      double start = fixed[entry.start()];
      double every = fixed[entry.every()];
      double length = fixed[entry.length()];
      boolean endless = length >= every;
      double round =
          endless || now < start || Double.isInfinite(every)
              ? start
              : start + Math.floor((now - start) / every) * every;
      boolean on = now >= round && (endless || now < round + length);
      double edge =
          now < round
              ? round
              : endless ? Double.POSITIVE_INFINITY : on ? round + length : round + every;
      v[first + i] = on ? 1 : 0;
      if (network.reads(first + i) && length > 0 && edge < next) {
        next = Math.max(edge, Math.nextUp(now));
      }
    }
    return next;
  }
}
