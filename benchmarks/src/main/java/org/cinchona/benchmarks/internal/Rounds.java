package org.cinchona.benchmarks.internal;

import java.util.Locale;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.statistics.Sample;

/** Times jobs in turn, round after round, so that a slow moment of the machine hits them alike. */
final class Rounds {
  private static final int ROUNDS = 5;

  private Rounds() {}

  /** Prints the ratio of two jobs' milliseconds: its median and range, after a round to warm up. */
  static void compare(String what, DoubleSupplier top, DoubleSupplier bottom) {
    double[] tops = new double[ROUNDS];
    double[] bottoms = new double[ROUNDS];
    for (int round = -1; round < ROUNDS; round++) {
      tops[Math.max(0, round)] = top.getAsDouble();
      bottoms[Math.max(0, round)] = bottom.getAsDouble();
    }
    Sample ratios =
        new Sample(
            IntStream.range(0, ROUNDS)
                .mapToDouble(round -> tops[round] / bottoms[round])
                .toArray());
    System.out.printf(
        Locale.ROOT,
        "%-58s %s   %.2f ms / %.2f ms%n",
        what,
        spread(ratios),
        new Sample(tops).quantile(0.5),
        new Sample(bottoms).quantile(0.5));
  }

  /** Prints a job's seconds: their median and range. */
  static void time(String what, int rounds, DoubleSupplier millis) {
    System.out.printf(
        Locale.ROOT,
        "%-58s %s s%n",
        what,
        spread(
            new Sample(
                DoubleStream.generate(millis).limit(rounds).map(value -> value / 1000).toArray())));
  }

  private static String spread(Sample sample) {
    return String.format(
        Locale.ROOT,
        "%6.2f (%.2f to %.2f)",
        sample.quantile(0.5),
        sample.quantile(0),
        sample.quantile(1));
  }
}
