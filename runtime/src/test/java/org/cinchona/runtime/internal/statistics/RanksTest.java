package org.cinchona.runtime.internal.statistics;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

class RanksTest {
  /** Any bits, neighbours in the last place, ties, and the values that are ordered by a rule. */
  @Provide
  Arbitrary<List<Double>> samples() {
    return Arbitraries.oneOf(
            Arbitraries.longs().map(bits -> Double.longBitsToDouble(bits * 0x9E3779B97F4A7C15L)),
            Arbitraries.integers().between(-9, 9).map(steps -> 1 + steps * Math.ulp(1.0)),
            Arbitraries.of(
                0.0, -0.0, -3.0, Double.NaN, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY))
        .list()
        .ofMinSize(1)
        .ofMaxSize(40);
  }

  @Property(seed = "1", tries = 100)
  void everyRankIsThatOfASort(
      @ForAll("samples") List<Double> values, @ForAll @IntRange(min = 1, max = 12) int held) {
    double[] sorted = values.stream().mapToDouble(value -> value).toArray();
    Arrays.sort(sorted);
    Ranks ranks = new Ranks(sorted.length, values::get, held);
    new Random(held)
        .ints(sorted.length, 0, sorted.length)
        .forEach(
            rank ->
                assertThat(Double.compare(ranks.applyAsDouble(rank), sorted[rank]))
                    .as("rank " + rank)
                    .isZero());
  }
}
