package org.cinchona.runtime.internal.delay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KnotsTest {
  private final Knots knots = new Knots(1);

  private double at(double time, double side, int points) {
    Knots.Stencil stencil = new Knots.Stencil();
    knots.weigh(time, side, Double.NaN, points, stencil);
    return knots.value(stencil, 0, new double[1]);
  }

  private double errorAt(double spacing, int points) {
    knots.clear();
    for (int i = -10; i <= 10; i++) {
      knots.add(i * spacing, new double[] {Math.exp(i * spacing)});
    }
    return Math.abs(at(0.4 * spacing, 0.4 * spacing, points) - Math.exp(0.4 * spacing));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4, 6})
  void theOrderIsTheNumberOfPoints(int points) {
    assertThat(Functions.log2(errorAt(0.1, points) / errorAt(0.05, points)))
        .isCloseTo(points, within(0.2));
  }

  @Test
  void noInterpolationCrossesABreak() {
    IntStream.rangeClosed(0, 5).forEach(day -> knots.add(day, new double[] {day}));
    knots.cut(new double[] {100}, 0, 1);
    IntStream.rangeClosed(6, 10).forEach(day -> knots.add(day, new double[] {100}));
    assertThat(new double[] {at(4.5, 4.5, 6), at(5, 4.9, 6), at(5, 5.1, 6), at(5.5, 5.5, 6)})
        .containsExactly(new double[] {4.5, 5, 100, 100}, within(1e-11));
  }

  @Test
  void aCountNeverDipsBelowZero() {
    IntStream.range(0, 8)
        .forEach(day -> knots.add(day, new double[] {day == 4 ? 1000 : day == 3 ? 1 : 0}));
    assertThat(IntStream.range(0, 70).mapToDouble(i -> at(i / 10.0, i / 10.0, 6)))
        .allMatch(value -> value >= 0);
    assertThat(at(1.5, 1.5, 6)).isZero();
  }
}
