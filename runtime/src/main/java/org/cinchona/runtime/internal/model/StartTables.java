package org.cinchona.runtime.internal.model;

import java.util.List;
import org.cinchona.runtime.internal.fault.Site;

/**
 * What is settled before a run.
 *
 * @param period that of a cycle
 * @param totals the variables that only add up what has happened since the start
 */
public record StartTables(
    Kind kind,
    @Slot int period,
    @Slot int[] totals,
    List<Target> targets,
    List<Onset> onsets,
    Site site) {
  /** What a run starts from. */
  public enum Kind {
    INITIAL,
    EQUILIBRIUM,
    CYCLE
  }

  /** A parameter's range, in which two sides must be equal some days after the start. */
  public record Target(
      int parameter,
      @Slot int low,
      @Slot int high,
      @Slot int left,
      @Slot int right,
      @Slot int time,
      Site site) {}

  /** A parameter on which the state does not depend before the first of some times, or ever. */
  public record Onset(int parameter, @Slot int[] times) {}
}
