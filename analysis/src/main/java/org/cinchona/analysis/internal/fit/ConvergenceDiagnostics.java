package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.statistics.Sample;

/**
 * R-hat and the effective number of draws, from the normal scores of ranks in half chains, as
 * Vehtari and others (2021) give them.
 *
 * @param tail the effective draws for the 5% or the 95% quantile, whichever are fewer
 */
public record ConvergenceDiagnostics(double rhat, double effective, double tail) {
  /** Takes chains of one length, one after another. R-hat also looks at their spreads. */
  public static ConvergenceDiagnostics of(double[] draws, int chains) {
    return ofEach(List.of(draws), chains).get(0);
  }

  /** As {@link #of}, for several parameters. */
  static List<ConvergenceDiagnostics> ofEach(List<double[]> parameters, int chains) {
    // Ties share a rank, which may then be a half.
    double[] scores = new double[2 * parameters.get(0).length];
    Arrays.fill(scores, Double.NaN);
    return parameters.stream().map(draws -> of(draws, chains, scores)).toList();
  }

  private static ConvergenceDiagnostics of(double[] draws, int chains, double[] scores) {
    double[] sorted = draws.clone();
    Sample sample = new Sample(sorted);
    double median = sample.quantile(0.5);
    double[] folded = map(draws, draw -> Math.abs(draw - median));
    double[] sortedFolded = folded.clone();
    Arrays.sort(sortedFolded);
    double[][] bulk = halves(map(draws, draw -> score(draw, sorted, scores)), chains);
    double[][] spread = halves(map(folded, gap -> score(gap, sortedFolded, scores)), chains);
    // A quantile at which many draws are tied may have no draw beyond it, and then says nothing.
    double tail =
        DoubleStream.of(sample.quantile(0.05), sample.quantile(0.95))
            .map(end -> effective(halves(map(draws, draw -> draw <= end ? 1 : 0), chains)))
            .filter(Double::isFinite)
            .min()
            .orElse(Double.NaN);
    return new ConvergenceDiagnostics(Math.max(rhat(bulk), rhat(spread)), effective(bulk), tail);
  }

  private static double[] map(double[] values, DoubleUnaryOperator function) {
    double[] mapped = new double[values.length];
    for (int i = 0; i < mapped.length; i++) {
      mapped[i] = function.applyAsDouble(values[i]);
    }
    return mapped;
  }

  private static double score(double draw, double[] sorted, double[] scores) {
    int twice = below(sorted, draw) + Math.max(1, below(sorted, Math.nextUp(draw))) - 1;
    if (Double.isNaN(scores[twice])) {
      scores[twice] =
          Distribution.NORMAL.quantile(
              (twice / 2.0 + 0.625) / (sorted.length + 0.25), new double[] {0, 1});
    }
    return scores[twice];
  }

  private static int below(double[] sorted, double value) {
    int low = 0;
    for (int high = sorted.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] < value) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private static double[][] halves(double[] draws, int chains) {
    int length = draws.length / chains;
    return IntStream.range(0, 2 * chains)
        .map(half -> half / 2 * length + half % 2 * (length / 2))
        .mapToObj(start -> Arrays.copyOfRange(draws, start, start + length / 2))
        .toArray(double[][]::new);
  }

  private static double within(double[][] chains) {
    return Arrays.stream(chains).mapToDouble(StatUtils::variance).average().orElseThrow();
  }

  private static double total(double[][] chains, double within) {
    return within * (chains[0].length - 1) / chains[0].length
        + StatUtils.variance(Arrays.stream(chains).mapToDouble(StatUtils::mean).toArray());
  }

  private static double rhat(double[][] chains) {
    double within = within(chains);
    return Math.sqrt(total(chains, within) / within);
  }

  private static double effective(double[][] chains) {
    int length = chains[0].length;
    double within = within(chains);
    double total = total(chains, within);
    double[] means = Arrays.stream(chains).mapToDouble(StatUtils::mean).toArray();
    IntToDoubleFunction correlation = lag -> 1 - (within - covariance(chains, means, lag)) / total;
    // Geyer's rule: add pairs of correlations while they are positive, and let none rise.
    double time = -1;
    double pair = 2;
    for (int lag = 0; lag + 1 < length && pair > 0; lag += 2) {
      pair =
          Math.min(
              pair,
              (lag == 0 ? 1 : correlation.applyAsDouble(lag)) + correlation.applyAsDouble(lag + 1));
      time += 2 * Math.max(0, pair);
    }
    return chains.length * length / Math.max(1, time);
  }

  private static double covariance(double[][] chains, double[] means, int lag) {
    double sum = 0;
    for (int chain = 0; chain < chains.length; chain++) {
      double[] draws = chains[chain];
      for (int i = lag; i < draws.length; i++) {
        sum += (draws[i] - means[chain]) * (draws[i - lag] - means[chain]);
      }
    }
    return sum / chains.length / chains[0].length;
  }
}
