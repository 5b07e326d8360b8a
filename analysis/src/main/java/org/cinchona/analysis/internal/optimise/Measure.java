package org.cinchona.analysis.internal.optimise;

import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * A final output, or the sum of its members.
 *
 * @param sign 1 if less is wanted, and -1 if more. A search sees the value times this.
 */
public record Measure(String name, int[] columns, int sign) implements Serializable {
  double of(IntToDoubleFunction outputs) {
    return sign * Arrays.stream(columns).mapToDouble(outputs).sum();
  }
}
