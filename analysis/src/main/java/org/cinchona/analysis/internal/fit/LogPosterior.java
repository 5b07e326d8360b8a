package org.cinchona.analysis.internal.fit;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.cinchona.analysis.internal.JointPrior;
import org.cinchona.runtime.internal.adjoint.LikelihoodGradient;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.request.RunSpecification;

/**
 * What is fitted. The methods work on scores: a parameter's score is the normal quantile of its
 * place in its prior, so that scores have no bounds and their prior is standard normal.
 *
 * @param particles those of the filter, or 0 for the mean field
 * @param until the time after which data are held out
 * @param anchor values at which the model can start, if its likelihood has a gradient; else none
 */
record LogPosterior(
    RunSpecification order,
    long seed,
    JointPrior prior,
    int particles,
    double until,
    double[] anchor)
    implements Serializable {
  /** Beyond this score, a place in the prior rounds to its end. */
  static final double EDGE = 8;

  static double value(Distribution distribution, double[] arguments, double score) {
    return switch (distribution) {
      case NORMAL -> arguments[0] + arguments[1] * score;
      case LOGNORMAL -> arguments[0] * Math.exp(arguments[1] * score);
      default ->
          distribution.quantile(
              Functions.normalCdf(Math.max(-EDGE, Math.min(EDGE, score))), arguments);
    };
  }

  /** Returns the value at a score, of a parameter whose prior reads no other. */
  double value(int number, double score) {
    JointPrior.Factor part = prior.parts().get(number);
    return value(part.distribution(), part.arguments(), score);
  }

  boolean isBounded(int number) {
    Distribution distribution = prior.parts().get(number).distribution();
    return distribution != Distribution.NORMAL && distribution != Distribution.LOGNORMAL;
  }

  int size() {
    return prior.parts().size();
  }

  ModelTables.Parameter setting(LoadedModel model, int number) {
    return model.tables().parameters().get(prior.parts().get(number).parameter());
  }

  Request at(LoadedModel model, double[] scores) {
    return prior.draw(
        order.request(model),
        (i, distribution, arguments) -> value(distribution, arguments, scores[i]));
  }

  /** Returns the request with the values that a row starts with. */
  Request with(LoadedModel model, double[] values) {
    return order.request(model).withSettings(Request.values(parameters(), values));
  }

  int[] parameters() {
    return prior.parts().stream().mapToInt(JointPrior.Factor::parameter).toArray();
  }

  LogPosterior withAnchor(double[] values) {
    return new LogPosterior(order, seed, prior, particles, until, values);
  }

  /** Returns the likelihood that has a gradient. A tolerance that the user gives is kept to. */
  LikelihoodGradient gradient(LoadedModel model, int level) {
    int least = order.tolerance() == null ? 0 : LikelihoodGradient.levelFor(order.tolerance());
    return new LikelihoodGradient(with(model, anchor), parameters(), until, Math.max(level, least));
  }

  /** Returns each parameter's value at the scores that a row starts with. */
  double[] values(LoadedModel model, double[] scores) {
    Map<Integer, Double> settings = at(model, scores).settings;
    return prior.parts().stream()
        .mapToDouble(part -> settings.getOrDefault(part.parameter(), Double.NaN))
        .toArray();
  }

  /** Returns the random stream of one piece of one round of a fit. */
  RandomStream stream(int round, int piece) {
    return new RandomStream(seed, -1 - (((long) round << 32) + piece));
  }

  double[] drawScores(RandomStream draws) {
    return DoubleStream.generate(draws::normal).limit(size()).toArray();
  }

  /**
   * Returns the logarithm of the prior, but for a constant. Values after the scores are ignored.
   */
  double logPrior(double[] scores) {
    return -Arrays.stream(scores, 0, size()).map(score -> score * score).sum() / 2;
  }
}
