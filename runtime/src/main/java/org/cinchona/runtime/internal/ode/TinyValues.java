package org.cinchona.runtime.internal.ode;

import java.util.Arrays;

/**
 * Keeps the relative accuracy of values below the absolute tolerance. A pool may fall through many
 * powers of ten and grow back, and a likelihood reads the logarithm of a tiny mean.
 */
final class TinyValues {
  /** The relative error allowed in a step, unless the tolerance allows more. */
  private static final double RELATIVE = 3e-7;

  /** Below this a value is let go, since its square would underflow. */
  private static final double SMALLEST = 1e-140;

  /** Tiny values force no step below this share of the time, so that a kink can be passed. */
  private static final double SHORTEST = 1e-9;

  /** Noise is measured once in so many steps, since that costs an evaluation. */
  private static final int NOISE_PERIOD = 4;

  /** What is left of the noise at the next measurement, so that one calm step does not hide it. */
  private static final double NOISE_MEMORY = 0.9;

  private final Equations equations;
  private final int size;
  private final double[] allowed;
  private final double[] previous;
  private final boolean[] followed;

  /** What each value gains from the large ones alone, and how unsteady that has lately been. */
  private final double[] inflow;

  private final double[] noise;
  private final double[] emptied;
  private final double[] slopes;
  private boolean any;
  private int steps;

  TinyValues(Equations equations, Integrator.Problem problem) {
    this.equations = equations;
    size = problem.followed();
    allowed = new double[size];
    previous = new double[size];
    followed = new boolean[size];
    inflow = new double[size];
    noise = new double[size];
    emptied = new double[problem.unknowns()];
    slopes = new double[problem.width()];
  }

  void reset() {
    Arrays.fill(followed, false);
  }

  /** Is told that the values have jumped. */
  void start() {
    Arrays.fill(previous, Double.POSITIVE_INFINITY);
    steps = 0;
    any = false;
  }

  /** Takes the values before a step. It may evaluate the equations. */
  void see(double time, double[] y, Tolerance tolerance) {
    boolean found = false;
    for (int i = 0; i < size; i++) {
      double value = Math.abs(y[i]);
      // One that has just risen from 0 has no digits to keep, until it grows at a steady rate.
      followed[i] = value > SMALLEST && (followed[i] || value < 2 * previous[i]);
      allowed[i] = followed[i] ? relative(tolerance, i) * value : Double.POSITIVE_INFINITY;
      previous[i] = value;
      found |= allowed[i] < tolerance.absolute[i];
    }
    any = found;
    if (any && steps++ % NOISE_PERIOD == 0) {
      measureNoise(time, y, tolerance);
    }
  }

  private static double relative(Tolerance tolerance, int i) {
    return tolerance.relative[i] > RELATIVE ? tolerance.relative[i] : RELATIVE;
  }

  /**
   * A difference of large values feeds a tiny one with rounding errors, which no step can follow.
   */
  private void measureNoise(double time, double[] y, Tolerance tolerance) {
    System.arraycopy(y, 0, emptied, 0, emptied.length);
    double large = 0;
    for (int i = 0; i < size; i++) {
      double limit = tolerance.absolute[i] / relative(tolerance, i);
      emptied[i] = Math.abs(y[i]) < limit ? 0 : y[i];
      large = limit > large ? limit : large;
    }
    equations.slopesWithoutTiny(time, emptied, large, slopes);
    for (int i = 0; i < size; i++) {
      double change = Math.abs(slopes[i] - inflow[i]);
      double kept = NOISE_MEMORY * noise[i];
      // What a value did while it was large is no noise.
      boolean counts = emptied[i] == 0;
      noise[i] = steps == 1 || !counts ? 0 : change > kept ? change : kept;
      inflow[i] = counts ? slopes[i] : Double.NaN;
    }
  }

  /** Tells whether any value needs more than its absolute tolerance. */
  boolean any() {
    return any;
  }

  /**
   * Raises the weights of the tiny values, for a step of some length that ends by some time.
   *
   * @param share how much of the relative error the method may make
   */
  void tighten(
      double[] y, Tolerance tolerance, double step, double end, double share, double[] weights) {
    for (int i = 0; any && step >= SHORTEST * end && i < size; i++) {
      double absolute = share * allowed[i] + step * noise[i];
      if (absolute < tolerance.absolute[i]) {
        weights[i] = 1 / (absolute + tolerance.relative[i] * Math.abs(y[i])) + 0 * y[i];
      }
    }
  }
}
