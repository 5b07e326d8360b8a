package org.cinchona.analysis.internal.fit;

import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.model.Functions;

/**
 * A continuous prior on a scale with no bounds: the value itself, its logarithm, or the logit of
 * its place in a range. Each method takes the distribution's arguments as {@code x}.
 */
record Link(Distribution distribution) {
  private static double logistic(double w) {
    return 1 / (1 + Math.exp(-w));
  }

  private static double logLogistic(double w) {
    return Math.min(w, 0) - Math.log(1 + Math.exp(-Math.abs(w)));
  }

  double value(double w, double[] x) {
    double high = x[x.length - 1];
    return switch (distribution) {
      case NORMAL -> w;
      case UNIFORM, TRIANGULAR -> Math.min(high, x[0] + (high - x[0]) * logistic(w));
      case LOG_UNIFORM -> Math.min(high, x[0] * Math.exp(Math.log(high / x[0]) * logistic(w)));
      case BETA -> logistic(w);
      default -> Math.exp(w);
    };
  }

  /** Returns the derivative of a value by its link. */
  double slope(double w, double value, double[] x) {
    return switch (distribution) {
      case NORMAL -> 1;
      case UNIFORM, TRIANGULAR -> (x[x.length - 1] - x[0]) * logistic(w) * logistic(-w);
      case LOG_UNIFORM -> value * Math.log(x[1] / x[0]) * logistic(w) * logistic(-w);
      case BETA -> value * logistic(-w);
      default -> value;
    };
  }

  /** Returns the link of a value. */
  double of(double value, double[] x) {
    return switch (distribution) {
      case NORMAL -> value;
      case UNIFORM, TRIANGULAR -> logit(value - x[0], x[x.length - 1] - value);
      case LOG_UNIFORM -> logit(Math.log(value / x[0]), Math.log(x[1] / value));
      case BETA -> logit(value, 1 - value);
      default -> Math.log(value);
    };
  }

  private static double logit(double below, double above) {
    return below == above ? 0 : Math.max(-30, Math.min(30, Math.log(below / above)));
  }

  /** Returns about where the link's distribution lies. */
  double location(double[] x) {
    return switch (distribution) {
      case NORMAL -> x[0];
      case LOGNORMAL, EXPONENTIAL -> Math.log(x[0]);
      case GAMMA -> Math.log(x[0] * x[1]);
      case WEIBULL -> Math.log(x[1]);
      case BETA -> Math.log(x[0] / x[1]);
      default -> 0;
    };
  }

  /** Returns about how wide it is. */
  double scale(double[] x) {
    return switch (distribution) {
      case NORMAL, LOGNORMAL -> x[1];
      case GAMMA -> Math.sqrt(1 / x[0]);
      case WEIBULL -> 1 / x[0];
      case BETA -> Math.sqrt(1 / x[0] + 1 / x[1]);
      case EXPONENTIAL -> 1;
      default -> 1.5;
    };
  }

  /** Returns the logarithm of the link's density, less {@link #logConstant}. */
  double logKernel(double w, double[] x) {
    double z = w - location(x);
    return switch (distribution) {
      case NORMAL, LOGNORMAL -> -z * z / (2 * x[1] * x[1]);
      case GAMMA -> x[0] * (z - Math.expm1(z));
      case EXPONENTIAL -> z - Math.exp(z);
      case WEIBULL -> x[0] * z - Math.exp(x[0] * z);
      case BETA -> x[0] * logLogistic(w) + x[1] * logLogistic(-w);
      case TRIANGULAR ->
          rises(w, x)
              ? 2 * logLogistic(w) + logLogistic(-w) - Math.log(peak(x))
              : logLogistic(w) + 2 * logLogistic(-w) - Math.log(1 - peak(x));
      default -> 2 * logLogistic(w) - w;
    };
  }

  /** Returns the part of the density's logarithm that follows the arguments alone. */
  double logConstant(double[] x) {
    return switch (distribution) {
      case NORMAL, LOGNORMAL -> -Math.log(x[1]);
      case GAMMA -> x[0] * (Math.log(x[0]) - 1) - Functions.lgamma(x[0]);
      case WEIBULL -> Math.log(x[0]);
      case BETA -> Functions.lgamma(x[0] + x[1]) - Functions.lgamma(x[0]) - Functions.lgamma(x[1]);
      default -> 0;
    };
  }

  /** Returns the derivative of {@link #logKernel} by the link. */
  double kernelSlope(double w, double[] x) {
    double z = w - location(x);
    return switch (distribution) {
      case NORMAL, LOGNORMAL -> -z / (x[1] * x[1]);
      case GAMMA -> -x[0] * Math.expm1(z);
      case EXPONENTIAL -> 1 - Math.exp(z);
      case WEIBULL -> x[0] * (1 - Math.exp(x[0] * z));
      case BETA -> x[0] - (x[0] + x[1]) * logistic(w);
      case TRIANGULAR -> (rises(w, x) ? 2 : 1) - 3 * logistic(w);
      default -> 1 - 2 * logistic(w);
    };
  }

  private static double peak(double[] x) {
    return x[0] == x[2] ? 0.5 : (x[1] - x[0]) / (x[2] - x[0]);
  }

  private static boolean rises(double w, double[] x) {
    return logistic(w) < peak(x) || peak(x) == 1;
  }

  /** Returns the size by which a change in an argument is small or large. */
  double sizeOf(int argument, double[] x) {
    return switch (distribution) {
      case NORMAL -> x[1];
      case UNIFORM, TRIANGULAR -> x[x.length - 1] - x[0];
      default -> x[argument];
    };
  }
}
