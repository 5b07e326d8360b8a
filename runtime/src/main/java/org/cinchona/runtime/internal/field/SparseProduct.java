package org.cinchona.runtime.internal.field;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;

/**
 * A fixed sparse matrix times a vector. Its rows are cut into fours, pairs and single entries, each
 * kind with a loop of its own, since a loop over each short row would spend its time on branches.
 */
public final class SparseProduct {
  private record Entries(int[] rows, int[] columns, double[] weights) {}

  private final Entries fours;
  private final Entries pairs;
  private final Entries singles;

  /** For each term: four times its place among its part's weights, plus that part's number. */
  private final int[] places;

  /** Takes terms in any order, and adds up those in one place. */
  public SparseProduct(int height, int[] rowOf, int[] columnOf) {
    List<IntStream.Builder> rows =
        List.of(IntStream.builder(), IntStream.builder(), IntStream.builder());
    List<IntStream.Builder> columns =
        List.of(IntStream.builder(), IntStream.builder(), IntStream.builder());
    int[] filled = new int[3];
    places = new int[rowOf.length];
    int[][] byRow =
        Buckets.of(height, IntStream.range(0, rowOf.length).toArray(), term -> rowOf[term]);
    int[] placeOf = new int[Arrays.stream(columnOf).max().orElse(0) + 1];
    int[] seenIn = new int[placeOf.length];
    int[] distinct = new int[placeOf.length];
    for (int row = 0; row < height; row++) {
      int count = 0;
      for (int term : byRow[row]) {
        int column = columnOf[term];
        if (seenIn[column] != row + 1) {
          seenIn[column] = row + 1;

          distinct[count++] = column;
        }
      }
      for (int at = 0; at < count; ) {
        int part = count - at >= 3 ? 2 : count - at - 1;
        rows.get(part).add(row);
        for (int end = at + (1 << part); at < end; at++) {
          columns.get(part).add(distinct[Math.min(at, count - 1)]);
          if (at < count) {
            placeOf[distinct[at]] = 4 * filled[part] + part;
          }
          filled[part]++;
        }
      }
      for (int term : byRow[row]) {
        places[term] = placeOf[columnOf[term]];
      }
    }
    IntFunction<Entries> part =
        i ->
            new Entries(
                rows.get(i).build().toArray(),
                columns.get(i).build().toArray(),
                new double[filled[i]]);
    singles = part.apply(0);
    pairs = part.apply(1);
    fours = part.apply(2);
  }

  /** Gives the terms their weights. */
  public void setWeights(double[] weightOf) {
    double[][] weights = {singles.weights(), pairs.weights(), fours.weights()};
    for (double[] part : weights) {
      Arrays.fill(part, 0);
    }
    for (int term = 0; term < places.length; term++) {
      weights[places[term] % 4][places[term] / 4] += weightOf[term];
    }
  }

  public int size() {
    return fours.columns().length + pairs.columns().length + singles.columns().length;
  }

  public void addTo(double[] x, double[] out) {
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
