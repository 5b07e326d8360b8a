package org.cinchona.runtime.internal.field;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;

/**
 * The entries of the stoichiometry that some transitions touch, each with its channel and the row
 * of the slopes that it adds to.
 */
record Terms(int[] entries, int[] channels, int[] rows) {
  /** {@code variables} has the variable of each row. A variable may have no row, or several. */
  static Terms of(LinkedModel model, int[] transitions, int[] variables) {
    StoichiometryMatrix matrix = model.stoichiometry();
    BitSet touched = new BitSet();
    for (int transition : transitions) {
      int[] changes = model.transitions().changesOf(transition);
      for (int i = 0; i < changes.length; i += 2) {
        touched.set(matrix.entry(matrix.channelOf()[transition], changes[i]));
      }
    }
    int[][] rowsOf =
        Buckets.of(
            model.slots().variables(),
            IntStream.range(0, variables.length).toArray(),
            row -> variables[row]);
    IntStream.Builder entries = IntStream.builder();
    IntStream.Builder channels = IntStream.builder();
    IntStream.Builder rows = IntStream.builder();
    int channel = 0;
    for (int entry = touched.nextSetBit(0); entry >= 0; entry = touched.nextSetBit(entry + 1)) {
      while (matrix.firstEntry()[channel + 1] <= entry) {
        channel++;
      }
      for (int row : rowsOf[matrix.entryVariable()[entry]]) {
        entries.add(entry);
        channels.add(channel);
        rows.add(row);
      }
    }
    return new Terms(entries.build().toArray(), channels.build().toArray(), rows.build().toArray());
  }

  int size() {
    return entries.length;
  }

  /** Returns the terms of the rows from one up to another. */
  Terms within(int from, int to) {
    int[] kept =
        IntStream.range(0, size()).filter(term -> rows[term] >= from && rows[term] < to).toArray();
    return new Terms(
        Arrays.stream(kept).map(term -> entries[term]).toArray(),
        Arrays.stream(kept).map(term -> channels[term]).toArray(),
        Arrays.stream(kept).map(term -> rows[term]).toArray());
  }
}
