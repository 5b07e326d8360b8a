package org.cinchona.analysis.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class ResolutionTest {
  @Test
  void aSolversErrorIsNoDifference() {
    Resolution usual = Resolution.of(null);
    assertThat(usual.difference(100 + 1e-10, 100)).isZero();
    assertThat(usual.difference(0.1 + 0.2 - 0.3, 0)).isZero();
    assertThat(usual.difference(3e-12, 1e-12)).isCloseTo(2e-12, within(1e-24));
    assertThat(usual.difference(100.01, 100)).isPositive();
    assertThat(Resolution.of(1e-3).difference(100.01, 100)).isZero();
  }

  @Test
  void valuesThatDoNotDifferAreTied() {
    assertThat(Resolution.of(null).tied(new double[] {2 + 1e-9, 1, Double.NaN, 2}))
        .containsExactly(2, 1, Double.NaN, 2);
  }
}
