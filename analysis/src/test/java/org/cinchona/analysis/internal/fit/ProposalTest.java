package org.cinchona.analysis.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.linear.MatrixUtils;
import org.cinchona.analysis.internal.Priors;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.testing.GoodnessOfFit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With 5 tests of fit, a false alarm has a chance of about 1 in 2,000. */
class ProposalTest {
  private static final MultivariateT ROUND =
      MultivariateT.of(new double[2], MatrixUtils.createRealIdentityMatrix(2));

  /**
   * The patch is off the posterior and of another shape, so only its density in the ratio can make
   * the draws right.
   */
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.8})
  void walksAndJumpsKeepThePosterior(double jumpShare) {
    Request request = NormalMeans.request(0);
    LogPosterior target =
        new LogPosterior(
            request.specification(),
            31,
            new Priors(request, List.of()).joint,
            0,
            Double.POSITIVE_INFINITY,
            new double[0]);
    LikelihoodEvaluations evaluations = new LikelihoodEvaluations(request.loaded, target, 0, 0);
    Proposal proposal =
        new Proposal(
            ROUND,
            0.5,
            List.of(
                MultivariateT.of(
                    new double[] {0.3, 0.6},
                    MatrixUtils.createRealDiagonalMatrix(new double[] {0.2, 0.3}))),
            jumpShare);
    double[][] rows =
        proposal
            .advance(
                evaluations,
                new double[] {0, 1, evaluations.logLikelihood(new double[] {0, 1})},
                40_000)
            .rows();
    IntFunction<double[]> thinned =
        column -> IntStream.range(1, 600).mapToDouble(i -> rows[66 * i][column]).toArray();
    GoodnessOfFit.assertFits(NormalMeans.A, thinned.apply(0));
    GoodnessOfFit.assertFits(NormalMeans.B, thinned.apply(1));
  }

  @Test
  void aStudentDrawHasItsDensity() {
    MultivariateT line = MultivariateT.of(new double[1], MatrixUtils.createRealIdentityMatrix(1));
    RandomStream draws = new RandomStream(31, 1);
    TDistribution truth = new TDistribution(5);
    GoodnessOfFit.assertFits(
        truth, DoubleStream.generate(() -> line.drawStudent(draws)[0]).limit(100_000).toArray());
    assertThat(line.logStudent(new double[] {2.5}) - line.logStudent(new double[1]))
        .isCloseTo(truth.logDensity(2.5) - truth.logDensity(0), within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(doubles = {-0.9, 0, 0.45})
  void aWarpHasItsInverseAndItsDerivatives(double skew) {
    Warp warp = new Warp(1, 2, skew);
    for (double t : new double[] {-30, -0.7, 0, 2}) {
      assertThat(warp.coordinate(warp.value(t))).isCloseTo(t, within(1e-9));
      assertThat(warp.slope(t))
          .isCloseTo((warp.value(t + 1e-5) - warp.value(t - 1e-5)) / 2e-5, within(1e-7));
      assertThat(warp.bend(t))
          .isCloseTo(Math.log(warp.slope(t + 1e-5) / warp.slope(t - 1e-5)) / 2e-5, within(1e-7));
    }
  }

  @Test
  void aSimplexClimbsAKinkAndMeasuresASmoothTop() {
    assertThat(
            new LocalOptimiser(x -> -Math.abs(x[0] - 1) - 3 * Math.abs(x[0] + x[1]), new double[2])
                .climb(0.5)
                .polish()
                .best)
        .containsExactly(new double[] {1, -1}, within(0.01));
    double[][] curvature =
        new LocalOptimiser(
                x -> -(21 * x[0] * x[0] + 32 * x[0] * x[1] + 17 * x[1] * x[1]) / 2, new double[2])
            .curvature();
    assertThat(new double[] {curvature[0][0], curvature[0][1], curvature[1][1]})
        .containsExactly(new double[] {21, 16, 17}, within(1e-3));
  }

  @Test
  void theGravestFindingDecidesTheVerdictAndComesFirst() {
    assertThat(Verdict.of(List.of(Finding.remark("slow")), "").trust())
        .isEqualTo(Verdict.Trust.YES);
    Verdict verdict =
        Verdict.of(
            List.of(Finding.remark("slow"), Finding.failure("apart"), Finding.doubt("rough")), "");
    assertThat(verdict.trust()).isEqualTo(Verdict.Trust.NO);
    assertThat(verdict.reasons()).containsExactly("apart", "rough", "slow");
  }
}
