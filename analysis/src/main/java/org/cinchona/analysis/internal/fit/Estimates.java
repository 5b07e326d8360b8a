package org.cinchona.analysis.internal.fit;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Unit;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.time.Period;

/** A fit's tables, with each parameter in the unit that it was declared in. */
record Estimates(LoadedModel linked, LogPosterior target) {
  /** The draws that stand for a prior that reads other parameters. */
  private static final int PRIOR_DRAWS = 2000;

  /** Enough for a smooth curve on the page, from four deviations below to four above. */
  private static final int PRIOR_POINTS = 201;

  private static final Map<String, Double> DAYS =
      Map.of(
          "hour",
          1 / 24.0,
          "day",
          1.0,
          "week",
          7.0,
          "month",
          Period.Kind.MONTH.days,
          "year",
          Period.YEAR);

  private ModelTables model() {
    return linked.tables();
  }

  private ModelTables.Parameter setting(int score) {
    return target.setting(linked, score);
  }

  List<String> names() {
    return IntStream.range(0, target.size()).mapToObj(i -> setting(i).name()).toList();
  }

  private double inUnit(int number, double value) {
    return value / setting(number).scale();
  }

  private String unit(int score) {
    ModelTables.Parameter setting = setting(score);
    return !model().checksUnits() || setting.unit().agrees(Unit.NONE)
        ? ""
        : DAYS.entrySet().stream()
            .filter(
                unit ->
                    (setting.unit().is(Unit.TIME) || setting.unit().is(Unit.RATE))
                        && Math.abs(
                                Math.pow(unit.getValue(), setting.unit().time()) / setting.scale()
                                    - 1)
                            < 1e-9)
            .map(unit -> setting.unit().time() < 0 ? "per " + unit.getKey() : unit.getKey() + "s")
            .findFirst()
            .orElse("as declared");
  }

  ResultTable<ResultRows.Posterior> posterior(MethodResult found) {
    return new ResultTable<>("posterior", ResultRows.Posterior.class, names())
        .addAll(
            found.values().stream()
                .map(
                    values ->
                        new ResultRows.Posterior(
                            IntStream.range(0, values.length)
                                .mapToDouble(i -> inUnit(i, values[i]))
                                .toArray())));
  }

  ResultTable<ResultRows.Estimate> estimates(MethodResult found) {
    return new ResultTable<>("estimates", ResultRows.Estimate.class)
        .addAll(
            IntStream.range(0, target.size()).mapToObj(i -> estimate(i, found.estimates().get(i))));
  }

  private ResultRows.Estimate estimate(int number, MethodResult.Estimate found) {
    Interval interval = found.interval().map(value -> inUnit(number, value));
    return new ResultRows.Estimate(
        setting(number).name(),
        interval.middle(),
        interval.low(),
        interval.high(),
        found.mixing().rhat(),
        Math.rint(found.mixing().effective()),
        unit(number));
  }

  ResultTable<ResultRows.Diagnostic> diagnostics(MethodResult found) {
    ResultTable<ResultRows.Diagnostic> table =
        new ResultTable<>("diagnostics", ResultRows.Diagnostic.class);
    for (int i = 0; i < target.size(); i++) {
      ConvergenceDiagnostics mixing = found.estimates().get(i).mixing();
      table.add(
          new ResultRows.Diagnostic(
              setting(i).name(),
              mixing.rhat(),
              Math.rint(mixing.effective()),
              Math.rint(mixing.tail())));
    }
    return table;
  }

  ResultTable<ResultRows.Prior> priors() {
    ResultTable<ResultRows.Prior> table = new ResultTable<>("priors", ResultRows.Prior.class);
    RandomStream draws = target.stream(0, Integer.MAX_VALUE);
    List<double[]> drawn =
        Stream.generate(() -> target.values(linked, target.drawScores(draws)))
            .limit(target.prior().isHierarchical() ? PRIOR_DRAWS : 1)
            .toList();
    for (int i = 0; i < target.size(); i++) {
      int number = i;
      Sample marginal = new Sample(drawn.stream().mapToDouble(row -> row[number]).toArray());
      for (int point = 0; point < PRIOR_POINTS; point++) {
        double score = 8.0 * point / (PRIOR_POINTS - 1) - 4;
        double share = Functions.normalCdf(score);
        table.add(
            new ResultRows.Prior(
                setting(i).name(),
                share,
                inUnit(
                    i,
                    target.prior().parts().get(i).level() > 0
                        ? marginal.quantile(share)
                        : target.value(i, score))));
      }
    }
    return table;
  }

  /** Takes rows as {@link Abc} keeps them. */
  ResultTable<ResultRows.Distance> distances(MethodResult found) {
    ResultTable<ResultRows.Distance> table =
        new ResultTable<>("distances", ResultRows.Distance.class);
    for (int i = 0; i < model().distances().length; i++) {
      Interval kept = Interval.of(found.draws(), target.size() + 2 + i);
      table.add(
          new ResultRows.Distance(
              model().outputs().get(model().distances()[i]).name(),
              kept.middle(),
              kept.low(),
              kept.high()));
    }
    return table;
  }
}
