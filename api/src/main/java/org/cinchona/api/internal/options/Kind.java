package org.cinchona.api.internal.options;

import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * The values that an option takes.
 *
 * @param wanted completes "must be"
 * @param parse throws an {@link IllegalArgumentException} or an {@link ArithmeticException}
 */
public record Kind<T>(Class<T> type, String wanted, Function<String, T> parse) {
  static final Kind<String> TEXT = new Kind<>(String.class, "text", text -> text);
  static final Kind<Path> FILE = new Kind<>(Path.class, "a path", Path::of);
  static final Kind<Double> NUMBER = new Kind<>(Double.class, "a number", Double::valueOf);

  /** R and Python may write a whole number as 100.0 or 1e+05. */
  static final Kind<Integer> COUNT =
      new Kind<>(Integer.class, "a whole number", text -> new BigDecimal(text).intValueExact());

  static final Kind<Long> LONG =
      new Kind<>(Long.class, "a whole number", text -> new BigDecimal(text).longValueExact());
  static final Kind<Boolean> FLAG =
      new Kind<>(Boolean.class, "true or false", text -> !text.matches("(?i)false|0(\\.0)?"));

  static <T extends Enum<T>> Kind<T> choice(Class<T> type) {
    return new Kind<>(
        type,
        "one of "
            + Arrays.stream(type.getEnumConstants())
                .map(Kind::word)
                .collect(Collectors.joining(", ")),
        text -> Enum.valueOf(type, text.toUpperCase(Locale.ROOT)));
  }

  /** Returns a value as the command line spells it. */
  static String word(Object value) {
    return value instanceof Enum<?> choice
        ? choice.name().toLowerCase(Locale.ROOT)
        : value.toString();
  }
}
