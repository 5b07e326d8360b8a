package org.cinchona.runtime.internal.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StepControllerTest {
  private final StepController controller = StepController.ONE_STEP;

  @ParameterizedTest
  @ValueSource(ints = {3, 4, 5, 8})
  void thePlannedStepWouldJustMeetTheTolerance(int order) {
    assertThat(0.02 * Math.pow(controller.growth(0.02, order), order))
        .isCloseTo(Math.pow(controller.safety(), order), within(1e-12));
  }

  @ParameterizedTest
  @ValueSource(doubles = {1.0001, 50, 1e300, Double.POSITIVE_INFINITY, Double.NaN})
  void aFailureShortensTheStepButNotToNothing(double error) {
    assertThat(controller.next(1, 1, controller.growth(error, 5), false)).isBetween(0.2, 0.9);
  }

  @Test
  void aStepThatAStopCutShortDoesNotShortenThePlan() {
    assertThat(controller.next(10, 0.1, controller.growth(1e-9, 5), true)).isEqualTo(10);
  }

  @Test
  void aLimitThatDividesAStretchIsNotUndercutByRounding() {
    assertThat(StepController.pieces(0.1 + 0.2, 1, 0.1)).isEqualTo(3);
    assertThat(StepController.pieces(1, Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY))
        .isEqualTo(1);
  }
}
