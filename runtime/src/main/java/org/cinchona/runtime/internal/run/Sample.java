package org.cinchona.runtime.internal.run;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.math3.distribution.TDistribution;

/** Statistics of some values. If any is NaN, so is every statistic. */
public final class Sample {
  private static final Map<Integer, Double> MARGINS = new ConcurrentHashMap<>();

  private final double[] sorted;
  private final double mean;

  /** Takes over an array, and sorts it. */
  public Sample(double[] values) {
    Arrays.sort(values);
    sorted = values;
    double sum = 0;
    for (double value : values) {
      sum += value;
    }
    mean = values[0] == values[values.length - 1] ? values[0] : sum / values.length;
  }

  public double mean() {
    return mean;
  }

  /** Returns the standard deviation, which for one value is 0. */
  public double sd() {
    double squares = 0;
    for (double value : sorted) {
      squares += (value - mean) * (value - mean);
    }
    return Math.sqrt(squares / Math.max(1, sorted.length - 1));
  }

  /** Returns the standard error of the mean. */
  public double standardError() {
    return sd() / Math.sqrt(sorted.length);
  }

  /** Returns half the width of the mean's 95% interval, by Student's t; for one value, 0. */
  public double marginOfMean() {
    return sorted.length < 2
        ? 0
        : MARGINS.computeIfAbsent(
                sorted.length - 1,
                freedom -> new TDistribution(null, freedom).inverseCumulativeProbability(0.975))
            * standardError();
  }

  /** Interpolates between the order statistics, as R does by default. */
  public double quantile(double share) {
    double position = share * (sorted.length - 1);
    double below = sorted[(int) position];
    double above = sorted[(int) Math.ceil(position)];
    return Double.isNaN(sorted[sorted.length - 1])
        ? Double.NaN
        : below == above ? below : below + (position - Math.floor(position)) * (above - below);
  }
}
