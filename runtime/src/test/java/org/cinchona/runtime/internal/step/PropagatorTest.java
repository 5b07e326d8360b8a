package org.cinchona.runtime.internal.step;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.EventTables;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PropagatorTest {
  /** A drug goes from the gut to the blood, from which it is cleared, and the gut is fed. */
  @ParameterizedTest
  @CsvSource({"0.001, 0.5", "3, 0.5", "1e7, 2"})
  void aStepOfAnyStiffnessIsExact(double uptake, double step) {
    double[] v = Arrays.copyOf(new double[] {-uptake, 0, 5, uptake, -0.1, 0}, 18);
    new Propagator(
            new EventTables.Linear(
                2,
                IntStream.range(0, 6).toArray(),
                IntStream.range(6, 12).toArray(),
                IntStream.range(12, 18).toArray()))
        .update(v, step);
    assertThat(v[6]).isCloseTo(Math.exp(-uptake * step / 2), within(1e-12));
    assertThat(v[14]).isCloseTo(-5 * Math.expm1(-uptake * step) / uptake, withinPercentage(1e-6));
    assertThat(v[15])
        .isCloseTo(
            uptake / (uptake - 0.1) * (Math.exp(-0.1 * step) - Math.exp(-uptake * step)),
            withinPercentage(1e-6));
  }
}
