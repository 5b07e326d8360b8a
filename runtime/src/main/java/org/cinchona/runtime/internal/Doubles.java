package org.cinchona.runtime.internal;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Numbers that are equal when their values are, for a key that may go to another machine. */
public final class Doubles implements Serializable {
  private static final long serialVersionUID = 1L;

  private final double[] values;

  /** It does not copy them. */
  public Doubles(double[] values) {
    this.values = values;
  }

  public int size() {
    return values.length;
  }

  public double get(int place) {
    return values[place];
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Doubles doubles && Arrays.equals(values, doubles.values);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }
}
