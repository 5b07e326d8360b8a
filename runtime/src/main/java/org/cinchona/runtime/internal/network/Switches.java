package org.cinchona.runtime.internal.network;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.Blueprint;
import org.cinchona.runtime.internal.model.LinkedModel;

/** Sets the switches for a time, and finds the next edge of one that a rate reads. */
public final class Switches {
  private static final double MAX_EDGES = 1e7;

  private final Network network;
  private final List<Blueprint.Switch> switches;
  private final int first;
  private final double origin;
  private final double[] fixed;

  /** Prepares for a run that ends at {@code until}. */
  public Switches(Network network, double until) {
    this.network = network;
    this.switches = network.model().blueprint().switches();
    this.first = network.model().slots().time() + 1;
    this.fixed = network.start();
    origin = network.model().axis().origin() / 100;
    for (int i = 0; i < switches.size(); i++) {
      Blueprint.Switch entry = switches.get(i);
      if (!entry.corners()
          && network.reads(first + i)
          && (until - Math.max(0, fixed[entry.times()[0]])) / fixed[entry.times()[2]] > MAX_EDGES) {
        throw entry
            .site()
            .fault(
                "C505",
                "this schedule repeats more than " + Numbers.brief(MAX_EDGES) + " times in the run",
                "give it a longer 'every', or use its average rate");
      }
    }
  }

  /** Refuses a series whose times do not rise, or whose range a run would leave without a rule. */
  public static void checkSeries(LinkedModel model, double[] fixed, double until) {
    for (Blueprint.Switch entry :
        model.blueprint().switches().stream().filter(Blueprint.Switch::corners).toList()) {
      double[] times = Arrays.stream(entry.times()).mapToDouble(slot -> fixed[slot]).toArray();
      if (!IntStream.range(1, times.length).allMatch(i -> times[i] > times[i - 1])) {
        throw entry
            .site()
            .fault(
                "C307",
                "the times of this series do not rise",
                "give each point a later time than the one before");
      }
      double slack = 1e-9 * Math.max(1, until);
      if (!entry.limited().isEmpty()
          && (times[0] > slack || times[times.length - 1] < until - slack)) {
        DoubleFunction<String> shown = time -> Numbers.brief(model.axis().shown(time));
        throw entry
            .site()
            .fault(
                "C308",
                entry.limited()
                    + " covers the times "
                    + shown.apply(times[0])
                    + " to "
                    + shown.apply(times[times.length - 1])
                    + ", but the run goes from "
                    + shown.apply(0)
                    + " to "
                    + shown.apply(until),
                "extend the series, shorten the run, or add { outside = hold } or { outside = zero"
                    + " }");
      }
    }
  }

  private int passed(int[] corners, double now) {
    int low = 0;
    for (int high = corners.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (fixed[corners[middle]] <= now) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Sets each switch to what it is from {@code time} on, and returns when a rate next jumps. */
  public double set(double time, double[] v) {
    // An edge and a row that are meant to coincide may differ in their last digits.
    double now = time + 1e-13 * (time + origin);
    double next = Double.POSITIVE_INFINITY;
    for (int i = 0; i < switches.size(); i++) {
      Blueprint.Switch entry = switches.get(i);
      if (entry.corners()) {
        int passed = passed(entry.times(), now);
        v[first + i] = passed;
        next =
            network.reads(first + i) && passed < entry.times().length
                ? Math.min(next, fixed[entry.times()[passed]])
                : next;
        continue;
      }
      double start = fixed[entry.times()[0]];
      double length = fixed[entry.times()[1]];
      double every = fixed[entry.times()[2]];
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
