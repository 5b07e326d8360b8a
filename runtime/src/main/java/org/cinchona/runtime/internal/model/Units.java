package org.cinchona.runtime.internal.model;

import java.util.ArrayList;
import java.util.List;
import org.cinchona.runtime.internal.Numbers;

/**
 * Units as one number: the power of time, plus each other dimension's power times its weight here.
 * So units multiply by adding, and a unit of time alone is just its power. Values are held in days,
 * milligrams, litres and moles.
 */
public final class Units {
  public static final double MASS = 64;
  public static final double VOLUME = MASS * MASS;
  public static final double AMOUNT = MASS * VOLUME;

  private Units() {}

  public static boolean isOfTime(double unit) {
    return !(Math.abs(unit) >= MASS / 4);
  }

  /** Returns a unit as a model would write it, such as {@code litre^-1 * mg}. */
  public static String write(double unit) {
    List<String> parts = new ArrayList<>();
    double[] weights = {AMOUNT, VOLUME, MASS, 1};
    double rest = unit;
    for (int i = 0; i < weights.length; i++) {
      double power = weights[i] == 1 ? rest : Math.rint(2 * rest / weights[i]) / 2;
      rest -= power * weights[i];
      if (Math.abs(power) > 1e-9) {
        parts.add(
            List.of("mol", "litre", "mg", "day").get(i)
                + (power == 1 ? "" : "^" + Numbers.brief(power)));
      }
    }
    return String.join(" * ", parts);
  }
}
