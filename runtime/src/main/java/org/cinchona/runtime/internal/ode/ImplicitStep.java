package org.cinchona.runtime.internal.ode;

import java.util.Arrays;

/**
 * SDIRK4 of Hairer and Wanner: an L-stable, diagonally implicit method of order 4 with an error
 * estimate of order 3. Commons Math has no stiff solver.
 */
final class ImplicitStep {
  private static final double DIAGONAL = 0.25;
  private static final double[][] A = {
    {},
    {1.0 / 2},
    {17.0 / 50, -1.0 / 25},
    {371.0 / 1360, -137.0 / 2720, 15.0 / 544},
    {25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12}
  };
  private static final double[] C = {0.25, 0.75, 0.55, 0.5, 1};
  private static final double[] B = {25.0 / 24, -49.0 / 48, 125.0 / 16, -85.0 / 12, 0.25};
  private static final double[] B_ERROR = {-3.0 / 16, -27.0 / 32, 25.0 / 32, 0, 0.25};
  private static final int MAX_ITERATIONS = 10;
  private static final double CONVERGED_SQUARED = 1e-5;
  private static final double ROUNDING_SQUARED = 1e-12;

  private final Equations equations;
  private final Tolerance tolerance;
  private final int unknowns;
  private final double[][] jacobian;
  private final ShiftedLu lu;
  private final double[][] k;
  private final double[] base;
  private final double[] stage;
  private final double[] work;
  private boolean stale = true;
  private double factoredFor;
  private double fastestRate;

  ImplicitStep(Equations equations, Tolerance tolerance, int unknowns, int width) {
    this.equations = equations;
    this.tolerance = tolerance;
    this.unknowns = unknowns;
    jacobian = new double[unknowns][unknowns];
    lu = new ShiftedLu(unknowns);
    k = new double[B.length][width];
    base = new double[unknowns];
    stage = new double[unknowns];
    work = new double[width];
  }

  void forgetJacobian() {
    stale = true;
  }

  /** Returns a bound on the fastest rate, from the latest Jacobian. */
  double fastestRate() {
    return fastestRate;
  }

  /** Writes the values and slopes after a step, and returns its squared relative error. */
  double attempt(
      double time, double h, double[] y, double[] slopes, double[] next, double[] nextSlopes) {
    if (stale) {
      differentiate(time, y, slopes);
    }
    if (h != factoredFor) {
      lu.factor(jacobian, h * DIAGONAL);
      factoredFor = h;
    }
    System.arraycopy(y, 0, stage, 0, unknowns);
    for (int s = 0; s < B.length; s++) {
      combine(y, h, A[s], base, unknowns);
      if (!solveStage(time + C[s] * h, h * DIAGONAL, k[s])) {
        stale = true;
        return Double.POSITIVE_INFINITY;
      }
    }
    combine(y, h, B, next, next.length);
    Arrays.fill(work, 0);
    combine(work, h, B_ERROR, work, work.length);
    // Damps the estimate in the stiff components, as the method damps the error itself.
    lu.solve(work);
    equations.slopes(time + h, next, nextSlopes);
    return tolerance.worstSquared(work, next, tolerance.size());
  }

  private void combine(double[] from, double h, double[] weights, double[] out, int count) {
    System.arraycopy(from, 0, out, 0, count);
    for (int s = 0; s < weights.length; s++) {
      double weight = h * weights[s];
      for (int i = 0; i < count; i++) {
        out[i] += weight * k[s][i];
      }
    }
  }

  private boolean solveStage(double time, double c, double[] slopes) {
    equations.slopes(time, stage, slopes);
    double previous = 0;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      for (int i = 0; i < unknowns; i++) {
        work[i] = base[i] + c * slopes[i] - stage[i];
      }
      lu.solve(work);
      for (int i = 0; i < unknowns; i++) {
        stage[i] += work[i];
      }
      equations.slopes(time, stage, slopes);
      // Small corrections prove nothing unless they shrink: a Jacobian taken across a jump in a
      // rate is huge, and makes every correction small.
      double correction = tolerance.worstSquared(work, stage, unknowns);
      boolean converged =
          correction < ROUNDING_SQUARED
              || (correction < CONVERGED_SQUARED && correction < previous / 4);
      previous = correction;
      if (converged) {
        // The evaluated slope would magnify what is left of the iteration's error.
        for (int i = 0; i < unknowns; i++) {
          slopes[i] = (stage[i] - base[i]) / c;
        }
        stale |= iteration > 3;
        return true;
      }
    }
    return false;
  }

  private void differentiate(double time, double[] y, double[] slopes) {
    System.arraycopy(y, 0, stage, 0, unknowns);
    fastestRate = 0;
    for (int j = 0; j < unknowns; j++) {
      stage[j] += Math.max(1e-8 * Math.abs(y[j]), 1e-3 * Math.sqrt(tolerance.squared(j, y[j])));
      equations.slopes(time, stage, work);
      double column = 0;
      for (int i = 0; i < unknowns; i++) {
        jacobian[i][j] = (work[i] - slopes[i]) / (stage[j] - y[j]);
        column += Math.abs(jacobian[i][j]);
      }
      fastestRate = Math.max(fastestRate, column);
      stage[j] = y[j];
    }
    stale = false;
    factoredFor = 0;
  }
}
