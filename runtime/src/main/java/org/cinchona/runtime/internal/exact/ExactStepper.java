package org.cinchona.runtime.internal.exact;

import java.util.Arrays;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.engine.Coupler;
import org.cinchona.runtime.internal.engine.RunState;
import org.cinchona.runtime.internal.model.Values;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.random.Draws;

/**
 * Simulates every event, by thinning: candidates come at rates that bound the true ones through a
 * window of time, and each is kept with the ratio of the two. After a window the continuous
 * variables advance under the mean of the counts in it.
 */
public final class ExactStepper {
  private static final double COUPLING_TOLERANCE = 1e-6;

  /** A window ends after this many candidates, so that sums are redone and a cancel is seen. */
  private static final int MAX_CANDIDATES = 1 << 18;

  /** A run stops once it has had this many events and is on course for that many more. */
  private static final double MANY_EVENTS = 5e7;

  private static final double HOPELESS_EVENTS = 1e11;

  private final JumpProcess process;
  private final RunState state;
  private final double[] v;
  private final Coupler coupler;
  private final Envelope envelope;
  private final Ripples ripples;
  private final Candidates candidates;
  private final Feedback feedback;
  private final boolean coupled;
  private final double longestWindow;
  private final double[] moments;
  private final double[] means;
  private double window;
  private long events;
  private double lastTotal;
  private boolean suspect;

  /** A window in which rates vary is at most {@code maxStep} long. */
  public ExactStepper(JumpProcess process, RunState state, double maxStep) {
    this.process = process;
    this.state = state;
    v = state.v;
    coupler = new Coupler(process, state, COUPLING_TOLERANCE, maxStep);
    envelope = new Envelope(process, state, coupler);
    ripples = envelope.ripples();
    candidates = new Candidates(process, envelope, v);
    feedback = new Feedback(process);
    coupled = process.slots().continuous() > 0;
    longestWindow = Math.min(maxStep, process.span() / JumpProcess.LEAST_STEPS);
    moments = new double[process.slots().active()];
    means = new double[process.slots().variables()];
  }

  /** Forgets the last run. */
  public void reset() {
    coupler.reset();
    envelope.reset();
    window = longestWindow / 1000;
    events = 0;
    lastTotal = 0;
  }

  /** Advances to a time, or until about {@code budget} events have happened. */
  public void advance(double until, long budget) {
    long before = events;
    while (state.time < until && events - before < budget) {
      state.refresh();
      suspect = state.faults.isSuspect(v);
      double length = openWindow(until - state.time);
      candidates.rebuild(envelope.high);
      checkProgress();
      double used = simulate(length, (int) Math.min(MAX_CANDIDATES, budget - (events - before)));
      if (coupled && used > 0) {
        advanceContinuous(used);
      }
      state.pass(used, until);
    }
  }

  private double openWindow(double available) {
    double length = feedback.exists() ? Math.min(available, feedback.limit(v)) : available;
    if (!envelope.varies()) {
      envelope.open(length);
      return length;
    }
    while (true) {
      double tried = Math.min(length, window);
      envelope.open(tried);
      double factor = Math.max(0.25, Math.min(2, 0.8 / Math.sqrt(envelope.roughness())));
      // A jump in a rate never looks straight; it is passed in a window too short to matter.
      if (envelope.roughness() <= 1 || tried <= shortestWindow()) {
        window =
            Math.min(
                longestWindow,
                Math.max(
                    shortestWindow(),
                    factor < 1 ? tried * factor : Math.max(window, tried * factor)));
        return tried;
      }
      window = Math.max(shortestWindow(), tried * factor);
    }
  }

  private double shortestWindow() {
    return 1e-6 * longestWindow;
  }

  private void checkProgress() {
    double total = candidates.total();
    boolean hopeless =
        events > MANY_EVENTS
            && total >= lastTotal
            && total * (process.span() - state.time) > HOPELESS_EVENTS;
    if (hopeless || !(total < Double.POSITIVE_INFINITY)) {
      throw state.faults.runaway(
          v,
          "fires too often to simulate each event (" + Numbers.brief(total) + " a day)",
          "give the growth a limit, end the run earlier, or use another engine");
    }
    lastTotal = total;
  }

  /** Runs a window, and returns how much of it has passed. */
  private double simulate(double length, int budget) {
    Draws draws = state.draws;
    Arrays.fill(moments, 0);
    double offset = 0;
    for (int i = 0; i < budget; i++) {
      double total = candidates.total();
      if (total <= 0) {
        return length;
      }
      offset += draws.exponential() / total;
      if (offset >= length) {
        return length;
      }
      int row = candidates.pick(draws.uniform() * total, draws.uniform());
      if (row >= 0) {
        int driver = candidates.driverOf[row];
        double level = draws.uniform() * candidates.ceiling[driver];
        boolean kept =
            level < envelope.low[driver]
                || (level < envelope.high[driver] && level < envelope.valueAt(driver, offset));
        if (kept && !fire(candidates.jumpOf[row], offset)) {
          break;
        }
      }
    }
    return offset;
  }

  /** Fires a jump, and tells whether the window can go on. */
  private boolean fire(int jump, double offset) {
    events++;
    state.fired[jump]++;
    boolean goesOn = true;
    int[] changes = process.clocks().changes()[jump];
    for (int i = 0; i < changes.length; i += 2) {
      int variable = changes[i];
      double count = v[variable] + changes[i + 1];
      if (count >= Values.MAX_COUNT) {
        throw state.overflow();
      }
      v[variable] = count;
      moments[variable] += changes[i + 1] * offset;
      candidates.recount(variable, count);
      goesOn &= !feedback.stopsAt(variable);
    }
    Ripples.Ripple ripple = ripples.of(jump);
    if (!ripple.isEmpty()) {
      double roughness = envelope.roughness();
      suspect |= !envelope.follow(ripple);
      for (int driver : ripple.drivers()) {
        candidates.cover(driver, envelope.high[driver]);
      }
      for (int clock : ripple.gates()) {
        candidates.reweigh(clock);
      }
      goesOn &= envelope.roughness() <= Math.max(2, roughness);
    }
    if (suspect) {
      envelope.moveTo(offset);
      process.network().evaluateRates(v);
      state.faults.check(v);
    }
    return goesOn;
  }

  private void advanceContinuous(double used) {
    envelope.rewind();
    for (int i = process.slots().continuous(); i < moments.length; i++) {
      means[i] = Math.max(0, v[i] - moments[i] / used);
    }
    coupler.start(means);
    coupler.advance(state.time, used, v);
  }
}
