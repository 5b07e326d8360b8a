package org.cinchona.compiler.internal.type;

import java.util.List;
import java.util.Locale;
import org.cinchona.runtime.internal.model.Unit;

/**
 * What an expression is, whichever members its subscripts stand for.
 *
 * @param constant whether the compiler can know its value
 * @param value that value where the text alone gives it, as an exponent needs; else NaN
 * @param countsEvents whether it reads {@code events}
 */
public record Type(Kind kind, Unit unit, boolean constant, double value, boolean countsEvents) {
  /** The kinds of expression. Members and states are only ever arguments. */
  public enum Kind {
    NUMBER,
    CONDITION,
    MEMBER,
    STATE
  }

  /** What stands for an expression whose error has been reported. */
  static final Type UNKNOWN = new Type(Kind.NUMBER, Unit.ANY, true, Double.NaN, false);

  static final Type CONDITION = new Type(Kind.CONDITION, Unit.NONE, false, Double.NaN, false);

  static Type number(Unit unit) {
    return new Type(Kind.NUMBER, unit, false, Double.NaN, false);
  }

  static Type constant(Kind kind, Unit unit, double value) {
    return new Type(kind, unit, true, value, false);
  }

  /** Returns the type of what is computed from some operands. */
  static Type of(Kind kind, Unit unit, List<Type> operands) {
    return new Type(
        kind,
        unit,
        operands.stream().allMatch(Type::constant),
        Double.NaN,
        operands.stream().anyMatch(Type::countsEvents));
  }

  Type withValue(double known) {
    return new Type(kind, unit, constant, known, countsEvents);
  }

  /** Returns the type of a value that is like this one, but is set at run time. */
  Type varying() {
    return new Type(kind, unit, false, Double.NaN, false);
  }

  /** Says what it is, for people to read. */
  public String describe() {
    return kind != Kind.NUMBER
        ? "a " + kind.name().toLowerCase(Locale.ROOT)
        : unit.isAny() ? "in any unit" : unit.describe();
  }
}
