package org.cinchona.analysis.internal.optimise;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A parameter that a plan sets: anywhere in a range, or to one of some choices.
 *
 * @param present its value without a plan
 * @param choices none for a range; else rising, from {@code low} to {@code high}
 */
public record Decision(
    int parameter, String name, double present, double low, double high, List<Double> choices) {
  boolean isContinuous() {
    return choices.isEmpty() && low < high;
  }

  /** Returns the nearest value that it may take. */
  double nearest(double value) {
    return choices.stream()
        .min(Comparator.comparingDouble(choice -> Math.abs(choice - value)))
        .orElse(Math.max(low, Math.min(high, Double.isNaN(value) ? low : value)));
  }

  /** Returns the value some share of the way through its range. */
  double at(double share) {
    return share >= 1 ? high : nearest(low + share * (high - low));
  }

  /** Returns its choices, or so many even values with the nearest to one more. */
  double[] levels(int count, double also) {
    return isContinuous()
        ? DoubleStream.concat(
                IntStream.range(0, count).mapToDouble(i -> at(i / (count - 1.0))),
                DoubleStream.of(nearest(also)))
            .distinct()
            .sorted()
            .toArray()
        : choices.isEmpty()
            ? new double[] {low}
            : choices.stream().mapToDouble(Double::doubleValue).toArray();
  }

  /** Returns every way to take one value from each of some lists. */
  static List<double[]> combinations(List<double[]> levels) {
    List<double[]> all = List.of(new double[0]);
    for (double[] own : levels) {
      all =
          all.stream()
              .flatMap(
                  first ->
                      Arrays.stream(own)
                          .mapToObj(
                              last ->
                                  DoubleStream.concat(Arrays.stream(first), DoubleStream.of(last))
                                      .toArray()))
              .toList();
    }
    return all;
  }
}
