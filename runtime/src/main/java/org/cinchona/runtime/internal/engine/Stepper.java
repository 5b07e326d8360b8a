package org.cinchona.runtime.internal.engine;

import org.cinchona.runtime.internal.random.Draws;

/** Moves a run on between its events, in one engine. */
public interface Stepper {
  /** Returns the slots. After an advance, all up to the first parameter are current. */
  double[] values();

  /** Goes back to the start of a run, with a new random stream. */
  void reset(Draws draws);

  /** Makes the first state valid, once the start's own values are in the slots. */
  void begin();

  /** Advances to a time, or to where an event's condition changes. Returns the time reached. */
  double advance(double from, double to);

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

  /** Brings up to date whatever a row shows beyond the state. */
  default void prepareRow() {}
}
