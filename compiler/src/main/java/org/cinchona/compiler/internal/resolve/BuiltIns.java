package org.cinchona.compiler.internal.resolve;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.runtime.internal.model.Unit;
import org.cinchona.runtime.internal.time.Period;

/** The names that the language itself declares. */
public final class BuiltIns {
  /** The calls that are not plain functions of numbers. */
  public static final List<String> SPECIAL =
      List.of(
          "count",
          "events",
          "flow",
          "index",
          "increase",
          "integral",
          "frozen",
          "central",
          "clamp",
          "past",
          "before",
          "triggered",
          "delayed",
          "since");

  /** The values that not even an output hides. */
  static final List<String> CORE =
      List.of("time", "pi", "true", "false", "hour", "day", "week", "month", "year");

  private static final Set<String> OTHERS = Set.of("infinity", "nan", "stochastic", "step");

  /** A unit's size in days, milligrams, litres or moles. */
  public record Size(double factor, Unit unit) {
    /** Dividing keeps 6 hours exactly a quarter of a day. */
    public double times(double amount) {
      return factor == 1.0 / 24 ? amount / 24 : amount * factor;
    }
  }

  private static final Map<String, Size> UNITS =
      Map.ofEntries(
          Map.entry("hour", new Size(1.0 / 24, Unit.TIME)),
          Map.entry("day", new Size(1, Unit.TIME)),
          Map.entry("week", new Size(7, Unit.TIME)),
          Map.entry("month", new Size(Period.Kind.MONTH.days, Unit.TIME)),
          Map.entry("year", new Size(Period.YEAR, Unit.TIME)),
          Map.entry("kg", new Size(1e6, Unit.MASS)),
          Map.entry("gram", new Size(1e3, Unit.MASS)),
          Map.entry("mg", new Size(1, Unit.MASS)),
          Map.entry("ug", new Size(1e-3, Unit.MASS)),
          Map.entry("ng", new Size(1e-6, Unit.MASS)),
          Map.entry("litre", new Size(1, Unit.VOLUME)),
          Map.entry("mL", new Size(1e-3, Unit.VOLUME)),
          Map.entry("uL", new Size(1e-6, Unit.VOLUME)),
          Map.entry("mol", new Size(1, Unit.AMOUNT)),
          Map.entry("mmol", new Size(1e-3, Unit.AMOUNT)),
          Map.entry("umol", new Size(1e-6, Unit.AMOUNT)),
          Map.entry("nmol", new Size(1e-9, Unit.AMOUNT)));

  private BuiltIns() {}

  /** Returns the unit that a word names, in the singular or the plural. */
  public static Optional<Size> unit(String word) {
    return Optional.ofNullable(UNITS.get(singular(word)));
  }

  private static String singular(String word) {
    return word.endsWith("s") ? word.substring(0, word.length() - 1) : word;
  }

  static boolean isValue(String name, boolean hasOutput) {
    return hasOutput
        ? CORE.contains(name) || (CORE.contains(singular(name)) && unit(name).isPresent())
        : CORE.contains(name) || OTHERS.contains(name) || unit(name).isPresent();
  }

  public static List<String> functions() {
    return Stream.concat(SPECIAL.stream(), Arrays.stream(Builtin.values()).map(Builtin::word))
        .toList();
  }
}
