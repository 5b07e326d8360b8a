package org.cinchona.runtime.internal.start;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.field.MeanJacobian;
import org.cinchona.runtime.internal.meanfield.OdeStepper;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.time.Period;

/**
 * Finds the cycle that a mean field settles into. It runs period after period. Once the state only
 * creeps in one direction, it jumps ahead: by Newton's method on the period's map, whose Jacobian
 * is taken from the equations' mean one and corrected by Anderson's acceleration.
 */
public final class Shooting {
  /** A model that has not settled by then is taken to have no such cycle. */
  private static final int MAX_PERIODS = 3000;

  /** Short periods, such as a fixed step, get as many as make this many days. */
  private static final double MAX_DAYS = 2000 * Period.YEAR;

  /** Jumps that work converge in far fewer. After so many, plain periods go on. */
  private static final int MAX_JUMPS = 60;

  /**
   * The first jump is worth so many periods, and each next one so many times more, up to the last.
   */
  private static final double GROWTH = 8;

  private static final double LONGEST_JUMP = 512;

  /** A jump multiplies or divides no value by more than this. */
  private static final double BOLDEST = 5;

  /**
   * A value that is cut short by less than this share of the largest does not hold the others back.
   */
  private static final double NEGLIGIBLE = 1e-8;

  /** Two changes point the same way if the cosine between them is above this. */
  private static final double ALIGNED = 0.8;

  /**
   * What a period reads of the past may have moved by so many tolerances. Its own change then shows
   * what came of that.
   */
  private static final double QUIET = 1e3;

  /** Runs the model through one period. */
  public interface PeriodMap {
    /**
     * Returns the slots at the end, given those at the start. The past of delays is the last
     * call's.
     *
     * @param states takes some slots from along the way
     */
    double[] run(double[] start, Consumer<double[]> states);

    /** Returns the longest lag or stay so far. */
    double reach();

    /** Tells whether the last period ended with the same events waiting as it began with. */
    boolean awaitsTheSame();
  }

  private final Network network;
  private final PeriodMap period;
  private final double length;
  private final double tolerance;
  private final SteadyStateCheck steadiness;
  private final List<double[]> states = new ArrayList<>();
  private double[] start;
  private double[] end;
  private double change;
  private boolean keepsTraces = true;

  /** The periods in a row, up to the last, in which little has changed. */
  private int quiet;

  /** {@code tolerance} is the relative error that one period may be run with. */
  public Shooting(Network network, PeriodMap period, double length, double tolerance) {
    this.network = network;
    this.period = period;
    this.length = length;
    this.tolerance = tolerance;
    steadiness = new SteadyStateCheck(network.model());
    start = new double[0];
    end = start;
  }

  /**
   * Returns the slots at the start of the cycle, with the totals at 0.
   *
   * @param near whether the first slots are those of the cycle of nearly the same model
   */
  public double[] from(double[] first, boolean near) {
    steadiness.see(first);
    search(first, near);
    double[] cycle = result();
    // A value may only have been on its way down to a tiny level. If anything feeds it, it returns.
    if (Arrays.stream(steadiness.variables).anyMatch(i -> cycle[i] != end[i])) {
      keepsTraces = false;
      run(cycle);
      search(end, false);
      return result();
    }
    return cycle;
  }

  /** Nothing may still be on its way: no event, and nothing from a past that was not periodic. */
  private boolean isPastSettled() {
    return period.awaitsTheSame() && (quiet - 1) * length >= period.reach();
  }

  private void search(double[] first, boolean near) {
    end = first;
    boolean jumps = canJump(network);
    double[] last = {};
    int aligned = near ? 2 : 0;
    for (int count = 1; count <= Math.max(MAX_PERIODS, MAX_DAYS / length); count++) {
      double before = change;
      run(end);
      jumps &= period.reach() <= length;
      if (change <= (jumps ? 1 : 10) * tolerance && isPastSettled()) {
        return;
      }
      double[] move = relativeMove();
      aligned =
          last.length == 0
              ? aligned
              : isAligned(move, last) && change > 0.3 * before && change < 1.001 * before
                  ? aligned + 1
                  : 0;
      last = move;
      if (jumps && aligned >= 2 && period.awaitsTheSame()) {
        if (jump(near && count == 1) && attracts()) {
          return;
        }
        jumps = near && count == 1;
        aligned = 0;
      }
    }
    throw fault();
  }

