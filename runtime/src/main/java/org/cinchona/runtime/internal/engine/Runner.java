package org.cinchona.runtime.internal.engine;

/** Makes runs of one setup, one after another on one thread. A run depends on no earlier one. */
public interface Runner {
  /** Makes the run that a seed and a run's number stand for, and hands over each row's state. */
  void run(long seed, int run, Rows rows);

  /** Takes the state at each output time. */
  interface Rows {
    /** Takes a row's slots, of which only the state and the fixed values are up to date. */
    void accept(int row, double[] v);

    /** Takes the last row of a run that an event has ended, at or before that row's own time. */
    default void end(int row, double time, double[] v) {
      accept(row, v);
    }
  }
}
