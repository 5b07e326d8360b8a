package org.cinchona.runtime.internal.readings;

import java.util.Arrays;
import java.util.BitSet;

/** Gives out the cells of an array that follow the model's slots. */
public final class Cells {
  /** The cells that have adjoints. */
  public final BitSet varying;

  private double[] values;
  private int size;

  /** Takes the slots, and those of them that have adjoints. */
  public Cells(double[] slots, BitSet varying) {
    this.varying = (BitSet) varying.clone();
    values = slots.clone();
    size = slots.length;
  }

  /** Returns a new cell, which holds a value until a formula gives it another. */
  public int add(double value) {
    values = size < values.length ? values : Arrays.copyOf(values, 2 * size);
    values[size] = value;
    return size++;
  }

  public double[] toArray() {
    return Arrays.copyOf(values, size);
  }
}
