package org.cinchona.runtime.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FunctionsTest {
  private static double slope(DoubleUnaryOperator function, double x) {
    return (function.applyAsDouble(x * (1 + 1e-5)) - function.applyAsDouble(x * (1 - 1e-5)))
        / (2e-5 * x);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 1, 7.5, 99, 1e3, 1e8, 1e15})
  void aRisingProductKeepsItsDigitsAtAnySize(double x) {
    double sum = IntStream.range(0, 25).mapToDouble(i -> Math.log1p(i / x)).sum();
    assertThat(Functions.logRisingOverPower(x, 25)).isCloseTo(sum, within(1e-10));
    assertThat(x * Functions.logRisingSlope(x, 25))
        .isCloseTo(-IntStream.range(0, 25).mapToDouble(i -> i / (x + i)).sum(), within(1e-8));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-2.3, -0.5, 0.02, 3, 250})
  void digammaIsTheSlopeOfLgamma(double x) {
    assertThat(Functions.digamma(x)).isCloseTo(slope(Functions::lgamma, x), within(1e-6));
  }

  @Test
  void theNormalTailKeepsItsDigits() {
    assertThat(Functions.normalCdf(-10)).isCloseTo(7.619853024160527e-24, withinPercentage(1e-8));
  }

  /**
   * A rule of n points is exact up to the power 2n - 1, and the moment of 2k is 1 3 ... (2k - 1).
   */
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 5, 12})
  void aGaussHermiteRuleHasTheNormalMoments(int points) {
    double moment = 1;
    for (int k = 0; k < points; moment *= 2 * k++ + 1) {
      int power = 2 * k;
      assertThat(
              IntStream.rangeClosed(1, points)
                  .mapToDouble(
                      i ->
                          GaussHermite.weight(i, points)
                              * Math.pow(GaussHermite.node(i, points), power))
                  .sum())
          .isCloseTo(moment, withinPercentage(1e-7));
    }
    assertThat(GaussHermite.node(points + 1, points)).isNaN();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-30, 0.3, 1e12})
  void aRootIsFoundAtAnyScale(double root) {
    DoubleUnaryOperator miss = x -> Math.cbrt(x / root) - 1;
    assertThat(Roots.find(miss, 0, Double.POSITIVE_INFINITY))
        .isCloseTo(root, withinPercentage(1e-10));
    assertThat(Roots.near(miss, 0, Double.POSITIVE_INFINITY, 1.01 * root))
        .isCloseTo(root, withinPercentage(1e-8));
  }

  @Test
  void aPoleOrOneSignIsNoRoot() {
    assertThat(Roots.find(x -> 1 / (x - 1), 0, 3)).isNaN();
    assertThat(Roots.find(x -> x * x + 1, -3, 3)).isNaN();
  }
}
