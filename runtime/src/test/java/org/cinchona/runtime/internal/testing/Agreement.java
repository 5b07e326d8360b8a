package org.cinchona.runtime.internal.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.cinchona.runtime.internal.statistics.Sample;

/**
 * The bounds that an engine must meet: means within 1% and standard deviations within 15%, each
 * plus four standard errors. For a right engine, one comparison fails by chance less than 1 time in
 * 15,000; seeds are fixed.
 */
public final class Agreement {
  private Agreement() {}

  /** Compares a sample with a known mean and standard deviation. */
  public static void assertMoments(String what, double[] values, double mean, double sd) {
    compare(what, values, mean, 0, sd, 0);
  }

  /** Compares two samples. */
  public static void assertAlike(String what, double[] values, double[] reference) {
    Sample judge = new Sample(reference.clone());
    compare(what, values, judge.mean(), judge.standardError(), judge.sd(), errorOfSd(reference));
  }

  private static void compare(
      String what, double[] values, double mean, double meanError, double sd, double sdError) {
    Sample sample = new Sample(values.clone());
    assertThat(sample.mean())
        .as("the mean of " + what)
        .isCloseTo(
            mean,
            within(
                0.01 * Math.abs(mean) + 4 * Math.hypot(meanError, sample.standardError()) + 1e-9));
    assertThat(sample.sd())
        .as("the spread of " + what)
        .isCloseTo(
            sd,
            within(
                0.15 * sd
                    + 4 * Math.hypot(sdError, errorOfSd(values))
                    + 1e-6 * Math.abs(mean)
                    + 1e-9));
  }

  private static double errorOfSd(double[] values) {
    Sample sample = new Sample(values.clone());
    return sample.sd() == 0
        ? 0
        : new Sample(
                    Arrays.stream(values)
                        .map(value -> Math.pow(value - sample.mean(), 2))
                        .toArray())
                .standardError()
            / (2 * sample.sd());
  }
}
