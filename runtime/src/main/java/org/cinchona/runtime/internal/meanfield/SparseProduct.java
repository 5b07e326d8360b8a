package org.cinchona.runtime.internal.meanfield;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.network.Buckets;

/**
 * A fixed sparse matrix times a vector. Its rows are cut into fours, pairs and single entries, each
 * kind with a loop of its own, since a loop over each short row would spend its time on branches.
 */
final class SparseProduct {
  private record Part(int[] rows, int[] columns, double[] weights) {}

  private final Part fours;
  private final Part pairs;
  private final Part singles;

  /** Takes terms in any order, and adds up those in one place. */
  SparseProduct(int height, int[] rowOf, int[] columnOf, double[] weightOf) {
    List<IntStream.Builder> rows =
        List.of(IntStream.builder(), IntStream.builder(), IntStream.builder());
    List<IntStream.Builder> columns =
        List.of(IntStream.builder(), IntStream.builder(), IntStream.builder());
    List<DoubleStream.Builder> weights =
        List.of(DoubleStream.builder(), DoubleStream.builder(), DoubleStream.builder());
    int[][] byRow =
        Buckets.of(height, IntStream.range(0, rowOf.length).toArray(), term -> rowOf[term]);
    double[] sums = new double[Arrays.stream(columnOf).max().orElse(0) + 1];
    int[] seenIn = new int[sums.length];
    int[] distinct = new int[sums.length];
    for (int row = 0; row < height; row++) {
      int count = 0;
      for (int term : byRow[row]) {
        int column = columnOf[term];
        if (seenIn[column] != row + 1) {
          seenIn[column] = row + 1;
          sums[column] = 0;
          distinct[count++] = column;
        }
        sums[column] += weightOf[term];
      }
      for (int at = 0; at < count; ) {
        int part = count - at >= 3 ? 2 : count - at - 1;
        rows.get(part).add(row);
        for (int end = at + (1 << part); at < end; at++) {
          columns.get(part).add(distinct[Math.min(at, count - 1)]);
          weights.get(part).add(at < count ? sums[distinct[at]] : 0);
        }
      }
    }
    IntFunction<Part> part =
        i ->
            new Part(
                rows.get(i).build().toArray(),
                columns.get(i).build().toArray(),
                weights.get(i).build().toArray());
    singles = part.apply(0);
    pairs = part.apply(1);
    fours = part.apply(2);
  }

  int size() {
    return fours.columns().length + pairs.columns().length + singles.columns().length;
  }

  void addTo(double[] x, double[] out) {
    addFours(fours.rows(), fours.columns(), fours.weights(), x, out);
    addPairs(pairs.rows(), pairs.columns(), pairs.weights(), x, out);
    int[] rows = singles.rows();
    int[] c = singles.columns();
    double[] w = singles.weights();
    for (int i = 0; i < rows.length; i++) {
      out[rows[i]] += w[i] * x[c[i]];
    }
  }

  private static void addFours(int[] rows, int[] c, double[] w, double[] x, double[] out) {
    for (int i = 0; i < rows.length; i++) {
      int at = 4 * i;
      out[rows[i]] +=
          w[at] * x[c[at]]
              + w[at + 1] * x[c[at + 1]]
              + (w[at + 2] * x[c[at + 2]] + w[at + 3] * x[c[at + 3]]);
    }
  }

  private static void addPairs(int[] rows, int[] c, double[] w, double[] x, double[] out) {
    for (int i = 0; i < rows.length; i++) {
      out[rows[i]] += w[2 * i] * x[c[2 * i]] + w[2 * i + 1] * x[c[2 * i + 1]];
    }
  }
}
