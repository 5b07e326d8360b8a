package org.cinchona.runtime.internal.model;

import java.util.List;
import org.cinchona.runtime.internal.fault.Site;

/** What a model reads of its own past. */
public record DelayTables(List<Delay> delays, List<Stay> stays) {
  /** A slot that holds what another held, as long ago as a third says. */
  public record Delay(@Slot int value, @Slot int source, @Slot int lag, Site site) {}

  /**
   * Joint states among which the timer of a fixed stay is carried.
   *
   * @param lengths the stay of one who enters each state now
   * @param entries for each state, the counter of the timers that start there
   * @param exits how the stay ends in each state. Whoever takes none of them starts again.
   */
  public record Stay(
      @Slot int[] states,
      @Slot int[] lengths,
      @Slot int[] entries,
      List<Passage> passages,
      EventTables.Links exits,
      Site site) {}

  /**
   * A way out of a state before the stay ends, by places among the states. With -1 the timer stops.
   */
  public record Passage(int from, int to, @Slot int counter) {}

  public boolean isEmpty() {
    return delays.isEmpty() && stays.isEmpty();
  }
}
