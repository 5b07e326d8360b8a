package org.cinchona.runtime.internal.delay;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.time.Instants;
import org.jspecify.annotations.Nullable;

/**
 * Gives delays and fixed stays to an engine that knows neither. It advances in short windows, and
 * holds each delayed value at its mean. The stays that end in a window end at its middle, so the
 * errors are of second order. Under fixed steps a window is a step.
 */
public final class WindowedStepper implements Stepper {
  /** The least number of windows in a run, a lag and a stay. */
  public static final int IN_A_RUN = 256;

  private static final int IN_A_LAG = 8;
  private static final int IN_A_STAY = 16;

  /** No variable should change by more than this share in half a window, beyond chance. */
  private static final double CHANGE = 0.05;

  /** A window is shortened to no less than this share of the longest. */
  private static final double SHORTEST = 1.0 / 64;

  /**
   * So many windows after a jump may be shorter still, down to a share of the longest. A count that
   * flickers for ever must not keep them so.
   */
  private static final int AFTER_A_JUMP = 400;

  /**
   * Just after a jump a window may be this share of the longest, so that the jump arrives sharp.
   */
  private static final double SHORTEST_AFTER_A_JUMP = 1e-6;

  private final Stepper inner;
  private final Network network;
  private final LinkedModel model;
  private final History history;
  private final List<Cohorts> stays;
  private final double[] v;
  private final boolean stochastic;

  /** The length of a fixed step, or 0. */
  private final double step;

  private final double longestForLags;

  /** Each source's mean from the knot before, which no burst between two knots escapes. */
  private final Knots means;

  private final double @Nullable [] exposures;
  private final double[] averaged;
  private int sinceJump;
  private final int[] watched;
  private final double[] before;
  private final double[] peaks;
  private @Nullable RandomStream draws;
  private double time;
  private double wanted;
  private double windowEnd;

  /** {@code step} is that of a model in fixed steps, else 0. */
  public WindowedStepper(
      Stepper inner, Network network, double span, double step, boolean stochastic) {
    this.inner = inner;
    this.network = network;
    this.step = step;
    this.stochastic = stochastic;
    model = network.model();
    v = inner.values();
    history = new History(model, network.start());
    stays =
        FixedStay.allOf(model, network.start(), span).stream()
            .map(
                stay ->
                    new Cohorts(
                        stay,
                        length ->
                            step == 0
                                ? length
                                : step * Math.max(1, Math.ceil(length / step - 1e-6))))
            .toList();
    longestForLags =
        history.readers().stream()
            .mapToDouble(reader -> Math.max(reader.lag / IN_A_LAG, span / IN_A_RUN * SHORTEST))
            .reduce(span / IN_A_RUN, Math::min);
    means = new Knots(history.sample(v).length);
    exposures = inner.exposures();
    averaged = v.clone();
    BitSet moving = new BitSet();
    moving.set(0, model.slots().active());
    Arrays.stream(model.tables().startTables().totals()).forEach(moving::clear);
    watched = moving.stream().toArray();
    before = new double[watched.length];
    peaks = new double[watched.length];
  }

  @Override
  public void markEntered(double now, double[] occupied) {
    inner.markEntered(now, occupied);
  }

  @Override
  public double[] values() {
    return v;
  }

  @Override
  public void reset(RandomStream stream) {
    inner.reset(stream);
    draws = stochastic ? stream : null;
  }

  @Override
  public void begin() {
    time = v[model.slots().time()];
    // The engine may read delayed values as it begins, and may round the counts.
    history.begin(time, v);
    fill(time);
    inner.begin();
    history.begin(time, v);
    fill(time);
    stays.forEach(cohorts -> cohorts.begin(time, v, draws));
    means.clear();
    means.add(time, history.sample(v));
    wanted = longest() / 8;
    sinceJump = 0;
    windowEnd = time;
    Arrays.fill(peaks, 0);
  }

  @Override
  public Memory memory() {
    return new SavedPast(
        time,
        stays.stream()
            .mapToDouble(cohorts -> cohorts.stay.longest())
            .reduce(history.longestLag(), Math::max),
        history.knots.shifted(0),
        means.shifted(0),
        stays.stream().map(Cohorts::save).toList());
  }

  @Override
  public void restore(Memory memory) {
    SavedPast saved = (SavedPast) memory;
    means.take(
        saved.means() != null ? saved.means() : saved.history().meansBetween(),
        time - saved.time());
    history.restore(saved.history(), time - saved.time(), v, means);
    for (int i = 0; i < stays.size(); i++) {
      stays.get(i).restore(saved.stays().get(i), saved.time(), time);
    }
    disturb(time);
  }

  private double longest() {
    double longest = longestForLags;
    for (Cohorts cohorts : stays) {
      longest = Math.min(longest, cohorts.stay.shortest() / IN_A_STAY);
    }
    return longest;
  }

  private double shortest() {
    return longest() * (sinceJump < AFTER_A_JUMP ? SHORTEST_AFTER_A_JUMP : SHORTEST);
  }

  private void fill(double at) {
    for (LaggedReader reader : history.readers()) {
      reader.moveTo(time);
    }
    history.fill(at, time, 2, v);
  }

