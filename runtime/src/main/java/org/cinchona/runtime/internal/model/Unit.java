package org.cinchona.runtime.internal.model;

import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Numbers;

/** The powers of the four dimensions. Values are held in days, milligrams, litres and moles. */
public record Unit(double time, double mass, double volume, double amount) {
  public static final Unit NONE = new Unit(0, 0, 0, 0);
  public static final Unit TIME = new Unit(1, 0, 0, 0);
  public static final Unit RATE = new Unit(-1, 0, 0, 0);
  public static final Unit MASS = new Unit(0, 1, 0, 0);
  public static final Unit VOLUME = new Unit(0, 0, 1, 0);
  public static final Unit AMOUNT = new Unit(0, 0, 0, 1);

  /** What a literal 0 has. It agrees with every unit, and so does its product with one. */
  public static final Unit ANY = NONE.power(Double.NaN);

  /** Powers such as three thirds must add up to a whole one. */
  private static final double ROUNDING = 1e-9;

  public Unit times(Unit other) {
    return new Unit(
        time + other.time, mass + other.mass, volume + other.volume, amount + other.amount);
  }

  public Unit power(double exponent) {
    return new Unit(
        time * exponent + 0.0,
        mass * exponent + 0.0,
        volume * exponent + 0.0,
        amount * exponent + 0.0);
  }

  public boolean isAny() {
    return Double.isNaN(time);
  }

  public boolean agrees(Unit other) {
    Unit ratio = times(other.power(-1));
    return ratio.isOfTime() && !(Math.abs(ratio.time) > ROUNDING);
  }

  /** Tells whether this is the other unit, and not merely one that fits any. */
  public boolean is(Unit other) {
    return !isAny() && agrees(other);
  }

  /** Returns this unit, or the other if this fits any. */
  public Unit orElse(Unit other) {
    return isAny() ? other : this;
  }

  /** Tells whether it has no dimension but time. */
  public boolean isOfTime() {
    return !(Math.abs(mass) + Math.abs(volume) + Math.abs(amount) > ROUNDING);
  }

  /** Returns the unit as a model would write it, such as {@code litre^-1 * mg}. */
  public String write() {
    return Stream.of(
            part("mol", amount), part("litre", volume), part("mg", mass), part("day", time))
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining(" * "));
  }

  private static String part(String name, double power) {
    return Math.abs(power) > ROUNDING ? name + (power == 1 ? "" : "^" + Numbers.brief(power)) : "";
  }

  /** Says what kind of quantity has this unit. */
  public String describe() {
    if (agrees(NONE)) {
      return "a plain number";
    }
    if (agrees(TIME) || agrees(RATE)) {
      return time > 0 ? "a duration" : "a rate";
    }
    return isOfTime() ? "in days^" + Numbers.brief(time) : "in " + write();
  }

  /** Says how to write a value that has this unit. */
  public String howToWrite() {
    if (agrees(NONE)) {
      return "write a plain number, or divide a duration by its unit, as in 'time / year'";
    }
    if (agrees(TIME) || agrees(RATE)) {
      return time > 0
          ? "give it a unit of time, as in '10 days'"
          : "write it per unit of time, as in '0.3 / day'";
    }
    return "multiply a plain number by '" + write() + "'";
  }
}
