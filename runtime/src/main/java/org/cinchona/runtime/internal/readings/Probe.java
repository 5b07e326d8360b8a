package org.cinchona.runtime.internal.readings;

/**
 * One slot that is read from a run, and when its parts are read.
 *
 * @param from where an increase starts
 * @param time where it ends
 * @param levels where all else is read
 * @param observed the value that a density is of
 */
public record Probe(int slot, double from, double time, double levels, double observed) {
  /** Returns a probe of a slot at one instant. */
  public static Probe at(int slot, double time) {
    return new Probe(slot, time, time, time, 0);
  }

  Probe of(int other) {
    return new Probe(other, from, time, levels, observed);
  }
}
