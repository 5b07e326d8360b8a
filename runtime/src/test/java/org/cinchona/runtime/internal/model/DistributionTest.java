package org.cinchona.runtime.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.ExponentialDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.LogNormalDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.PascalDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.distribution.RealDistribution;
import org.apache.commons.math3.distribution.TriangularDistribution;
import org.apache.commons.math3.distribution.UniformIntegerDistribution;
import org.apache.commons.math3.distribution.UniformRealDistribution;
import org.apache.commons.math3.distribution.WeibullDistribution;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.testing.GoodnessOfFit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** With 5 tests of fit, a false alarm has a chance of 1 in 2,000. */
class DistributionTest {
  static Stream<Arguments> continuous() {
    return Stream.of(
        Arguments.of(Distribution.UNIFORM, new double[] {2, 5}, new UniformRealDistribution(2, 5)),
        Arguments.of(
            Distribution.TRIANGULAR, new double[] {1, 2, 6}, new TriangularDistribution(1, 2, 6)),
        Arguments.of(Distribution.NORMAL, new double[] {-3, 2}, new NormalDistribution(-3, 2)),
        Arguments.of(
            Distribution.LOGNORMAL,
            new double[] {4, 0.5},
            new LogNormalDistribution(Math.log(4), 0.5)),
        Arguments.of(
            Distribution.GAMMA, new double[] {2.5, 1e-9}, new GammaDistribution(2.5, 1e-9)),
        Arguments.of(Distribution.BETA, new double[] {7, 3}, new BetaDistribution(7, 3)),
        Arguments.of(Distribution.EXPONENTIAL, new double[] {9}, new ExponentialDistribution(9)),
        Arguments.of(
            Distribution.WEIBULL, new double[] {1.5, 20}, new WeibullDistribution(1.5, 20)));
  }

  @ParameterizedTest
  @MethodSource("continuous")
  void aQuantileHasItsShareBelowIt(
      Distribution distribution, double[] arguments, RealDistribution truth) {
    assertThat(distribution.accepts(arguments)).isTrue();
    for (double share : new double[] {1e-6, 0.025, 0.5, 0.9, 1 - 1e-6}) {
      assertThat(truth.cumulativeProbability(distribution.quantile(share, arguments)))
          .isCloseTo(share, within(1e-9));
    }
  }

  @ParameterizedTest
  @EnumSource(Distribution.class)
  void noArgumentMayBeInfinite(Distribution distribution) {
    assertThat(
            distribution.accepts(
                DoubleStream.generate(() -> Double.POSITIVE_INFINITY)
                    .limit(distribution.arguments().size())
                    .toArray()))
        .isFalse();
    assertThat(Distribution.named(distribution.word())).contains(distribution);
  }

  private static double[] draws(ObservationDistribution distribution, double... arguments) {
    RandomStream stream = new RandomStream(31, 1);
    return DoubleStream.generate(() -> distribution.draw(arguments, stream))
        .limit(100_000)
        .toArray();
  }

  @Test
  void aNegativeBinomialObservationHasItsMeanAndSize() {
    GoodnessOfFit.assertFits(
        new PascalDistribution(4, 4.0 / (4 + 12)),
        draws(ObservationDistribution.NEGATIVE_BINOMIAL, 12, 4));
    GoodnessOfFit.assertFits(
        new PoissonDistribution(12),
        draws(ObservationDistribution.NEGATIVE_BINOMIAL, 12, Double.POSITIVE_INFINITY));
  }

  @Test
  void aBetaBinomialObservationOfSizeTwoAboutAHalfIsUniform() {
    GoodnessOfFit.assertFits(
        new UniformIntegerDistribution(0, 20),
        draws(ObservationDistribution.BETA_BINOMIAL, 20, 0.5, 2));
    GoodnessOfFit.assertFits(
        new BinomialDistribution(20, 0.3),
        draws(ObservationDistribution.BETA_BINOMIAL, 20, 0.3, Double.POSITIVE_INFINITY));
  }

  @Test
  void aLogNormalObservationHasItsMedian() {
    GoodnessOfFit.assertFits(
        new LogNormalDistribution(Math.log(3), 0.4),
        draws(ObservationDistribution.LOGNORMAL, 3, 0.4));
  }
}
