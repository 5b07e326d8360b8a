package org.cinchona.analysis.internal.fit;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.runtime.internal.adjoint.NoGradient;

/** Chains of the No-U-Turn sampler. They learn one tuning together, and then it is fixed. */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
final class NutsChains {
  /** The draws of each chain between two checkpoints. */
  private static final int STEPS = 50;

  /** Where the windows of the warm-up end. The last only seeks the step. */
  private static final double[] WINDOWS = {0.1, 0.25, 0.5, 0.85, 1};

  /** The most doublings of a trajectory in each window. A poor metric is not worth long ones. */
  private static final int[] DEPTHS = {6, 7, 8, 10, 10};

  private final LogPosterior target;
  private final FitScheduler rounds;
  private final int size;
  private final double[][] tops;
  private final double[][] ends;
  private Tuning tuning;
  private int left;

  private NutsChains(
      LogPosterior target, FitScheduler rounds, int count, int left, boolean mayGiveWay) {
    this.target = target;
    this.rounds = rounds;
    this.left = left;
    size = target.size();
    double[][] found =
        rounds
            .run(
                target,
                2 * count,
                --this.left,
                Audit.ofShape(1, size + 1),
                (evaluations, start) -> NutsStart.climb(evaluations))
            .stream()
            .map(rows -> rows[0])
            .filter(top -> Double.isFinite(top[size]))
            .sorted(Comparator.comparingDouble(top -> -top[size]))
            .toArray(double[][]::new);
    if (found.length == 0) {
      throw new NoGradient("no draw from the priors gave the data a likelihood with a gradient");
    }
    tops = found;
    tuning = tuningOf(evaluations -> NutsStart.tune(evaluations, found, mayGiveWay));
    ends = new double[count][];
    Arrays.setAll(ends, chain -> found[chain % found.length]);
  }

  private interface Learning extends Function<LikelihoodEvaluations, PieceResult>, Serializable {}

  private Tuning tuningOf(Learning learning) {
    Audit shape = Tuning.audit(size);
    double[][] rows =
        rounds
            .run(
                target,
                1,
                --left,
                (evaluations, stored, piece) ->
                    NutsRefusal.in(stored).isPresent()
                        ? OptionalDouble.empty()
                        : shape.miss(evaluations, stored, piece),
                (evaluations, piece) -> learning.apply(evaluations))
            .get(0);
    Optional<NutsRefusal> refusal = NutsRefusal.in(rows);
    if (refusal.isPresent()) {
      throw refusal.get().exception();
    }
    return Tuning.of(rows);
  }

  /**
   * Samples the posterior.
   *
   * @param mayGiveWay whether the user has left the method open
   * @throws NoGradient if it turns out that gradients will not do
   */
  static MethodResult fit(
      LogPosterior target,
      FitScheduler rounds,
      Fit.Effort effort,
      List<String> names,
      boolean mayGiveWay) {
    int pieces = (effort.draws() + STEPS - 1) / STEPS;
    NutsChains sampler =
        new NutsChains(
            target, rounds, effort.chains(), 1 + 2 * WINDOWS.length + pieces, mayGiveWay);
    sampler.warmUp(effort.warmup());
    List<List<double[]>> chains =
        Stream.<List<double[]>>generate(ArrayList::new).limit(effort.chains()).toList();
    for (int piece = 0; piece < pieces; piece++) {
      List<double[][]> more = sampler.advance(STEPS, DEPTHS[DEPTHS.length - 1], false);
      IntStream.range(0, more.size())
          .forEach(i -> chains.get(i).addAll(Arrays.asList(more.get(i))));
    }
    return sampler.summarise(
        chains.stream().flatMap(chain -> chain.subList(0, effort.draws()).stream()).toList(),
        names);
  }

  private List<double[][]> advance(int count, int depth, boolean warming) {
    Tuning fixed = tuning;
    double[][] from = ends.clone();
    List<double[][]> pieces =
        rounds.run(
            target,
            from.length,
            --left,
            (evaluations, rows, chain) ->
                OptionalDouble.of(
                    rows.length == count
                        ? miss(evaluations, fixed, rows[count - 1], warming)
                        : Audit.MISSHAPEN),
            (evaluations, chain) ->
                evaluations.outcome(
                    new NoUTurn(evaluations, fixed, from[chain]).sample(count, depth, warming)));
    Arrays.setAll(ends, chain -> pieces.get(chain)[count - 1]);
    return pieces;
  }

  /**
   * Returns how far a draw's log-likelihood or log prior is from today's. Either solver may give
   * the likelihood, since the earlier one had an error of its own.
   */
  private static double miss(
      LikelihoodEvaluations evaluations, Tuning tuning, double[] draw, boolean warming) {
    int size = evaluations.target.size();
    if (draw.length != size + NoUTurn.FIELDS + (warming ? size : 0)) {
      return Audit.MISSHAPEN;
    }
    SmoothPosterior posterior =
        new SmoothPosterior(evaluations, tuning.coordinates(), tuning.level());
    double logPosterior =
        posterior.applyAsDouble(posterior.prior.coordinatesOf(tuning.coordinates(), draw));
    double stored = draw[size + NoUTurn.LOG_LIKELIHOOD];
    return Math.max(
        Audit.distance(
            logPosterior - posterior.logLikelihood, draw[size + NoUTurn.LOG_POSTERIOR] - stored),
        Math.min(
            Audit.distance(posterior.logLikelihood, stored),
            Audit.distance(evaluations.logLikelihoodAt(posterior.prior.valuesOf(draw)), stored)));
  }

