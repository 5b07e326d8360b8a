package org.cinchona.runtime.internal.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IndexedNameTest {
  private static final List<IndexedName> NAMES =
      List.of(
          IndexedName.of("cost"),
          new IndexedName("cost", List.of("nets", "north")),
          new IndexedName("cases", List.of("north", "pf")),
          new IndexedName("cases", List.of("north", "pv")),
          new IndexedName("cases", List.of("north_east", "pv")),
          new IndexedName("rain", List.of("St.Louis")));

  @ParameterizedTest
  @CsvSource({
    "cost, [0]",
    "cost.nets, [1]",
    "cases, '[2, 3, 4]'",
    "cases.north, '[2, 3]'",
    "cases.north.pv, [3]",
    "cases.pv, []",
    "case, []",
    "rain.St.Louis, [5]",
    "rain.St, []",
    "'', []"
  })
  void aTextFindsItsOwnNameOrElseThoseUnderIt(String written, String places) {
    assertThat(Arrays.toString(IndexedName.find(NAMES, written))).isEqualTo(places);
  }

  @Test
  void tablesKeepNamesAndNumbersWhenTheyArePacked() {
    NetworkBuilder net = new NetworkBuilder();
    Value pool = net.count("pool \0 é", Double.MIN_VALUE);
    net.leave(
        pool,
        net.parameter("rate", -0.0, Distribution.NORMAL, 0, Double.POSITIVE_INFINITY),
        net.schedule(1, 2, 3));
    net.observe(pool, 1, 4, 5);
    NAMES.forEach(name -> net.output(name, OutputKind.OTHER, pool));
    ModelTables tables = net.kernel().tables();
    assertThat(
            TableCodec.decode(ModelTables.class, TableCodec.encode(tables).toArray(String[]::new)))
        .usingRecursiveComparison()
        .isEqualTo(tables);
  }
}
