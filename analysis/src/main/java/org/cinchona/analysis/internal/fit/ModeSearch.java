package org.cinchona.analysis.internal.fit;

import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.run.Sample;

/** Looks for a second peak, which one estimate and one interval would hide. */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
final class ModeSearch {
  /** The climbs from fresh starts that look for a peak that the chains have missed. */
  private static final int CLIMBS = 4;

  /** Draws have two peaks if a fortieth of them spans this share of their central interval. */
  private static final double GAP = 0.4;

  private static final Set<Distribution> DISCRETE =
      EnumSet.of(Distribution.BERNOULLI, Distribution.BINOMIAL, Distribution.POISSON);

  private ModeSearch() {}

  static String another(LogPosterior target, FitScheduler rounds, double[] scores, String of) {
    double[] values = target.values(rounds.model, scores);
    return "The "
        + of
        + " has another peak that is about as high, at "
        + IntStream.range(0, target.size())
            .mapToObj(
                i ->
                    target.setting(rounds.model, i).name()
                        + " = "
                        + Numbers.brief(values[i] / target.setting(rounds.model, i).scale()))
            .collect(Collectors.joining(", "))
        + ". The estimates describe one peak alone. Narrow a prior, or add data that tell them"
        + " apart.";
  }

  /** Returns a warning if the draws fall into separate groups. */
  static Optional<String> among(LogPosterior target, FitScheduler rounds, List<double[]> draws) {
    List<double[]> values = rounds.values(target, draws);
    return IntStream.range(0, target.size())
        .filter(i -> !DISCRETE.contains(target.prior().parts().get(i).distribution()))
        .filter(i -> hasGap(column(draws, i)) && hasGap(column(values, i)))
        .mapToObj(
            i ->
                "The posterior of "
                    + target.setting(rounds.model, i).name()
                    + " has more than one peak, so its median and interval mislead. Use the draws"
                    + " in posterior.csv.")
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

  /** Returns a warning of a peak that is as high as a typical draw, where no draw has been. */
  static Optional<String> missedBy(LogPosterior target, FitScheduler rounds, List<double[]> draws) {
    int size = target.size();
    double typical =
        new Sample(draws.stream().mapToDouble(row -> row[size] + target.logPrior(row)).toArray())
            .quantile(0.05);
    List<Sample> visited = IntStream.range(0, size).mapToObj(i -> column(draws, i)).toList();
    return rounds
        .runUnsaved(
            target,
            CLIMBS,
            (evaluations, piece) -> {
              LocalOptimiser search =
                  LocalOptimiser.fromPrior(evaluations, evaluations::logPosterior).climb(0.3);
              return new PieceResult(
                  new double[][] {LikelihoodEvaluations.row(search.best, search.height)}, 0, 0, "");
            })
        .stream()
        .map(rows -> rows[0])
        .filter(top -> top[size] > typical)
        .filter(
            top ->
                IntStream.range(0, size)
                    .anyMatch(
                        i ->
                            top[i] < visited.get(i).quantile(0) - visited.get(i).sd()
                                || top[i] > visited.get(i).quantile(1) + visited.get(i).sd()))
        .map(top -> another(target, rounds, top, "posterior"))
        .findFirst();
  }
}
