package org.cinchona.analysis.internal.fit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.runtime.internal.random.RandomStream;

/**
 * How a chain moves: by a step of a random walk, or by a jump to a draw from patches that cover
 * where the chains have been. Patches follow a curved ridge, which a walk crosses only slowly.
 */
record Proposal(MultivariateT walk, double stride, List<MultivariateT> patches, double jumpShare)
    implements Serializable {
  /** More follow a ridge more closely, and each costs a density at every jump. */
  private static final int PATCHES = 32;

  /** Further patches, at the draws that the others cover worst. */
  private static final int OUTPOSTS = 12;

  /**
   * Covers some draws with a patch for each of some neighbourhoods, and wide ones for the whole.
   */
  static List<MultivariateT> cover(List<double[]> draws, RealMatrix fallback) {
    int size = fallback.getRowDimension();
    RealMatrix spread = MultivariateT.covariance(draws, size).add(fallback.scalarMultiply(0.01));
    MultivariateT whole = MultivariateT.of(MultivariateT.mean(draws, size), spread);
    List<MultivariateT> patches =
        new ArrayList<>(
            List.of(
                whole, whole, whole, MultivariateT.of(whole.centre(), spread.scalarMultiply(4))));
    int neighbours = Math.max(draws.size() / 8, 10 * size * size);
    if (neighbours >= draws.size()) {
      return patches;
    }
    Function<List<double[]>, RealMatrix> shape =
        near ->
            MultivariateT.covariance(near, size)
                .scalarMultiply(1.5)
                .add(spread.scalarMultiply(1e-4));
    for (int i = 0; i < PATCHES; i++) {
      List<double[]> near =
          nearest(draws, draws.get(i * draws.size() / PATCHES), whole, neighbours);
      patches.add(MultivariateT.of(MultivariateT.mean(near, size), shape.apply(near)));
    }
    // A chain sticks where jumps seldom land, so the worst covered draws get patches of their own.
    double[] cover = draws.stream().mapToDouble(draw -> logMixture(patches, draw)).toArray();
    for (int i = 0; i < OUTPOSTS; i++) {
      double[] far =
          draws.get(
              IntStream.range(0, cover.length)
                  .boxed()
                  .min(Comparator.comparingDouble(draw -> cover[draw]))
                  .orElseThrow());
      MultivariateT outpost =
          MultivariateT.of(
              Arrays.copyOf(far, size), shape.apply(nearest(draws, far, whole, neighbours / 3)));
      patches.add(outpost);
      Arrays.setAll(cover, draw -> Math.max(cover[draw], outpost.logStudent(draws.get(draw))));
    }
    return patches;
  }

  private static List<double[]> nearest(
      List<double[]> draws, double[] seed, MultivariateT metric, int count) {
    double[] distances = draws.stream().mapToDouble(draw -> metric.distance(draw, seed)).toArray();
    return IntStream.range(0, distances.length)
        .boxed()
        .sorted(Comparator.comparingDouble(i -> distances[i]))
        .limit(count)
        .map(draws::get)
        .toList();
  }

  private static double logMixture(List<MultivariateT> patches, double[] point) {
    return Weights.logSum(patches.stream().mapToDouble(patch -> patch.logStudent(point)).toArray());
  }

  /**
   * Takes Metropolis-Hastings steps from a row of scores and their log-likelihood. The outcome is
   * the row after each, and then the walks tried and accepted, and the jumps tried and accepted.
   */
  PieceResult advance(LikelihoodEvaluations evaluations, double[] start, int steps) {
    RandomStream draws = evaluations.draws;
    int size = evaluations.target.size();
    double[][] rows = new double[steps + 1][];
    double[] counts = new double[4];
    double[] now = start;
    for (int step = 0; step < steps; step++) {
      boolean jumps = draws.uniform() < jumpShare;
      double[] next =
          jumps
              ? patches.get((int) (draws.uniform() * patches.size())).drawStudent(draws)
              : walk.step(now, stride, draws);
      double likelihood = evaluations.logLikelihood(next);
      double gain =
          likelihood
              + evaluations.target.logPrior(next)
              - now[size]
              - evaluations.target.logPrior(now)
              + (jumps ? logMixture(patches, now) - logMixture(patches, next) : 0);
      counts[jumps ? 2 : 0]++;
      if (-draws.exponential() < gain) {
        now = LikelihoodEvaluations.row(next, likelihood);
        counts[jumps ? 3 : 1]++;
      }
      rows[step] = now;
    }
    rows[steps] = counts;
    return evaluations.outcome(rows);
  }
}
