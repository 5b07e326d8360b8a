package org.cinchona.runtime.internal.engine;

import java.io.Serializable;
import org.cinchona.runtime.internal.random.RandomStream;
import org.jspecify.annotations.Nullable;

/** Moves a run on between its events, in one engine. */
public interface Stepper {
  /** The rows of a run that are still to be recorded. */
  interface Outputs {
    Outputs NONE =
        new Outputs() {
          @Override
          public double nextTime() {
            return Double.POSITIVE_INFINITY;
          }

          @Override
          public void accept(double[] v) {
            throw new IllegalStateException("no row is due");
          }
        };

    /** Returns the time of the next, or infinity. */
    double nextTime();

    void accept(double[] v);
  }

  /** What a run remembers beyond its slots, for delays and fixed stays. */
  interface Memory extends Serializable {
    /** Returns how long ago something can have happened, and still be on its way. */
    default double reach() {
      return 0;
    }
  }

  /** Returns a copy of what it remembers, if it remembers anything. */
  default @Nullable Memory memory() {
    return null;
  }

  /** Follows {@link #begin}, and takes over a memory, of any time. It is fitted to the slots. */
  default void restore(Memory memory) {}

  /** Returns the slots. After an advance, all up to the first parameter are current. */
  double[] values();

  /** Goes back to the start of a run, with a new random stream. */
  void reset(RandomStream draws);

  /** Makes the first state valid, once the start's own values are in the slots. */
  void begin();

  /**
   * Advances towards a time. It stops where an event's condition changes, and may stop sooner.
   * Returns the time reached.
   */
  double advance(double from, double to);

  /** Tells whether it records rows as it passes them, and so need not stop at each. */
  default boolean interpolates() {
    return false;
  }

  /**
   * As {@link #advance}. One that {@link #interpolates} also records the rows before {@code last}.
   */
  default double advance(double from, double to, Outputs rows, double last) {
    return advance(from, to);
  }

  /** Is told that events have changed the slots, or that rates have jumped. */
  void disturb(double time);

  /** Returns the last time, up to a wanted one, that it can stop at. */
  default double lastStopBy(double time) {
    return time;
  }

  /**
   * Returns an array to which it adds the growth of some variables, apart from their totals, which
   * would round a tiny growth away. Whole counts need no such help.
   */
  default double[] followGrowth(int[] variables) {
    return new double[variables.length];
  }

  /**
   * Returns an array to which it adds the integral of each active variable over time, if it can.
   * The caller clears it.
   */
  default double @Nullable [] exposures() {
    return null;
  }

  /**
   * Writes a time for each variable that anyone has entered in the last advance, however briefly.
   */
  default void markEntered(double time, double[] occupied) {}

  /** Brings up to date whatever a row shows beyond the state. */
  default void prepareRow() {}
}
