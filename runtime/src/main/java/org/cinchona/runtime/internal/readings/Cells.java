package org.cinchona.runtime.internal.readings;

import java.util.Arrays;
import java.util.BitSet;
import org.cinchona.runtime.internal.adjoint.Activity;

/** Gives out the cells of a tape's array that follow the model's slots. */
public final class Cells {
  /** The cells whose values can differ with the parameters. */
  public final BitSet varying;

  private double[] values;
  private int size;

  public Cells(Activity activity, double[] slots) {
    varying = (BitSet) activity.varying.clone();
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
