package org.cinchona.runtime.internal.ode;

/**
 * Ketcheson's (2008) ten stages of order 4, with an error estimate of order 3. Its step is stable
 * five times as far as that of {@link ExplicitStep}, so it needs half the slopes where a quick
 * state holds the step back. It is made of Euler steps, which damp a state's chance as the
 * equations do.
 */
final class StableStep {
  private static final int STAGES = 10;

  private static final double[] NODES = {
    0, 1 / 6., 1 / 3., 0.5, 2 / 3., 1 / 3., 0.5, 2 / 3., 5 / 6., 1
  };

  /**
   * The last stage and the end lie at one time. This share of the gap between their slopes is of
   * the size of the true error, for a decay at any stable rate.
   */
  private static final double ERROR_SHARE = 0.1;

  /**
   * That gap is blind to a pulse in time. These weights, a twentieth of those of order 4 less those
   * of order 3, see one.
   */
  private static final double[] PULSE = {
    -0.005, 0.005, 0.005, -0.01, 0.005, 0.005, -0.005, 0.005, -0.01, 0.005
  };

  private final Equations equations;
  private final Tolerance tolerance;
  private final int unknowns;
  private final double[] slopes;
  private final double[] stage;
  private final double[] sum;
  private final double[] error;

  StableStep(Equations equations, Tolerance tolerance, int unknowns, int width) {
    this.equations = equations;
    this.tolerance = tolerance;
    this.unknowns = unknowns;
    slopes = new double[width];
    stage = new double[unknowns];
    sum = new double[width];
    error = new double[tolerance.size()];
  }

  /** As {@link ExplicitStep#attempt}. */
  double attempt(double time, double h, double[] y, double[] first, double[] next, double[] last) {
    System.arraycopy(y, 0, stage, 0, unknowns);
    System.arraycopy(first, 0, sum, 0, sum.length);

    Vectors.combine(0, first, PULSE[0], first, error);
    for (int s = 1; s < STAGES; s++) {
      if (s == STAGES / 2) {
        Vectors.combine(1, y, h / 15, sum, stage);
      } else {
        Vectors.combine(1, stage, h / 6, s == 1 ? first : slopes, stage);
      }
      equations.slopes(time + NODES[s] * h, stage, slopes);
      Vectors.add(slopes, sum);
      Vectors.combine(1, error, PULSE[s], slopes, error);
    }
    Vectors.combine(1, y, h / STAGES, sum, next);
    equations.slopes(time + h, next, last);
    double ofPulse = h * h * tolerance.worstSquared(error, next, error.length);
    Vectors.combine(ERROR_SHARE * h, last, -ERROR_SHARE * h, slopes, error);
    return Math.max(ofPulse, tolerance.worstSquared(error, next, error.length));
  }

  /** As {@link ExplicitStep#fastestRate}. */
  double fastestRate(double[] next, double[] last) {
    return tolerance.rateBetween(stage, slopes, next, last);
  }
}
