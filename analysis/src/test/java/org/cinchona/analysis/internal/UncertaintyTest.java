package org.cinchona.analysis.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.ensemble.Ensemble;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UncertaintyTest {
  private final NetworkBuilder net = new NetworkBuilder();
  private final Value rate = net.parameter("rate", 100, Distribution.UNIFORM, 80, 120);

  @TempDir Path folder;

  @BeforeEach
  void addArrivals() {
    net.arrive(rate, net.one, gain(net.count("come", 0)));
  }

  private List<ResultTable<?>> tablesOf(Uncertainty draws, Request request) {
    try (Finals finals = new Finals(request.model.tables().outputNames(), folder)) {
      Ensemble.run(draws.setups(), request, run -> run, finals::add);
      return draws.tables(finals);
    }
  }

  /**
   * A Poisson count about a uniform mean has the variances 100 and 40^2 / 12. The margins are over
   * four standard errors.
   */
  @Test
  void theVarianceIsSplitBetweenParametersAndChance() {
    Request request = net.until(1, EngineKind.EXACT).withRuns(4000);
    ResultRows.Spread spread =
        (ResultRows.Spread)
            tablesOf(Uncertainty.ofPriors(List.of(request), 4), request).get(1).rows().get(0);
    assertThat(spread.sdChance()).isCloseTo(10, within(0.6));
    assertThat(spread.sdParameters()).isCloseTo(40 / Math.sqrt(12), within(0.8));
    assertThat(spread.shareParameters()).isCloseTo(4.0 / 7, within(0.05));
  }

  @Test
  void scenariosShareTheirDrawsButKeepWhatTheyGive() {
    Value other = net.parameter("other", 0, Distribution.NORMAL, 0, 1);
    net.scenario("fixed", Map.of(other, 7.0));
    Request request = net.until(1, EngineKind.ODE).withRuns(30);
    Uncertainty draws = Uncertainty.ofPriors(List.of(request, request.withScenario(1)), 1);
    List<Setup> setups = new ArrayList<>();
    draws.setups().forEachRemaining(setups::add);
    assertThat(setups).hasSize(60);
    IntStream.range(0, 30)
        .forEach(
            draw ->
                assertThat(setups.get(30 + draw).parameter(0))
                    .isEqualTo(setups.get(draw).parameter(0)));
    assertThat(draws.used(1, 1).quantile(0)).isEqualTo(7);
    assertThat(draws.used(0, 1).sd()).isCloseTo(1, within(0.15));
  }

  @Test
  void aPosteriorKeepsItsRowsTogetherAndNamesWhatItLacks() {
    net.parameter("other", 0, Distribution.NORMAL, 0, 1);
    net.parameter("unfitted", 0, Distribution.NORMAL, 0, 1);
    Request request = net.until(1, EngineKind.ODE);
    Posterior posterior =
        new Posterior(
            List.of(new Sweep.Axis("rate", new int[] {0}), new Sweep.Axis("other", new int[] {1})),
            IntStream.range(0, 10).mapToObj(i -> new double[] {90 + i, -i}).toList(),
            false);
    assertThat(posterior.held(List.of(request))).containsExactly("unfitted");
    assertThat(Uncertainty.ofPosterior(List.of(request.withRuns(5)), posterior, 1).draws())
        .hasSize(5)
        .extracting(Setup::new)
        .allSatisfy(setup -> assertThat(setup.parameter(0) + setup.parameter(1)).isEqualTo(90))
        .extracting(setup -> setup.parameter(0))
        .doesNotHaveDuplicates();
  }

  @Test
  void pairedRunsCancelTheChanceThatTheyShare() {
    net.scenario("same", Map.of());
    Request request = net.until(1, EngineKind.EXACT).withRuns(50);
    try (Finals finals = new Finals(List.of("come"), folder)) {
      Ensemble.run(
          List.of(new Setup(request), new Setup(request.withScenario(1))).iterator(),
          request,
          run -> run,
          finals::add);
      assertThat(finals.sample("same", 0).sd()).isPositive();
      assertThat(finals.paired("same", "default", Resolution.of(null), 0).sd()).isZero();
    }
  }
}
