package org.cinchona.analysis.internal.optimise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class KnapsackTest {
  private static double least(double[][][] table, int group, double[] room) {
    if (group == table.length) {
      return Arrays.stream(room).allMatch(left -> left >= 0) ? 0 : Double.POSITIVE_INFINITY;
    }
    return Arrays.stream(table[group])
        .mapToDouble(
            option ->
                option[0]
                    + least(
                        table,
                        group + 1,
                        IntStream.range(0, room.length)
                            .mapToDouble(k -> room[k] - option[k + 1])
                            .toArray()))
        .min()
        .orElseThrow();
  }

  @Property(tries = 500, seed = "20")
  void itFindsWhatTryingEveryChoiceFinds(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 6) int groups,
      @ForAll @IntRange(min = 0, max = 3) int limits) {
    SplittableRandom random = new SplittableRandom(seed);
    double[][][] table = new double[groups][][];
    Arrays.setAll(
        table,
        group ->
            IntStream.range(0, random.nextInt(1, 5))
                .mapToObj(option -> random.ints(limits + 1L, -5, 20).asDoubleStream().toArray())
                .toArray(double[][]::new));
    double[] room = random.ints(limits, 0, 10 * groups).asDoubleStream().toArray();
    double least = least(table, 0, room);

    Knapsack.Solution solution = Knapsack.solve(table, room);

    assertThat(solution.feasible()).isEqualTo(Double.isFinite(least));
    if (solution.feasible()) {
      assertThat(
              IntStream.range(0, groups)
                  .mapToDouble(group -> table[group][solution.options()[group]][0])
                  .sum())
          .isEqualTo(least);
      assertThat(solution.bound()).isCloseTo(least, within(1e-3));
    }
  }
}
