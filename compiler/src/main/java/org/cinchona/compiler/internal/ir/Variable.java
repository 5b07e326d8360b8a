package org.cinchona.compiler.internal.ir;

/** A number that transitions change: a joint state, a compartment or a counter of events. */
public record Variable(String name, String population, Kind kind) {
  /** How the stochastic engines treat a variable. */
  public enum Kind {
    CONTINUOUS,
    DISCRETE,
    COUNTER
  }
}
