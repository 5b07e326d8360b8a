package org.cinchona.runtime.internal.random;

import java.util.stream.IntStream;

/**
 * The exponential of a number that is not positive, from a table and a short series, within a
 * relative 1e-13. Math.exp is a call that the JIT cannot inline, and a leap makes over a hundred.
 */
public final class QuickExp {
  /** A finer table needs a shorter series, and more of the cache. */
  private static final int STEPS_PER_UNIT = 16;

  /** Beyond this the exponential is lost in the rounding of 1. */
  private static final int RANGE = 40;

  private static final double[] TABLE =
      IntStream.range(0, RANGE * STEPS_PER_UNIT + 1)
          .mapToDouble(i -> Math.exp(-i / (double) STEPS_PER_UNIT))
          .toArray();

  private QuickExp() {}

  /** Returns exp(-x) for x of 0 or more. */
  public static double ofMinus(double x) {
    if (!(x < RANGE)) {
      return Math.exp(-x);
    }
    double nearest = Math.rint(x * STEPS_PER_UNIT);
    double r = nearest * (1.0 / STEPS_PER_UNIT) - x;
    double square = r * r;
    return TABLE[(int) nearest]
        * (1
            + r
            + square
                * (1.0 / 2
                    + r * (1.0 / 6)
                    + square * (1.0 / 24 + r * (1.0 / 120) + square * (1.0 / 720))));
  }
}
