package org.cinchona.compiler.internal.ir;

import org.cinchona.runtime.internal.model.Subscript;

/**
 * A number that is state: a joint state, a compartment, a counter of events or a variable.
 *
 * @param signed whether it may be negative
 * @param at in an effect, the member whose variable it is, if that is not the transition's own
 */
public record Variable(
    String name, String population, Kind kind, boolean signed, FreeIndices indices, Subscript at)
    implements FreeIndices.Holder {
  public Variable(String name, String population, Kind kind, FreeIndices indices) {
    this(name, population, kind, false, indices, Subscript.UNUSED);
  }

  /** Returns one that is of no population. */
  public static Variable alone(String name, Kind kind, boolean signed, FreeIndices indices) {
    return new Variable(name, "", kind, signed, indices, Subscript.UNUSED);
  }

  public Variable at(Subscript member) {
    return member.equals(at) ? this : new Variable(name, population, kind, signed, indices, member);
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
        && signed == variable.signed
        && indices.equals(variable.indices)
        && at.equals(variable.at);
  }

  /** How the stochastic engines treat a variable. */
  public enum Kind {
    CONTINUOUS,
    DISCRETE,
    COUNTER
  }
}
