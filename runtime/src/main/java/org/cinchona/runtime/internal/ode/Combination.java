package org.cinchona.runtime.internal.ode;

import java.util.stream.IntStream;

/** A weighted sum of some arrays. It takes them in fours, in a loop that the JIT vectorises. */
public final class Combination {
  private final int[] terms;
  private final double[] weights;

  /** Takes the weight of each array. Those with a weight of 0 are not read. */
  public Combination(double... row) {
    int[] used = IntStream.range(0, row.length).filter(term -> row[term] != 0).toArray();
    terms = new int[Math.max(1, (used.length + 3) / 4) * 4];
    weights = new double[terms.length];
    for (int i = 0; i < terms.length && used.length > 0; i++) {
      terms[i] = used[Math.min(i, used.length - 1)];
      weights[i] = i < used.length ? row[used[i]] : 0;
    }
  }

  /** Writes the first components of a base plus h times the sum. */
  public void addTo(double[] base, double h, double[][] x, double[] out, int count) {
    int[] s = terms;
    double[] w = weights;
    for (int i = 0; i < s.length; i += 4) {
      Vectors.addFour(
          i == 0 ? base : out,
          h * w[i],
          x[s[i]],
          h * w[i + 1],
          x[s[i + 1]],
          h * w[i + 2],
          x[s[i + 2]],
          h * w[i + 3],
          x[s[i + 3]],
          out,
          count);
    }
  }
}
