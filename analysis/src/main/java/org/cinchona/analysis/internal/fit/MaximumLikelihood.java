package org.cinchona.analysis.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Maximises the likelihood from several starts, with intervals from its profiles. */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
final class MaximumLikelihood {
  /** The root of twice the fall in the logarithm, at each end of a 95% interval. */
  private static final double END = 1.959964;

  /** The likelihood that has a gradient is used where it is this near the ode engine's. */
  private static final double AGREED = 1e-3;

  private MaximumLikelihood() {}

  static MethodResult fit(
      LogPosterior target, FitScheduler rounds, int starts, List<String> names) {
    int size = target.size();
    List<double[]> tops = climb(target, rounds, starts);
    double[] top = Collections.max(tops, Comparator.comparingDouble(row -> row[size]));
    if (top[size] == Double.NEGATIVE_INFINITY) {
      throw rounds.hopeless();
    }
    List<double[][]> ends =
        rounds.run(
            target,
            2 * size,
            0,
            Audit.ofShape(1, 1),
            (evaluations, piece) ->
                evaluations.outcome(
                    new double[] {
                      end(evaluations, Arrays.copyOf(top, size), piece / 2, piece % 2 * 2 - 1)
                    }));
    List<Finding> warnings =
        new ArrayList<>(
            Identifiability.of(curvature(target, rounds, Arrays.copyOf(top, size)), names));
    long agreeing = tops.stream().filter(row -> row[size] > top[size] - 0.1).count();
    if (2 * agreeing <= starts && starts > 1) {
      warnings.add(
          Finding.doubt(
              "Only "
                  + agreeing
                  + " of "
                  + starts
                  + " starts reached the highest likelihood, so there may be a higher one. Give"
                  + " more --starts."));
    }
    List<Interval> estimates =
        IntStream.range(0, size)
            .mapToObj(i -> new Interval(top[i], ends.get(2 * i)[0][0], ends.get(2 * i + 1)[0][0]))
            .toList();
    IntStream.range(0, size)
        .filter(i -> Math.max(-estimates.get(i).low(), estimates.get(i).high()) >= limit(target, i))
        .forEach(
            i ->
                warnings.add(
                    Finding.doubt(
                        "The data do not bound "
                            + names.get(i)
                            + " within its prior, so its interval ends where the search does.")));
    tops.stream()
        .filter(row -> row[size] > top[size] - END * END / 2)
        .filter(
            row -> IntStream.range(0, size).anyMatch(i -> liesOutside(row[i], estimates.get(i))))
        .findFirst()
        .ifPresent(
            other ->
                warnings.add(
                    ModeSearch.another(
                        target, rounds, target.values(rounds.model, other), "likelihood")));
    ConvergenceDiagnostics none = new ConvergenceDiagnostics(Double.NaN, Double.NaN, Double.NaN);
    return new MethodResult(
        List.of(top),
        rounds.values(target, List.of(top)),
        IntStream.range(0, size)
            .mapToObj(
                i ->
                    new MethodResult.Estimate(
                        estimates.get(i).map(score -> target.value(i, score)), none))
            .toList(),
        warnings,
        agreeing + " of " + starts + " starts reached the highest likelihood");
  }

  /** Returns the scores and the likelihood that each start climbs to. */
  private static List<double[]> climb(LogPosterior target, FitScheduler rounds, int starts) {
    return rounds
        .run(
            target,
            starts,
            1,
            Audit.ofScores(1, 0),
            (evaluations, start) -> {
              // The prior keeps the first climb away from the flat ends of the scores.
              double[] rough = LocalOptimiser.toMode(evaluations).best;
              LocalOptimiser search =
                  new LocalOptimiser(evaluations.likelihoodNear(rough, AGREED), rough).polish();
              if (!(Math.abs(evaluations.logLikelihood(search.best) - search.height) < AGREED)) {
                search = new LocalOptimiser(evaluations::logLikelihood, rough).polish();
              }
              return evaluations.outcome(LikelihoodEvaluations.row(search.best, search.height));
            })
        .stream()
        .map(rows -> rows[0])
        .toList();
  }

  private static double[][] curvature(LogPosterior target, FitScheduler rounds, double[] scores) {
    return rounds
        .runLast(
            target,
            1,
            0,
            (evaluations, piece) ->
                evaluations.outcome(
                    new LocalOptimiser(evaluations.likelihoodNear(scores, AGREED), scores)
                        .curvature()))
        .get(0);
  }

  private static boolean liesOutside(double score, Interval estimate) {
    double slack = 0.1 * (estimate.high() - estimate.low());
    return Math.abs(score) < LogPosterior.EDGE
        && (score < estimate.low() - slack || score > estimate.high() + slack);
  }

  private static double limit(LogPosterior target, int score) {
    return target.isBounded(score) ? LogPosterior.EDGE : 1e4;
  }

  /** Follows the ridge in one direction, until the likelihood has fallen far enough. */
  private static double end(LikelihoodEvaluations evaluations, double[] top, int score, int sign) {
    ToDoubleFunction<double[]> likelihood = evaluations.likelihoodNear(top, AGREED);
    LocalOptimiser peak = new LocalOptimiser(likelihood, top);
    double[][] covariance = peak.covariance();
    double limit = limit(evaluations.target, score);
    double[] slope =
        Arrays.stream(covariance[score]).map(value -> value / covariance[score][score]).toArray();
    double[] inner = top;
    double innerFall = 0;
    double outer = Double.NaN;
    double outerFall = Double.NaN;
    double step = sign * Math.sqrt(covariance[score][score]);
    for (int tries = 0; tries < 40 && sign * inner[score] < limit; tries++) {
      double at = Math.max(-limit, Math.min(limit, inner[score] + step));
      double[] from = inner;
      double[] direction = slope;
      LocalOptimiser ridge =
          new LocalOptimiser(
                  holding(likelihood, score, at),
                  IntStream.range(0, top.length)
                      .filter(i -> i != score)
                      .mapToDouble(i -> from[i] + direction[i] * (at - from[score]))
                      .toArray())
              .climb(Math.min(0.1, Math.abs(step) / 4));
      double fall = Math.sqrt(2 * Math.max(0, peak.height - ridge.height));
      if (Math.abs(fall - END) < 0.005) {
        return at;
      }
      if (fall < END) {
        double[] reached = with(ridge.best, score, at);
        slope =
            IntStream.range(0, top.length)
                .mapToDouble(i -> (reached[i] - from[i]) / (at - from[score]))
                .toArray();
        step *= Math.min(2, (END - fall) / Math.max(1e-9, fall - innerFall));
        inner = reached;
        innerFall = fall;
      } else {
        outer = at;
        outerFall = fall;
      }
      step =
          Double.isNaN(outer)
              ? step
              : (outer - inner[score]) * Math.max(0.1, (END - innerFall) / (outerFall - innerFall));
    }
    return inner[score];
  }

  /** Returns a function of the other scores, with one held at a value. */
  private static ToDoubleFunction<double[]> holding(
      ToDoubleFunction<double[]> function, int score, double at) {
    if (!(function instanceof Smooth smooth)) {
      return others -> function.applyAsDouble(with(others, score, at));
    }
    return (Smooth)
        (others, gradient) -> {
          double[] all = new double[others.length + 1];
          double value = smooth.at(with(others, score, at), all);
          Arrays.setAll(gradient, i -> all[i < score ? i : i + 1]);
          return value;
        };
  }

  private static double[] with(double[] others, int place, double value) {
    return IntStream.rangeClosed(0, others.length)
        .mapToDouble(i -> i == place ? value : others[i < place ? i : i - 1])
        .toArray();
  }
}
