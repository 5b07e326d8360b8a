package org.cinchona.runtime.internal.engine;

import java.util.Arrays;
import java.util.BitSet;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Network;

/**
 * Watches the events' conditions as a run moves on. Each comparison in them has a margin, the
 * difference of its sides. Looks come closer together as a margin nears 0, so that a condition that
 * holds only briefly is still seen.
 */
public final class EventConditions {
  /** The share of the time to a margin's prediction zero that may pass before the next look. */
  private static final double APPROACH = 0.6;

  /**
   * The shortest spacing as a share of the run: of smooth margins, and of those that read counts.
   */
  private static final double FINEST = 1e-10;

  /**
   * After a jump, conditions on counts are looked at this share of the run apart. Finer costs more
   * stops.
   */
  private static final double FINEST_FOR_COUNTS = 0x1p-14;

  /** Gives the slots at any time within a solver's step. */
  public interface Stretch {
    double[] at(double time);
  }

  private final LinkedModel model;
  private final double span;
  private final int[] conditions;
  private final int[] margins;
  private final BitSet smooth;
  private final boolean anySmooth;
  private final BitSet read;
  private final double[] slots;
  private final double[] truths;
  private final double[] last;
  private double lastTime;
  private double spacing;
  private double countedSpacing;
  private long looks;

  public EventConditions(Network network, double span) {
    this.span = span;
    model = network.model();
    conditions = conditionsOf(model);
    margins = model.eventTables().margins();
    BitSet roots = new BitSet();
    Arrays.stream(conditions).forEach(roots::set);
    read = model.slots().withInputs(roots);
    smooth = model.slots().movingWith(model.slots().continuous());
    smooth.or(model.slots().withReaders(model.slots().time(), model.slots().time() + 1));
    anySmooth = Arrays.stream(margins).anyMatch(smooth::get);
    slots = network.start().clone();
    truths = new double[conditions.length];
    last = new double[margins.length];
  }

  /** Returns the slots of the events' conditions. */
  public static int[] conditionsOf(LinkedModel model) {
    return model.eventTables().events().stream()
        .mapToInt(EventTables.Event::condition)
        .filter(slot -> slot >= 0)
        .toArray();
  }

  boolean reads(int variable) {
    return read.get(variable);
  }

  /** Forgets the last run. */
  public void reset() {
    looks = 0;
  }

  /**
   * Takes the conditions as they now are. After a jump, it looks again soon to learn the speeds.
   */
  public void arm(double time, double[] v, boolean jumped) {
    load(time, v);
    remember(time);
    if (jumped) {
      spacing = span * 1e-6;
      countedSpacing = span * FINEST_FOR_COUNTS;
    }
  }

  private void load(double time, double[] v) {
    System.arraycopy(v, 0, slots, 0, model.slots().firstParameter());
    slots[model.slots().time()] = time;
    model.routine(EventTables.Routine.TRIGGERS, slots);
  }

  private void remember(double time) {
    for (int i = 0; i < conditions.length; i++) {
      truths[i] = slots[conditions[i]];
    }
    for (int i = 0; i < margins.length; i++) {
      last[i] = slots[margins[i]];
    }
    lastTime = time;
  }

  /** Returns when to look next. Single events are each looked at, so the counts may not matter. */
  public double nextLook(double time, boolean mindsCounts) {
    double wait = Math.min(anySmooth ? spacing : span, mindsCounts ? countedSpacing : span);
    return Math.max(time + wait, Math.nextUp(time));
  }

  /** Tells whether any condition is not as it was. */
  boolean differ(double time, double[] v) {
    load(time, v);
    for (int i = 0; i < conditions.length; i++) {
      if (truths[i] != slots[conditions[i]]) {
        return true;
      }
    }
    return false;
  }

  private boolean crossed(double time, double[] v) {
    boolean crossed = differ(time, v);
    for (int i = 0; i < margins.length; i++) {
      crossed |= last[i] > 0 != slots[margins[i]] > 0 || last[i] < 0 != slots[margins[i]] < 0;
    }
    return crossed;
  }

  /** Takes a look and plans the next. Tells whether any condition has changed. */
  public boolean look(double time, double[] v) {
    boolean changed = differ(time, v);
    double longest = span / JumpProcess.LEAST_STEPS;
    spacing = Math.min(2 * spacing, longest);
    countedSpacing = Math.min(2 * countedSpacing, longest);
    for (int i = 0; i < margins.length; i++) {
      double now = slots[margins[i]];
      double wait = APPROACH * (time - lastTime) * Math.abs(now / (now - last[i]));
      if (!smooth.get(margins[i]) && wait < countedSpacing) {
        countedSpacing = Math.max(wait, span * FINEST_FOR_COUNTS);
      } else if (smooth.get(margins[i]) && Math.abs(now) < Math.abs(last[i]) && wait < spacing) {
        spacing = wait;
      }
    }
    // A margin that hovers about 0 must not hold the run up for ever.
    double crowding = 1 + ++looks / 2000.0;
    spacing = Math.min(longest, Math.max(spacing, span * FINEST * crowding * crowding));
    remember(time);
    return changed;
  }

  /** Returns the first time in a solver's step at which a condition has changed, or NaN. */
  public double search(double from, double to, Stretch stretch) {
    for (double time = from; time < to; ) {
      double low = time;
      time =
          Math.min(
              to,
              Math.min(nextLook(time, true), Math.max(Math.nextUp(time), time + (to - from) / 2)));
      if (crossed(time, stretch.at(time))) {
        while (time - low > 1e-14 * (Math.abs(time) + span)) {
          double middle = (low + time) / 2;
          if (crossed(middle, stretch.at(middle))) {
            time = middle;
          } else {
            low = middle;
          }
        }
      }
      if (look(time, stretch.at(time))) {
        return time;
      }
    }
    return Double.NaN;
  }
}
