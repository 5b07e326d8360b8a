package org.cinchona.runtime.internal.start;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CalibrationTest {
  private final NetworkBuilder net = new NetworkBuilder();
  private final Value ill = net.amount("ill", 0.01);
  private final Value transmission = net.parameter("transmission", 0.2);

  /** At rest, a share of 1 - 0.1 / transmission is ill. */
  @BeforeEach
  void addAnInfection() {
    Value well = net.amount("well", 0.99);
    net.leave(well, transmission, ill, gain(ill));
    net.leave(ill, 0.1, gain(well));
    net.startAtEquilibrium();
  }

  private static Request at(Request request, double value) {
    return request.withSettings(Map.of(0, value));
  }

  @ParameterizedTest
  @CsvSource({"0.2, 0.5", "10, 0.99", "0.1001, 0.000999000999", "0.0999, 0"})
  void anEquilibriumIsEndemicJustAboveItsThreshold(double rate, double share) {
    assertThat(Table.of(at(net.until(100, EngineKind.ODE), rate)).column("ill"))
        .containsExactly(new double[] {share, share}, within(1e-7));
  }

  @Test
  void aTargetIsMetInTheFirstScenarioAndOthersKeepTheirOwnValues() {
    net.calibrate(transmission, 0.01, 5, ill, 0.75);
    net.scenario("own", Map.of(transmission, 0.125));
    Request request = net.until(1, EngineKind.ODE);
    assertThat(new Setup(request).parameter(0)).isCloseTo(0.4, within(1e-6));
    assertThat(Table.of(request.withScenario(1)).last("ill")).isCloseTo(0.2, within(1e-7));
    assertThat(new Setup(at(request, 0.2)).calibrated()).isEmpty();
  }

  @Test
  void aTargetOutOfReachIsRefusedWithTheNearest() {
    net.calibrate(transmission, 0.01, 1, ill, 0.95);
    assertThatThrownBy(() -> new Setup(net.until(1, EngineKind.ODE)))
        .hasMessageContainingAll("C609", "'transmission'", "the nearest is 0.9");
  }

  @Property(tries = 100, seed = "31")
  void coupledTargetsAreMetFromAnyGuess(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] truth = random.doubles(3, 0.2, 8).toArray();
    UnaryOperator<double[]> levels =
        x ->
            IntStream.range(0, 3)
                .mapToDouble(i -> Math.log(1 + x[i] + 0.2 * x[(i + 1) % 3]))
                .toArray();
    double[] wanted = levels.apply(truth);
    TargetSolver solver =
        new TargetSolver(
            random
                .doubles(3, 0.1, 10)
                .mapToObj(guess -> new TargetSolver.Unknown(0.1, 10, guess))
                .toList(),
            x ->
                IntStream.range(0, 3)
                    .mapToDouble(i -> levels.apply(x)[i] / wanted[i] - 1)
                    .toArray(),
            1e-9);
    assertThat(solver.solve()).containsExactly(truth, within(1e-6));
    assertThat(solver.allAreMet()).isTrue();
  }

  @Test
  void aTargetBeyondAPlateauIsFound() {
    TargetSolver solver =
        new TargetSolver(
            List.of(new TargetSolver.Unknown(0, 100, 1)),
            x -> new double[] {Math.max(0, x[0] - 40) / 10 - 1},
            1e-9);
    assertThat(solver.solve()[0]).isCloseTo(50, within(1e-6));
  }
}
