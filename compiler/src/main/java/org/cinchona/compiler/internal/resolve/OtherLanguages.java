package org.cinchona.compiler.internal.resolve;

import java.util.Locale;
import java.util.Optional;

/** What to write for the names that users bring from R, odin and spreadsheets. */
final class OtherLanguages {
  private OtherLanguages() {}

  static Optional<String> forFunction(String name) {
    return Optional.ofNullable(
        switch (name.toLowerCase(Locale.ROOT)) {
          case "ifelse", "if_else", "iif" -> "write 'if CONDITION then A else B'";
          case "pmin", "pmax" -> "write 'min(a, b)' or 'max(a, b)'";
          case "ceiling" -> "write 'ceil(x)'";
          case "power" -> "write 'x^y'";
          case "sum" -> "write 'sum(a in SET: FORMULA)', or 'count(Population)' for its size";
          case "interpolate", "approxfun" -> "declare a 'series'";
          default -> null;
        });
  }

  /** {@code population} is the one whose size a bare N would be. */
  static Optional<String> forValue(String name, String population) {
    return Optional.ofNullable(
        switch (name) {
          case "t", "Time", "TIME" -> "write 'time'";
          case "dt" -> "write 'step' in a model with fixed steps; a rate needs no time step";
          case "N" ->
              "write 'count("
                  + population
                  + ")' for the number of individuals, or declare N with 'param' or 'let'";
          case "TRUE", "FALSE", "True", "False" -> "write '" + name.toLowerCase(Locale.ROOT) + "'";
          case "Inf" -> "write 'infinity'";
          default -> null;
        });
  }
}
