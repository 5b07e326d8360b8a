package org.cinchona.analysis.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.Priors;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.testing.GoodnessOfFit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * With 4 tests of fit on draws that are as good as independent, a false alarm has a chance of about
 * 1 in 2,500.
 */
class NoUTurnTest {
  private static double[][] sample(double step, int count, int depth, boolean warming) {
    Request request = NormalMeans.request(0);
    LogPosterior target =
        Gradients.prepare(
            request.loaded,
            new LogPosterior(
                request.specification(),
                31,
                new Priors(request, List.of()).joint,
                0,
                Double.POSITIVE_INFINITY,
                new double[0]));
    Tuning plain = new Tuning(Coordinates.standard(2), new double[][] {{1, 0}, {0, 1}}, step, 0);
    return new NoUTurn(
            new LikelihoodEvaluations(request.loaded, target, 0, 0), plain, new double[2])
        .sample(count, depth, warming);
  }

  private static double mean(double[][] rows, int field) {
    return Arrays.stream(rows, rows.length / 2, rows.length)
        .mapToDouble(row -> row[2 + field])
        .average()
        .orElseThrow();
  }

  /**
   * The longer step is near the limit of stability across the ridge, so the weights of a
   * trajectory's points differ much.
   */
  @ParameterizedTest
  @ValueSource(doubles = {0.1, 0.28})
  void itsDrawsHaveThePosterior(double step) {
    double[][] rows = sample(step, 20_000, 10, false);
    IntFunction<double[]> thinned =
        column ->
            IntStream.range(1, rows.length / 10).mapToDouble(i -> rows[10 * i][column]).toArray();
    GoodnessOfFit.assertFits(NormalMeans.A, thinned.apply(0));
    GoodnessOfFit.assertFits(NormalMeans.B, thinned.apply(1));
    assertThat(mean(rows, NoUTurn.DIVERGED) + mean(rows, NoUTurn.CUT_SHORT)).isZero();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.01, 5})
  void itFindsAStepThatIsMostlyAccepted(double first) {
    assertThat(mean(sample(first, 600, 10, true), NoUTurn.ACCEPTANCE)).isBetween(0.8, 0.97);
  }

  @Test
  void anUnstableStepDivergesAndATinyOneIsCutShort() {
    assertThat(mean(sample(30, 50, 10, false), NoUTurn.DIVERGED)).isGreaterThan(0.9);
    assertThat(mean(sample(1e-4, 50, 3, false), NoUTurn.CUT_SHORT)).isEqualTo(1);
  }
}
