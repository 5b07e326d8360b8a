package org.cinchona.compiler.internal.ir;

/**
 * A number that is state: a joint state, a compartment, a counter of events or a variable.
 *
 * @param signed whether it may be negative
 */
public record Variable(String name, String population, Kind kind, boolean signed) {
  public Variable(String name, String population, Kind kind) {
    this(name, population, kind, false);
  }

  @Override
  public int hashCode() {
    return name.hashCode();
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Variable variable
        && name.equals(variable.name)
        && population.equals(variable.population)
        && kind == variable.kind
        && signed == variable.signed;
  }

  /** How the stochastic engines treat a variable. */
  public enum Kind {
    CONTINUOUS,
    DISCRETE,
    COUNTER
  }
}
