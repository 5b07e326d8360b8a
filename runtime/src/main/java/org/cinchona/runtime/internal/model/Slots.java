package org.cinchona.runtime.internal.model;

import java.util.BitSet;

/**
 * The layout of the one array that holds every value of a run. In order: continuous variables,
 * active discrete variables, tallies (counters that no rate reads), the time, switches, values that
 * only events and fixed steps set, delayed values, parameters, literals, and computed slots, each
 * after its inputs.
 *
 * @param continuous the end of the continuous variables
 * @param active the end of the active discrete variables
 * @param variables the end of the tallies, and the slot of the time
 * @param inputs for each computed slot, the slots that it reads
 * @param kinds for each computed slot, one of the constants here
 */
public record Slots(
    int continuous,
    int active,
    int variables,
    int firstDelayed,
    int firstParameter,
    int firstLiteral,
    double[] literals,
    @Slot int[][] inputs,
    int[] kinds) {
  /** Computed by {@link Kernel#formula}. */
  public static final int FORMULA = 0;

  /** The sum of its inputs, which are variables or other such sums. */
  public static final int COUNT = 1;

  /** Its one input, or NaN where that is no probability. */
  public static final int PROBABILITY = 2;

  /**
   * A series joined by lines. Its inputs are the switch of its corners, the time, those corners and
   * its values.
   */
  public static final int LINEAR = 3;

  /** A series of steps. Its inputs are the switch of its corners, and its values. */
  public static final int STEPPED = 4;

  /** The growth of its one input since the row before. */
  public static final int INCREASE = 5;

  /** A sum over a variable's past. Its inputs are the variable, and how far back each end is. */
  public static final int PAST = 6;

  /**
   * A series of periods in an output. Its inputs are its value, the switch of its corners, and
   * whether every row takes its mean, and not only rows by period.
   */
  public static final int ROW_MEAN = 7;

  /**
   * A row of a matrix times a vector: its inputs are pairs of a weight and a value. A weight of 0
   * drops its value.
   */
  public static final int PRODUCTS = 8;

  /** This kind and those above it are the shapes of {@link Kernel#values}. */
  public static final int FIRST_SHAPE = 9;

  private static final int[] NONE = {};

  public Slots withKinds(int[] others) {
    return new Slots(
        continuous,
        active,
        variables,
        firstDelayed,
        firstParameter,
        firstLiteral,
        literals,
        inputs,
        others);
  }

  public int time() {
    return variables;
  }

  public int firstComputed() {
    return firstLiteral + literals.length;
  }

  public int size() {
    return firstComputed() + inputs.length;
  }

  public int[] inputsOf(int slot) {
    return slot < firstComputed() ? NONE : inputs[slot - firstComputed()];
  }

  public int kindOf(int slot) {
    return kinds[slot - firstComputed()];
  }

  public boolean is(int kind, int slot) {
    return slot >= firstComputed() && kinds[slot - firstComputed()] == kind;
  }

  /** Tells whether generated code computes a slot, and not the runtime. */
  public boolean isGenerated(int slot) {
    return is(FORMULA, slot)
        || (slot >= firstComputed() && kinds[slot - firstComputed()] >= FIRST_SHAPE);
  }

  /** Returns these slots and all that they read, however indirectly. */
  public BitSet withInputs(BitSet roots) {
    BitSet all = (BitSet) roots.clone();
    for (int slot = all.length() - 1;
        slot >= firstComputed();
        slot = all.previousSetBit(slot - 1)) {
      for (int input : inputsOf(slot)) {
        all.set(input);
      }
    }
    return all;
  }

  /** Returns these slots and all that read them, however indirectly. */
  public BitSet withReaders(BitSet leaves) {
    BitSet all = (BitSet) leaves.clone();
    for (int slot = firstComputed(); slot < size(); slot++) {
      for (int input : inputsOf(slot)) {
        if (all.get(input)) {
          all.set(slot);
          break;
        }
      }
    }
    return all;
  }

  /** Returns the slots from {@code from} up to {@code to}, and all that read them. */
  public BitSet withReaders(int from, int to) {
    BitSet leaves = new BitSet();
    leaves.set(from, to);
    return withReaders(leaves);
  }

  /** Returns the slots that move with the first variables, at once or after a delay. */
  public BitSet movingWith(int end) {
    BitSet leaves = new BitSet();
    leaves.set(0, end);
    leaves.set(firstDelayed, firstParameter);
    return withReaders(leaves);
  }

  /** Returns the slots that can change during a run. */
  public BitSet dynamic() {
    return withReaders(0, firstParameter);
  }

  /** Returns the computed slots among {@code allowed} that the roots need, in a valid order. */
  public int[] program(BitSet roots, BitSet allowed) {
    BitSet needed = withInputs(roots);
    needed.and(allowed);
    needed.clear(0, firstComputed());
    return needed.stream().toArray();
  }
}
