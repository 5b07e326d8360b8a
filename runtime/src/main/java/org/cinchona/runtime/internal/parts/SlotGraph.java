package org.cinchona.runtime.internal.parts;

import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.network.Buckets;

/** What each slot depends on in any scenario, the times of switches and definitions included. */
final class SlotGraph {
  private final int[][] inputs;

  /** The fixed slots that are known to be 0. */
  private final BitSet zeros = new BitSet();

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

  /**
   * Drops what a value of 0 cuts off, such as a mixing between districts.
   *
   * @param free the parameters whose values may yet change, by number
   */
  void cutAtZeros(LinkedModel model, double[] fixed, BitSet free) {
    Slots slots = model.slots();
    BitSet open = new BitSet();
    free.stream().forEach(parameter -> open.set(slots.firstParameter() + parameter));
    model
        .tables()
        .startTables()
        .targets()
        .forEach(target -> open.set(slots.firstParameter() + target.parameter()));
    BitSet changing = withReaders(open);
    IntStream.range(slots.firstParameter(), slots.size())
        .filter(slot -> fixed[slot] == 0 && !changing.get(slot) && !model.isDynamic(slot))
        .forEach(zeros::set);
    int one =
        IntStream.range(slots.firstLiteral(), slots.firstComputed())
            .filter(slot -> fixed[slot] == 1)
            .findFirst()
            .orElse(-1);
    double[] v = fixed.clone();
    for (int slot = slots.firstComputed(); slot < slots.size() && one >= 0; slot++) {
      int[] read = slots.inputsOf(slot);
      int[] gates =
          Arrays.stream(read)
              .filter(
                  input ->
                      zeros.get(input)
                          && (input < slots.firstLiteral() || input >= slots.firstComputed()))
              .toArray();
      if (gates.length > 0
          && model.isDynamic(slot)
          && slots.kinds()[slot - slots.firstComputed()] >= Slots.FIRST_SHAPE) {
        int formula = slot;
        int[] moving =
            Arrays.stream(read)
                .filter(input -> model.isDynamic(input) || changing.get(input))
                .toArray();
        inputs[slot] =
            Arrays.stream(read)
                .map(
                    input ->
                        model.isDynamic(input) && isCutOff(model, formula, input, moving, gates, v)
                            ? one
                            : input)
                .toArray();
      }
    }
  }

  /**
   * A formula is tried at values of every size. The input must show without the zeros, and never
   * with them.
   */
  private static boolean isCutOff(
      LinkedModel model, int slot, int input, int[] moving, int[] gates, double[] v) {
    boolean with = shows(model, slot, input, moving, v);
    Arrays.stream(gates).forEach(gate -> v[gate] = 0.37);
    boolean without = shows(model, slot, input, moving, v);
    Arrays.stream(gates).forEach(gate -> v[gate] = 0);
    return without && !with;
  }

  private static boolean shows(LinkedModel model, int slot, int input, int[] moving, double[] v) {
    SplittableRandom random = new SplittableRandom(1);
    for (int trial = 0; trial < 48; trial++) {
      double decades = trial % 4 * 5;
      DoubleSupplier any =
          () -> random.nextDouble() * Math.pow(10, decades * (2 * random.nextDouble() - 1));
      Arrays.stream(moving).forEach(each -> v[each] = any.getAsDouble());
      model.evaluate(slot, v);
      double before = v[slot];
      v[input] = trial % 3 == 0 ? 1 : any.getAsDouble();
      model.evaluate(slot, v);
      if (v[slot] != before) {
        return true;
      }
    }
    return false;
  }

  /** Tells whether a transition's coefficient is known to be 0. */
  boolean isIdle(TransitionTable transitions, int transition) {
    return !zeros.isEmpty()
        && Arrays.stream(transitions.factors()[transition]).anyMatch(zeros::get);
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
