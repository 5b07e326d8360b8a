package org.cinchona.analysis.internal.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.cinchona.runtime.internal.random.RandomStream;

class WeightsTest {

  @Property(seed = "1", tries = 200)
  void resamplingGivesEachItsShareToWithinOne(@ForAll long seed) {
    RandomStream draws = new RandomStream(seed, 1);
    double[] logs =
        IntStream.range(0, 12)
            .mapToDouble(
                i ->
                    i > 0 && draws.uniform() < 0.3
                        ? Double.NEGATIVE_INFINITY
                        : 3 * draws.normal() - 900)
            .toArray();
    int[] chosen = Weights.resample(logs, 50, draws.uniform());
    IntStream.range(0, logs.length)
        .forEach(
            i ->
                assertThat((double) Arrays.stream(chosen).filter(place -> place == i).count())
                    .isCloseTo(
                        50 * Math.exp(logs[i] - Weights.logSum(logs)),
                        within(logs[i] == Double.NEGATIVE_INFINITY ? 0 : 1.0)));
  }
}
