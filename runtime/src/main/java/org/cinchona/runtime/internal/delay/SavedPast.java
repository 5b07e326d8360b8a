package org.cinchona.runtime.internal.delay;

import java.io.Serializable;
import java.util.List;
import org.cinchona.runtime.internal.engine.Stepper;
import org.jspecify.annotations.Nullable;

/**
 * What a run remembered at some time. Nothing changes it.
 *
 * @param reach the longest lag or stay
 * @param means each source's mean up to each knot from the one before, if the engine keeps those
 */
record SavedPast(double time, double reach, Knots history, @Nullable Knots means, List<Stay> stays)
    implements Stepper.Memory {
  /**
   * One fixed stay.
   *
   * @param counts those in each state
   * @param densities for each constant length of stay, what is left of each day's arrivals
   * @param blocks for each of those, the blocks of its {@link ArrivalDensity}
   * @param whole whether the cohorts are of whole individuals
   */
  record Stay(
      double[] counts,
      List<Knots> densities,
      List<List<Cohort>> blocks,
      List<Cohort> cohorts,
      boolean whole)
      implements Serializable {}
}
