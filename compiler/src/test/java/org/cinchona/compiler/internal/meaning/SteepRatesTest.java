package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.statistics.Sample;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Both stochastic engines meet the master equation where a count reaches a steep rate by chance. A
 * mean may miss by 1% and 4 standard errors, so a false alarm has a chance of under 1 in 1,000 in
 * all.
 */
class SteepRatesTest {
  private static final int MOST = 700;

  @TempDir Path folder;

  /** A ward of mean 400, whose admissions and whose reported formula are functions of its count. */
  record Ward(
      String admitted, DoubleUnaryOperator admission, String reported, DoubleUnaryOperator report) {
    @Override
    public String toString() {
      return admitted + "; " + reported;
    }

    /**
     * Returns the mean of the reported formula's integral, by small steps of the master equation.
     */
    double expected(double days) {
      double[] chances = new double[MOST + 1];
      chances[400] = 1;
      double step = 0.001;
      double total = 0;
      for (int i = 0; i < days / step; i++) {
        double[] next = chances.clone();
        for (int count = 1; count < MOST; count++) {
          double up = step * chances[count] * 80 * admission.applyAsDouble(count);
          double down = step * chances[count] * count / 5;
          next[count] -= up + down;
          next[count + 1] += up;
          next[count - 1] += down;
          total += step * chances[count] * report.applyAsDouble(count);
        }
        chances = next;
      }
      return total;
    }
  }

  static Stream<Ward> wards() {
    return Stream.of(
        new Ward("H < 425", h -> h < 425 ? 1 : 0, "H >= 425", h -> h >= 425 ? 1 : 0),
        new Ward("H != 410", h -> h != 410 ? 1 : 0, "H > 405", h -> h > 405 ? 1 : 0),
        new Ward("1", h -> 1, "max(0, H - 430)", h -> Math.max(0, h - 430)),
        new Ward(
            "1", h -> 1, "1 / (1 + exp((440 - H) / 4))", h -> 1 / (1 + Math.exp((440 - h) / 4))),
        new Ward("1", h -> 1, "(H / 400)^30", h -> Math.pow(h / 400, 30)),
        new Ward("1", h -> 1, "(H - 400)^2 / 400", h -> (h - 400) * (h - 400) / 400));
  }

  @ParameterizedTest
  @MethodSource("wards")
  void theMeansAreThoseOfTheMasterEquation(Ward ward) {
    double expected = ward.expected(20);
    for (String use :
        List.of(
            "reaction r: nothing -> X flux 5 * (%s) / day output y = X / 5",
            "output y = integral(%s) / day", "cost y = (%s) / day per One")) {
      for (String engine : List.of("leap", "exact")) {
        Sample sample =
            new Workspace(folder)
                .run(
                    """
                    compartment H = 400
                    compartment X = 0
                    compartment One = 1
                    reaction admitted: nothing -> H flux (%s) * 80 / day
                    reaction discharged: H -> nothing at 1 / 5 days
                    """
                            .formatted(ward.admitted())
                        + use.formatted(ward.reported()),
                    "--until 20 --every 20 --runs 500 --engine " + engine)
                .table()
                .end()
                .sample(use.startsWith("cost") ? "cost" : "y");

        assertThat(sample.mean())
            .as(engine + ", " + use)
            .isCloseTo(expected, within(0.01 * expected + 4 * sample.standardError()));
      }
    }
  }
}
