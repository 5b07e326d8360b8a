package org.cinchona.runtime.internal.parts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.junit.jupiter.api.Test;

class PartsTest {
  /** Makes four districts, of which the first two read each other at some rate. */
  private static Request districts(double mixing) {
    NetworkBuilder net = new NetworkBuilder();
    List<Value> pools = IntStream.range(0, 4).mapToObj(i -> net.amount("pool" + i, 1)).toList();
    IntStream.range(0, 4).forEach(i -> net.leave(pools.get(i), i + 1.0));
    net.arrive(net.parameter("mixing", mixing), pools.get(0), gain(pools.get(1)));
    net.output("all", net.formula(x -> Arrays.stream(x).sum(), pools.toArray(Value[]::new)));
    return net.until(1, EngineKind.ODE);
  }

  @Test
  void aRateJoinsTwoDistrictsAndAnOutputDoesNot() {
    assertThat(Parts.of(districts(0).model, 1).all()).hasSize(3);
  }

  @Test
  void aRateThatIsFixedAtZeroJoinsNoneUnlessItMayChange() {
    Setup setup = new Setup(districts(0));
    assertThat(Parts.at(setup.model(), setup.values(), new BitSet()).all()).hasSize(4);
    assertThat(Parts.at(setup.model(), setup.values(), BitSet.valueOf(new long[] {1})).all())
        .hasSize(3);
  }
}
