package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;

/**
 * Sequential ABC. Each generation proposes as many draws as are kept, near the kept ones, and keeps
 * the closer half of all. A row is the scores, the log of the weight, the distance and its parts.
 */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
final class Abc {
  /** The draws of one piece of work. Fewer share out better, and more cost less to send. */
  private static final int PIECE = 10;

  /** It ends when so few of a generation's draws come within the tolerance. */
  private static final double EXHAUSTED = 0.05;

  private Abc() {}

  static MethodResult fit(LogPosterior target, FitScheduler rounds, int kept, int generations) {
    int size = target.size();
    Comparator<double[]> byDistance = Comparator.comparingDouble(row -> row[size + 1]);
    List<double[]> population =
        generation(
                target,
                rounds,
                2 * kept,
                generations,
                (evaluations, piece) ->
                    propose(
                        evaluations,
                        () -> LikelihoodEvaluations.row(target.drawScores(evaluations.draws), 0)))
            .stream()
            .sorted(byDistance)
            .limit(kept)
            .toList();
    if (population.size() <= size + 1) {
      throw rounds.hopeless();
    }
    double accepted = 1;
    for (int left = generations - 1; left > 0 && accepted >= EXHAUSTED; left--) {
      double[][] parents =
          resample(population, size, kept).stream()
              .map(row -> Arrays.copyOf(row, size))
              .toArray(double[][]::new);
      MultivariateT kernel =
          MultivariateT.of(
              new double[size], MultivariateT.covariance(List.of(parents), size).scalarMultiply(2));
      double tolerance = population.get(population.size() - 1)[size + 1];
      List<double[]> fresh =
          generation(
              target,
              rounds,
              kept,
              left,
              (evaluations, piece) ->
                  propose(
                      evaluations,
                      () -> {
                        double[] scores =
                            kernel.step(
                                parents[(int) (evaluations.draws.uniform() * parents.length)],
                                1,
                                evaluations.draws);
                        double logDensity =
                            Weights.logSum(
                                    Arrays.stream(parents)
                                        .mapToDouble(parent -> -kernel.distance(scores, parent) / 2)
                                        .toArray())
                                - Math.log(parents.length)
                                - kernel.logVolume();
                        return LikelihoodEvaluations.row(
                            scores, target.logPrior(scores) - logDensity);
                      }));
      accepted = (double) fresh.stream().filter(row -> row[size + 1] < tolerance).count() / kept;
      population =
          Stream.concat(population.stream(), fresh.stream())
              .sorted(byDistance)
              .limit(kept)
              .toList();
    }
    return result(target, rounds, population, kept, accepted);
  }

  private static MethodResult result(
      LogPosterior target,
      FitScheduler rounds,
      List<double[]> population,
      int kept,
      double accepted) {
    int size = target.size();
    double effective =
        Weights.effective(population.stream().mapToDouble(row -> row[size]).toArray());
    List<double[]> draws = resample(population, size, kept);
    List<double[]> values = rounds.values(target, draws);
    return new MethodResult(
        draws,
        values,
        IntStream.range(0, size)
            .mapToObj(
                score ->
                    new MethodResult.Estimate(
                        Interval.of(values, score),
                        new ConvergenceDiagnostics(Double.NaN, effective, Double.NaN)))
            .toList(),
        accepted < EXHAUSTED
            ? List.of()
            : List.of(
                Finding.doubt(
                    "The tolerance was still falling, at "
                        + Numbers.brief(population.get(population.size() - 1)[size + 1])
                        + ", so the intervals may be too wide. Give more --generations, with"
                        + " --resume.")),
        "");
  }

  private static List<double[]> resample(List<double[]> rows, int size, int count) {
    return Arrays.stream(
            Weights.resample(rows.stream().mapToDouble(row -> row[size]).toArray(), count, 0.5))
        .mapToObj(rows::get)
        .toList();
  }

  private static List<double[]> generation(
      LogPosterior target, FitScheduler rounds, int count, int left, FitScheduler.Piece piece) {
    return rounds
        .run(target, (count + PIECE - 1) / PIECE, left - 1, Audit.byRepeating(piece), piece)
        .stream()
        .flatMap(Arrays::stream)
        .toList();
  }

  private static PieceResult propose(
      LikelihoodEvaluations evaluations, Supplier<double[]> weighted) {
    return evaluations.outcome(
        Stream.generate(weighted)
            .limit(PIECE)
            .flatMap(
                row ->
                    evaluations
                        .attempt(
                            row,
                            setup ->
                                LikelihoodEvaluations.row(
                                    row, distances(setup, evaluations.draws.bits())))
                        .stream())
            .toArray(double[][]::new));
  }

  /**
   * Returns the length of the vector of the distances' means over fresh runs, and then those means.
   */
  private static double[] distances(Setup setup, long seed) {
    Request request = setup.request().withSeed(seed);
    int[] columns = request.model.tables().distances();
    Recorder recorder = new Recorder(new Setup(request));
    List<double[]> endings =
        IntStream.rangeClosed(1, setup.options().runs())
            .mapToObj(run -> recorder.record(run).lastRow())
            .toList();
    double[] means =
        Arrays.stream(columns)
            .mapToDouble(
                column -> endings.stream().mapToDouble(row -> row[column]).average().orElseThrow())
            .toArray();
    double length = Math.sqrt(Arrays.stream(means).map(mean -> mean * mean).sum());
    if (Double.isNaN(length)) {
      throw request
          .model
          .tables()
          .defaults()
          .site()
          .fault(
              Code.BAD_VALUE,
              "a distance is not a number",
              "check it for 0/0, or the logarithm of 0 less itself");
    }
    return LikelihoodEvaluations.row(new double[] {length}, means);
  }
}
