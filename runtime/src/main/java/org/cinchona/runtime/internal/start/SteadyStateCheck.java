package org.cinchona.runtime.internal.start;

import java.util.Arrays;
import java.util.BitSet;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.LinkedModel;

/** Tells how much a mean field still moves, and keeps the values that have all but vanished. */
final class SteadyStateCheck {
  /** A value that only falls is gone below this share of its peak. */
  private static final double GONE = 1e-10;

  /**
   * A vanishing value is held at this share of its peak, so that it can come back as it truly
   * would.
   */
  private static final double TRACE = 1e-30;

  /** A value that keeps coming back from nothing is let be after so many times. */
  private static final int MAX_DROPS = 12;

  /**
   * A value dies out if its rate of decay changes by less than this share from period to period.
   */
  private static final double STEADY_DECAY = 1e-3;

  /** Below this share of its peak a value has too few digits for that, and any fall counts. */
  private static final double DEEP = 1e-25;

  /** A tiny value is solved less finely than the others, so its change counts for this share. */
  private static final double TINY_WEIGHT = 1e-3;

  /** The variables that are not totals. */
  final int[] variables;

  private final LinkedModel model;
  private final double[] peaks;
  private final int[] drops;
  private final BitSet negative = new BitSet();

  /** The tiny values whose fall is slowing, and the logarithm of each one's last fall. */
  private final BitSet levelling = new BitSet();

  private final double[] decays;
  private int worst;
  private double worstBefore;
  private double worstAfter;

  SteadyStateCheck(LinkedModel model) {
    this.model = model;
    BitSet own = new BitSet();
    own.set(0, model.slots().variables());
    own.set(
        model.slots().time() + 1 + model.tables().switches().size(), model.slots().firstDelayed());
    Arrays.stream(model.tables().startTables().totals()).forEach(own::clear);
    variables = own.stream().toArray();
    peaks = new double[model.slots().firstDelayed()];
    drops = new int[peaks.length];
    decays = new double[peaks.length];
  }

  void see(double[] v) {
    for (int i : variables) {
      peaks[i] = Math.max(peaks[i], Math.abs(v[i]));
      if (v[i] < -GONE * peaks[i]) {
        negative.set(i);
      }
    }
  }

  /** Returns the size that a variable's changes are measured against. */
  double scale(int i, double[] v) {
    return Math.max(Math.abs(v[i]), negative.get(i) ? 1e-3 * peaks[i] : Double.MIN_NORMAL);
  }

  boolean mayBeNegative(int i) {
    return negative.get(i);
  }

  boolean isGone(int i, double[] v) {
    return peaks[i] > 0 && !negative.get(i) && v[i] < GONE * peaks[i];
  }

  /** Takes one more period, and finds the tiny values that may come to rest above 0. */
  void seePeriod(double[] before, double[] after) {
    see(after);
    for (int i : variables) {
      double decay = isGone(i, after) ? Math.log(before[i] / after[i]) : 0;
      levelling.set(
          i,
          decay > 0
              && after[i] > DEEP * peaks[i]
              && !(Math.abs(decay - decays[i]) <= STEADY_DECAY * decay));
      decays[i] = decay;
    }
  }

  boolean isLevelling(int i) {
    return levelling.get(i);
  }

  /** Measures against itself each tiny value that has not even halved in a long time. */
  void keepLasting(double[] before, double[] after) {
    for (int i : variables) {
      if (isGone(i, after) && before[i] > 0 && after[i] > before[i] / 2) {
        peaks[i] = after[i];
      }
    }
  }

  /** Returns the largest relative change. A tiny value that is dying out does not count. */
  double between(double[] before, double[] after) {
    see(after);
    double most = 0;
    for (int i : variables) {
      double change = Math.abs(after[i] - before[i]) / Math.max(scale(i, before), scale(i, after));
      boolean dies = isGone(i, after) && (after[i] <= before[i] || !(before[i] > 0));
      change *= levelling.get(i) ? TINY_WEIGHT : 1;
      if (!(change <= most) && (!dies || levelling.get(i))) {
        most = Double.isNaN(change) ? Double.POSITIVE_INFINITY : change;
        worst = i;
        worstBefore = before[i];
        worstAfter = after[i];
      }
    }
    return most;
  }

  /** Raises each value that has vanished to a share of its peak. Tells whether there was any. */
  boolean seed(double[] v, double share) {
    boolean any = false;
    for (int i : variables) {
      if (i < model.slots().variables() && isGone(i, v) && v[i] < share * peaks[i]) {
        v[i] = share * peaks[i];
        any = true;
      }
    }
    return any;
  }

  private boolean isVanishing(int i, double[] v) {
    return isGone(i, v) && v[i] != 0 && v[i] < TRACE * TRACE * peaks[i];
  }

  /** Keeps a trace of each value that is vanishing. Tells whether it has changed any. */
  boolean keepTraces(double[] v) {
    return Arrays.stream(variables).anyMatch(i -> isVanishing(i, v)) && seed(v, TRACE);
  }

  /**
   * Sets to 0 each value that is vanishing, unless it keeps coming back. Tells whether it has any.
   */
  boolean dropTraces(double[] v) {
    boolean any =
        Arrays.stream(variables).anyMatch(i -> isVanishing(i, v) && drops[i]++ < MAX_DROPS);
    Arrays.stream(variables)
        .filter(i -> any && isGone(i, v) && v[i] < TRACE * peaks[i])
        .forEach(i -> v[i] = 0);
    return any;
  }

  /** Sets the totals to 0, as they are at a start. */
  void clearTotals(double[] v) {
    Arrays.stream(model.tables().startTables().totals()).forEach(total -> v[total] = 0);
  }

  /** Sets to 0 the values that have vanished. Tells whether there are any. */
  boolean clearTraces(double[] v) {
    int[] gone = Arrays.stream(variables).filter(i -> isGone(i, v)).toArray();
    Arrays.stream(gone).forEach(i -> v[i] = 0);
    return gone.length > 0;
  }

  /** Returns the fault of a mean field that does not settle, from the last comparison. */
  RunFault fault(String what, String when, String fix) {
    String name =
        worst < model.slots().variables()
            ? "'" + model.tables().variables().get(worst).name() + "'"
            : "a variable that an event sets";
    return model
        .tables()
        .startTables()
        .site()
        .fault(
            Code.NO_STEADY_START,
            "the model has no "
                + what
                + " to start from: "
                + name
                + " keeps moving, from "
                + Numbers.brief(worstBefore)
                + " to "
                + Numbers.brief(worstAfter)
                + " "
                + when,
            fix);
  }
}
