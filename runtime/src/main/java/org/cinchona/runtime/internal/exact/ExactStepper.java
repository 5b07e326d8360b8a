package org.cinchona.runtime.internal.exact;

import java.util.Arrays;
import org.cinchona.runtime.internal.engine.Coupler;
import org.cinchona.runtime.internal.engine.RunState;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.random.RandomStream;

/**
 * Simulates every event, by thinning: candidates come at rates that bound the true ones through a
 * window of time, and each is kept with the ratio of the two. After a window the continuous
 * variables advance under the mean of the counts in it.
 */
public final class ExactStepper {
  /**
   * The relative error of the continuous variables. It is far below what any number of runs can
   * show.
   */
  private static final double COUPLING_TOLERANCE = 1e-6;

  /** A window ends after this many candidates, so that sums are redone and a cancel is seen. */
  private static final int MAX_CANDIDATES = 1 << 18;

  /** After an alias table has not paid, so many windows pass before another is tried. */
  private static final int ALIAS_PAUSE = 4;

  private final JumpProcess process;
  private final RunState state;
  private final double[] v;
  private final Coupler coupler;
  private final PropensityBounds propensityBounds;
  private final DependencyGraph dependencies;
  private final TransitionRows rows;
  private final TreeCandidates tree;
  private final AliasCandidates alias;

  /**
   * Where each jump leads, once it is known to move one individual and change no driver; else -1.
   */
  private final int[] plainTarget;

  private final CouplingWindow feedback;
  private final RunawayGuard runawayGuard;
  private final boolean coupled;
  private final double longestWindow;
  private final double longestPriced;
  private final double[] moments;
  private final double[] means;
  private double window;
  private long events;

  private boolean suspect;

  /** How many windows to leave to the tree, after an alias table did not pay. */
  private int aliasPause;

  /** A window in which rates vary is at most {@code maxStep} long. */
  public ExactStepper(JumpProcess process, RunState state, double maxStep) {
    this.process = process;
    this.state = state;
    v = state.v;
    coupler = new Coupler(process, state, COUPLING_TOLERANCE, maxStep);
    propensityBounds = new PropensityBounds(process, state, coupler);
    dependencies = propensityBounds.dependencies();
    rows = TransitionRows.of(process, propensityBounds);
    tree = new TreeCandidates(process, rows, propensityBounds, v);
    alias = new AliasCandidates(process, rows, propensityBounds, v);
    plainTarget = new int[process.jumpTable().jumpCount()];
    Arrays.fill(plainTarget, -1);
    feedback = new CouplingWindow(process);
    runawayGuard = new RunawayGuard(process, state);
    coupled = process.slots().continuous() > 0;
    longestWindow = Math.min(maxStep, process.span() / JumpProcess.LEAST_STEPS);
    longestPriced = state.accruals.longestStep(process.span());
    moments = new double[process.slots().active()];
    means = new double[process.slots().variables()];
  }

  /** Forgets the last run. */
  public void reset() {
    coupler.reset();
    propensityBounds.reset();
    window = longestWindow / 1000;
    events = 0;

    aliasPause = 0;
  }

  /** Advances to a time, or until about {@code budget} events have happened. */
  public void advance(double until, long budget) {
    long before = events;
    while (state.time < until && events - before < budget && !state.alarmed) {
      state.refresh();
      suspect = state.faults.isSuspect(v);
      double length = openWindow(Math.min(until - state.time, longestPriced));
      Arrays.fill(moments, 0);
      double used = simulate(length, (int) Math.min(MAX_CANDIDATES, budget - (events - before)));
      if ((coupled || state.needsMeans) && used > 0) {
        closeWindow(used);
      }
      state.pass(used, until);
    }
  }

