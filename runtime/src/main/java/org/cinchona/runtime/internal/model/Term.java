package org.cinchona.runtime.internal.model;

import java.util.List;

/**
 * The structure of a shape of formula, from which the runtime proves what it does not depend on.
 *
 * @param input for an {@code INPUT}, its place among the slot's inputs
 */
public record Term(Operator operator, int input, List<Term> arguments) {
  /** Only those operators are told apart that a proof can see through. */
  public enum Operator {
    INPUT,
    SUM,
    NEGATE,
    PRODUCT,
    DIVIDE,
    IF,
    AND,
    OTHER
  }
}
