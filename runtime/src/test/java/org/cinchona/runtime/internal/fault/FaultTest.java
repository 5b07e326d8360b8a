package org.cinchona.runtime.internal.fault;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Arrays;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Test;

class FaultTest {
  @Test
  void aFaultOfARunKeepsItsPlaceAndItsCode() {
    NetworkBuilder net = new NetworkBuilder();
    net.leave(net.count("pool", 1e5), net.one, net.formula(x -> 0.4 - 0.1 * x[0], net.time));
    for (EngineKind engine : EngineKind.values()) {
      assertThatThrownBy(() -> Table.of(net.until(9, engine)))
          .isInstanceOfSatisfying(
              RunFault.class,
              failure -> {
                assertThat(failure.fault().code().id()).isEqualTo("C601");
                assertThat(failure.fault().site().file()).isEqualTo("network");
                assertThat(failure.fault().cause()).contains("transition0");
                assertThat(failure.fault().fix()).isNotEmpty();
              });
    }
  }

  @Test
  void textIsMadeLast() {
    Fault fault =
        Fault.at(new Site("m.cin", 3, 7, "x = y"), Code.BAD_VALUE, "it is wrong", "mend it")
            .withNote("in run 2");
    assertThat(fault.asError())
        .isEqualTo(
            "m.cin:3:7: error["
                + Code.BAD_VALUE.id()
                + "]: it is wrong\n    3 | x = y\n  help: mend it\n  note: in run 2");
    assertThat(Fault.of("take care", "").asWarning()).isEqualTo("warning: take care\n");
  }

  @Test
  void codesAreDistinct() {
    assertThat(Arrays.stream(Code.values()).map(Code::id))
        .doesNotHaveDuplicates()
        .allMatch(id -> id.matches("[CW]\\d{3}"));
  }
}
