package org.cinchona.runtime.internal;

import java.math.BigDecimal;
import java.math.MathContext;

/** Writes numbers the same way in every locale. */
public final class Numbers {
  private Numbers() {}

  /** Appends a number so that it reads back exactly; a whole one has no point. */
  public static StringBuilder append(StringBuilder text, double value) {
    long whole = (long) value;
    if (value == (double) whole && Math.abs(value) < 1e16) {
      return text.append(whole);
    }
    return Double.isInfinite(value) ? text.append(value > 0 ? "Inf" : "-Inf") : text.append(value);
  }

  /** Returns a number so that it reads back exactly. */
  public static String exact(double value) {
    return append(new StringBuilder(), value).toString();
  }

  /** Reads back what {@link #exact} wrote. An empty text is NaN. */
  public static double parse(String text) {
    return text.isEmpty()
        ? Double.NaN
        : Double.parseDouble(text.endsWith("Inf") ? text + "inity" : text);
  }

  /** Returns a number to six digits, for people to read. */
  public static String brief(double value) {
    if (!Double.isFinite(value) || (value == Math.rint(value) && Math.abs(value) < 1e12)) {
      return exact(value);
    }
    BigDecimal rounded = new BigDecimal(value).round(new MathContext(6)).stripTrailingZeros();
    return Math.abs(value) >= 1e-5 && Math.abs(value) < 1e12
        ? rounded.toPlainString()
        : rounded.toString().replace("E+", "e").replace('E', 'e');
  }
}
