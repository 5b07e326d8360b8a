package org.cinchona.runtime.internal.exact;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.JumpTable;
import org.jspecify.annotations.Nullable;

/** The dependency graph: what must be computed again after each jump. */
final class DependencyGraph {
  /**
   * The consequences of one jump.
   *
   * @param sums pairs of a counting slot and its change
   * @param steady the formulas to compute again that hold still between events
   * @param varying the formulas to compute again that move between events
   * @param inputs the slots that those read and that hold still
   * @param drivers the numbers of the drivers that change
   * @param gates the totals whose reactants change
   */
  record Ripple(int[] sums, int[] steady, int[] varying, int[] inputs, int[] drivers, int[] gates) {
    boolean isEmpty() {
      return sums.length + steady.length + varying.length + drivers.length + gates.length == 0;
    }
  }

  private final Slots slots;
  private final JumpTable jumpTable;
  private final BitSet varying;
  private final int[] driverOfSlot;
  private final int[][] readers;
  private final int[][] gatesByVariable;
  private final @Nullable Ripple[] known;

  DependencyGraph(JumpProcess process, BitSet needed, BitSet varying, int[] driverOfSlot) {
    this.slots = process.slots();
    this.jumpTable = process.jumpTable();
    this.varying = varying;
    this.driverOfSlot = driverOfSlot;
    readers =
        Buckets.invert(
            slots.size(),
            slots.size(),
            slot -> needed.get(slot) ? slots.inputsOf(slot) : new int[0]);
    gatesByVariable =
        Buckets.invert(
            slots.active(), jumpTable.totals(), jump -> Buckets.firsts(jumpTable.needs()[jump]));
    known = new Ripple[jumpTable.jumpCount()];
  }

  /** Traces a jump when it first fires; in a large model most never do. */
  Ripple of(int jump) {
    Ripple ripple = known[jump];
    if (ripple == null) {
      ripple = trace(jumpTable.changes()[jump]);
      known[jump] = ripple;
    }
    return ripple;
  }

  private Ripple trace(int[] changes) {
    TreeMap<Integer, Integer> pending = new TreeMap<>();
    for (int i = 0; i < changes.length; i += 2) {
      pending.put(changes[i], changes[i + 1]);
    }
    IntStream.Builder sums = IntStream.builder();
    IntStream.Builder steady = IntStream.builder();
    IntStream.Builder moving = IntStream.builder();
    IntStream.Builder drivers = IntStream.builder();
    while (!pending.isEmpty()) {
      Map.Entry<Integer, Integer> next = pending.pollFirstEntry();
      int slot = next.getKey();
      boolean counts = slots.is(Slots.COUNT, slot);
      if (counts && next.getValue() == 0) {
        continue;
      }
      if (varying.get(slot)) {
        moving.add(slot);
      } else if (counts) {
        sums.add(slot).add(next.getValue());
      } else if (slot >= slots.active()) {
        steady.add(slot);
      }
      if (driverOfSlot[slot] >= 0) {
        drivers.add(driverOfSlot[slot]);
      }
      for (int reader : readers[slot]) {
        pending.merge(reader, next.getValue(), Integer::sum);
      }
    }
    int[] moved = moving.build().toArray();
    return new Ripple(
        sums.build().toArray(),
        steady.build().toArray(),
        moved,
        Arrays.stream(moved)
            .flatMap(slot -> Arrays.stream(slots.inputsOf(slot)))
            .filter(slot -> !varying.get(slot))
            .distinct()
            .toArray(),
        drivers.build().toArray(),
        Arrays.stream(Buckets.firsts(changes))
            .flatMap(variable -> Arrays.stream(gatesByVariable[variable]))
            .distinct()
            .toArray());
  }
}
