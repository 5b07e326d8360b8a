package org.cinchona.runtime.internal.model;

import org.apache.commons.math3.special.Erf;
import org.apache.commons.math3.special.Gamma;

/** The functions that generated code and the compiler's folding share, beyond those of Math. */
public final class Functions {
  /** A probability this far outside its range is a rounding error, as in 1 - 0.9 - 0.1. */
  private static final double ROUNDING = 1e-12;

  /** Below this amount a continuous pool counts as running out. */
  public static final double TRACE = 1e-7;

  /** A solver's error is below this share of a value. A deeper dip is the model's own. */
  private static final double DIP = 1e-6;

  /** From here on, seven terms of Stirling's series give 14 digits. */
  private static final double STIRLING = 8;

  private Functions() {}

  /** Returns a rate that is safe to multiply by an empty state. Faults are sought elsewhere. */
  public static double usable(double rate) {
    return rate > 0 && rate < Double.POSITIVE_INFINITY ? rate : 0;
  }

  /** Returns NaN outside [0, 1], so that the fault shows in every rate that reads it. */
  public static double probability(double p) {
    return p >= -ROUNDING && p <= 1 + ROUNDING ? Math.max(0, Math.min(1, p)) : Double.NaN;
  }

  /** Returns 1, fading to 0 as a pool runs out, so that a solver meets no jump. */
  public static double present(double amount) {
    return Math.max(0, Math.min(1, amount / TRACE));
  }

  /** Shares a total among a group; the total that they take fades as the group runs out. */
  public static double shared(double total, double group) {
    return total / Math.max(group, TRACE);
  }

  /**
   * Takes a solver's dip below 0, in a difference of values of some size, as 0. A root needs that.
   */
  public static double forgiven(double value, double size) {
    return value < 0 && value > -DIP * Math.max(1, Math.abs(size)) ? 0 : value;
  }

  /**
   * Returns the logarithm of x (x + 1) ... (x + n - 1) / x^n. Stirling's series keeps the digits
   * that a difference of two {@link #lgamma}s loses when x is large.
   */
  public static double logRisingOverPower(double x, double n) {
    if (n == 0 || x == 0 || x == Double.POSITIVE_INFINITY) {
      return 0;
    }
    // Stirling's series holds from a little higher up, and the recurrence leads there.
    double high = x;
    double product = 1;
    for (; high < STIRLING && x > 0; high++) {
      product *= (high + n) / high;
    }
    if (!(x > 0 && product < Double.POSITIVE_INFINITY)) {
      return Gamma.logGamma(x + n) - Gamma.logGamma(x) - n * Math.log(x);
    }
    return (high + n - 0.5) * (high < 1e3 ? Math.log(1 + n / high) : Math.log1p(n / high))
        - n
        + (stirling(high + n) - stirling(high))
        + (high == x ? 0 : n * Math.log(high / x) - Math.log(product));
  }

  /** Returns the derivative of {@link #logRisingOverPower} by x. */
  public static double logRisingSlope(double x, double n) {
    if (n == 0 || !(x > 0 && x < Double.POSITIVE_INFINITY)) {
      return 0;
    }
    double high = x;
    double sum = -n / x;
    for (; high < STIRLING; high++) {
      sum += n / (high * (high + n));
    }
    return sum
        + (high < 1e3 ? Math.log(1 + n / high) : Math.log1p(n / high))
        + (digammaLessLog(high + n) - digammaLessLog(high));
  }

  /** Returns the derivative of {@link #lgamma}. */
  public static double digamma(double x) {
    if (x < 0) {
      return digamma(1 - x) - Math.PI / Math.tan(Math.PI * (x - Math.rint(x)));
    }
    double high = x;
    double sum = 0;
    for (; high < STIRLING; high++) {
      sum -= 1 / high;
    }
    return sum + Math.log(high) + digammaLessLog(high);
  }

  /** Returns what Stirling's formula lacks of the logarithm of the gamma function. */
  private static double stirling(double x) {
    double r = 1 / x;
    double s = r * r;
    double tail = 1.0 / 1680 - s * (1.0 / 1188 - s * (691.0 / 360_360 - s * (1.0 / 156)));
    return r * (1.0 / 12 - s * (1.0 / 360 - s * (1.0 / 1260 - s * tail)));
  }

  private static double digammaLessLog(double x) {
    double r = 1 / x;
    double s = r * r;
    double tail = 1.0 / 240 - s * (1.0 / 132 - s * (691.0 / 32_760 - s * (1.0 / 12)));
    return -r / 2 - s * (1.0 / 12 - s * (1.0 / 120 - s * (1.0 / 252 - s * tail)));
  }

  /** Returns 0 for a derivative that has no value, as a root's has none at 0. */
  public static double finite(double slope) {
    return Math.abs(slope) < Double.POSITIVE_INFINITY ? slope : 0;
  }

  /** Returns the remainder with the sign of the divisor. */
  public static double mod(double a, double b) {
    double rest = a % b;
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
  }

  /** Rounds halves away from zero. */
  public static double round(double x) {
    double nearest = Math.rint(x);
    return Math.abs(x - nearest) == 0.5 ? x + Math.copySign(0.5, x) : nearest;
  }

  public static double log2(double x) {
    int exponent = Math.getExponent(x);
    return x == Math.scalb(1.0, exponent) && x > 0 && Double.isFinite(x)
        ? exponent
        : Math.log(x) / Math.log(2);
  }

  public static double erf(double x) {
    return Double.isNaN(x) ? x : Erf.erf(x);
  }

  public static double normalCdf(double x) {
    return Double.isNaN(x) ? x : Erf.erfc(-x / Math.sqrt(2)) / 2;
  }

  /** Returns the logarithm of the size of the gamma function, by reflection below 0. */
  public static double lgamma(double x) {
    if (x == Double.POSITIVE_INFINITY || (x <= 0 && x == Math.rint(x))) {
      return Double.POSITIVE_INFINITY;
    }
    return x < 0
        ? Math.log(Math.PI / Math.abs(Math.sin(Math.PI * (x - Math.rint(x)))))
            - Gamma.logGamma(1 - x)
        : Gamma.logGamma(x);
  }
}
