package org.cinchona.runtime.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class MatrixRowsTest {
  @Property(tries = 100, seed = "32")
  void aRowOfAnyDensityIsItsPlainSum(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int size = random.nextInt(1, 30);
    double density = random.nextDouble(1.3);
    double[] v = random.doubles(2L * size + 1).toArray();
    int[] columns =
        IntStream.range(0, size).filter(column -> random.nextDouble() < density).toArray();
    new MatrixRows(
            new int[] {2 * size},
            new int[][] {
              Arrays.stream(columns)
                  .flatMap(column -> IntStream.of(column, size + column))
                  .toArray()
            })
        .multiply(v);
    assertThat(v[2 * size])
        .isCloseTo(
            Arrays.stream(columns).mapToDouble(column -> v[column] * v[size + column]).sum(),
            within(1e-12));
  }

  @Test
  void aWeightOfZeroDropsAValueThatIsNoNumber() {
    double[] v = {0, 2, Double.NaN, 3, -1};
    new MatrixRows(new int[] {4}, new int[][] {{0, 2, 1, 3}}).multiply(v);
    assertThat(v[4]).isEqualTo(6);
  }

  @Test
  void theAdjointOfEachFactorIsTheOther() {
    double[] adjoints = new double[4];
    TabledFormulas.addAdjoints(
        Slots.PRODUCTS, new int[] {0, 2, 1, 3}, new double[] {0, 2, 5, 3}, 10, adjoints);
    assertThat(adjoints).containsExactly(50, 30, 0, 20);
  }
}