  /**
   * A jump keeps only what the Jacobian knows to be conserved. So it is not for fixed steps or
   * stays, or for delays beside a variable that nothing drains, whose level is a sum over the past.
   */
  private static boolean canJump(Network network) {
    LinkedModel model = network.model();
    DelayTables delays = model.tables().delayTables();
    return !model.eventTables().steps().fixed()
        && delays.stays().isEmpty()
        && (delays.delays().isEmpty() || allAreDrained(network));
  }

  private static boolean allAreDrained(Network network) {
    LinkedModel model = network.model();
    BitSet changed = new BitSet();
    BitSet drained = new BitSet();
    for (int transition : network.live()) {
      int source = model.transitions().source()[transition];
      for (int variable : Buckets.firsts(model.transitions().changesOf(transition))) {
        changed.set(variable);
        if (variable == source
            || (source < 0
                && !drained.get(variable)
                && reads(model.slots(), model.transitions().driver()[transition], variable, 4))) {
          drained.set(variable);
        }
      }
    }
    Arrays.stream(model.tables().startTables().totals()).forEach(changed::clear);
    changed.andNot(drained);
    return changed.isEmpty();
  }

  /**
   * Looks only a few formulas deep, and not into totals, which would be of the whole population.
   */
  private static boolean reads(Slots slots, int slot, int variable, int depth) {
    return slot == variable
        || (depth > 0
            && !slots.is(Slots.COUNT, slot)
            && Arrays.stream(slots.inputsOf(slot))
                .anyMatch(input -> reads(slots, input, variable, depth - 1)));
  }

  private void run(double[] from) {
    start = from.clone();
    if (keepsTraces) {
      steadiness.keepTraces(start);
    }
    Arrays.stream(network.model().tables().startTables().totals())
        .filter(network::reads)
        .forEach(total -> start[total] = 0);
    states.clear();
    try {
      end = period.run(start, state -> states.add(state.clone()));
    } catch (RunFault fault) {
      throw fault.isRunaway() && change > 0 ? fault() : fault;
    }
    states.forEach(steadiness::see);
    steadiness.seePeriod(start, end);
    change = steadiness.between(start, end);
    quiet = change <= QUIET * tolerance ? quiet + 1 : 0;
  }

  private double[] result() {
    double[] result = end.clone();
    steadiness.clearTotals(result);
    double[] most = result.clone();
    states.forEach(
        state ->
            Arrays.stream(steadiness.variables)
                .forEach(i -> most[i] = Math.max(most[i], state[i])));
    // Only what is gone all through the period, and still falls, is gone.
    Arrays.stream(steadiness.variables)
        .filter(
            i ->
                steadiness.isGone(i, most)
                    && !steadiness.isLevelling(i)
                    && end[i] < (1 - 10 * tolerance) * start[i])
        .forEach(i -> result[i] = 0);
    return result;
  }

  private double[] relativeMove() {
    return Arrays.stream(steadiness.variables)
        .mapToDouble(
            i ->
                steadiness.isGone(i, end)
                    ? 0
                    : (end[i] - start[i])
                        / Math.max(steadiness.scale(i, end), steadiness.scale(i, start)))
        .toArray();
  }

  private static boolean isAligned(double[] a, double[] b) {
    return Anderson.dot(a, b, a.length)
        > ALIGNED * Math.sqrt(Anderson.dot(a, a, a.length) * Anderson.dot(b, b, a.length));
  }

