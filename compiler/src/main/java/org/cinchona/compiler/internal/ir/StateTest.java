package org.cinchona.compiler.internal.ir;

import java.util.BitSet;
import java.util.stream.Collectors;

/** Whether an axis of an individual, or of its partner, is in one of some states. */
public record StateTest(boolean partner, int axis, BitSet states) {
  /** Returns the test by positions from 1, since it holds no names. */
  @Override
  public String toString() {
    return (partner ? "partner." : "")
        + "axis"
        + (axis + 1)
        + " is "
        + states.stream().mapToObj(state -> "#" + (state + 1)).collect(Collectors.joining(" | "));
  }
}
