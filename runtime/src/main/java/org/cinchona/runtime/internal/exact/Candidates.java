package org.cinchona.runtime.internal.exact;

/**
 * A source of candidate events, at rates that are never below the true ones. Each method follows a
 * change, and returns false if the rates no longer bound the true ones.
 */
interface Candidates {
  boolean recount(int variable, double count);

  /** Follows a change in a driver's greatest value. */
  boolean cover(int driver, double high);

  /** Follows a change in the reactants of a total. */
  void regate(int exitGroup);
}
