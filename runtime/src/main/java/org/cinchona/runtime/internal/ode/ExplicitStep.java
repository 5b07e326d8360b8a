package org.cinchona.runtime.internal.ode;

/**
 * Kutta's three-eighths rule, of order 4, with an error estimate of order 3 from the slope at the
 * step's end. Its weights are positive, so the integral of a rate is never negative.
 */
final class ExplicitStep {
  private final Equations equations;
  private final Tolerance tolerance;
  private final int unknowns;
  private final double[] k2;
  private final double[] k3;
  private final double[] k4;
  private final double[] stage;
  private final double[] error;

  ExplicitStep(Equations equations, Tolerance tolerance, int unknowns, int width) {
    this.equations = equations;
    this.tolerance = tolerance;
    this.unknowns = unknowns;
    k2 = new double[width];
    k3 = new double[width];
    k4 = new double[width];
    stage = new double[unknowns];
    error = new double[width];
  }

  /** Writes the values and slopes after a step, and returns its squared relative error. */
  double attempt(double time, double h, double[] y, double[] k1, double[] next, double[] k5) {
    double third = h / 3;
    for (int i = 0; i < unknowns; i++) {
      stage[i] = y[i] + third * k1[i];
    }
    equations.slopes(time + third, stage, k2);
    for (int i = 0; i < unknowns; i++) {
      stage[i] = y[i] - third * k1[i] + h * k2[i];
    }
    equations.slopes(time + 2 * third, stage, k3);
    for (int i = 0; i < unknowns; i++) {
      stage[i] = y[i] + h * (k1[i] - k2[i] + k3[i]);
    }
    equations.slopes(time + h, stage, k4);
    double eighth = h / 8;
    for (int i = 0; i < next.length; i++) {
      next[i] = y[i] + eighth * (k1[i] + 3 * (k2[i] + k3[i]) + k4[i]);
    }
    equations.slopes(time + h, next, k5);
    double scale = h / 24;
    int controlled = tolerance.size();
    for (int i = 0; i < controlled; i++) {
      error[i] = scale * (k1[i] + 3 * (k3[i] - k2[i] + k4[i]) - 4 * k5[i]);
    }
    return tolerance.worstSquared(error, next, controlled);
  }

  /** Estimates the fastest rate from the last attempt's two slopes at its end. */
  double fastestRate(double[] next, double[] k5) {
    return tolerance.rateBetween(stage, k4, next, k5);
  }
}
