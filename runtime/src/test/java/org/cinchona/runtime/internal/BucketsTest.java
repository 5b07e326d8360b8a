package org.cinchona.runtime.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BucketsTest {
  @Test
  void itemsKeepTheirOrderWithinAKey() {
    assertThat(Buckets.of(4, new int[] {7, 3, 4, 9, 0}, item -> item % 3))
        .isDeepEqualTo(new int[][] {{3, 9, 0}, {7, 4}, {}, {}});
  }

  @Test
  void listsAreInverted() {
    int[][] listed = {{1, 2}, {}, {0, 2}};
    assertThat(Buckets.invert(3, 3, item -> listed[item]))
        .isDeepEqualTo(new int[][] {{2}, {0}, {0, 2}});
  }

  @Test
  void equalWeightsKeepTheirOrder() {
    assertThat(Buckets.heaviestFirst(new int[] {0, 1, 2, 3, 4}, item -> item % 2))
        .containsExactly(1, 3, 0, 2, 4);
  }
}
