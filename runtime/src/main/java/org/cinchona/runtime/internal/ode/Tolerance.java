package org.cinchona.runtime.internal.ode;

import java.util.Arrays;

/** The local error that each component may have in a step. Amounts come first, and then counts. */
public final class Tolerance {
  /** An empty count is allowed the error of one of this size. */
  private static final double LEAST_COUNT = 0.01;

  /** No count's error need be below 1e-7 of itself. This is the square. */
  private static final double COUNT_ROUNDING = 1e-14;

  /** An amount may err by absolute + relative m. For a count, that is the square. */
  final double[] absolute;

  final double[] relative;
  private final int amounts;

  public Tolerance(int amounts, int counts) {
    this.amounts = amounts;
    absolute = new double[amounts + counts];
    relative = new double[amounts + counts];
  }

  /** Returns one relative error for all amounts, which is absolute below a floor. */
  public static Tolerance uniform(int size, double floor, double relative) {
    Tolerance tolerance = new Tolerance(size, 0);
    Arrays.fill(tolerance.absolute, floor * relative);
    Arrays.fill(tolerance.relative, relative);
    return tolerance;
  }

  /** Allows an amount a relative error, which is absolute below a floor. */
  public void setForAmount(int i, double floor, double error) {
    absolute[i] = floor * error;
    relative[i] = error;
  }

  /**
   * Allows a count a share of the spread that a Poisson count of its size has anyway. The count is
   * the component times {@code weight}; with a weight of 0 any error is allowed.
   */
  public void setForCount(int i, double share, double weight) {
    absolute[i] = Math.min(1e300, share * share * LEAST_COUNT / (weight * weight));
    relative[i] = weight > 0 ? share * share / weight : 0;
  }

  int size() {
    return absolute.length;
  }

  /**
   * Writes the reciprocal of each error that is allowed at some values; NaN for an infinite one.
   */
  void weigh(double[] y, double[] weights) {
    for (int i = 0; i < amounts; i++) {
      weights[i] = 1 / (absolute[i] + relative[i] * Math.abs(y[i])) + 0 * y[i];
    }
    for (int i = amounts; i < weights.length; i++) {
      double size = Math.abs(y[i]);
      weights[i] =
          1 / Math.sqrt(absolute[i] + size * (relative[i] + size * COUNT_ROUNDING)) + 0 * size;
    }
  }
}
