package org.cinchona.runtime.internal.testing;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.BlockTables;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.MemberTables;
import org.cinchona.runtime.internal.model.Subscript;

/**
 * What makes a {@link NetworkBuilder}'s model the block of some districts, named d1, d2 and so on.
 */
final class Districts {
  static final String MARK = "<district>";

  final Map<NetworkBuilder.Value, double[]> columns = new LinkedHashMap<>();
  final Set<NetworkBuilder.Value> totals = new HashSet<>();
  final Map<NetworkBuilder.Value, Integer> offsets = new HashMap<>();

  private final int count;
  private final NetworkBuilder.Value zero;

  Districts(int count, NetworkBuilder.Value zero) {
    this.count = count;
    this.zero = zero;
  }

  boolean crosses(NetworkBuilder.Value value) {
    return totals.contains(value) || offsets.containsKey(value);
  }

  /** {@code slots} are all values in their order, and {@code shown} those of the outputs. */
  BlockTables block(
      List<NetworkBuilder.Value> slots,
      List<NetworkBuilder.Value> shown,
      int starts,
      Predicate<NetworkBuilder.Value> isOwn,
      int one) {
    Function<List<NetworkBuilder.Value>, int[]> homes =
        some -> some.stream().mapToInt(value -> isOwn.test(value) ? 1 : 0).toArray();
    return new BlockTables(
        "district",
        List.of(Home.NATIONAL, new Home(0, Home.NONE)),
        homes.apply(slots),
        homes.apply(shown),
        new int[0],
        new int[0],
        List.of(),
        slots.indexOf(zero),
        one,
        columns.keySet().stream().mapToInt(slots::indexOf).toArray(),
        slots.stream()
            .filter(this::crosses)
            .map(
                value ->
                    totals.contains(value)
                        ? new BlockTables.Crossing(
                            slots.indexOf(value), List.of(), 0, 0, -1, false, new int[0])
                        : new BlockTables.Crossing(
                            slots.indexOf(value),
                            List.of(new Subscript(0, 0, offsets.get(value), "", 0)),
                            -1,
                            Home.NONE,
                            -1,
                            true,
                            new int[0]))
            .toList(),
        IntStream.range(0, starts).map(start -> -1).toArray());
  }

  MemberTables members() {
    List<String> names = IntStream.rangeClosed(1, count).mapToObj(number -> "d" + number).toList();
    return new MemberTables(
        names, names, new int[count], columns.values().toArray(double[][]::new), List.of());
  }
}
