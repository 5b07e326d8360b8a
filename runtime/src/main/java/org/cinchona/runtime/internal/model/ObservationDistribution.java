package org.cinchona.runtime.internal.model;

import java.util.List;
import java.util.Locale;
import org.cinchona.runtime.internal.random.RandomStream;

/** How an observation is spread about the model's value. */
public enum ObservationDistribution {
  POISSON("mean"),
  NEGATIVE_BINOMIAL("mean size"),
  BINOMIAL("n p"),
  BETA_BINOMIAL("n p size"),
  NORMAL("mean sd"),
  LOGNORMAL("median sdlog");

  /** A size beyond this adds no spread that a double can hold. */
  private static final double NO_SPREAD = 1e30;

  private final String arguments;

  ObservationDistribution(String arguments) {
    this.arguments = arguments;
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  public List<String> arguments() {
    return List.of(arguments.split(" "));
  }

  /** Returns what is wrong with an observed value, or nothing. */
  public String objection(double value) {
    return this == NORMAL
        ? ""
        : this == LOGNORMAL
            ? (value > 0 ? "" : "is not above 0")
            : value < 0
                ? "is a negative count"
                : value != Math.rint(value) ? "is not a whole number" : "";
  }

  /** Returns the mean or, for the log-normal, the median. */
  public double centre(double[] x) {
    return this == BINOMIAL || this == BETA_BINOMIAL ? x[0] * x[1] : x[0];
  }

  public double draw(double[] x, RandomStream draws) {
    return switch (this) {
      case POISSON -> draws.poisson(x[0]);
      case NEGATIVE_BINOMIAL ->
          draws.poisson(x[1] > NO_SPREAD ? x[0] : x[0] * draws.gamma(x[1]) / x[1]);
      case BINOMIAL -> draws.binomial(Math.rint(x[0]), x[1]);
      case BETA_BINOMIAL -> {
        if (x[2] > NO_SPREAD) {
          yield BINOMIAL.draw(x, draws);
        }
        double yes = draws.gamma(x[1] * x[2]);
        yield draws.binomial(
            Math.rint(x[0]), yes == 0 ? 0 : yes / (yes + draws.gamma((1 - x[1]) * x[2])));
      }
      case NORMAL -> x[0] + x[1] * draws.normal();
      case LOGNORMAL -> x[0] * Math.exp(x[1] * draws.normal());
    };
  }
}