  private void warmUp(int draws) {
    List<double[][]> earlier = List.of();
    int done = 0;
    for (int window = 0; window < WINDOWS.length; window++) {
      int count = (int) Math.round(draws * WINDOWS[window]) - done;
      if (count < 6) {
        continue;
      }
      done += count;
      List<double[][]> pieces = advance(count, DEPTHS[window], true);
      List<double[][]> leading = dropLaggards(pieces);
      tuning =
          tuning.withStep(
              Math.exp(
                  leading.stream()
                      .mapToDouble(
                          rows -> laterMean(rows, row -> Math.log(row[size + NoUTurn.STEP])))
                      .average()
                      .orElseThrow()));
      if (window < WINDOWS.length - 1) {
        // The first draws are still on their way from the tops.
        int skipped = earlier.isEmpty() ? count / 3 : 0;
        List<double[][]> recent =
            leading.stream().map(rows -> Arrays.copyOfRange(rows, skipped, count)).toList();
        adapt(
            Stream.concat(window < 2 ? Stream.empty() : earlier.stream(), recent.stream())
                .toList());
        earlier = recent;
      }
    }
  }

  private static double laterMean(double[][] rows, ToDoubleFunction<double[]> of) {
    return Arrays.stream(rows, rows.length / 2, rows.length)
        .mapToDouble(of)
        .average()
        .orElseThrow();
  }

  /** A chain far below the others is on a peak that holds nothing, and goes on from the highest. */
  private List<double[][]> dropLaggards(List<double[][]> pieces) {
    double[] heights =
        pieces.stream()
            .mapToDouble(rows -> laterMean(rows, row -> row[size + NoUTurn.LOG_POSTERIOR]))
            .toArray();
    int best =
        IntStream.range(0, heights.length)
            .boxed()
            .max(Comparator.comparingDouble(chain -> heights[chain]))
            .orElseThrow();
    IntPredicate lags = chain -> heights[chain] < heights[best] - 15 - 3 * Math.sqrt(size);
    IntStream.range(0, heights.length).filter(lags).forEach(chain -> ends[chain] = ends[best]);
    return IntStream.range(0, heights.length).filter(lags.negate()).mapToObj(pieces::get).toList();
  }

  private void adapt(List<double[][]> chains) {
    Tuning last = tuning;
    tuning =
        tuningOf(
            evaluations -> {
              SmoothPosterior posterior =
                  new SmoothPosterior(evaluations, last.coordinates(), last.level());
              PriorMap prior = posterior.prior;
              Tuning next = new Adaptation(posterior).from(last, chains);
              List<double[]> rows = chains.stream().flatMap(Arrays::stream).toList();
              int level =
                  SolverCheck.level(
                      evaluations,
                      IntStream.rangeClosed(1, SolverCheck.POINTS)
                          .mapToObj(
                              i ->
                                  prior.valuesOf(
                                      rows.get((rows.size() - 1) * i / SolverCheck.POINTS)))
                          .toList(),
                      last.level());
              return level < 0
                  ? NutsRefusal.SOLVERS_DISAGREE.asResult(evaluations)
                  : evaluations.outcome(
                      new Tuning(next.coordinates(), next.axes(), next.step(), level).toRows());
            });
  }

  private MethodResult summarise(List<double[]> kept, List<String> names) {
    PriorMap prior = new PriorMap(rounds.model, target);
    List<double[]> values = kept.stream().map(prior::valuesOf).toList();
    Mixing mixing = new Mixing(values, ends.length, names);
    List<Finding> findings = new ArrayList<>(mixing.findings("--warmup and --draws", true));
    long diverged = kept.stream().filter(row -> row[size + NoUTurn.DIVERGED] > 0).count();
    if (diverged > 0) {
      String text =
          diverged
              + " of "
              + kept.size()
              + " trajectories diverged, so the draws may miss a narrow"
              + " part of the posterior. Give more --warmup, narrow the vaguest priors, or compare"
              + " with --method mcmc.";
      findings.add(
          100 * diverged > kept.size()
              ? Finding.failure(text)
              : 1000 * diverged > kept.size() ? Finding.doubt(text) : Finding.remark(text));
    }
    if (10 * kept.stream().filter(row -> row[size + NoUTurn.CUT_SHORT] > 0).count() > kept.size()) {
      findings.add(
          Finding.remark(
              "Many trajectories reached their greatest length, which makes the fit slow. The data"
                  + " may not tell some parameters apart: see the pairs in the report."));
    }
    ModeSearch.missedBy(
            Arrays.stream(tops).filter(top -> top[size] > tops[0][size] - NutsStart.PEAK).toList(),
            tops[0],
            kept)
        .ifPresent(
            top ->
                findings.add(ModeSearch.another(target, rounds, prior.valuesOf(top), "posterior")));
    return new MethodResult(
        kept,
        values,
        mixing.estimates(),
        findings,
        mixing.account() + (diverged == 0 ? ", and no trajectory diverged" : ""));
  }
}
