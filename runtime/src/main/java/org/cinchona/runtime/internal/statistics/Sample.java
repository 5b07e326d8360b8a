package org.cinchona.runtime.internal.statistics;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoublePredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;

/** Statistics of some values. If any is NaN, so is every statistic. */
public final class Sample {
  private static final Map<Integer, Double> MARGINS = new ConcurrentHashMap<>();

  /** The most values that {@link #of} holds in memory. */
  public static final int HELD = 1 << 19;

  private final int size;
  private final IntToDoubleFunction values;
  private final IntToDoubleFunction ranks;
  private final double mean;

  /** Takes over an array, and sorts it. */
  public Sample(double[] values) {
    this(values.length, sorted(values), rank -> values[rank]);
  }

  private Sample(int size, IntToDoubleFunction values, IntToDoubleFunction ranks) {
    this.size = size;
    this.values = values;
    this.ranks = ranks;
    double sum = 0;
    for (int i = 0; i < size; i++) {
      sum += values.applyAsDouble(i);
    }
    mean = ranked(0) == ranked(size - 1) ? ranked(0) : sum / size;
  }

  /** Takes any number of values. If they are many, it reads them again, in order, as it needs. */
  public static Sample of(int size, IntToDoubleFunction values) {
    return size <= HELD
        ? new Sample(IntStream.range(0, size).mapToDouble(values).toArray())
        : new Sample(size, values, new Ranks(size, values, HELD));
  }

  private static IntToDoubleFunction sorted(double[] values) {
    Arrays.sort(values);
    return rank -> values[rank];
  }

  public int size() {
    return size;
  }

  /** Returns the value at a place in rising order, from 0. NaN comes last. */
  public double ranked(int rank) {
    return ranks.applyAsDouble(rank);
  }

  public int count(DoublePredicate test) {
    return (int) IntStream.range(0, size).mapToDouble(values).filter(test).count();
  }

  public double mean() {
    return mean;
  }

  /** Returns the standard deviation, which for one value is 0. */
  public double sd() {
    double squares = 0;
    for (int i = 0; i < size; i++) {
      double gap = values.applyAsDouble(i) - mean;
      squares += gap * gap;
    }
    return Math.sqrt(squares / Math.max(1, size - 1));
  }

  /** Returns the standard error of the mean. */
  public double standardError() {
    return sd() / Math.sqrt(size);
  }

  /** Returns half the width of the mean's 95% interval, by Student's t; for one value, 0. */
  public double marginOfMean() {
    return size < 2
        ? 0
        : MARGINS.computeIfAbsent(
                size - 1,
                freedom -> new TDistribution(null, freedom).inverseCumulativeProbability(0.975))
            * standardError();
  }

  /** Interpolates between the order statistics, as R does by default. */
  public double quantile(double share) {
    double position = share * (size - 1);
    double below = ranked((int) position);
    double above = ranked((int) Math.ceil(position));
    return Double.isNaN(ranked(size - 1))
        ? Double.NaN
        : below == above ? below : below + (position - Math.floor(position)) * (above - below);
  }
}
