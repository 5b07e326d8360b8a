package org.cinchona.analysis.internal.fit;

/** The log posterior in a sampler's coordinates. It remembers the last point. */
final class SmoothPosterior implements Smooth {
  final PriorMap prior;
  Coordinates coordinates;

  /** At the last point: the log-likelihood, and its gradient by the parameters' values. */
  double logLikelihood;

  double[] byValues;

  private final LikelihoodEvaluations evaluations;
  private final int level;

  SmoothPosterior(LikelihoodEvaluations evaluations, Coordinates coordinates, int level) {
    this.evaluations = evaluations;
    this.coordinates = coordinates;
    this.level = level;
    prior = new PriorMap(evaluations.model, evaluations.target);
    byValues = new double[evaluations.target.size()];
  }

  @Override
  public double at(double[] point, double[] gradient) {
    double logPrior = prior.moveTo(coordinates, point);
    byValues = new double[point.length];
    logLikelihood =
        logPrior == Double.NEGATIVE_INFINITY
            ? logPrior
            : evaluations.withGradient(prior.values, level, byValues);
    if (logLikelihood > Double.NEGATIVE_INFINITY) {
      System.arraycopy(prior.gradient(byValues), 0, gradient, 0, point.length);
    }
    return logPrior + logLikelihood;
  }
}
