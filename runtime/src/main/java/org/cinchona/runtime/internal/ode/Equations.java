package org.cinchona.runtime.internal.ode;

/** A system of differential equations, with integrals that ride along. */
public interface Equations {
  /** Writes the slope of each unknown and then the integrand of each integral. */
  void slopes(double time, double[] y, double[] out);

  /**
   * As {@link #slopes}, at values in which those below a size are 0. Their past counts as 0 too.
   */
  default void slopesWithoutTiny(double time, double[] y, double tiny, double[] out) {
    slopes(time, y, out);
  }

  /** Called straight after the slopes at each stage of a Runge-Kutta attempt, from stage 1 on. */
  default void staged(int stage) {}

  /** Called after each accepted step, straight after the slopes at its end. */
  default void accepted() {}

  /**
   * Tells whether the time alone moves every rate along a nearly straight line, at some looks
   * within a step.
   */
  default boolean isStraight(double time, double step, int looks) {
    return true;
  }

  /** Returns the work of one evaluation of the slopes, in multiplications or so. */
  double slopeCost();

  /** Returns what solves with the Jacobian. The first call may analyse its pattern. */
  LinearSolver linearSolver();
}
