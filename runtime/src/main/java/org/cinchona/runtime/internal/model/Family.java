package org.cinchona.runtime.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.TriangularDistribution;
import org.apache.commons.math3.special.Erf;

/** The distributions that a parameter can declare. */
public enum Family {
  UNIFORM("low high"),
  LOG_UNIFORM("low high"),
  TRIANGULAR("low mode high"),
  NORMAL("mean sd"),
  LOGNORMAL("median sdlog"),
  GAMMA("shape scale"),
  BETA("a b");

  private final String arguments;

  Family(String arguments) {
    this.arguments = arguments;
  }

  public static Optional<Family> named(String word) {
    return Arrays.stream(values()).filter(family -> family.word().equals(word)).findFirst();
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  public List<String> arguments() {
    return List.of(arguments.split(" "));
  }

  /** Returns the value below which a share {@code u} of the distribution lies. */
  public double quantile(double u, double[] x) {
    // With no generator, Commons Math does not seed one for each call.
    return switch (this) {
      case UNIFORM -> Math.min(x[1], x[0] + u * (x[1] - x[0]));
      case LOG_UNIFORM -> Math.min(x[1], x[0] * Math.pow(x[1] / x[0], u));
      case TRIANGULAR ->
          x[0] == x[2]
              ? x[0]
              : new TriangularDistribution(null, x[0], x[1], x[2]).inverseCumulativeProbability(u);
      case NORMAL -> x[0] + x[1] * standardNormal(u);
      case LOGNORMAL -> x[0] * Math.exp(x[1] * standardNormal(u));
      case GAMMA ->
          x[1] * new GammaDistribution(null, x[0], 1, 1e-14).inverseCumulativeProbability(u);
      case BETA -> new BetaDistribution(null, x[0], x[1], 1e-14).inverseCumulativeProbability(u);
    };
  }

  private static double standardNormal(double u) {
    return Math.sqrt(2) * Erf.erfInv(2 * u - 1);
  }
}
