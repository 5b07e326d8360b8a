package org.cinchona.runtime.internal.leap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.cinchona.runtime.internal.engine.RunState;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.testing.GoodnessOfFit;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * One long leap of independent individuals has their true distribution. With 7 tests of fit, a
 * false alarm has a chance of 1 in 1,400.
 */
class ChainBinomialTest {
  private static final int LEAPS = 20_000;

  private final NetworkBuilder net = new NetworkBuilder();

  /** Returns the slots after each of many leaps from the start. */
  private List<double[]> leaps(double length) {
    Setup setup = new Setup(net.until(length, EngineKind.LEAP));
    JumpProcess process = JumpProcess.of(setup.network(), length);
    RunState state = new RunState(process, null);
    System.arraycopy(setup.values(), 0, state.v, 0, setup.values().length);
    state.start(new RandomStream(31, 1));
    state.refresh();
    LeapPredictor predictor =
        new LeapPredictor(process, state, setup.network().weights(), length / 20);
    ChainBinomial walk =
        new ChainBinomial(process, state, predictor, new boolean[process.jumpTable().jumpCount()]);
    double[] start = state.v.clone();
    assertThat(predictor.solve(start, length)).isTrue();
    return Stream.generate(
            () -> {
              System.arraycopy(start, 0, state.v, 0, start.length);
              walk.draw(length);
              return state.v.clone();
            })
        .limit(LEAPS)
        .toList();
  }

  private double[] of(List<double[]> leaps, Value variable) {
    int slot = net.slot(variable);
    return leaps.stream().mapToDouble(v -> v[slot]).toArray();
  }

  @Test
  void competingExitsAreMultinomial() {
    Value start = net.count("start", 60);
    Value left = net.count("left", 0);
    Value right = net.count("right", 0);
    net.leave(start, 0.3, gain(left));
    net.leave(start, 0.1, gain(right));
    List<double[]> leaps = leaps(2);
    GoodnessOfFit.assertFits(new BinomialDistribution(60, Math.exp(-0.8)), of(leaps, start));
    GoodnessOfFit.assertFits(
        new BinomialDistribution(60, -0.25 * Math.expm1(-0.8)), of(leaps, right));
  }

  @Test
  void anIndividualCanPassSeveralStates() {
    Value first = net.count("first", 200);
    Value second = net.count("second", 0);
    Value last = net.count("last", 0);
    net.leave(first, 1, gain(second));
    net.leave(second, 2, gain(last));
    List<double[]> leaps = leaps(1);
    GoodnessOfFit.assertFits(
        new BinomialDistribution(200, Math.exp(-1) - Math.exp(-2)), of(leaps, second));
    GoodnessOfFit.assertFits(
        new BinomialDistribution(200, Math.pow(Math.expm1(-1), 2)), of(leaps, last));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 3, 200})
  void arrivalsWhoMayLeaveAgainArePoisson(double rate) {
    Value queue = net.count("queue", 0);
    net.arrive(net.number(30 * rate), net.one, gain(queue));
    net.leave(queue, rate);
    GoodnessOfFit.assertFits(new PoissonDistribution(-30 * Math.expm1(-rate)), of(leaps(1), queue));
  }

  @Test
  void aRingKeepsItsPeopleWholeAndItsMeans() {
    List<Value> ring = List.of(net.count("a", 9), net.count("b", 0), net.count("c", 0));
    IntStream.range(0, 3).forEach(i -> net.leave(ring.get(i), 1, gain(ring.get((i + 1) % 3))));
    List<double[]> leaps = leaps(2);
    assertThat(leaps)
        .allMatch(
            v ->
                v[0] + v[1] + v[2] == 9
                    && Arrays.stream(v, 0, 3).allMatch(count -> count >= 0 && count % 1 == 0));
    Sample back = new Sample(of(leaps, ring.get(0)));
    assertThat(back.mean())
        .isCloseTo(3 + 6 * Math.exp(-3) * Math.cos(Math.sqrt(3)), within(4 * back.standardError()));
  }
}
