package org.cinchona.runtime.internal.model;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Set;
import java.util.stream.IntStream;

/** What gives each fixed slot its value in one scenario, and the order in which they follow. */
public final class Definitions {
  private static final int[] NONE = {};

  private final LinkedModel model;
  private final Slots slots;

  /** The slot that gives each parameter its value, or -1 where it is given or has none. */
  private final int[] definitions;

  /** {@code given} are the parameters that take no formula's value. */
  public Definitions(LinkedModel model, int scenario, Set<Integer> given) {
    this.model = model;
    slots = model.slots();
    definitions = model.tables().definitions().clone();
    ModelTables.Scenario variant = model.tables().scenarios().get(scenario);
    for (int i = 0; i < variant.parameters().length; i++) {
      definitions[variant.parameters()[i]] = variant.definitions()[i];
    }
    given.forEach(parameter -> definitions[parameter] = -1);
    model.tables().derived().stream()
        .filter(derived -> given.contains(derived.parameter()))
        .forEach(derived -> definitions[derived.choice()] = -1);
  }

  /** Returns what a formula reads, or a parameter's definition. */
  public int[] inputsOf(int slot) {
    if (slot < slots.firstParameter() || slot >= slots.firstLiteral()) {
      return slots.inputsOf(slot);
    }
    int definition = definitions[slot - slots.firstParameter()];
    return definition < 0 ? NONE : new int[] {definition};
  }

  /** Returns all fixed slots, each after its inputs. */
  public int[] order() {
    return order(
        IntStream.range(slots.firstParameter(), slots.size())
            .filter(slot -> !model.isDynamic(slot))
            .toArray(),
        new BitSet());
  }

  /**
   * Returns some slots and all that they read, up to those that are known, each after its inputs. A
   * parameter may read a later slot, so it follows the inputs, on a stack that cannot overflow.
   */
  public int[] order(int[] roots, BitSet known) {
    IntStream.Builder order = IntStream.builder();
    BitSet done = (BitSet) known.clone();
    int[] pending = new int[16];
    for (int root : roots) {
      pending[0] = root;
      for (int size = 1; size > 0; ) {
        int slot = pending[size - 1];
        int waiting = size;
        for (int input : done.get(slot) ? NONE : inputsOf(slot)) {
          if (!done.get(input)) {
            pending = size < pending.length ? pending : Arrays.copyOf(pending, 2 * size);
            pending[size++] = input;
          }
        }
        if (size == waiting) {
          size--;
          if (!done.get(slot)) {
            order.add(slot);
          }
          done.set(slot);
        }
      }
    }
    return order.build().toArray();
  }

  /**
   * Returns the numbers of the parameters that some fixed slots read, but for those that are given.
   */
  public static BitSet parametersUnder(
      LinkedModel model, int scenario, Set<Integer> given, int[] roots) {
    Slots slots = model.slots();
    BitSet read = new BitSet();
    Arrays.stream(new Definitions(model, scenario, given).order(roots, new BitSet()))
        .filter(slot -> slot >= slots.firstParameter() && slot < slots.firstLiteral())
        .forEach(slot -> read.set(slot - slots.firstParameter()));
    given.forEach(read::clear);
    return read;
  }
}
