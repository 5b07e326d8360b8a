package org.cinchona.runtime.internal.leap;

import java.util.Arrays;
import org.cinchona.runtime.internal.network.CountGroup;
import org.cinchona.runtime.internal.network.JumpProcess;

/**
 * Decides when small groups may leap too. Individuals move independently of each other, and a leap
 * draws them rightly however few they are, but for one thing: what they cause within that same leap
 * follows the prediction, and not their own fate. Where rates are in proportion to a group, that is
 * the only error, and it is bounded by the events that one more member would cause.
 */
final class FeedbackBound {
  /** The events that one individual may cause within its own leap. */
  private static final double OFFSPRING = 0.03;

  /** The bound is measured again after so many leaps or stretches of single events. */
  private static final int PERIOD = 10;

  /** In groups that are all larger than this, chance does not limit a leap. */
  private static final double LARGE = 2000;

  /** Whether the linear groups are under this bound now, and not under those of their size. */
  boolean applies;

  /** Whether a typical linear group is small, so that chance in it is large. */
  boolean inSmallGroups;

  /** The longest leap that it allows. */
  double longest;

  private final JumpProcess process;
  private final LeapPredictor predictor;
  private final CountGroup[] groups;
  private final int[] sensitive;
  private final double[] base;
  private final double[] more;
  private int wait;

  FeedbackBound(JumpProcess process, LeapPredictor predictor) {
    this.process = process;
    this.predictor = predictor;
    groups = Arrays.stream(process.watches()).filter(CountGroup::linear).toArray(CountGroup[]::new);
    sensitive = process.sensitiveChannels();
    base = new double[sensitive.length];
    more = new double[process.slots().active()];
  }

  /** All that it remembers. */
  record Measured(boolean applies, boolean inSmallGroups, double longest, int pause) {}

  Measured save() {
    return new Measured(applies, inSmallGroups, longest, wait);
  }

  void restore(Measured saved) {
    applies = saved.applies();
    inSmallGroups = saved.inSmallGroups();
    longest = saved.longest();
    wait = saved.pause();
  }

  /** Forgets what it has measured, since the rates have jumped. */
  void reset() {
    applies = false;
    longest = 0;
    wait = 0;
  }

  /** Tells whether it is time to measure, and whether any group could gain by it. */
  boolean isDue(double[] v) {
    if (wait-- > 0) {
      return false;
    }
    wait = PERIOD;
    applies = false;
    int small = 0;
    for (CountGroup group : groups) {
      small += group.size(v) < LARGE ? 1 : 0;
    }
    inSmallGroups = 2 * small > groups.length;
    return small > 0;
  }

  /**
   * Finds the longest leap, with the predictor's weights as they are.
   *
   * @param strict the length of a leap without this bound
   * @param most a length that no leap passes
   */
  void measure(double[] v, double strict, double most) {
    double length = Math.min(most, Math.max(longest, 2 * strict));
    longest = 0;
    for (int tries = 0; tries < 3 && length >= 2 * strict; tries++) {
      double excess = offspring(v, length) / OFFSPRING;
      // They grow with the length at least, and with its cube through a vector.
      double next =
          Math.min(most, length / Math.max(0.25, excess < 1 ? Math.cbrt(excess) : excess));
      if (excess < 1.3) {
        longest = next;
        if (next < 1.5 * length) {
          break;
        }
      } else if (longest > 0) {
        break;
      } else {
        next = Math.min(length / Math.sqrt(excess), length / 1.3);
      }
      length = next;
    }
    applies = longest >= 2 * strict;
  }

  /** Returns the events that one more member causes: in a typical group, or in any one channel. */
  private double offspring(double[] v, double length) {
    if (!predictor.solve(v, length)) {
      return Double.POSITIVE_INFINITY;
    }
    for (int i = 0; i < base.length; i++) {
      base[i] = predictor.values()[predictor.fluxes + sensitive[i]];
    }
    System.arraycopy(v, 0, more, 0, more.length);
    for (CountGroup group : groups) {
      for (int member : group.members()) {
        more[member] += 1.0 / group.members().length;
      }
    }
    if (!predictor.solve(more, length)) {
      return Double.POSITIVE_INFINITY;
    }
    double sum = 0;
    double most = 0;
    for (int i = 0; i < base.length; i++) {
      double caused =
          process.channelWeight()[sensitive[i]]
              * Math.abs(predictor.values()[predictor.fluxes + sensitive[i]] - base[i]);
      sum += caused;
      most = Math.max(most, caused);
    }
    return Math.max(most, sum / groups.length);
  }
}