  private double openWindow(double available) {
    double length = feedback.exists() ? Math.min(available, feedback.limit(v)) : available;
    if (!propensityBounds.varies()) {
      propensityBounds.open(length);
      return length;
    }
    while (true) {
      double tried = Math.min(length, window);
      propensityBounds.open(tried);
      double factor = Math.max(0.25, Math.min(2, 0.8 / Math.sqrt(propensityBounds.roughness())));
      // A jump in a rate never looks straight; it is passed in a window too short to matter.
      if (propensityBounds.roughness() <= 1 || tried <= shortestWindow()) {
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

  /** Runs a window, and returns how much of it has passed. */
  private double simulate(double length, int budget) {
    if (aliasPause > 0) {
      aliasPause--;
    } else if (suspect
        || feedback.stopsAtAny()
        || !alias.build(propensityBounds.high, length, budget)) {
      aliasPause = ALIAS_PAUSE;
    } else {
      runawayGuard.check(events, alias.total());
      long before = events;
      double used = simulateByAlias(length);
      aliasPause = used < length && events - before < alias.worthwhile() ? ALIAS_PAUSE : 0;
      return used;
    }
    tree.rebuild(propensityBounds.high);
    runawayGuard.check(events, tree.total());
    return simulateByTree(length, Math.min(budget, 4096 + 16 * rows.size()));
  }

  private double simulateByTree(double length, int budget) {
    RandomStream draws = state.draws;
    double offset = 0;
    for (int i = 0; i < budget; i++) {
      double total = tree.total();
      if (total <= 0) {
        return length;
      }
      offset += draws.exponential() / total;
      if (offset >= length) {
        return length;
      }
      int row = tree.pick(draws.uniform() * total, draws.uniform());
      if (row >= 0
          && isReal(
              rows.driver()[row], draws.uniform() * tree.ceiling[rows.driver()[row]], 1, offset)
          && !fire(rows.jump()[row], offset, tree)) {
        break;
      }
    }
    return offset;
  }

  private double simulateByAlias(double length) {
    RandomStream draws = state.draws;
    double meanWait = 1 / alias.total();
    double offset = 0;
    for (int left = alias.budget(); left > 0; left--) {
      offset += draws.exponential() * meanWait;
      if (offset >= length) {
        return length;
      }
      int row = alias.pick(draws.bits());
      int source = rows.source()[row];
      int jump = rows.jump()[row];
      double count =
          source >= 0
              ? v[source]
              : TransitionTable.areMet(process.jumpTable().needs()[jump], v) ? 1 : 0;
      if (!isReal(rows.driver()[row], draws.uniform() * alias.bound[row], count, offset)) {
        continue;
      }
      int target = plainTarget[jump];
      if (target < 0 || state.tracker != null) {
        if (!fire(jump, offset, alias) || suspect) {
          break;
        }
      } else {
        events++;
        state.fired[jump]++;
        v[source] = count - 1;
        moments[source] -= offset;
        moments[target] += offset;
        if (++v[target] > alias.limit[target]) {
          break;
        }
      }
    }
    return offset;
  }

  /** Tells whether a level lies under a true rate. Only between its bounds is that computed. */
  private boolean isReal(int driver, double level, double count, double offset) {
    return level < count * propensityBounds.low[driver]
        || (level < count * propensityBounds.high[driver]
            && level < count * propensityBounds.valueAt(driver, offset));
  }

  /** Fires a jump, and tells whether the window can go on. */
  private boolean fire(int jump, double offset, Candidates candidates) {
    events++;
    state.fired[jump]++;
    boolean goesOn = true;
    int[] changes = process.jumpTable().changes()[jump];
    if (state.tracker != null && jump >= process.jumpTable().totals()) {
      int source = process.jumpTable().source()[process.exitGroupOfJump()[jump]];
      state.tracker.event(source, v[source], changes, state.time + offset);
    }
    for (int i = 0; i < changes.length; i += 2) {
      int variable = changes[i];
      double count = v[variable] + changes[i + 1];
      if (count >= ParameterValues.MAX_COUNT) {
        throw state.overflow();
      }
      v[variable] = count;
      moments[variable] += changes[i + 1] * offset;
      goesOn &= candidates.recount(variable, count) && !feedback.stopsAt(variable);
    }
    DependencyGraph.Ripple ripple = dependencies.of(jump);
    if (!ripple.isEmpty()) {
      double roughness = propensityBounds.roughness();
      suspect |= !propensityBounds.follow(ripple);
      for (int driver : ripple.drivers()) {
        goesOn &= candidates.cover(driver, propensityBounds.high[driver]);
      }
      for (int exitGroup : ripple.gates()) {
        candidates.regate(exitGroup);
      }
      goesOn &= propensityBounds.roughness() <= Math.max(2, roughness);
    } else if (changes.length == 4
        && changes[1] == -1
        && changes[3] == 1
        && jump >= process.jumpTable().totals()
        && !state.watches(jump)) {
      plainTarget[jump] = changes[2];
    }
    if (state.watches(jump)) {
      state.checkTriggers(offset);
      goesOn &= !state.alarmed;
    }
    if (suspect) {
      propensityBounds.moveTo(offset);
      process.network().evaluateRates(v);
      state.faults.check(v);
    }
    return goesOn;
  }

  /** Advances the continuous variables and the prices, under the counts' means in the window. */
  private void closeWindow(double used) {
    propensityBounds.rewind();
    for (int i = process.slots().continuous(); i < moments.length; i++) {
      means[i] = Math.max(0, v[i] - moments[i] / used);
    }
    if (coupled) {
      coupler.start(means, used);
      coupler.advance(used, v);
      coupler.means(used, means);
    }
    if (state.needsMeans) {
      state.accrue(means, state.time, used);
    }
  }
}
