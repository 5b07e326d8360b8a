package org.cinchona.runtime.internal.adjoint;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * A pool that fills towards supply / loss, with data about it, has its likelihood and its gradient
 * in closed form.
 */
class LikelihoodGradientTest {
  private static final double[] DATA = {1.2, 2.9, 3.1, 4.4};

  private static double logLikelihood(double supply, double loss, boolean atRest) {
    return IntStream.range(0, DATA.length)
        .mapToDouble(
            i ->
                new NormalDistribution(
                        supply / loss * (atRest ? 1 : -Math.expm1(-loss * (i + 1))), 0.5)
                    .logDensity(DATA[i]))
        .sum();
  }

  /** With a loss of a million a day it is stiff. */
  @ParameterizedTest
  @CsvSource({"2, 0.4, false", "3e6, 1e6, false", "2, 0.4, true", "3e5, 1e5, true"})
  void itHasItsClosedForm(double supply, double loss, boolean atRest) {
    NetworkBuilder net = new NetworkBuilder();
    Value pool = net.amount("pool", 0);
    net.arrive(
        net.parameter("supply", supply, Distribution.LOGNORMAL, supply, 1), net.one, gain(pool));
    net.leave(pool, net.parameter("loss", loss, Distribution.LOGNORMAL, loss, 1), net.one);
    net.observe(pool, 0.5, DATA);
    if (atRest) {
      net.startAtEquilibrium();
    }
    int[] fitted = {0, 1};
    double[] values = {supply, loss};
    double[] gradient = new double[2];
    LikelihoodGradient likelihood =
        new LikelihoodGradient(
            net.until(4, EngineKind.ODE).withSettings(Request.values(fitted, values)),
            fitted,
            4,
            LikelihoodGradient.levelFor(1e-8));
    assertThat(likelihood.at(values, gradient))
        .isCloseTo(logLikelihood(supply, loss, atRest), within(1e-5));
    assertThat(gradient[0] * supply)
        .isCloseTo(
            (logLikelihood(supply * (1 + 1e-6), loss, atRest)
                    - logLikelihood(supply * (1 - 1e-6), loss, atRest))
                / 2e-6,
            withinPercentage(1e-3));
    assertThat(gradient[1] * loss)
        .isCloseTo(
            (logLikelihood(supply, loss * (1 + 1e-6), atRest)
                    - logLikelihood(supply, loss * (1 - 1e-6), atRest))
                / 2e-6,
            withinPercentage(1e-3));
  }

  /** Nothing moves, so no error of a step shows that the equations are stiff. */
  @Test
  void aStiffPoolThatBeginsAtItsLevelHasItsGradient() {
    NetworkBuilder net = new NetworkBuilder();
    Value pool = net.amount("pool", 3);
    net.arrive(net.parameter("supply", 3e5, Distribution.LOGNORMAL, 3e5, 1), net.one, gain(pool));
    net.leave(pool, 1e5);
    net.observe(pool, 0.5, DATA);
    double[] gradient = new double[1];
    new LikelihoodGradient(
            net.until(4, EngineKind.ODE).withSettings(Map.of(0, 3e5)), new int[] {0}, 4, 2)
        .at(new double[] {3e5}, gradient);
    assertThat(gradient[0])
        .isCloseTo(
            Arrays.stream(DATA).map(seen -> (seen - 3) / 0.25 / 1e5).sum(), withinPercentage(1e-3));
  }
}
