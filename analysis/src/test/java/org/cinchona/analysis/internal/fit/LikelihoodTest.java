package org.cinchona.analysis.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Six individuals die at random, and are counted with an error. Their hidden chain can be followed
 * exactly.
 */
class LikelihoodTest {
  private static final double[] COUNTS = {4.2, 3.9, 1.1, 0.7};
  private static final double RATE = 0.4;

  private static Likelihood likelihood(EngineKind engine, double fittedUntil) {
    NetworkBuilder net = new NetworkBuilder();
    Value alive = net.count("alive", 6);
    net.leave(alive, RATE);
    net.observe(alive, 0.6, COUNTS);
    Setup setup = new Setup(net.until(4, engine));
    return new Likelihood(
        setup, new LikelihoodPlan(setup.model(), engine == EngineKind.ODE), fittedUntil);
  }

  private static double byTheForwardAlgorithm() {
    double[] chances = {0, 0, 0, 0, 0, 0, 1};
    for (double count : COUNTS) {
      double[] before = chances;
      chances =
          IntStream.rangeClosed(0, 6)
              .mapToDouble(
                  now ->
                      new NormalDistribution(now, 0.6).density(count)
                              * IntStream.rangeClosed(Math.max(1, now), 6)
                                  .mapToDouble(
                                      then ->
                                          before[then]
                                              * new BinomialDistribution(then, Math.exp(-RATE))
                                                  .probability(now))
                                  .sum()
                          + (now == 0
                              ? before[0] * new NormalDistribution(0, 0.6).density(count)
                              : 0))
              .toArray();
    }
    return Arrays.stream(chances).sum();
  }

  /** The margin is four standard errors, so a false alarm has a chance of 1 in 15,000. */
  @ParameterizedTest
  @ValueSource(ints = {2, 30})
  void theFilterIsUnbiasedWithAnyNumberOfParticles(int particles) {
    Likelihood likelihood = likelihood(EngineKind.EXACT, Double.POSITIVE_INFINITY);
    RandomStream draws = new RandomStream(31, 1);
    Sample estimates =
        new Sample(
            DoubleStream.generate(() -> Math.exp(likelihood.ofParticles(particles, draws)))
                .limit(30_000 / particles)
                .toArray());
    assertThat(estimates.mean())
        .isCloseTo(byTheForwardAlgorithm(), within(4 * estimates.standardError()));
  }

  @ParameterizedTest
  @ValueSource(ints = {4, 2})
  void theMeanFieldWeighsOnlyWhatIsNotHeldOut(int fitted) {
    double expected =
        IntStream.range(0, fitted)
            .mapToDouble(
                i ->
                    new NormalDistribution(6 * Math.exp(-RATE * (i + 1)), 0.6)
                        .logDensity(COUNTS[i]))
            .sum();
    List<Integer> seen = new ArrayList<>();
    assertThat(
            likelihood(EngineKind.ODE, fitted)
                .ofRun(0, true, (point, arguments) -> seen.add(point.number())))
        .isCloseTo(expected, within(1e-7));
    assertThat(seen).containsExactly(0, 1, 2, 3);
  }
}
