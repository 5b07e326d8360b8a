package org.cinchona.compiler.internal.check;

import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.Units;

/**
 * An expression with its type.
 *
 * @param unit as {@link Units} has it, or NaN where any unit fits
 * @param condition whether it is true or false
 */
public record Typed(Node node, double unit, boolean condition) {
  public static final double ANY = Double.NaN;

  static Typed number(Node node, double unit) {
    return new Typed(node, unit, false);
  }

  static Typed truth(Node node) {
    return new Typed(node, 0, true);
  }

  public static boolean agree(double a, double b) {
    return !(Math.abs(a - b) > 1e-9);
  }

  /** Says what kind of quantity has a unit. */
  public static String describe(double unit) {
    if (agree(unit, 0)) {
      return "a plain number";
    }
    if (agree(Math.abs(unit), 1)) {
      return unit > 0 ? "a duration" : "a rate";
    }
    return !Units.isOfTime(unit) ? "in " + Units.write(unit) : "in days^" + Numbers.brief(unit);
  }

  /** Says how to write a value that has a unit. */
  public static String howToWrite(double unit) {
    if (agree(unit, 0)) {
      return "write a plain number, or divide a duration by its unit, as in 'time / year'";
    }
    if (agree(Math.abs(unit), 1)) {
      return unit > 0
          ? "give it a unit of time, as in '10 days'"
          : "write it per unit of time, as in '0.3 / day'";
    }
    return "multiply a plain number by '" + Units.write(unit) + "'";
  }
}
