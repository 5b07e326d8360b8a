package org.cinchona.runtime.internal.balance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.junit.jupiter.api.Test;

class FastCyclesTest {
  private static List<FastCycles.Cycle> cycles(double speed) {
    NetworkBuilder net = new NetworkBuilder();
    List<Value> ring = List.of(net.count("a", 1e4), net.count("b", 0), net.count("c", 0));
    IntStream.range(0, 3)
        .forEach(i -> net.leave(ring.get(i), speed * (1 << i), gain(ring.get((i + 1) % 3))));
    net.leave(ring.get(2), 0.1);
    return FastCycles.of(JumpProcess.of(new Setup(net.until(10, EngineKind.LEAP)).network(), 10));
  }

  @Test
  void aFastRingIsSharedByItsStays() {
    assertThat(cycles(1e4))
        .singleElement()
        .satisfies(
            cycle ->
                assertThat(cycle.shares())
                    .containsExactly(new double[] {4.0 / 7, 2.0 / 7, 1.0 / 7}, within(1e-12)));
  }

  @Test
  void aRingThatIsNotMuchFasterThanItsExitIsLeftAlone() {
    assertThat(cycles(1)).isEmpty();
  }
}
