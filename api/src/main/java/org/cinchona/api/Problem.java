package org.cinchona.api;

import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cinchona.grammar.internal.Diagnostic;

/**
 * An error in a model, or a warning.
 *
 * @param code one such as C301; that of a warning starts with W
 * @param place where it is
 * @param cause what is wrong
 * @param fix what to do
 */
public record Problem(String code, Place place, String cause, String fix) {
  private static final Pattern WRITTEN =
      Pattern.compile("(?s)([^\\n]*):(\\d+):(\\d+): error\\[(\\w+)]: ([^\\n]*).*?(?:help: (.*))?");

  static Problem of(Diagnostic found) {
    return new Problem(found.code().id(), Place.of(found.span()), found.cause(), found.fix());
  }

  /** A run's fault may have come from another machine, as its message alone. */
  static List<Problem> in(String message) {
    Matcher parts = WRITTEN.matcher(message);
    if (!parts.matches()) {
      return List.of();
    }
    Place place =
        new Place(
            parts.group(1), Integer.parseInt(parts.group(2)), Integer.parseInt(parts.group(3)), 1);
    return List.of(
        new Problem(
            parts.group(4), place, parts.group(5), Objects.toString(parts.group(6), "").strip()));
  }

  /**
   * Tells whether the model can run in spite of it.
   *
   * @return whether it is a warning
   */
  public boolean isWarning() {
    return code.startsWith("W");
  }
}
