package org.cinchona.compiler.internal.ir;

/** What a node does. A condition is a number too: 1 or 0. */
public enum Op {
  LITERAL,
  /** Stands for an expression that had an error, so that no second error follows from it. */
  ERROR,
  /** A number from a data file. It is never folded, so that it can change with no new compile. */
  DATUM,
  /** A series. Its arguments are as in {@code Slots.LINEAR} and {@code Slots.STEPPED}. */
  LINEAR,
  STEPPED,
  /** The growth of its argument since the row before. */
  INCREASE,

  /** A series of periods, as a row shows it. Its arguments are as in {@code Slots.ROW_MEAN}. */
  ROW_MEAN,
  PARAMETER,
  TIME,
  /**
   * A schedule, from its start, length and period; or how many of a series' corners, or of some
   * {@link Periods}, have passed.
   */
  SWITCH,
  /** A test of an individual or its partner. Expansion replaces it, and the next two. */
  IN_STATE,
  /** The members of a population for whom the argument holds. */
  COUNT_WHERE,
  EVENTS,
  VARIABLE,
  /** A value that only the start, an event or the engine sets. */
  HELD,
  /** What some transitions move in the fixed step that starts now, per day. */
  FLOW,
  /** Its argument as it is at the start of a fixed step. */
  FROZEN,
  /** A sum over a variable's past, as in {@code Slots.PAST}. */
  PAST,
  /** What its first argument was, as long ago as its second says. Expansion replaces it. */
  DELAY,
  /** The same, for a value that is kept in the run's history. */
  DELAYED,
  /** The unknown, between its first two arguments, at which the third is 0. */
  SOLVE,
  UNKNOWN,
  /** Its argument at other members of the index, as its {@link Node.Reading} says. */
  READ,
  /** The sum over a class of members of its argument, or of a weight times a value. */
  SUM_OVER,
  /** A sum of variables and other such sums. */
  COUNT,
  /** Its argument, which must lie in [0, 1]. */
  PROBABILITY,
  SUM,
  NEGATE,
  PRODUCT,
  DIVIDE,
  CALL,
  LESS,
  LESS_OR_EQUAL,
  EQUAL,
  NOT,
  AND,
  OR,
  IF
}
