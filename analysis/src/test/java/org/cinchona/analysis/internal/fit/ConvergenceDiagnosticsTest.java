package org.cinchona.analysis.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.random.RandomStream;
import org.junit.jupiter.api.Test;

class ConvergenceDiagnosticsTest {

  @Test
  void mixingMeetsAnAutoregressionAndSeesChainsApart() {
    RandomStream draws = new RandomStream(1, 1);
    double[] series =
        DoubleStream.iterate(0, last -> 0.8 * last + 0.6 * draws.normal()).limit(40_000).toArray();
    assertThat(ConvergenceDiagnostics.of(series, 4).effective())
        .isCloseTo(40_000 / 9.0, withinPercentage(20));
    assertThat(ConvergenceDiagnostics.of(series, 4).rhat()).isLessThan(1.01);
    assertThat(
            ConvergenceDiagnostics.of(
                    IntStream.range(0, series.length)
                        .mapToDouble(i -> series[i] + (i < 10_000 ? 1 : 0))
                        .toArray(),
                    4)
                .rhat())
        .isGreaterThan(1.05);
  }
}
