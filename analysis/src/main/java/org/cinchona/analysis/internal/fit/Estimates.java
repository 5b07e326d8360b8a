package org.cinchona.analysis.internal.fit;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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

  ResultTable posterior(MethodResult found) {
    ResultTable table = new ResultTable("posterior", "", names());
    for (double[] values : found.values()) {
      table.add(
          (Object)
              IntStream.range(0, values.length).mapToDouble(i -> inUnit(i, values[i])).toArray());
    }
    return table;
  }

  ResultTable estimates(MethodResult found) {
    ResultTable table = new ResultTable("estimates", "parameter,estimate,low,high,rhat,ess,unit");
    for (int i = 0; i < target.size(); i++) {
      double[] row = found.estimates().get(i);
      table.add(
          setting(i).name(),
          inUnit(i, row[0]),
          inUnit(i, row[1]),
          inUnit(i, row[2]),
          row[3],
          Math.rint(row[4]),
          unit(i));
    }
    return table;
  }

  ResultTable diagnostics(MethodResult found) {
    ResultTable table = new ResultTable("diagnostics", "parameter,rhat,ess_bulk,ess_tail");
    for (int i = 0; i < target.size(); i++) {
      double[] row = found.estimates().get(i);
      table.add(setting(i).name(), row[3], Math.rint(row[4]), Math.rint(row[5]));
    }
    return table;
  }

  ResultTable priors() {
    ResultTable table = new ResultTable("priors", "parameter,share,value");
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
            setting(i).name(),
            share,
            inUnit(
                i,
                target.prior().parts().get(i).level() > 0
                    ? marginal.quantile(share)
                    : target.value(i, score)));
      }
    }
    return table;
  }

  /** Takes rows as {@link Abc} keeps them. */
  ResultTable distances(MethodResult found) {
    ResultTable table = new ResultTable("distances", "distance,median,low,high");
    for (int i = 0; i < model().distances().length; i++) {
      table.add(
          model().outputs().get(model().distances()[i]).name(),
          Predictions.band(found.draws(), target.size() + 2 + i));
    }
    return table;
  }
}
