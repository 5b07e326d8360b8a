package org.cinchona.runtime.internal.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.model.Functions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Measures each method on y' = y cos t - y^2 e^(-sin t) / 2, which is neither linear nor
 * autonomous.
 */
class TableauxTest {
  private static final Scheme ALL = Scheme.highOrder(1, 1, 1e-8, 1e-8);

  /** With these, Newton's method goes on to the last digits. */
  private static final double[] WEIGHTS = {1e11};

  static Stream<Arguments> methods() {
    return Stream.of(
        Arguments.of(Tableaux.DORMAND_PRINCE, 8, 7, 0.6),
        Arguments.of(Tableaux.TSITOURAS, 5, 3, 0.08),
        Arguments.of(Tableaux.THREE_EIGHTHS, 4, 3, 0.05),
        Arguments.of(Tableaux.KETCHESON, 4, 3, 0.05),
        Arguments.of(Tableaux.ESDIRK, 4, 3, 0.05));
  }

  private static double solution(double time) {
    return Math.exp(Math.sin(time)) / (1 + time / 2);
  }

  private static RungeKutta stepper(DenseEquations.Slopes slopes, double time, double y) {
    RungeKutta stepper =
        new RungeKutta(
            new DenseEquations(slopes), new Integrator.Problem(1, 1, 1, 0, 1, false), ALL);
    stepper.y[0] = y;
    stepper.start(time);
    return stepper;
  }

  private static RungeKutta afterAStep(Tableau method, double from, double h) {
    RungeKutta stepper =
        stepper(
            (t, y) -> new double[] {y[0] * Math.cos(t) - y[0] * y[0] * Math.exp(-Math.sin(t)) / 2},
            from,
            solution(from));
    assertThat(stepper.attempt(method, from, h, WEIGHTS)).isTrue();
    return stepper;
  }

  /**
   * Returns the power of the step that an error goes with. The largest over several starts has no
   * chance zero.
   */
  private static double power(double h, DoubleBinaryOperator errorFrom) {
    DoubleUnaryOperator worst =
        length ->
            IntStream.range(0, 12)
                .mapToDouble(i -> Math.abs(errorFrom.applyAsDouble(i / 2.0, length)))
                .max()
                .orElseThrow();
    return Functions.log2(worst.applyAsDouble(h) / worst.applyAsDouble(h / 2));
  }

  @ParameterizedTest
  @MethodSource("methods")
  void aStepHasItsOrder(Tableau method, int order, int interpolant, double h) {
    assertThat(
            power(
                h,
                (from, length) ->
                    afterAStep(method, from, length).next[0] - solution(from + length)))
        .isCloseTo(order + 1, within(0.45));
  }

  @ParameterizedTest
  @MethodSource("methods")
  void theInterpolantHasItsOrder(Tableau method, int order, int interpolant, double h) {
    assertThat(
            power(
                h,
                (from, length) -> {
                  RungeKutta stepper = afterAStep(method, from, length);
                  double[] between = new double[1];
                  stepper.accept();
                  stepper.interpolate(from + 0.4 * length, between);
                  return between[0] - solution(from + 0.4 * length);
                }))
        .isCloseTo(interpolant + 1, within(0.45));
  }

  @ParameterizedTest
  @MethodSource("methods")
  void theEstimateGrowsAsTheControllerTakesItTo(
      Tableau method, int order, int interpolant, double h) {
    assertThat(
            power(
                h / 3, (from, length) -> afterAStep(method, from, length).error(new double[] {1})))
        .isCloseTo(method.estimate.order(), within(0.6));
  }

  @ParameterizedTest
  @MethodSource("methods")
  void eachStageIsAtItsNode(Tableau method) {
    for (int stage = 1; stage < method.nodes.length; stage++) {
      int own = stage;
      assertThat(
              IntStream.range(0, stage).mapToDouble(earlier -> method.weight(own, earlier)).sum()
                  + method.diagonal)
          .as("stage " + stage)
          .isCloseTo(method.nodes[stage], within(1e-13));
    }
  }

  private static double decayed(Tableau method, double h) {
    RungeKutta stepper = stepper((t, y) -> new double[] {-y[0]}, 0, 1);
    assertThat(stepper.attempt(method, 0, h, new double[] {1e6})).isTrue();
    return Math.abs(stepper.next[0]);
  }

  @ParameterizedTest
  @MethodSource("methods")
  void aDecayIsStableAsFarAsTheMethodClaims(Tableau method) {
    if (method.isImplicit()) {
      assertThat(decayed(method, 1e6)).isLessThan(1e-4);
      return;
    }
    double reach = method.reach.stable();
    assertThat(IntStream.rangeClosed(1, 50).mapToDouble(i -> decayed(method, reach * i / 50)))
        .allMatch(size -> size <= 1);
    assertThat(decayed(method, 1.25 * reach)).isGreaterThan(1);
  }
}
