package org.cinchona.analysis.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.List;
import org.apache.commons.math3.distribution.ExponentialDistribution;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.testing.GoodnessOfFit;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** With 3 tests of fit, a false alarm has a chance of 1 in 3,300. */
class HistoriesTest {
  @ParameterizedTest
  @EnumSource(EngineKind.class)
  void individualsStayAsLongAsTheirRatesSay(EngineKind engine) {
    NetworkBuilder net = new NetworkBuilder();
    Value recovered = net.count("recovered", 0);
    net.leave(net.count("ill", 1e5), 0.25, gain(recovered));
    List<ResultRows.History> rows = Histories.run(List.of(net.until(100, engine)), "", 3000).rows();
    assertThat(rows.stream().filter(row -> row.state().equals("ill")))
        .hasSize(3000)
        .allMatch(row -> row.time() == 0);
    GoodnessOfFit.assertFits(
        new ExponentialDistribution(4),
        rows.stream()
            .filter(row -> row.state().equals("recovered"))
            .mapToDouble(ResultRows.History::time)
            .toArray());
  }

  @Test
  void aPopulationThatIsNotThereIsRefusedWithThoseThatAre() {
    NetworkBuilder net = new NetworkBuilder();
    net.leave(net.count("ill", 5), 1);
    assertThatThrownBy(() -> Histories.run(List.of(net.until(1, EngineKind.LEAP)), "Cattle", 1))
        .isInstanceOf(BadRequest.class)
        .hasMessageContaining("the populations are People");
  }
}
