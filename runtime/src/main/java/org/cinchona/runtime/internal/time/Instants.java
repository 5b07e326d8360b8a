package org.cinchona.runtime.internal.time;

import java.util.Arrays;
import java.util.stream.DoubleStream;

/**
 * The one rule for whether two times are the same instant: they differ by no more than the rounding
 * of the numbers that they were worked out from. Times are in days from the start of a run.
 *
 * @param scale the size of those numbers, beyond the times themselves
 */
public record Instants(double scale) {
  /** For a model with a calendar, lags or data, whose times are differences of larger ones. */
  public static final Instants DATED = new Instants(1e4);

  /** For any other, which may last a nanosecond. */
  public static final Instants PLAIN = new Instants(0);

  /** Some hundreds of roundings, as a long chain of lags or rounds can make. */
  private static final double ROUNDING = 1e-13;

  /** Returns how far from a time another may be, and still be the same instant. */
  public double slack(double time) {
    return ROUNDING * (Math.abs(time) + scale);
  }

  public boolean areSame(double time, double other) {
    return Math.abs(time - other) <= slack(time);
  }

  /** Tells whether a finite time is an earlier instant than another. */
  public boolean isBefore(double time, double other) {
    return time + slack(time) < other;
  }

  /**
   * Returns a length that is safely more than an instant at the start, and is still of no account.
   */
  public double hair() {
    return 10 * slack(0);
  }

  /** Returns the instants among some times, in order. Each has the earliest of its times. */
  public double[] distinct(DoubleStream times) {
    double[] sorted = times.map(time -> time + 0.0).sorted().toArray();
    int count = 0;
    for (double time : sorted) {
      if (count == 0 || isBefore(sorted[count - 1], time)) {
        sorted[count++] = time;
      }
    }
    return Arrays.copyOf(sorted, count);
  }
}
