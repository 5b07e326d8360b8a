package org.cinchona.analysis.internal.fit;

import java.io.Serializable;
import org.cinchona.runtime.internal.statistics.Sample;

/**
 * A smooth, rising change of one coordinate, with straight tails, that takes the skew out of its
 * posterior. A ridge that a logarithm has bent is then nearly straight again.
 *
 * @param centre where it bends
 * @param skew between -1 and 1; with 0 it only shifts and scales
 */
record Warp(double centre, double width, double skew) implements Serializable {
  /** The skews that are tried. A finer grid would only fit the noise of the warm-up. */
  private static final double[] SKEWS = {0.15, 0.3, 0.45, 0.6, 0.72, 0.82, 0.89, 0.94};

  /** The widths of the bend that are tried, in standard deviations. */
  private static final double[] WIDTHS = {1, 0.4};

  /** A skew must raise the log-likelihood of the draws by this much, or it may be chance. */
  private static final double EVIDENCE = 8;

  /** Returns the value at a sampler's coordinate. */
  double value(double t) {
    return centre + width * (t - skew * root(t)) / (1 - skew * skew);
  }

  private double root(double t) {
    return Math.sqrt(t * t + 1 - skew * skew);
  }

  double slope(double t) {
    return width * (1 - skew * t / root(t)) / (1 - skew * skew);
  }

  /** Returns the derivative of the slope's logarithm. */
  double bend(double t) {
    double root = root(t);
    return -skew * (1 - skew * skew) / (root * root * (root - skew * t));
  }

  /** Returns the sampler's coordinate of a value. */
  double coordinate(double value) {
    double y = (value - centre) / width;
    return y + skew * Math.sqrt(y * y + 1);
  }

  /** Returns the warp under which some draws are most nearly normal. */
  static Warp fit(double[] draws, double widthIfNone) {
    Sample sample = new Sample(draws.clone());
    double sd = sample.sd() > 0 ? sample.sd() : widthIfNone;
    Warp best = new Warp(sample.mean(), sd, 0);
    double highest = best.logLikelihood(draws) + EVIDENCE;
    // The long tail is the one to shorten.
    double sign = sample.mean() < sample.quantile(0.5) ? 1 : -1;
    for (double skew : SKEWS) {
      for (double shift = -1.5; shift <= 1; shift += 0.5) {
        for (double width : WIDTHS) {
          Warp warp = new Warp(sample.mean() + sign * shift * sd, width * sd, sign * skew);
          double height = warp.logLikelihood(draws);
          if (height > highest) {
            highest = height;
            best = warp;
          }
        }
      }
    }
    return best;
  }

  private double logLikelihood(double[] draws) {
    double sum = 0;
    double squares = 0;
    double logSlopes = 0;
    for (double draw : draws) {
      double y = (draw - centre) / width;
      double root = Math.sqrt(y * y + 1);
      sum += y + skew * root;
      squares += (y + skew * root) * (y + skew * root);
      logSlopes += Math.log((1 + skew * y / root) / width);
    }
    int count = draws.length;
    return logSlopes - count / 2.0 * Math.log(squares / count - sum * sum / count / count);
  }
}
