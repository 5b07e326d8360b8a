package org.cinchona.runtime.internal.exact;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Picks among weights that keep changing, at a cost that grows with the logarithm of their number.
 */
final class WeightTree {
  /** Scanning this many weights, heaviest first, is quicker than a level of sums. */
  private static final int TOP = 32;

  /** A node has eight children, which are one line of the cache. */
  private static final int SHIFT = 3;

  private final double[][] levels;
  private final double[] leaves;
  private double total;
  private double peak;

  WeightTree(int size) {
    List<double[]> built = new ArrayList<>();
    int width = size;
    for (; width > TOP; width = (width >> SHIFT) + 1) {
      built.add(new double[((width >> SHIFT) + 1) << SHIFT]);
    }
    built.add(new double[width]);
    levels = built.toArray(double[][]::new);
    leaves = levels[0];
  }

  /** Returns the sum of the weights. */
  double total() {
    // Running sums keep the rounding errors of their largest values.
    if (total > peak) {
      peak = total;
    } else if (total < 1e-6 * peak) {
      resum();
    }
    return total;
  }

  void set(int leaf, double weight) {
    double change = weight - leaves[leaf];
    leaves[leaf] = weight;
    total += change;
    for (int level = 1; level < levels.length; level++) {
      levels[level][leaf >> (SHIFT * level)] += change;
    }
  }

  /** Adds the weights up anew. */
  void resum() {
    for (int level = 1; level < levels.length; level++) {
      Arrays.fill(levels[level], 0);
      double[] below = levels[level - 1];
      for (int i = 0; i < below.length; i++) {
        levels[level][i >> SHIFT] += below[i];
      }
    }
    total = 0;
    for (double weight : levels[levels.length - 1]) {
      total += weight;
    }
    peak = total;
  }

  /**
   * Returns the leaf at a point between 0 and the total, or -1 in the gaps that rounding leaves.
   */
  int pick(double point) {
    double rest = point;
    int at = 0;
    int end = levels[levels.length - 1].length;
    for (int level = levels.length - 1; ; level--) {
      double[] weights = levels[level];
      while (at < end && rest >= weights[at]) {
        rest -= weights[at++];
      }
      if (at == end || level == 0) {
        return at == end ? -1 : at;
      }
      at <<= SHIFT;
      end = Math.min(at + (1 << SHIFT), levels[level - 1].length);
      at = Math.min(at, end);
    }
  }
}
