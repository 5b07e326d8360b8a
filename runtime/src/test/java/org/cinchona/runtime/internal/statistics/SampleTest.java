package org.cinchona.runtime.internal.statistics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.cinchona.runtime.internal.Numbers;
import org.junit.jupiter.api.Test;

class SampleTest {
  /** The values are R's. */
  @Test
  void itHasTheUsualStatistics() {
    Sample sample = new Sample(new double[] {9, 2, 4, 4, 5, 5, 7, 4});
    assertThat(
            new double[] {
              sample.mean(),
              sample.sd(),
              sample.quantile(0.1),
              sample.quantile(0.5),
              sample.quantile(1),
              sample.marginOfMean()
            })
        .containsExactly(new double[] {5, 2.138090, 3.4, 4.5, 9, 1.787488}, within(1e-6));
  }

  @Test
  void aSmallSpreadSurvivesALargeMean() {
    assertThat(new Sample(new double[] {1e15 + 1, 1e15 + 2, 1e15 + 3}).sd()).isEqualTo(1);
  }

  @Test
  void oneValueThatIsNoNumberSpoilsAll() {
    Sample sample = new Sample(new double[] {1, Double.NaN, 3});
    assertThat(DoubleStream.of(sample.mean(), sample.sd(), sample.quantile(0)))
        .allMatch(value -> value.isNaN());
  }

  @Property(tries = 500, seed = "31")
  void aNumberReadsBackExactly(@ForAll long bits) {
    double value = Double.longBitsToDouble(bits * 0x9E3779B97F4A7C15L);
    assertThat(Double.compare(Numbers.parse(Numbers.exact(value)) + 0.0, value + 0.0)).isZero();
  }
}
