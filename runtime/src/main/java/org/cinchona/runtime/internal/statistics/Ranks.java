package org.cinchona.runtime.internal.statistics;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds the exact order statistics of more values than memory holds. It reads them all a few times,
 * to narrow down a window of neighbours that is small enough to sort. Rising ranks share windows.
 */
final class Ranks implements IntToDoubleFunction {
  /** The bits that one pass settles. Its counts then stay in the cache, and four passes do. */
  private static final int BITS = 16;

  /** The {@code count} values from rank {@code first}, whose keys are {@code least..most}. */
  private record Span(int first, int count, long least, long most) {}

  private final IntToDoubleFunction values;
  private final int held;
  private final Span whole;
  private Span window = new Span(0, 0, 0, 0);
  private double[] sorted = {};

  /** Holds at most {@code held} of the values at once. */
  Ranks(int size, IntToDoubleFunction values, int held) {
    this.values = values;
    this.held = held;
    var keys = IntStream.range(0, size).mapToLong(this::key).summaryStatistics();
    whole = new Span(0, size, keys.getMin(), keys.getMax());
  }

  /** Keys are in the order of {@link Double#compare}. */
  private long key(int index) {
    return flipNegative(Double.doubleToLongBits(values.applyAsDouble(index)));
  }

  private static double value(long key) {
    return Double.longBitsToDouble(flipNegative(key));
  }

  private static long flipNegative(long bits) {
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }

  @Override
  public double applyAsDouble(int rank) {
    if (rank == 0 || rank == whole.count - 1) {
      return value(rank == 0 ? whole.least : whole.most);
    }
    if (rank < window.first || rank >= window.first + window.count) {
      window = whole;
      while (window.count > held && window.least < window.most) {
        window = narrow(window, rank);
      }
      sorted = window.least < window.most ? sort(window) : new double[0];
    }
    return sorted.length == 0 ? value(window.least) : sorted[rank - window.first];
  }

  /** Splits a span into bins. Keeps that of the rank, and as many after it as can be held. */
  private Span narrow(Span span, int rank) {
    int shift = Math.max(0, Long.SIZE - Long.numberOfLeadingZeros(span.most - span.least) - BITS);
    int[] counts = new int[1 << BITS];
    long[] least = new long[counts.length];
    long[] most = new long[counts.length];
    for (int i = 0; i < whole.count; i++) {
      long key = key(i);
      if (key >= span.least && key <= span.most) {
        int bin = (int) ((key - span.least) >>> shift);
        least[bin] = counts[bin] == 0 ? key : Math.min(least[bin], key);
        most[bin] = counts[bin] == 0 ? key : Math.max(most[bin], key);
        counts[bin]++;
      }
    }
    int first = span.first;
    int bin = 0;
    while (first + counts[bin] <= rank) {
      first += counts[bin++];
    }
    int count = counts[bin];
    long top = most[bin];
    for (int next = bin + 1; next < counts.length && count + counts[next] <= held; next++) {
      count += counts[next];
      top = counts[next] > 0 ? most[next] : top;
    }
    return new Span(first, count, least[bin], top);
  }

  private double[] sort(Span span) {
    double[] inside = new double[span.count];
    for (int i = 0, found = 0; found < inside.length; i++) {
      long key = key(i);
      if (key >= span.least && key <= span.most) {
        inside[found++] = value(key);
      }
    }
    Arrays.sort(inside);
    return inside;
  }
}
