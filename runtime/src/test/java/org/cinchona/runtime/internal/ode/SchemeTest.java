package org.cinchona.runtime.internal.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Every scheme goes through the one driver. The stiff values are those of the Bari test set for
 * initial value problems.
 */
class SchemeTest {
  /** The schemes, at one relative error. */
  enum Choice {
    HIGH,
    MID,
    LOW,
    COARSE;

    Scheme of(int size, double floor, double error) {
      Tolerance tolerance = Tolerance.uniform(size, floor, error);
      return switch (this) {
        case HIGH -> Scheme.highOrder(size, floor, error, error);
        case MID -> Scheme.midOrder(tolerance);
        case LOW -> Scheme.lowOrder(tolerance);
        case COARSE -> Scheme.coarse(tolerance);
      };
    }
  }

  private static Integrator start(Equations equations, Scheme scheme, double until, double... y) {
    Integrator integrator =
        new Integrator(
            equations,
            new Integrator.Problem(y.length, y.length, y.length, until, until, false),
            scheme);
    integrator.start(0, y, until);
    return integrator;
  }

  private static double[] solve(
      DenseEquations.Slopes slopes, Scheme scheme, double until, double... y) {
    Integrator integrator = start(new DenseEquations(slopes), scheme, until, y);
    assertThat(integrator.advance(until)).isTrue();
    return integrator.values();
  }

  @ParameterizedTest
  @EnumSource(Choice.class)
  void theErrorFollowsTheTolerance(Choice choice) {
    for (double error :
        choice == Choice.COARSE ? new double[] {1e-3, 1e-4} : new double[] {1e-4, 1e-7, 1e-10}) {
      assertThat(solve((t, y) -> new double[] {y[1], -y[0]}, choice.of(2, 1, error), 10, 1, 0))
          .containsExactly(new double[] {Math.cos(10), -Math.sin(10)}, within(40 * error));
    }
  }

  @ParameterizedTest
  @EnumSource(Choice.class)
  void robertson(Choice choice) {
    double[] end =
        solve(
            (t, y) ->
                new double[] {
                  -0.04 * y[0] + 1e4 * y[1] * y[2],
                  0.04 * y[0] - 1e4 * y[1] * y[2] - 3e7 * y[1] * y[1],
                  3e7 * y[1] * y[1]
                },
            choice.of(3, 1e-8, 1e-8),
            1e11,
            1,
            0,
            0);
    assertThat(end[0]).isCloseTo(0.2083340149701255e-7, withinPercentage(0.01));
    assertThat(end[1]).isCloseTo(0.8333360770334713e-13, withinPercentage(0.01));
  }

  @ParameterizedTest
  @EnumSource(Choice.class)
  void vanDerPol(Choice choice) {
    assertThat(
            solve(
                (t, y) -> new double[] {y[1], ((1 - y[0] * y[0]) * y[1] - y[0]) / 1e-6},
                choice.of(2, 1, 1e-8),
                2,
                2,
                0))
        .containsExactly(new double[] {1.706167732170483, -0.8928097010247975}, within(2e-5));
  }

  @ParameterizedTest
  @EnumSource(Choice.class)
  void aValueComesBackFromFarBelowTheFloor(Choice choice) {
    assertThat(solve((t, y) -> new double[] {y[0] * (t - 10)}, choice.of(1, 0.01, 1e-8), 20, 1)[0])
        .isCloseTo(1, within(1e-3));
  }

  @ParameterizedTest
  @EnumSource(names = {"HIGH", "MID", "LOW"})
  void aRateThatFlipsAtAThresholdHoldsThere(Choice choice) {
    assertThat(
            solve((t, y) -> new double[] {(y[0] < 1 ? 2 : 0) - y[0]}, choice.of(1, 1, 1e-7), 3, 0)[
                0])
        .isCloseTo(1, within(1e-3));
  }

  @ParameterizedTest
  @EnumSource(Choice.class)
  void itStopsAtAPole(Choice choice) {
    Integrator integrator =
        start(
            new DenseEquations((t, y) -> new double[] {y[0] * y[0]}), choice.of(1, 1, 1e-7), 2, 1);
    assertThat(integrator.advance(2)).isFalse();
    assertThat(integrator.time()).isCloseTo(1, within(1e-5));
  }

  @ParameterizedTest
  @EnumSource(Choice.class)
  void aResetForgetsTheLastRun(Choice choice) {
    DenseEquations equations =
        new DenseEquations((t, y) -> new double[] {Math.cos(t) - 500 * y[0]});
    Integrator integrator = start(equations, choice.of(1, 1, 1e-6), 50, 1);
    integrator.advance(50);
    double first = integrator.values()[0];
    int work = equations.evaluations;
    integrator.reset();
    integrator.start(0, new double[] {1}, 50);
    integrator.advance(50);
    assertThat(integrator.values()).containsExactly(first);
    assertThat(equations.evaluations).isEqualTo(2 * work);
  }
}
