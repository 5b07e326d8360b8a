package org.cinchona.analysis.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.LogNormalDistribution;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.apache.commons.math3.distribution.PascalDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.cinchona.api.internal.build.Build;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.statistics.Sample;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The generated likelihoods and the particle filter, against exact values. It is here to have the
 * compiler.
 */
class FilterTest {
  private static final int[] SEEN = {5, 2, -1, 1, 2};

  @TempDir Path folder;

  private Likelihood likelihood(String data, String model, EngineKind engine) throws IOException {
    Files.writeString(folder.resolve("d.csv"), data);
    Request request =
        new Request(
            LoadedModel.of(
                Build.of(
                        Compilation.of(
                            Location.of(
                                Files.writeString(folder.resolve("m.cin"), model).toString(),
                                getClass().getClassLoader())))
                    .load()));
    return new Likelihood(
        new Setup(request.withEngine(engine).withUntil(5.0)),
        new LikelihoodPlan(request.model, engine == EngineKind.ODE),
        Double.POSITIVE_INFINITY);
  }

  @Test
  void eachDistributionHasItsDensity() throws IOException {
    BetaDistribution beta = new BetaDistribution(0.3 * 8, 0.7 * 8);
    Map<String, Double> expected =
        Map.of(
            "poisson(time)",
            new PoissonDistribution(2).probability(3),
            "negative_binomial(time, 5)",
            new PascalDistribution(5, 5 / 7.0).probability(3),
            "binomial(10, 0.3)",
            new BinomialDistribution(10, 0.3).probability(3),
            "beta_binomial(10, 0.3, 8)",
            IntStream.range(0, 4000)
                .mapToDouble(i -> (i + 0.5) / 4000)
                .map(p -> beta.density(p) * new BinomialDistribution(null, 10, p).probability(3))
                .average()
                .orElseThrow(),
            "normal(time, 1.5)",
            new NormalDistribution(2, 1.5).density(3),
            "lognormal(time, 0.4)",
            new LogNormalDistribution(Math.log(2), 0.4).density(3),
            "binomial(2, 0.5)",
            0.0,
            "poisson(0)",
            0.0,
            "binomial(3, 1)",
            1.0);
    for (Map.Entry<String, Double> entry : expected.entrySet()) {
      double log =
          likelihood(
                  "time,y\n1,NA\n2,3\n",
                  "observe y from \"d.csv\" ~ " + entry.getKey(),
                  EngineKind.ODE)
              .ofRun(0, true, (visit, x) -> {});
      assertThat(Math.exp(log)).as(entry.getKey()).isCloseTo(entry.getValue(), within(1e-9));
    }
  }

  /**
   * The forward algorithm, for 30 who leave at a rate of 0.3. Each leaving is seen with chance 0.6.
   */
  private static double exact() {
    double[] left = new double[31];
    left[30] = 1;
    for (int seen : SEEN) {
      double[] next = new double[31];
      for (int before = 0; before <= 30; before++) {
        for (int gone = 0; gone <= before; gone++) {
          next[before - gone] +=
              left[before]
                  * new BinomialDistribution(null, before, -Math.expm1(-0.3)).probability(gone)
                  * (seen < 0 ? 1 : new BinomialDistribution(null, gone, 0.6).probability(seen));
        }
      }
      left = next;
    }
    return Arrays.stream(left).sum();
  }

  /** Four standard errors: 1 false alarm in 15,000 for each engine. */
  @ParameterizedTest
  @ValueSource(strings = {"EXACT", "LEAP"})
  void theFilterMeetsTheExactLikelihood(String engine) throws IOException {
    Likelihood filter =
        likelihood(
            "time,y\n1,5\n2,2\n3,\n4,1\n5,2\n",
            "compartment A = 30 reaction leave: A -> nothing at 0.3 observe y from \"d.csv\" ~"
                + " binomial(increase(events(leave)), 0.6)",
            EngineKind.valueOf(engine));
    double exact = exact();
    Sample ratios =
        new Sample(
            IntStream.range(0, 400)
                .mapToDouble(i -> Math.exp(filter.ofParticles(100, new RandomStream(1, i))) / exact)
                .toArray());
    System.out.println(
        ">> filter / exact, " + engine + ": " + ratios.mean() + " +- " + ratios.standardError());
    assertThat(ratios.standardError()).isLessThan(0.01);
    assertThat(ratios.mean()).isCloseTo(1, within(4 * ratios.standardError()));
  }
}
