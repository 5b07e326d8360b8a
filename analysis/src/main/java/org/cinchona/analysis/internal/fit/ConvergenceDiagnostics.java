package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.run.Sample;

/** R-hat and the effective number of draws, from the normal scores of ranks in half chains. */
public record ConvergenceDiagnostics(double rhat, double effective) {
  /** Takes chains of one length, one after another. R-hat also looks at their spreads. */
  public static ConvergenceDiagnostics of(double[] draws, int chains) {
    double median = new Sample(draws.clone()).quantile(0.5);
    ConvergenceDiagnostics bulk = plain(halves(draws, chains));
    ConvergenceDiagnostics tails =
        plain(halves(Arrays.stream(draws).map(draw -> Math.abs(draw - median)).toArray(), chains));
    return new ConvergenceDiagnostics(Math.max(bulk.rhat, tails.rhat), bulk.effective);
  }

  private static double[][] halves(double[] draws, int chains) {
    double[] scores =
        Arrays.stream(new NaturalRanking().rank(draws))
            .map(
                rank ->
                    Distribution.NORMAL.quantile(
                        (rank - 0.375) / (draws.length + 0.25), new double[] {0, 1}))
            .toArray();
    int length = draws.length / chains;
    return IntStream.range(0, 2 * chains)
        .map(half -> half / 2 * length + half % 2 * (length / 2))
        .mapToObj(start -> Arrays.copyOfRange(scores, start, start + length / 2))
        .toArray(double[][]::new);
  }

  private static ConvergenceDiagnostics plain(double[][] chains) {
    int length = chains[0].length;
    double[] means = Arrays.stream(chains).mapToDouble(StatUtils::mean).toArray();
    double within = Arrays.stream(chains).mapToDouble(StatUtils::variance).average().orElseThrow();
    double total = within * (length - 1) / length + StatUtils.variance(means);
    IntToDoubleFunction correlation =
        lag ->
            1
                - (within
                        - IntStream.range(0, chains.length)
                            .mapToDouble(
                                chain ->
                                    IntStream.range(lag, length)
                                            .mapToDouble(
                                                i ->
                                                    (chains[chain][i] - means[chain])
                                                        * (chains[chain][i - lag] - means[chain]))
                                            .sum()
                                        / length)
                            .average()
                            .orElseThrow())
                    / total;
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
    return new ConvergenceDiagnostics(
        Math.sqrt(total / within), chains.length * length / Math.max(1, time));
  }
}
