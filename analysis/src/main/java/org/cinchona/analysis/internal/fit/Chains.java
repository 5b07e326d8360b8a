package org.cinchona.analysis.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.cinchona.analysis.internal.PieceResult;

/**
 * Adaptive MCMC. The chains learn one proposal together while they warm up, and then it is fixed.
 */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
final class Chains {
  /** The steps of each chain between two checkpoints. */
  private static final int STEPS = 50;

  /** Patches are fitted to at most so many draws, since each sorts them all. */
  private static final int MOST_COVERED = 4000;

  private final LogPosterior target;
  private final FitScheduler rounds;
  private final int size;
  private final List<List<double[]>> chains = new ArrayList<>();
  private final RealMatrix atTop;
  private Proposal proposal;

  /** Starts each chain near a top that it has found on its own. */
  private Chains(LogPosterior target, FitScheduler rounds, int count, int left) {
    this.target = target;
    this.rounds = rounds;
    size = target.size();
    FitScheduler.Piece starting = (evaluations, chain) -> start(evaluations);
    List<double[][]> starts =
        rounds.run(
            target,
            count,
            left,
            target.particles() > 0 ? Audit.byRepeating(starting) : Audit.ofScores(1 + size, 0),
            starting);
    double[][] best =
        Collections.max(
            starts, Comparator.comparingDouble(rows -> rows[0][size] + target.logPrior(rows[0])));
    if (best[0][size] == Double.NEGATIVE_INFINITY) {
      throw rounds.hopeless();
    }
    starts.forEach(
        rows ->
            chains.add(
                new ArrayList<>(
                    Collections.singletonList(
                        rows[0][size] == Double.NEGATIVE_INFINITY ? best[0] : rows[0]))));
    atTop = MatrixUtils.createRealMatrix(Arrays.copyOfRange(best, 1, best.length));
    proposal =
        new Proposal(
            MultivariateT.of(new double[size], atTop), 2.38 / Math.sqrt(size), List.of(), 0);
  }

  /**
   * Returns the first row, and then a covariance. A filter is too noisy to climb, so it only draws.
   */
  private static PieceResult start(LikelihoodEvaluations evaluations) {
    LocalOptimiser search =
        evaluations.target.particles() > 0
            ? LocalOptimiser.fromPrior(evaluations, evaluations::logPosterior)
            : LocalOptimiser.toMode(evaluations);
    int size = evaluations.target.size();
    double[][] covariance =
        evaluations.target.particles() > 0 || search.isLost()
            ? MatrixUtils.createRealIdentityMatrix(size).scalarMultiply(0.05).getData()
            : search.covariance();
    return evaluations.outcome(
        Stream.concat(
                Stream.<double[]>of(
                    LikelihoodEvaluations.row(
                        search.best, search.height - evaluations.target.logPrior(search.best))),
                Arrays.stream(covariance))
            .toArray(double[][]::new));
  }

  static MethodResult fit(
      LogPosterior target,
      FitScheduler rounds,
      int count,
      int warmup,
      int draws,
      List<String> names) {
    int warming = (warmup + STEPS - 1) / STEPS;
    int total = warming + (draws + STEPS - 1) / STEPS;
    Chains sampler = new Chains(target, rounds, count, total);
    for (int round = 1; round <= total; round++) {
      double[] counts = sampler.advance(total - round);
      if (round <= warming) {
        sampler.adapt(counts, round);
      }
    }
    return sampler.summarise(1 + warming * STEPS, draws, names);
  }

  private double[] advance(int left) {
    Proposal fixed = proposal;
    double[][] ends =
        chains.stream().map(chain -> chain.get(chain.size() - 1)).toArray(double[][]::new);
    FitScheduler.Piece stepping =
        (evaluations, chain) -> fixed.advance(evaluations, ends[chain], STEPS);
    List<double[][]> pieces =
        rounds.run(
            target,
            ends.length,
            left,
            target.particles() > 0
                ? Audit.byRepeating(stepping)
                : Audit.ofScores(STEPS + 1, STEPS - 1),
            stepping);
    for (int chain = 0; chain < ends.length; chain++) {
      chains.get(chain).addAll(Arrays.asList(pieces.get(chain)).subList(0, STEPS));
    }
    return MultivariateT.mean(pieces.stream().map(rows -> rows[STEPS]).toList(), 4);
  }

  /** Learns from the later half of each chain so far. */
  private void adapt(double[] counts, int round) {
    List<List<double[]>> recent =
        chains.stream().map(chain -> chain.subList(chain.size() / 2, chain.size())).toList();
    List<double[]> pooled = recent.stream().flatMap(List::stream).toList();
    double trust = pooled.size() / (pooled.size() + 10.0 * size * size);
    RealMatrix shape =
        recent.stream()
            .map(
                chain ->
                    MultivariateT.covariance(chain, size).scalarMultiply(trust / recent.size()))
            .reduce(
                atTop.scalarMultiply((1 - trust) * (target.particles() > 0 ? 1.0 / round : 1)),
                RealMatrix::add);
    // A filter's noise alone rejects many steps.
    double wanted = target.particles() > 0 ? 0.15 : 0.25;
    double stride =
        proposal.stride()
            * Math.exp(
                counts[0] == 0 ? 0 : 3 * (counts[1] / counts[0] - wanted) / Math.sqrt(round));
    double jumpShare =
        round < 3
            ? 0
            : counts[2] == 0 ? 0.5 : Math.max(0.1, Math.min(0.8, 4 * counts[3] / counts[2]));
    proposal =
        new Proposal(
            MultivariateT.of(new double[size], shape),
            stride,
            Proposal.cover(
                IntStream.range(0, pooled.size())
                    .filter(i -> i % (pooled.size() / MOST_COVERED + 1) == 0)
                    .mapToObj(pooled::get)
                    .toList(),
                shape),
            jumpShare);
  }

  private MethodResult summarise(int skipped, int draws, List<String> names) {
    List<double[]> kept =
        chains.stream().flatMap(chain -> chain.subList(skipped, skipped + draws).stream()).toList();
    List<double[]> values = rounds.values(target, kept);
    Mixing mixing = new Mixing(values, chains.size(), names);
    return new MethodResult(
        kept,
        values,
        mixing.estimates(),
        mixing.findings(
            target.particles() > 0 ? "--warmup, --draws or --particles" : "--warmup and --draws",
            false),
        mixing.account());
  }
}