  /**
   * Jumps until the cycle is found. If it is not, it goes back to where it was, and returns false.
   */
  private boolean jump(boolean near) {
    double[] safe = end;
    int size = network.model().slots().variables();
    MeanJacobian ofLong = new MeanJacobian(network);
    MeanJacobian ofBrief = new MeanJacobian(network);
    Anderson anderson = new Anderson();
    double periods = near ? LONGEST_JUMP : 1;
    boolean stale = true;
    for (int jump = 0; jump < MAX_JUMPS; jump++) {
      if (stale) {
        periods = Math.min(LONGEST_JUMP, periods * GROWTH);
        ofLong.factor(states, periods * length);
        ofBrief.factor(states, length / 4);
        anderson.clear();
      }
      double[] move = new double[size];
      double[] weights = new double[size];
      for (int i : steadiness.variables) {
        if (i < size) {
          move[i] = end[i] - start[i];
          weights[i] =
              steadiness.isGone(i, end)
                  ? 0
                  : 1 / Math.max(steadiness.scale(i, start), steadiness.scale(i, end));
        }
      }
      // A mode that decays by exp(-z) in a period has 1 / (exp(z) - 1) of its change still to come,
      // which is about 1 / (z (1 + z / 4)^2).
      double[] slow = move.clone();
      ofLong.solver().solve(slow);
      ofBrief.solver().solve(slow);
      ofBrief.solver().solve(slow);
      double worth = periods;
      Arrays.setAll(move, i -> move[i] + (weights[i] > 0 ? worth * slow[i] : 0));
      double distance =
          IntStream.range(0, size)
              .mapToDouble(i -> Math.abs(move[i]) * Math.min(weights[i], 1e300))
              .max()
              .orElse(0);
      if (Math.max(distance, change) <= 100 * tolerance
          && periods == LONGEST_JUMP
          && isPastSettled()) {
        return true;
      }
      double[] next = within(anderson.next(Arrays.copyOf(start, size), move, weights));
      stale = periods < LONGEST_JUMP || distance > 0.5;
      try {
        run(next);
      } catch (RunFault overshot) {
        break;
      }
    }
    run(safe);
    return false;
  }

  /** Shortens a jump as a whole, which keeps what is conserved, until it is not too bold. */
  private double[] within(double[] wanted) {
    double negligible =
        NEGLIGIBLE
            * Arrays.stream(steadiness.variables)
                .mapToDouble(i -> Math.abs(end[i]))
                .max()
                .orElse(0);
    int[] moved =
        Arrays.stream(steadiness.variables)
            .filter(i -> i < wanted.length && !steadiness.isGone(i, end) && end[i] != 0)
            .toArray();
    double share = 1;
    for (int i : moved) {
      double allowed = allowed(i, wanted[i]);
      share =
          Math.abs(allowed - wanted[i]) <= negligible
              ? share
              : Math.min(share, (allowed - end[i]) / (wanted[i] - end[i]));
    }
    double[] next = end.clone();
    for (int i : moved) {
      next[i] = allowed(i, end[i] + share * (wanted[i] - end[i]));
    }
    return next;
  }

  private double allowed(int i, double wanted) {
    return steadiness.mayBeNegative(i) || end[i] < 0
        ? wanted
        : Math.max(end[i] / BOLDEST, Math.min(end[i] * BOLDEST, wanted));
  }

  /** Newton's method also finds cycles that repel. A small model can afford to run on and see. */
  private boolean attracts() {
    if (OdeStepper.isLarge(network.model())) {
      return true;
    }
    double[] cycle = end;
    double[] nudged = end.clone();
    double[] along = states.get(states.size() / 2);
    // Towards another state of the same cycle, which keeps what is conserved.
    double share =
        1e-4
            / Math.max(
                1,
                Arrays.stream(steadiness.variables)
                    .filter(i -> !steadiness.isGone(i, cycle))
                    .mapToDouble(i -> Math.abs(along[i] - cycle[i]) / steadiness.scale(i, cycle))
                    .max()
                    .orElse(0));
    Arrays.stream(steadiness.variables)
        .filter(i -> !steadiness.isGone(i, cycle))
        .forEach(i -> nudged[i] += share * (along[i] - cycle[i]));
    run(nudged);
    double early = 0;
    for (int count = 1; count <= 12; count++) {
      early = count <= 6 ? Math.max(early, change) : early;
      run(end);
    }
    boolean attracts = change <= Math.max(early, 100 * tolerance);
    if (attracts) {
      run(cycle);
    }
    return attracts;
  }

  private RunFault fault() {
    if (!period.awaitsTheSame()) {
      return network
          .model()
          .tables()
          .startTables()
          .site()
          .fault(
              Code.NO_STEADY_START,
              "the model has no cycle of this period to start from: the events that wait to fire"
                  + " are not the same from one period to the next",
              "give a period in which every event comes round");
    }
    return network.model().tables().startTables().kind() == StartTables.Kind.EQUILIBRIUM
        ? steadiness.fault(
            "equilibrium",
            "in one step",
            "balance its growth, count a running total with 'events' or 'integral', or start from"
                + " 'initial'")
        : steadiness.fault(
            "cycle of this period",
            "in one period",
            "balance its growth, count a running total with 'events' or 'integral', or give a"
                + " longer period if epidemics come less often");
  }
}
