package org.cinchona.runtime.internal.ode;

/** Equations whose Jacobian J can be taken at a point, and solved with. */
public interface Linearised extends Equations {
  /** Takes J where the slopes were last taken, and factors I - c J. */
  void factor(double c);

  /** Replaces b by the x for which (I - c J) x = b. */
  void solve(double[] b);

  /**
   * Tells whether the time alone moves every rate along a nearly straight line, at some looks
   * within a step.
   */
  default boolean isStraight(double time, double step, int looks) {
    return true;
  }

  /** Returns the work of one evaluation of the slopes, in multiplications or so. */
  double slopeCost();

  /**
   * Returns the work of a solve, with its share of the factors. The first call analyses the
   * pattern.
   */
  double solveCost();
}
