package org.cinchona.runtime.internal.model;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class UnitTest {
  private static final Unit MASS = new Unit(0, 1, 0, 0);

  @Test
  void powersThatAddUpToAWholeOneAgreeWithIt() {
    Unit third = Unit.TIME.power(1.0 / 3);
    assertThat(third.times(third).times(third).times(Unit.RATE).agrees(Unit.NONE)).isTrue();
  }

  @Test
  void zeroFitsAnyUnitButIsNoneOfThem() {
    assertThat(Unit.ANY.times(Unit.RATE).agrees(MASS)).isTrue();
    assertThat(Unit.ANY.is(MASS)).isFalse();
    assertThat(Unit.ANY.orElse(MASS)).isEqualTo(MASS);
  }

  @Test
  void dimensionsNeverStandInForEachOther() {
    assertThat(MASS.agrees(Unit.TIME)).isFalse();
    assertThat(MASS.times(new Unit(0, 0, -1, 0)).write()).isEqualTo("litre^-1 * mg");
  }
}
