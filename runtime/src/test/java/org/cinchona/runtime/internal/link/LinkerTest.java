package org.cinchona.runtime.internal.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** A block with its members' data, against closed forms. */
class LinkerTest {
  private static final double[] RATES = {1, 2, 3, 4, 5, 6};

  /** Each pool drains at its own rate, and is fed by the one some places on. */
  private static Request pools(int places) {
    NetworkBuilder net = NetworkBuilder.ofDistricts(RATES.length);
    Value pool = net.amount("pool", 1);
    net.leave(pool, net.column(RATES), net.one);
    net.arrive(net.parameter("feed", 1), net.further(pool, places), gain(pool));
    net.output("all", net.total(pool));
    return net.until(1, EngineKind.ODE);
  }

  @Test
  void aNeighbourPastTheEndIsNothing() {
    Table rows = Table.of(pools(5));
    assertThat(rows.last("pool.d6")).isCloseTo(Math.exp(-6), within(1e-9));
    assertThat(rows.last("pool.d1"))
        .isCloseTo(Math.exp(-1) + (Math.exp(-1) - Math.exp(-6)) / 5, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"1, 1", "2, 2", "3, 3", "5, 5", "6, 6"})
  void theGroupsFollowFromTheOffsetAndGiveWhatTheWholeGives(int places, int groups) {
    Request request = pools(places);
    assertThat(new Setup(request).parts().all()).hasSize(groups);
    Table apart = Table.of(request);
    Table whole = Table.of(request.whole());
    assertThat(apart.header()).isEqualTo(whole.header());
    assertThat(apart.last("all"))
        .isCloseTo(whole.last("all"), within(1e-9))
        .isCloseTo(
            IntStream.rangeClosed(1, RATES.length).mapToDouble(d -> apart.last("pool.d" + d)).sum(),
            within(1e-12));
  }

  @Test
  void oneMemberHasTheBlocksOwnSlots() {
    Request request = pools(6);
    Slots block = Objects.requireNonNull(request.loaded.placement).block.tables.slots();
    Slots own = new Setup(request).parts().all().get(3).model().slots();
    assertThat(own.size()).isEqualTo(block.size());
    assertThat(own.firstComputed()).isEqualTo(block.firstComputed());
    assertThat(own.literals()).contains(4).doesNotContain(5);
  }

  @Test
  void aSettingReachesItsOwnMemberAlone() {
    Request request = pools(5);
    int first =
        request.model.tables().parameterIds().indexOf(new IndexedName("feed", List.of("d1")));
    assertThat(Table.of(request.withSettings(Map.of(first, 0.0))).last("pool.d1"))
        .isCloseTo(Math.exp(-1), within(1e-9));
    assertThat(Table.of(request.withSettings(Map.of(first + 1, 0.0))).last("pool.d1"))
        .isGreaterThan(0.4);
  }

  @Test
  void theShellHasNoRulesAndIsNotRunItself() {
    Request request = pools(1);
    assertThat(request.model.transitions().size()).isZero();
    assertThat(request.whole().model.transitions().size()).isEqualTo(2 * RATES.length);
    assertThatThrownBy(() -> new Setup(request).network())
        .isInstanceOf(IllegalStateException.class);
  }

  /** The mean of 1,200 binomial counts misses by five standard errors once in 1.7 million. */
  @ParameterizedTest
  @EnumSource(names = {"LEAP", "EXACT"})
  void manyDistrictsHaveTheirOwnStreamsOnAnyThreads(EngineKind engine) {
    NetworkBuilder net = NetworkBuilder.ofDistricts(1200);
    Value alive = net.count("alive", 20);
    net.leave(alive, Math.log(2));
    net.output("all", net.total(alive));
    Request request = net.until(1, engine);
    Table alone = Table.of(request);
    assertThat(alone.last("all")).isCloseTo(12_000, within(5 * Math.sqrt(1200 * 5.0)));
    assertThat(Table.of(request.withThreads(3)).rows()).containsExactlyElementsOf(alone.rows());
    assertThat(
            IntStream.rangeClosed(1, 40)
                .mapToDouble(d -> alone.last("alive.d" + d))
                .distinct()
                .count())
        .isGreaterThan(4);
  }

  @Test
  void aMemberThatFailsIsNamedAndStopsTheOthersOnlyIfAsked() {
    NetworkBuilder net = NetworkBuilder.ofDistricts(3);
    Value pool = net.amount("pool", 1);
    net.leave(pool, net.column(1, -1, 1), net.one);
    net.output("all", net.total(pool));
    Request request = net.until(1, EngineKind.ODE);
    assertThatThrownBy(() -> Table.of(request)).hasMessageContaining("in district d2");
    List<Fault> failures = new ArrayList<>();
    Table rows = Table.of(request.withFailures(failures::add));
    assertThat(failures)
        .singleElement()
        .satisfies(fault -> assertThat(fault.notes()).contains("in district d2"));
    assertThat(rows.last("pool.d3")).isCloseTo(Math.exp(-1), within(1e-9));
    assertThat(rows.last("all")).isNaN();
  }
}
