package org.cinchona.analysis.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.cinchona.analysis.internal.PieceResult;

/** Finds where the No-U-Turn sampler starts, and its first tuning, from quasi-Newton climbs. */
final class NutsStart {

  /** A climb needs only a rough likelihood, so it takes the second coarsest solver. */
  private static final int CLIMB_LEVEL = 1;

  /**
   * The best of so many starts nearer a mode, but the starts still differ enough to find several.
   */
  private static final int PRIOR_DRAWS = 20;

  /** Peaks whose heights differ by less than this both matter, if a valley this deep parts them. */
  static final double PEAK = 5;

  /** With more parameters than this, mcmc's jumps are no help. */
  private static final int FEW = 5;

  private NutsStart() {}

  /** Returns the most steps of a run for which gradients still pay. */
  static int mostSteps(int size) {
    return 1500 * Math.max(2, size);
  }

  /** Climbs from the best of some draws from the prior. The row is the links and the height. */
  static PieceResult climb(LikelihoodEvaluations evaluations) {
    int size = evaluations.target.size();
    Coordinates standard = Coordinates.standard(size);
    SmoothPosterior posterior = new SmoothPosterior(evaluations, standard, CLIMB_LEVEL);
    double[] best = new double[size];
    double height = Double.NEGATIVE_INFINITY;
    for (int i = 0;
        i < PRIOR_DRAWS * (Double.isFinite(height) ? 1 : 10) && evaluations.stiffRuns() < 10;
        i++) {
      double[] point = evaluations.target.drawScores(evaluations.draws);
      double value = posterior.applyAsDouble(point);
      if (value > height) {
        height = value;
        best = point;
      }
    }
    QuasiNewton search = new QuasiNewton(posterior, best, 0.003);
    posterior.prior.moveTo(standard, search.best);
    return evaluations.outcome(LikelihoodEvaluations.row(posterior.prior.links, search.height));
  }

  /** Returns the rows of a tuning; or a refusal. */
  static PieceResult tune(LikelihoodEvaluations evaluations, double[][] tops, boolean mayGiveWay) {
    int size = evaluations.target.size();
    SmoothPosterior posterior =
        new SmoothPosterior(evaluations, Coordinates.standard(size), CLIMB_LEVEL);
    PriorMap prior = posterior.prior;
    if (mayGiveWay && size <= FEW && hasValley(posterior, tops)) {
      return NutsRefusal.SEVERAL_MODES.asResult(evaluations);
    }
    if (!evaluations.isQuick(prior.valuesOf(tops[0]), CLIMB_LEVEL, mostSteps(size))) {
      return NutsRefusal.TOO_MANY_STEPS.asResult(evaluations);
    }
    Tuning tuning = new Adaptation(posterior).atTop(tops[0]);
    double[] top = prior.coordinatesOf(tuning.coordinates(), tops[0]);
    List<double[]> points = new ArrayList<>();
    List<double[]> values = new ArrayList<>();
    for (int i = 0; i < SolverCheck.POINTS; i++) {
      double[] move =
          Vectors.combine(evaluations.target.drawScores(evaluations.draws), tuning.axes());
      // The posterior can be far narrower than its top, and a point beyond it would ask too much.
      double height = posterior.applyAsDouble(top);
      double share = 1;
      while (share > 1e-3
          && !(posterior.applyAsDouble(Vectors.plus(top, share, move)) > height - 5 - size)) {
        share /= 2;
      }
      points.add(Vectors.plus(top, share, move));
      values.add(prior.values.clone());
    }
    int level = SolverCheck.level(evaluations, values, 0);
    if (level < 0) {
      return NutsRefusal.SOLVERS_DISAGREE.asResult(evaluations);
    }
    SmoothPosterior fine =
        new SmoothPosterior(evaluations, tuning.coordinates(), Math.max(level, 3));
    return SolverCheck.gradientHolds(fine, points.subList(0, 5))
        ? evaluations.outcome(
            new Tuning(tuning.coordinates(), tuning.axes(), tuning.step(), level).toRows())
        : NutsRefusal.LIKELIHOOD_JUMPS.asResult(evaluations);
  }

  private static boolean hasValley(SmoothPosterior posterior, double[][] tops) {
    int size = tops[0].length - 1;
    double[] best = posterior.prior.coordinatesOf(posterior.coordinates, tops[0]);
    return Arrays.stream(tops)
        .filter(top -> top[size] > tops[0][size] - PEAK)
        .anyMatch(
            top -> {
              double[] other = posterior.prior.coordinatesOf(posterior.coordinates, top);
              return posterior.applyAsDouble(Vectors.plus(best, 0.5, Vectors.plus(other, -1, best)))
                  < top[size] - PEAK;
            });
  }
}
