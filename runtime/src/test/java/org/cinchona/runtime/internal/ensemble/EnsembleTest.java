package org.cinchona.runtime.internal.ensemble;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.cinchona.runtime.Model;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.Kernel;
import org.cinchona.runtime.internal.output.Trajectory;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.testing.Agreement;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A run depends only on its setup, its seed and its number. */
class EnsembleTest {
  private final NetworkBuilder net = new NetworkBuilder();
  private final Value ill = net.count("ill", 20);

  @BeforeEach
  void addAnEpidemic() {
    net.leave(
        net.count("well", 20_000),
        net.parameter("transmission", 2e-5),
        ill,
        gain(ill),
        gain(net.tally("cases")));
    net.leave(ill, 0.2);
  }

  private static double[] cases(Request request) {
    return Table.of(request).end().column("cases");
  }

  @ParameterizedTest
  @EnumSource(names = {"LEAP", "EXACT"})
  void neitherThreadsNorOtherRunsChangeARun(EngineKind engine) {
    Request request = net.until(30, engine).withRuns(12);
    double[] alone = cases(request);
    assertThat(Arrays.stream(alone).distinct().count()).isGreaterThan(10);
    assertThat(cases(request.withThreads(3))).containsExactly(alone);
    assertThat(cases(request.withRuns(2).withFirstRun(11))).containsExactly(alone[10], alone[11]);
    assertThat(cases(request.withSeed(2L))).isNotEqualTo(alone);
  }

  @Test
  void rowsDoNotChangeTheMeanField() {
    Request request = net.until(60, EngineKind.ODE).withRuns(9);
    assertThat(cases(request))
        .hasSize(1)
        .containsExactly(cases(request.withEvery(0.37)), within(1e-3));
  }

  @Test
  void aRequestIsNotChangedByWhatIsMadeFromIt() {
    Request request = net.until(30, EngineKind.ODE);
    Request changed = request.withSettings(Map.of(0, 0.0)).withPlan(Map.of(0, 1e-5));
    assertThat(new Setup(changed).parameter(0)).isEqualTo(1e-5);
    assertThat(new Setup(request).parameter(0)).isEqualTo(2e-5);
    assertThat(cases(changed.specification().request(request.loaded)))
        .containsExactly(cases(changed));
    assertThatThrownBy(() -> changed.settings.clear())
        .isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void progressCountsEachRunThatIsRead() {
    List<String> told = new ArrayList<>();
    Request request =
        net.until(1, EngineKind.LEAP)
            .withRuns(3)
            .withProgress((done, total) -> told.add(done + "/" + total));
    Ensemble.of(List.of(new Setup(request)).iterator(), 3, request)
        .forEach(Trajectory::run, run -> told.add("run " + run));
    assertThat(told).containsExactly("run 1", "1/3", "run 2", "2/3", "run 3", "3/3");
  }

  @Test
  void anInterruptStopsTheRuns() {
    Request request = net.until(30, EngineKind.EXACT).withRuns(1_000_000).withThreads(2);
    assertThatThrownBy(
            () ->
                Ensemble.run(
                    List.of(new Setup(request)).iterator(),
                    request,
                    run -> run,
                    run -> Thread.currentThread().interrupt()))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  /** The spread of the leap is judged too. {@link Agreement} gives the false-alarm rate. */
  @Test
  void theLeapAgreesWithSingleEvents() {
    Agreement.assertAlike(
        "cases",
        cases(net.until(30, EngineKind.LEAP).withRuns(1500)),
        cases(net.until(30, EngineKind.EXACT).withRuns(500).withSeed(2L)));
  }

  @Test
  void thePublicApiGivesTheSameRuns() {
    Model<EnsembleTest> model = Model.link(Kernel.CONTRACT, net::kernel);
    List<Double> found = new ArrayList<>();
    model
        .simulation()
        .until(30)
        .every(30)
        .runs(4)
        .forEachRun(run -> found.add(run.last(model.outputs().get(2))));
    assertThat(found.stream().mapToDouble(Double::doubleValue).toArray())
        .containsExactly(cases(net.until(30, EngineKind.LEAP).withRuns(4)));
    assertThatThrownBy(() -> Model.link("0.0.0", net::kernel)).isInstanceOf(LinkageError.class);
  }
}
