package org.cinchona.runtime.internal.adjoint;

import java.util.Arrays;
import java.util.BitSet;

/** Gives out the cells of a tape's array that follow the model's slots. */
final class Cells {
  /** The cells whose values can differ with the parameters. */
  final BitSet varying;

  private double[] values;
  private int size;

  Cells(Activity activity, double[] slots) {
    varying = (BitSet) activity.varying.clone();
    values = slots.clone();
    size = slots.length;
  }

  /** Returns a new cell, which holds a value until a formula gives it another. */
  int add(double value) {
    values = size < values.length ? values : Arrays.copyOf(values, 2 * size);
    values[size] = value;
    return size++;
  }

  double[] toArray() {
    return Arrays.copyOf(values, size);
  }
}
