package org.cinchona.analysis.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.checkpoint.Checkpoint;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** Fits that should not be trusted say why. */
class VerdictTest {
  private final NetworkBuilder net = new NetworkBuilder();
  private final Value a = net.parameter("a", 0, Distribution.NORMAL, 0, 1);

  private Fit.Result fit(Fit.@Nullable Method method, int draws) {
    net.leave(net.amount("pool", 1), 1);
    return new Fit(
            net.until(12, EngineKind.ODE),
            List.of(),
            method,
            used -> new Fit.Effort(6, 150, draws, 10, 1),
            0)
        .run(Checkpoint.none());
  }

  @Test
  void twoParametersThatOnlyAddUpAreNamed() {
    net.observe(
        net.formula(x -> x[0] + x[1], a, net.parameter("b", 0, Distribution.NORMAL, 0, 1)),
        0.5,
        1,
        1.2);
    Fit.Result result = fit(Fit.Method.MLE, 10);
    assertThat(result.verdict().trust()).isNotEqualTo(Verdict.Trust.YES);
    assertThat(result.verdict().reasons())
        .anyMatch(reason -> reason.matches(".*\\ba\\b.*\\bb\\b.*"));
  }

  @Test
  void twoModesSendTheDefaultMethodToMcmcWhichFindsBoth() {
    net.observe(net.formula(x -> x[0] * x[0], a), 0.1, 1, 1.1, 0.9);
    Fit.Result result = fit(null, 600);
    assertThat(result.method()).isEqualTo(Fit.Method.MCMC);
    assertThat(result.choice()).contains("several peaks");
    assertThat(result.estimates().rows().get(0).low()).isNegative();
    assertThat(result.estimates().rows().get(0).high()).isPositive();
  }

  @Test
  void dataThatTheModelCannotFollowAreNotTrusted() {
    net.observe(a, 0.1, IntStream.range(0, 12).mapToDouble(day -> day % 2 * 2 - 1).toArray());
    Verdict verdict = fit(Fit.Method.NUTS, 500).verdict();
    assertThat(verdict.trust()).isEqualTo(Verdict.Trust.NO);
    assertThat(verdict.reasons().get(0)).contains("misses the data");
  }

  @Test
  void tooFewDrawsAreSaidToBeRough() {
    net.observe(a, 0.5, 0.3);
    assertThat(fit(Fit.Method.MCMC, 20).verdict().reasons())
        .anyMatch(reason -> reason.contains("--draws"));
  }
}