  @Override
  public double advance(double from, double to) {
    if (step > 0) {
      passed(from, inner.advance(from, from + step), 0);
      releasePulses();
      inner.disturb(time);
      return time;
    }
    boolean opens = windowEnd <= from;
    if (opens && sinceJump == 0) {
      wanted = Math.max(shortest(), Math.min(wanted, 2 * CHANGE / Drift.pace(network, watched, v)));
    }
    sinceJump += opens && sinceJump < AFTER_A_JUMP ? 1 : 0;
    windowEnd = opens ? nextEnd(to) : Math.min(windowEnd, to);
    double target =
        opens && windowEnd - from > Instants.DATED.slack(from) ? (from + windowEnd) / 2 : windowEnd;
    Arrays.setAll(before, i -> v[watched[i]]);
    fill((from + target) / 2);
    history.fillMeans(from, target, means, v);
    System.arraycopy(v, 0, averaged, 0, model.slots().firstParameter());
    if (exposures != null) {
      Arrays.fill(exposures, 0);
    }
    passed(from, inner.advance(from, target), 0.5);
    recordMeans(time - from);
    for (int i = 0; opens && i < stays.size(); i++) {
      if (stays.get(i).release(windowEnd, false, v)) {
        stays.forEach(cohorts -> cohorts.follow(v, from, windowEnd, 0));
      }
    }
    history.record(time, v);
    adapt(time - from);
    if (releasePulses()) {
      disturb(time);
    }
    return time;
  }

  private void passed(double from, double reached, double exposure) {
    time = reached;
    v[model.slots().time()] = time;
    stays.forEach(cohorts -> cohorts.follow(v, step > 0 ? time : from, time, exposure));
  }

  /** Where the engine does not tell a variable's mean, that of its two ends stands for it. */
  private void recordMeans(double length) {
    for (int i = 0; i < model.slots().variables(); i++) {
      averaged[i] =
          exposures != null && i < exposures.length && length > 0
              ? exposures[i] / length
              : (averaged[i] + v[i]) / 2;
    }
    double[] sources = history.sample(averaged).clone();
    double[] now = history.sample(v);
    // A count that stands still must not pass a threshold by rounding.
    Arrays.setAll(
        sources,
        i -> Math.abs(sources[i] - now[i]) <= 1e-9 * Math.abs(now[i]) ? now[i] : sources[i]);
    means.add(time, sources);
    history.forget(time, means);
  }

  private boolean releasePulses() {
    fill(time);
    boolean any = false;
    for (Cohorts due : stays) {
      if (due.release(time, true, v)) {
        any = true;
        stays.forEach(cohorts -> cohorts.follow(v, time, time, 0));
      }
    }
    history.record(time, v);
    fill(time);
    return any;
  }

  /** A window is also about as short as those of the past that it reads. */
  private double nextEnd(double to) {
    double length = Math.min(wanted, longest());
    double stop = to;
    Knots knots = history.knots;
    for (LaggedReader reader : history.readers()) {
      int knot = knots.lastBy(time - reader.lag);
      if (knot >= 0 && knot + 6 < knots.size()) {
        length = Math.min(length, Math.max(shortest(), knots.time(knot + 6) - (time - reader.lag)));
      }
      stop = Math.min(stop, reader.nextArrival());
    }
    for (Cohorts cohorts : stays) {
      stop = Math.min(stop, cohorts.nextPulse());
    }
    stop = to - stop < Instants.DATED.slack(to) ? to : stop;
    double pieces = Math.ceil((stop - time) / length - 1e-9);
    return pieces <= 1 ? stop : time + (stop - time) / pieces;
  }

  private void adapt(double length) {
    double most = 0;
    for (int i = 0; i < watched.length; i++) {
      double size = Math.max(Math.abs(before[i]), Math.abs(v[watched[i]]));
      peaks[i] = Math.max(peaks[i], size);
      double chance = watched[i] < model.slots().continuous() ? 0 : 3 * Math.sqrt(size + 1);
      double change = Math.abs(v[watched[i]] - before[i]) - chance;
      most = change > 0 ? Math.max(most, change / Math.max(size, CHANGE * peaks[i])) : most;
    }
    double longest = longest();
    wanted =
        Math.max(
            shortest(),
            Math.min(
                Math.min(longest, 1.1 * wanted),
                Math.max(wanted / 2, most > 0 ? 2 * length * CHANGE / most : longest)));
  }

  @Override
  public void disturb(double now) {
    stays.forEach(cohorts -> cohorts.follow(v, time, time, 0));
    history.knots.cut(history.sample(v), 1, 0);
    sinceJump = 0;
    Arrays.fill(peaks, 0);
    fill(time);
    inner.disturb(now);
  }

  @Override
  public double lastStopBy(double at) {
    return inner.lastStopBy(at);
  }

  @Override
  public double[] followGrowth(int[] variables) {
    return stays.isEmpty() ? inner.followGrowth(variables) : Stepper.super.followGrowth(variables);
  }

  @Override
  public void prepareRow() {
    inner.prepareRow();
  }
}
