package org.cinchona.runtime.internal.delay;

import java.util.List;
import org.cinchona.runtime.internal.engine.Stepper;

/** What a run remembered at some time. Nothing changes it. */
record SavedPast(double time, Knots history, List<Stay> stays) implements Stepper.Memory {
  /**
   * One fixed stay.
   *
   * @param counts those in each state
   * @param densities for each length of stay, what is left of each day's arrivals
   * @param whole whether the cohorts are of whole individuals
   */
  record Stay(double[] counts, List<Knots> densities, List<Cohort> cohorts, boolean whole) {}
}
