package org.cinchona.runtime.internal.ode;

/** Solves the systems of an implicit step. J is the Jacobian of some equations. */
public interface LinearSolver {
  /** Takes J where the slopes were last taken, and factors I - c J. */
  void factor(double c);

  /** Replaces b by the x for which (I - c J) x = b. */
  void solve(double[] b);

  /** As {@link #solve}, for the transposed matrix. */
  void solveTransposed(double[] b);

  /** Returns the work of a solve, with its share of the factors, in multiplications or so. */
  double cost();
}
