package org.cinchona.runtime.internal.random;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.ExponentialDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.IntegerDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.testing.GoodnessOfFit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Chi-square tests of whole distributions, each at the level 1e-4. With 26 of them, a right sampler
 * fails for 1 choice of seeds in 400; the seeds are fixed.
 */
class RandomStreamTest {
  private static final int DRAWS = 1_000_000;

  private final RandomStream draws = new RandomStream(1, 1);

  @ParameterizedTest
  @CsvSource({
    "1, 0.3",
    "5, 0.5",
    "39, 0.5",
    "40, 0.5",
    "30, 0.95",
    "100, 0.099",
    "100, 0.101",
    "1000, 0.0001",
    "1000, 0.0102",
    "1000, 0.9897",
    "1000, 0.3",
    "2000000000, 2e-9",
    "1000000, 0.4"
  })
  void binomialHasItsDistribution(int n, double p) {
    assertFits(new BinomialDistribution(n, p), () -> draws.binomial(n, p));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 0.9, 4, 9.99, 10, 30, 1e5})
  void poissonHasItsDistribution(double mean) {
    assertFits(new PoissonDistribution(mean), () -> draws.poisson(mean));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 1, 2.5, 400})
  void gammaHasItsDistribution(double shape) {
    GoodnessOfFit.assertFits(
        new GammaDistribution(shape, 1, 1e-25),
        DoubleStream.generate(() -> draws.gamma(shape)).limit(DRAWS / 4).toArray());
  }

  @Test
  void normalAndExponentialHaveTheirDistributions() {
    GoodnessOfFit.assertFits(
        new NormalDistribution(), DoubleStream.generate(draws::normal).limit(DRAWS).toArray());
    GoodnessOfFit.assertFits(
        new ExponentialDistribution(1),
        DoubleStream.generate(draws::exponential).limit(DRAWS).toArray());
  }

  @Test
  void runsAndSeedsHaveStreamsOfTheirOwn() {
    assertThat(IntStream.range(0, 10_000).mapToObj(i -> new RandomStream(i / 100, i % 100).bits()))
        .doesNotHaveDuplicates();
  }

  private static void assertFits(IntegerDistribution truth, DoubleSupplier sampler) {
    GoodnessOfFit.assertFits(truth, DoubleStream.generate(sampler).limit(DRAWS).toArray());
  }

  @Test
  void countsBeyond32BitsHaveTheirMeanAndSpread() {
    Sample sample =
        new Sample(
            DoubleStream.generate(() -> draws.binomial(4e15, 0.25) - 1e15)
                .limit(100_000)
                .toArray());
    assertThat(sample.mean()).isCloseTo(0, within(4 * sample.standardError()));
    assertThat(sample.sd()).isCloseTo(Math.sqrt(7.5e14), withinPercentage(1));
  }

  @Test
  void aCertainResultTakesNothingFromTheStream() {
    assertThat(
            new double[] {
              draws.binomial(0, 0.5), draws.binomial(9, 0), draws.binomial(9, 1), draws.poisson(0)
            })
        .containsExactly(0, 0, 9, 0);
    assertThat(draws.bits()).isEqualTo(new RandomStream(1, 1).bits());
  }

  @Property(seed = "1")
  void theQuickExponentialKeepsItsStatedError(
      @ForAll @IntRange(min = 0, max = 50_000_000) int millionths) {
    assertThat(QuickExp.ofMinus(millionths / 1e6))
        .isCloseTo(Math.exp(-millionths / 1e6), withinPercentage(1e-11));
  }

  @Property(seed = "1")
  void aBinomialIsWholeAndWithinItsTrials(
      @ForAll @IntRange(min = 0, max = 100_000) int n,
      @ForAll @DoubleRange(min = 0, max = 1) double p,
      @ForAll long seed) {
    double count = new RandomStream(seed, 1).binomial(n, p);
    assertThat(count).isBetween(0.0, (double) n).isEqualTo(Math.rint(count));
  }
}
