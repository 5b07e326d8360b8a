package org.cinchona.analysis.internal.fit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.cinchona.runtime.internal.model.Family;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.random.Draws;
import org.cinchona.runtime.internal.run.Order;
import org.cinchona.runtime.internal.run.Request;

/**
 * What is fitted. The methods work on scores: a parameter's score is the normal quantile of its
 * place in its prior, so that scores have no bounds and their prior is standard normal.
 *
 * @param particles those of the filter, or 0 for the mean field
 */
record Target(Order order, long seed, List<Prior> priors, int particles) implements Serializable {
  /** Beyond this score, a place in the prior rounds to its end. */
  static final double EDGE = 8;

  /** A fitted parameter, by its number. */
  record Prior(int parameter, Family family, double[] arguments) implements Serializable {
    double value(double score) {
      return switch (family) {
        case NORMAL -> arguments[0] + arguments[1] * score;
        case LOGNORMAL -> arguments[0] * Math.exp(arguments[1] * score);
        default ->
            family.quantile(Functions.normalCdf(Math.max(-EDGE, Math.min(EDGE, score))), arguments);
      };
    }

    boolean isBounded() {
      return family != Family.NORMAL && family != Family.LOGNORMAL;
    }
  }

  int size() {
    return priors.size();
  }

  Request at(LinkedModel model, double[] scores) {
    Request request = order.request(model);
    for (int i = 0; i < size(); i++) {
      request.settings.put(priors.get(i).parameter(), priors.get(i).value(scores[i]));
    }
    return request;
  }

  /** Returns the random stream of one piece of one round of a fit. */
  Draws stream(int round, int piece) {
    return new Draws(seed, -1 - (((long) round << 32) + piece));
  }

  double[] drawScores(Draws draws) {
    return DoubleStream.generate(draws::normal).limit(size()).toArray();
  }

  /**
   * Returns the logarithm of the prior, but for a constant. Values after the scores are ignored.
   */
  double logPrior(double[] scores) {
    return -Arrays.stream(scores, 0, size()).map(score -> score * score).sum() / 2;
  }
}
