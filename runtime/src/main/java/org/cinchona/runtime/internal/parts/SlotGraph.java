package org.cinchona.runtime.internal.parts;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntFunction;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.network.Buckets;

/** What each slot depends on in any scenario, the times of switches and definitions included. */
final class SlotGraph {
  private final int[][] inputs;

  SlotGraph(LinkedModel model) {
    Slots slots = model.slots();
    ModelTables tables = model.tables();
    inputs = new int[slots.size()][];
    Arrays.setAll(inputs, slots::inputsOf);
    for (int i = 0; i < tables.switches().size(); i++) {
      inputs[slots.time() + 1 + i] = tables.switches().get(i).times();
      add(slots.time() + 1 + i, tables.switches().get(i).lag());
    }
    tables
        .delayTables()
        .delays()
        .forEach(delay -> inputs[delay.value()] = new int[] {delay.source(), delay.lag()});
    for (int i = 0; i < tables.definitions().length; i++) {
      add(slots.firstParameter() + i, tables.definitions()[i]);
    }
    for (ModelTables.Scenario scenario : tables.scenarios()) {
      for (int i = 0; i < scenario.parameters().length; i++) {
        add(slots.firstParameter() + scenario.parameters()[i], scenario.definitions()[i]);
      }
    }
  }

  private void add(int slot, int input) {
    if (input >= 0) {
      inputs[slot] = Arrays.copyOf(inputs[slot], inputs[slot].length + 1);
      inputs[slot][inputs[slot].length - 1] = input;
    }
  }

  int[] inputsOf(int slot) {
    return inputs[slot];
  }

  BitSet withInputs(BitSet roots) {
    return reach(roots, slot -> inputs[slot]);
  }

  BitSet withReaders(BitSet leaves) {
    int[][] readers = Buckets.invert(inputs.length, inputs.length, slot -> inputs[slot]);
    return reach(leaves, slot -> readers[slot]);
  }

  static BitSet reach(BitSet from, IntFunction<int[]> next) {
    BitSet seen = (BitSet) from.clone();
    int[] pending = from.stream().toArray();
    for (int size = pending.length; size > 0; ) {
      for (int other : next.apply(pending[--size])) {
        if (!seen.get(other)) {
          seen.set(other);
          pending = size < pending.length ? pending : Arrays.copyOf(pending, 2 * size + 1);
          pending[size++] = other;
        }
      }
    }
    return seen;
  }
}
