package org.cinchona.runtime.internal.model;

import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Slots to compute, arranged so that formulas of one shape run in one generated loop. */
public final class Program {
  private final LinkedModel model;
  private final int[] kinds;
  private final int[][] rows;

  /** {@code slots} are in a valid order. */
  public Program(LinkedModel model, int[] slots) {
    this.model = model;
    Slots layout = model.slots();
    // Slots of one depth read none of each other, so their order is free.
    int[] depth = new int[layout.size()];
    Map<Long, IntStream.Builder> batches = new TreeMap<>();
    for (int slot : slots) {
      for (int input : layout.inputsOf(slot)) {
        depth[slot] = Math.max(depth[slot], depth[input]);
      }
      int kind = layout.kinds()[slot - layout.firstComputed()];
      IntStream.Builder batch =
          batches.computeIfAbsent((long) ++depth[slot] << 32 | kind, key -> IntStream.builder());
      batch.add(slot);
      if (kind >= Slots.FIRST_SHAPE) {
        Arrays.stream(layout.inputsOf(slot)).forEach(batch);
      }
    }
    kinds = batches.keySet().stream().mapToInt(Long::intValue).toArray();
    rows = batches.values().stream().map(batch -> batch.build().toArray()).toArray(int[][]::new);
  }

  public void run(double[] v) {
    for (int batch = 0; batch < kinds.length; batch++) {
      if (kinds[batch] >= Slots.FIRST_SHAPE) {
        model.kernel().loop(rows[batch], v, kinds[batch] - Slots.FIRST_SHAPE);
      } else {
        model.evaluate(rows[batch], v);
      }
    }
  }
}
