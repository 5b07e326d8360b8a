package org.cinchona.analysis.internal.fit;

import java.util.Arrays;

/** Arithmetic on weights that are given as logarithms. */
final class Weights {
  private Weights() {}

  static double logSum(double[] logs) {
    double top = Double.NEGATIVE_INFINITY;
    for (double log : logs) {
      top = Math.max(top, log);
    }
    double sum = 0;
    for (double log : logs) {
      sum += Math.exp(log - top);
    }
    return Double.isInfinite(top) ? top : top + Math.log(sum);
  }

  /**
   * Picks places in proportion to their weights, by systematic resampling from one uniform draw.
   */
  static int[] resample(double[] logs, int count, double uniform) {
    double total = logSum(logs);
    int last = logs.length - 1;
    while (logs[last] == Double.NEGATIVE_INFINITY) {
      last--;
    }
    int[] chosen = new int[count];
    double passed = Math.exp(logs[0] - total);
    for (int i = 0, place = 0; i < count; i++) {
      while (passed <= (i + uniform) / count && place < last) {
        passed += Math.exp(logs[++place] - total);
      }
      chosen[i] = place;
    }
    return chosen;
  }

  /** Returns Kish's effective number of draws. */
  static double effective(double[] logs) {
    return Math.exp(2 * logSum(logs) - logSum(Arrays.stream(logs).map(log -> 2 * log).toArray()));
  }
}
