package org.cinchona.compiler.internal.resolve;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cinchona.grammar.internal.Name;

/** A subscript such as {@code a + 1}. */
public record Offset(Name base, int by) {
  private static final Pattern WRITTEN = Pattern.compile("(.+)([+-]\\d{1,9})");

  public static Optional<Offset> of(Name subscript) {
    Matcher parts = WRITTEN.matcher(subscript.text());
    return parts.matches()
        ? Optional.of(
            new Offset(
                new Name(parts.group(1), subscript.span()), Integer.parseInt(parts.group(2))))
        : Optional.empty();
  }
}
