package org.cinchona.runtime.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;

/** Groups numbers by a key, keeping their order. */
public final class Buckets {
  private Buckets() {}

  /** Returns, for each key below {@code keys}, the items that have it. */
  public static int[][] of(int keys, int[] items, IntUnaryOperator key) {
    int[] sizes = new int[keys];
    for (int item : items) {
      sizes[key.applyAsInt(item)]++;
    }
    int[][] buckets = new int[keys][];
    Arrays.setAll(buckets, k -> new int[sizes[k]]);
    for (int i = items.length - 1; i >= 0; i--) {
      int k = key.applyAsInt(items[i]);
      buckets[k][--sizes[k]] = items[i];
    }
    return buckets;
  }

  /** Returns, for each key below {@code keys}, the numbers below {@code items} that list it. */
  public static int[][] invert(int keys, int items, IntFunction<int[]> listed) {
    int[] sizes = new int[keys];
    int[][] lists = new int[items][];
    Arrays.setAll(lists, listed);
    for (int[] list : lists) {
      for (int k : list) {
        sizes[k]++;
      }
    }
    int[][] buckets = new int[keys][];
    Arrays.setAll(buckets, k -> new int[sizes[k]]);
    for (int item = items - 1; item >= 0; item--) {
      for (int k : lists[item]) {
        buckets[k][--sizes[k]] = item;
      }
    }
    return buckets;
  }

  /** Returns the first number of each pair. */
  public static int[] firsts(int[] pairs) {
    int[] firsts = new int[pairs.length / 2];
    Arrays.setAll(firsts, i -> pairs[2 * i]);
    return firsts;
  }

  /** Returns the items from the heaviest down; equal ones keep their order. */
  public static int[] heaviestFirst(int[] items, IntToDoubleFunction weight) {
    return Arrays.stream(items)
        .boxed()
        .sorted(Comparator.comparingDouble(item -> -weight.applyAsDouble(item)))
        .mapToInt(Integer::intValue)
        .toArray();
  }
}
