package org.cinchona.runtime.internal.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.ChiSquaredDistribution;
import org.apache.commons.math3.distribution.IntegerDistribution;
import org.apache.commons.math3.distribution.RealDistribution;

/**
 * Chi-square tests of whole distributions. A right sampler fails one for 1 choice of seeds in
 * 10,000.
 */
public final class GoodnessOfFit {
  private static final double LEVEL = 1e-4;

  private GoodnessOfFit() {}

  public static void assertFits(IntegerDistribution truth, double[] sample) {
    assertFits(
        truth::cumulativeProbability,
        shares(sample.length).mapToInt(truth::inverseCumulativeProbability).asDoubleStream(),
        sample);
  }

  public static void assertFits(RealDistribution truth, double[] sample) {
    assertFitsReal(
        truth::cumulativeProbability,
        shares(sample.length).map(truth::inverseCumulativeProbability),
        sample);
  }

  /** Returns where the bins end: evenly, and far out in each tail if the sample reaches there. */
  private static DoubleStream shares(int size) {
    return DoubleStream.concat(
        IntStream.range(1, 50).mapToDouble(i -> i / 50.0),
        DoubleStream.of(1e-4, 1e-3, 0.999, 0.9999)
            .filter(share -> Math.min(share, 1 - share) * size >= 20));
  }

  private static void assertFits(IntToDoubleFunction below, DoubleStream ends, double[] sample) {
    assertFitsReal(end -> below.applyAsDouble((int) end), ends, sample);
  }

  private static void assertFitsReal(
      DoubleUnaryOperator cumulative, DoubleStream ends, double[] sample) {
    double[] edges =
        ends.filter(edge -> (1 - cumulative.applyAsDouble(edge)) * sample.length >= 10)
            .distinct()
            .sorted()
            .toArray();
    double[] sorted = Arrays.stream(sample).sorted().toArray();
    double statistic = 0;
    double below = 0;
    int seen = 0;
    for (int bin = 0; bin <= edges.length; bin++) {
      double share = (bin < edges.length ? cumulative.applyAsDouble(edges[bin]) : 1) - below;
      int start = seen;
      while (seen < sorted.length && (bin == edges.length || sorted[seen] <= edges[bin])) {
        seen++;
      }
      statistic += Math.pow(seen - start - sorted.length * share, 2) / (sorted.length * share);
      below += share;
    }
    assertThat(statistic)
        .isLessThan(
            new ChiSquaredDistribution(edges.length).inverseCumulativeProbability(1 - LEVEL));
  }
}
