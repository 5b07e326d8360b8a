package org.cinchona.runtime.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.math3.distribution.BetaDistribution;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.apache.commons.math3.distribution.TriangularDistribution;
import org.apache.commons.math3.special.Erf;
import org.cinchona.runtime.internal.Numbers;

/** The distributions of parameters and of random values. */
public enum Distribution {
  UNIFORM("low high"),
  LOG_UNIFORM("low high"),
  TRIANGULAR("low mode high"),
  NORMAL("mean sd"),
  LOGNORMAL("median sdlog"),
  GAMMA("shape scale"),
  BETA("a b"),
  EXPONENTIAL("mean"),
  WEIBULL("shape scale"),
  BERNOULLI("p"),
  BINOMIAL("n p"),
  POISSON("count");

  private final String arguments;

  Distribution(String arguments) {
    this.arguments = arguments;
  }

  public static Optional<Distribution> named(String word) {
    return Arrays.stream(values())
        .filter(distribution -> distribution.word().equals(word))
        .findFirst();
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  public List<String> arguments() {
    return List.of(arguments.split(" "));
  }

  /** Tells whether the argument at a place has the unit of the draws. */
  public boolean hasUnit(int place) {
    return place < arguments().size()
        && Set.of("low", "mode", "high", "mean", "sd", "median", "scale")
            .contains(arguments().get(place));
  }

  public boolean isDiscrete() {
    return this == BERNOULLI || this == BINOMIAL || this == POISSON;
  }

  /** Returns the distribution as a model would write it. */
  public String write(double[] x) {
    return Arrays.stream(x)
        .mapToObj(Numbers::brief)
        .collect(Collectors.joining(", ", word() + "(", ")"));
  }

  /** Tells whether arguments describe a distribution, which may be of one value alone. */
  public boolean accepts(double[] x) {
    for (double argument : x) {
      if (!Double.isFinite(argument)) {
        return false;
      }
    }
    return switch (this) {
      case UNIFORM -> x[0] <= x[1];
      case LOG_UNIFORM -> 0 < x[0] && x[0] <= x[1];
      case TRIANGULAR -> x[0] <= x[1] && x[1] <= x[2];
      case NORMAL -> x[1] >= 0;
      case LOGNORMAL -> x[0] >= 0 && x[1] >= 0;
      case GAMMA, BETA, WEIBULL -> x[0] > 0 && x[1] > 0;
      case EXPONENTIAL -> x[0] >= 0;
      case POISSON -> x[0] >= 0 && x[0] <= 1e9;
      case BERNOULLI -> x[0] >= 0 && x[0] <= 1;
      case BINOMIAL ->
          x[0] >= 0 && x[0] <= 1e9 && x[0] == Math.rint(x[0]) && x[1] >= 0 && x[1] <= 1;
    };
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
      case EXPONENTIAL -> -x[0] * Math.log1p(-u);
      case WEIBULL -> x[1] * Math.pow(-Math.log1p(-u), 1 / x[0]);
      case BERNOULLI -> u > 1 - x[0] ? 1 : 0;
      case BINOMIAL ->
          new BinomialDistribution(null, (int) x[0], x[1]).inverseCumulativeProbability(u);
      case POISSON ->
          x[0] == 0
              ? 0
              : new PoissonDistribution(null, x[0], 1e-12, Integer.MAX_VALUE)
                  .inverseCumulativeProbability(u);
    };
  }

  private static double standardNormal(double u) {
    return Math.sqrt(2) * Erf.erfInv(2 * u - 1);
  }
}
