package org.cinchona.runtime.internal.ode;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class SparseLuTest {
  /** Solves (I - A) x = b for a known x, and returns the largest error. */
  private static double error(int size, int[] rows, int[] columns, Random random) {
    double[] terms =
        random
            .doubles(rows.length, -0.1, 0.1)
            .map(term -> term * size / Math.max(size, rows.length))
            .toArray();
    double[] x = random.doubles(size).toArray();
    double[] b = x.clone();
    for (int i = 0; i < rows.length; i++) {
      b[rows[i]] -= terms[i] * x[columns[i]];
    }
    SparseLu lu = new SparseLu(SparseLu.Pattern.of(size, rows, columns));
    lu.factor(new double[terms.length]);
    lu.factor(terms);
    lu.solve(b);
    return IntStream.range(0, size).mapToDouble(i -> Math.abs(b[i] - x[i])).max().orElseThrow();
  }

  @Property(seed = "18", tries = 200)
  void itSolvesAnyPattern(
      @ForAll @IntRange(min = 1, max = 60) int size,
      @ForAll @IntRange(max = 400) int terms,
      @ForAll long seed) {
    Random random = new Random(seed);
    assertThat(
            error(
                size,
                random.ints(terms, 0, size).toArray(),
                random.ints(terms, 0, size).toArray(),
                random))
        .isLessThan(1e-12);
  }

  @Test
  void aTotalThatAllReadAddsNoFill() {
    int size = 20_000;
    int[] rows = IntStream.range(0, 2 * size).map(i -> i < size ? 0 : i - size).toArray();
    int[] columns = IntStream.range(0, 2 * size).map(i -> i < size ? i : 0).toArray();
    assertThat(SparseLu.Pattern.of(size, rows, columns).columns()).hasSize(3 * size - 2);
  }

  @Test
  void factorsThatWouldBeDenseAreIncompleteButClose() {
    Random random = new Random(1);
    int[] rows = random.ints(30_000, 0, 3000).toArray();
    int[] columns = random.ints(30_000, 0, 3000).toArray();
    assertThat(SparseLu.Pattern.of(3000, rows, columns).complete()).isFalse();
    assertThat(error(3000, rows, columns, random)).isLessThan(0.01);
  }
}
