package org.cinchona.runtime.internal.start;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FailedTrialsTest {
  /** As a prevalence is 0 up to a threshold, beside which no rest is found. */
  @ParameterizedTest
  @ValueSource(doubles = {0.05, 0.1, 0.3})
  void aTargetIsFoundPastValuesThatFail(double target) {
    TargetSolver solver =
        new TargetSolver(
            List.of(new TargetSolver.Unknown(0.1, 100, 2)),
            values ->
                new double[] {
                  values[0] > 0.5 && values[0] < 1.02
                      ? Double.NaN
                      : Math.max(0, 1 - 1 / values[0]) / target - 1
                },
            1e-9);
    assertThat(solver.solve()[0]).isCloseTo(1 / (1 - target), within(1e-8));
  }
}
