package org.cinchona.analysis.internal.fit;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.statistics.Sample;

/** Looks for a second peak, which one estimate and one interval would hide. */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
final class ModeSearch {
  /** The climbs from fresh starts that look for a peak that the chains have missed. */
  private static final int CLIMBS = 4;

  /** Draws have two peaks if a fortieth of them spans this share of their central interval. */
  private static final double GAP = 0.4;

  private ModeSearch() {}

  static Finding another(LogPosterior target, FitScheduler rounds, double[] values, String of) {
    return Finding.failure(
        "The "
            + of
            + " has another peak that is about as high, at "
            + Finding.list(
                IntStream.range(0, target.size())
                    .mapToObj(
                        i ->
                            target.setting(rounds.model, i).name()
                                + " = "
                                + Numbers.brief(
                                    values[i] / target.setting(rounds.model, i).scale()))
                    .toList())
            + ". The estimates describe one peak alone. Narrow a prior, or add data that tell them"
            + " apart.");
  }

  /** Returns a finding if the draws fall into separate groups. */
  static Optional<Finding> among(LogPosterior target, FitScheduler rounds, MethodResult found) {
    return IntStream.range(0, target.size())
        .filter(i -> !target.prior().parts().get(i).distribution().isDiscrete())
        .filter(i -> hasGap(column(found.draws(), i)) && hasGap(column(found.values(), i)))
        .mapToObj(
            i ->
                Finding.doubt(
                    "The posterior of "
                        + target.setting(rounds.model, i).name()
                        + " has more than one peak, so its median and interval mislead. Use the"
                        + " draws in posterior.csv."))
        .findFirst();
  }

  private static Sample column(List<double[]> rows, int column) {
    return new Sample(rows.stream().mapToDouble(row -> row[column]).toArray());
  }

  private static boolean hasGap(Sample draws) {
    double width = draws.quantile(0.975) - draws.quantile(0.025);
    return draws.size() >= 400
        && IntStream.range(3, 37)
            .anyMatch(
                part ->
                    draws.quantile((part + 1) / 40.0) - draws.quantile(part / 40.0) > GAP * width);
  }

  /** Climbs for a peak that is as high as a typical draw, where no draw has been. */
  static Optional<Finding> missedBy(
      LogPosterior target, FitScheduler rounds, List<double[]> draws) {
    int size = target.size();
    double typical =
        new Sample(draws.stream().mapToDouble(row -> row[size] + target.logPrior(row)).toArray())
            .quantile(0.05);
    List<Sample> visited = IntStream.range(0, size).mapToObj(i -> column(draws, i)).toList();
    return rounds
        .runLast(
            target,
            CLIMBS,
            draws.size(),
            (evaluations, piece) -> {
              LocalOptimiser search = LocalOptimiser.toMode(evaluations);
              return new PieceResult(
                  new double[][] {LikelihoodEvaluations.row(search.best, search.height)},
                  0,
                  0,
                  null);
            })
        .stream()
        .map(rows -> rows[0])
        .filter(top -> top[size] > typical)
        .filter(top -> IntStream.range(0, size).anyMatch(i -> isBeyond(top[i], visited.get(i))))
        .map(top -> another(target, rounds, target.values(rounds.model, top), "posterior"))
        .findFirst();
  }

  /**
   * Returns one of some tops where no draw has been. It must also be far from the best, since the
   * top of a pooled posterior can itself lie beyond the draws.
   */
  static Optional<double[]> missedBy(List<double[]> tops, double[] best, List<double[]> draws) {
    int size = best.length - 1;
    List<Sample> visited = IntStream.range(0, size).mapToObj(i -> column(draws, i)).toList();
    return tops.stream()
        .filter(
            top ->
                IntStream.range(0, size)
                    .anyMatch(
                        i ->
                            isBeyond(top[i], visited.get(i))
                                && !isBeyond(best[i], visited.get(i))
                                && Math.abs(top[i] - best[i]) > 6 * visited.get(i).sd()))
        .findFirst();
  }

  private static boolean isBeyond(double value, Sample draws) {
    return value < draws.quantile(0) - draws.sd() || value > draws.quantile(1) + draws.sd();
  }
}
