package org.cinchona.runtime.internal.model;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Rows of {@link Slots#PRODUCTS}, as a matrix times a vector. Each row is kept as its stretches of
 * neighbouring cells, so a dense row is one plain loop and a sparse one has only its entries.
 */
final class MatrixRows {
  private final int[] cells;
  private final int[][] inputs;

  /** For each row, the first weight, the first value and the length of each stretch. */
  private final int[][] stretches;

  MatrixRows(int[] cells, int[][] inputs) {
    this.cells = cells;
    this.inputs = inputs;
    stretches = Arrays.stream(inputs).map(MatrixRows::stretchesOf).toArray(int[][]::new);
  }

  private static int[] stretchesOf(int[] pairs) {
    IntStream.Builder found = IntStream.builder();
    for (int first = 0, end = 2; first < pairs.length; first = end, end += 2) {
      while (end < pairs.length
          && pairs[end] == pairs[end - 2] + 1
          && pairs[end + 1] == pairs[end - 1] + 1) {
        end += 2;
      }
      found.add(pairs[first]).add(pairs[first + 1]).add((end - first) / 2);
    }
    return found.build().toArray();
  }

  void multiply(double[] v) {
    for (int row = 0; row < cells.length; row++) {
      int[] own = stretches[row];
      double sum = 0;
      for (int i = 0; i < own.length; i += 3) {
        sum += dot(v, own[i], own[i + 1], own[i + 2]);
      }
      v[cells[row]] = Double.isNaN(sum) ? TabledFormulas.products(inputs[row], v) : sum;
    }
  }

  /** Four sums, so that no addition waits for the one before. */
  private static double dot(double[] v, int weight, int value, int length) {
    double first = 0;
    double second = 0;
    double third = 0;
    double fourth = 0;
    int i = 0;
    for (; i + 3 < length; i += 4) {
      first += v[weight + i] * v[value + i];
      second += v[weight + i + 1] * v[value + i + 1];
      third += v[weight + i + 2] * v[value + i + 2];
      fourth += v[weight + i + 3] * v[value + i + 3];
    }
    for (; i < length; i++) {
      first += v[weight + i] * v[value + i];
    }
    return first + second + (third + fourth);
  }
}
