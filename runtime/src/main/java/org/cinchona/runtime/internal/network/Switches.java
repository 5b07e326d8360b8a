package org.cinchona.runtime.internal.network;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.StartTables;

/** Sets the switches for a time, and finds the next edge of one that a rate reads. */
public final class Switches {
  /** Each edge is a stop, and more would take minutes for one run. */
  private static final double MAX_EDGES = 1e7;

  private final LinkedModel model;
  private final List<ModelTables.Switch> switches;
  private final int first;

  private final double until;

  /** For each switch, the slots that its times need computed. */
  private final int[][] programs;

  /** The switches that a rate reads, however indirectly. */
  private final BitSet read = new BitSet();

  private final boolean followsEvents;

  /** Prepares for a run that ends at {@code until}. */
  public Switches(Network network, double until) {
    this(network.model(), network::reads, until);
  }

  /** Prepares to set the switches for rows, with no edges. */
  public Switches(LinkedModel model) {
    this(model, slot -> false, 0);
  }

  private Switches(LinkedModel model, IntPredicate reads, double until) {
    this.until = until;
    this.model = model;
    switches = model.tables().switches();
    first = model.slots().time() + 1;

    programs = new int[switches.size()][0];
    BitSet inputs = new BitSet();
    for (int i = switches.size() - 1; i >= 0; i--) {
      read.set(i, reads.test(first + i) || inputs.get(first + i));
      BitSet times = new BitSet();
      Arrays.stream(switches.get(i).times()).filter(model::isDynamic).forEach(times::set);
      if (!times.isEmpty()) {
        programs[i] = model.program(times);
        inputs.or(read.get(i) ? model.slots().withInputs(times) : new BitSet());
      }
    }
    followsEvents = !inputs.get(first + switches.size(), model.slots().firstParameter()).isEmpty();
  }

  /** Tells whether an event can move an edge. */
  public boolean followsEvents() {
    return followsEvents;
  }

  /** Refuses a series whose times do not rise, or whose range a run would leave without a rule. */
  public static void checkSeries(LinkedModel model, double[] fixed, double until) {
    StartTables start = model.tables().startTables();
    double from = start.period() < 0 ? 0 : -fixed[start.period()];
    for (ModelTables.Switch entry :
        model.tables().switches().stream()
            .filter(each -> each.kind() == ModelTables.Switch.Kind.CORNERS)
            .toList()) {
      double[] times = Arrays.stream(entry.times()).mapToDouble(slot -> fixed[slot]).toArray();
      if (!IntStream.range(1, times.length).allMatch(i -> times[i] > times[i - 1])) {
        throw entry
            .site()
            .fault(
                Code.BAD_SETTING,
                "the times of this series do not rise",
                "give each point a later time than the one before");
      }
      // A table may give its decimal years to a dozen digits only.
      double slack = 1e-9 * Math.max(1, until);
      double lag = entry.lag() < 0 ? 0 : fixed[entry.lag()];
      if (!entry.limited().isEmpty()
          && (times[0] - lag > from + slack || times[times.length - 1] < until - slack)) {
        DoubleFunction<String> shown = time -> Numbers.brief(model.axis().shown(time));
        throw entry
            .site()
            .fault(
                Code.OUTSIDE_SERIES,
                entry.limited()
                    + " covers the times "
                    + shown.apply(times[0] - lag)
                    + " to "
                    + shown.apply(times[times.length - 1] - lag)
                    + ", but the run"
                    + (from < 0 ? ", with the cycle before it," : "")
                    + " goes from "
                    + shown.apply(from)
                    + " to "
                    + shown.apply(until),
                "extend the series, shorten the run, or add { outside = hold } or { outside = zero"
                    + " }");
      }
    }
  }

  /** Returns how many of some corners are not after a time. */
  public static int passed(int[] corners, double now, double[] v) {
    int low = 0;
    for (int high = corners.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (v[corners[middle]] <= now) {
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
    double now = time + model.instants().slack(time);
    double next = Double.POSITIVE_INFINITY;
    for (int i = 0; i < switches.size(); i++) {
      model.evaluate(programs[i], v);
      double edge =
          switch (switches.get(i).kind()) {
            case SCHEDULE -> setSchedule(i, now, v);
            case CORNERS -> setCorners(i, now, v);
            case ROUNDS -> setRounds(i, now, v);
          };
      if (read.get(i) && edge < next) {
        next = Math.max(edge, Math.nextUp(now));
      }
    }
    return next;
  }

  private double setCorners(int number, double now, double[] v) {
    int[] corners = switches.get(number).times();
    int passed = passed(corners, now, v);
    v[first + number] = passed;
    return passed < corners.length ? v[corners[passed]] : Double.POSITIVE_INFINITY;
  }

  private double setSchedule(int number, double now, double[] v) {
    int[] times = switches.get(number).times();
    double start = v[times[0]];
    double length = v[times[1]];
    double every = v[times[2]];
    limitRounds(number, until - Math.max(0, start), every);
    boolean endless = length >= every;
    double round =
        endless || now < start || Double.isInfinite(every)
            ? start
            : start + Math.floor((now - start) / every) * every;
    boolean on = now >= round && (endless || now < round + length);
    v[first + number] = on ? 1 : 0;
    if (!(length > 0) || (endless && !(now < round))) {
      return Double.POSITIVE_INFINITY;
    }
    return now < round ? round : round + (on ? length : every);
  }

  private double setRounds(int number, double now, double[] v) {
    double start = v[switches.get(number).times()[0]];
    double every = v[switches.get(number).times()[1]];
    limitRounds(number, until, every);
    // The start may be a calendar's year 0, whose rounding error is then that of each edge.
    double rounds = Math.floor((now + 4 * Math.ulp(start) - start) / every);
    v[first + number] = rounds;
    return start + (rounds + 1) * every;
  }

  private void limitRounds(int number, double span, double every) {
    if (read.get(number) && span / every > MAX_EDGES) {
      throw switches
          .get(number)
          .site()
          .fault(
              Code.TOO_MANY_ROWS,
              (switches.get(number).kind() == ModelTables.Switch.Kind.ROUNDS
                      ? "a 'mod' or 'floor' of the time"
                      : "this schedule")
                  + " repeats more than "
                  + Numbers.brief(MAX_EDGES)
                  + " times in the run",
              "give it a longer period, or use its average rate");
    }
  }
}
