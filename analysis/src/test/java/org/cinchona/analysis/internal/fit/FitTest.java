package org.cinchona.analysis.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.checkpoint.Checkpoint;
import org.cinchona.runtime.internal.model.Distribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A median may miss by five standard errors, so a false alarm has a chance of under 1 in 100,000.
 */
class FitTest {
  @ParameterizedTest
  @EnumSource(names = {"NUTS", "MCMC"})
  void aChainFindsThePosterior(Fit.Method method) {
    Fit.Result result = NormalMeans.fit(0, method, 2000, Checkpoint.none());
    assertThat(result.method()).isEqualTo(method);
    assertThat(result.verdict().trust()).isNotEqualTo(Verdict.Trust.NO);
    for (ResultRows.Estimate found : result.estimates().rows()) {
      NormalDistribution truth = found.parameter().equals("a") ? NormalMeans.A : NormalMeans.B;
      double error = truth.getStandardDeviation() / Math.sqrt(found.ess());
      assertThat(found.estimate()).isCloseTo(truth.getMean(), within(5 * 1.26 * error));
      assertThat(found.high() - found.low())
          .isCloseTo(3.92 * truth.getStandardDeviation(), withinPercentage(15));
    }
  }

  /** The estimate of a is its one datum, and that of a + b the mean of four. */
  @Test
  void theProfileOfANormalLikelihoodGivesItsUsualInterval() {
    List<ResultRows.Estimate> rows =
        NormalMeans.fit(0, Fit.Method.MLE, 10, Checkpoint.none()).estimates().rows();
    assertThat(
            new double[] {
              rows.get(0).estimate(), rows.get(0).high(), rows.get(1).estimate(), rows.get(1).low()
            })
        .containsExactly(
            new double[] {-0.2, -0.2 + 1.96 * 0.5, 1.1, 1.1 - 1.96 * Math.sqrt(0.3125)},
            within(0.005));
  }

  @Test
  void abcClosesInOnItsTargetAndLeavesWhatItDoesNotRead() {
    List<ResultRows.Estimate> rows =
        NormalMeans.fit(0, Fit.Method.ABC, 400, Checkpoint.none()).estimates().rows();
    assertThat(rows.get(0).low()).isBetween(0.3, 0.5);
    assertThat(rows.get(0).high()).isBetween(0.5, 0.7);
    assertThat(rows.get(1).high() - rows.get(1).low()).isBetween(3.0, 5.0);
  }

  @Test
  void aQuasiNewtonClimbFollowsABentRidge() {
    Smooth rosenbrock =
        (x, gradient) -> {
          double across = x[1] - x[0] * x[0];
          gradient[0] = 400 * x[0] * across + 2 * (1 - x[0]);
          gradient[1] = -200 * across;
          return -100 * across * across - (1 - x[0]) * (1 - x[0]);
        };
    QuasiNewton search = new QuasiNewton(rosenbrock, new double[] {-1.2, 1}, 1e-12);
    assertThat(search.best).containsExactly(new double[] {1, 1}, within(1e-4));
    assertThat(search.converged).isTrue();
  }

  @ParameterizedTest
  @CsvSource({
    "UNIFORM, 2, 5",
    "LOG_UNIFORM, 0.1, 50",
    "NORMAL, -1, 3",
    "LOGNORMAL, 4, 0.5",
    "GAMMA, 2.5, 3",
    "BETA, 7, 3",
    "WEIBULL, 1.5, 20"
  })
  void aLinksDensityIsThatOfItsPrior(Distribution distribution, double first, double second) {
    Link link = new Link(distribution);
    double[] x = {first, second};
    for (double share : new double[] {0.05, 0.5, 0.9}) {
      DoubleUnaryOperator at = place -> link.of(distribution.quantile(place, x), x);
      double w = at.applyAsDouble(share);
      assertThat(
              Math.exp(link.logKernel(w, x) + link.logConstant(x))
                  / Math.exp(link.logKernel(at.applyAsDouble(0.5), x) + link.logConstant(x)))
          .isCloseTo(
              (at.applyAsDouble(0.5 + 1e-4) - at.applyAsDouble(0.5 - 1e-4))
                  / (at.applyAsDouble(share + 1e-4) - at.applyAsDouble(share - 1e-4)),
              withinPercentage(0.01));
      assertThat(link.kernelSlope(w, x))
          .isCloseTo(
              (link.logKernel(w + 1e-5, x) - link.logKernel(w - 1e-5, x)) / 2e-5, within(1e-6));
    }
  }
}
