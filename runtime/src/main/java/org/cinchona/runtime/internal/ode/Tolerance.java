package org.cinchona.runtime.internal.ode;

import java.util.stream.IntStream;

/** The local error allowed in each component of size m: the root of a + b m + c m^2. */
public final class Tolerance {
  private final double[] constant;
  private final double[] linear;
  private final double[] quadratic;

  /** Controls the first {@code size} components. */
  public Tolerance(int size) {
    constant = new double[size];
    linear = new double[size];
    quadratic = new double[size];
  }

  /** Allows a component an absolute and a relative error. */
  public void set(int i, double absolute, double relative) {
    constant[i] = absolute * absolute;
    linear[i] = 0;
    quadratic[i] = relative * relative;
  }

  /**
   * Allows a count a share of the spread that a Poisson count of its size has anyway. The count is
   * the component times {@code weight}; with a weight of 0 any error is allowed.
   */
  public void setForCount(int i, double share, double weight) {
    constant[i] = Math.min(1e300, share * share * 0.01 / (weight * weight));
    linear[i] = weight > 0 ? share * share / weight : 0;
    quadratic[i] = 1e-14;
  }

  /** Returns the absolute errors allowed in the first components. */
  double[] absolute(int count) {
    return IntStream.range(0, count).mapToDouble(i -> Math.sqrt(constant[i])).toArray();
  }

  void setAbsolute(int i, double absolute) {
    constant[i] = absolute * absolute;
  }

  int size() {
    return constant.length;
  }

  double squared(int i, double value) {
    double size = Math.abs(value);
    return constant[i] + size * (linear[i] + size * quadratic[i]);
  }

  /**
   * Estimates the fastest rate from the slopes at two near states, of which the first is the
   * shorter.
   */
  double rateBetween(double[] from, double[] fromSlopes, double[] to, double[] toSlopes) {
    double slopes = 0;
    double values = 0;
    for (int i = 0; i < from.length; i++) {
      double weight = 1 / squared(i, to[i]);
      slopes += weight * (toSlopes[i] - fromSlopes[i]) * (toSlopes[i] - fromSlopes[i]);
      values += weight * (to[i] - from[i]) * (to[i] - from[i]);
    }
    return values > 0 ? Math.sqrt(slopes / values) : 0;
  }

  /** Returns the square of the worst ratio of an error to what is allowed; infinite for NaN. */
  double worstSquared(double[] error, double[] values, int count) {
    double worst = 0;
    for (int i = 0; i < count; i++) {
      double allowed = squared(i, values[i]);
      double square = error[i] * error[i];
      if (!(square <= worst * allowed)) {
        double ratio = square / allowed;
        if (!(ratio < Double.POSITIVE_INFINITY)) {
          return Double.POSITIVE_INFINITY;
        }
        worst = ratio;
      }
    }
    return worst;
  }
}
