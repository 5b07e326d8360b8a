package org.cinchona.api.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.analysis.internal.optimise.Decision;
import org.cinchona.analysis.internal.optimise.Measure;
import org.cinchona.analysis.internal.optimise.Optimisation;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Unit;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.start.Calibration;

/** Writes the plans that a search has found as tables, and says what they come to. */
record PlanTables(Setup present, Optimisation.Problem problem, Optimisation.Result result) {
  private ModelTables model() {
    return present.model().tables();
  }

  /**
   * Returns the table that {@code scenarios from} reads back. It has a column of units only if it
   * needs one.
   */
  ResultTable<?> plan() {
    List<Integer> parameters =
        Stream.concat(result.decisions().stream().map(Decision::parameter), ofScenario())
            .distinct()
            .toList();
    boolean units = parameters.stream().anyMatch(parameter -> !unitOf(parameter).isEmpty());
    ResultTable<ResultRows.SettingWithUnit> table =
        new ResultTable<>("plan", ResultRows.SettingWithUnit.class);
    for (Optimisation.Found plan : result.plans()) {
      Request request =
          present
              .request()
              .withPlan(
                  Request.values(
                      result.decisions().stream().mapToInt(Decision::parameter).toArray(),
                      plan.values()));
      Setup setup = parameters.size() > plan.values().length ? new Setup(request) : present;
      for (int number : parameters) {
        ModelTables.Parameter parameter = model().parameters().get(number);
        table.add(
            new ResultRows.SettingWithUnit(
                plan.name(),
                parameter.name(),
                request.plan.getOrDefault(number, setup.parameter(number))
                    / (parameter.plain() ? parameter.scale() : 1),
                unitOf(number)));
      }
    }
    return units
        ? table
        : new ResultTable<>("plan", ResultRows.Setting.class)
            .addAll(
                table.rows().stream()
                    .map(
                        row ->
                            new ResultRows.Setting(row.scenario(), row.parameter(), row.value())));
  }

  /** Returns what the scenario that the plans start from gives, which they keep. */
  private Stream<Integer> ofScenario() {
    Set<Integer> calibrated =
        present.calibrated().stream()
            .filter(found -> found.value() == present.parameter(found.parameter()))
            .map(Calibration.Result::parameter)
            .collect(Collectors.toSet());
    return Arrays.stream(model().scenarios().get(present.request().scenario).parameters())
        .filter(
            parameter -> parameter < model().parameters().size() && !calibrated.contains(parameter))
        .boxed();
  }

  private String unitOf(int number) {
    ModelTables.Parameter parameter = model().parameters().get(number);
    return parameter.plain() || !model().checksUnits() || parameter.unit().isAny()
        ? ""
        : parameter.unit().is(Unit.TIME) ? "days" : parameter.unit().is(Unit.RATE) ? "1/day" : "";
  }

  ResultTable<ResultRows.Change> changes() {
    ResultTable<ResultRows.Change> table = new ResultTable<>("changes", ResultRows.Change.class);
    for (int i = 0; i < result.decisions().size(); i++) {
      Decision decision = result.decisions().get(i);
      table.add(
          new ResultRows.Change(
              decision.name(),
              decision.present(),
              best().values()[i],
              decision.low(),
              decision.high(),
              i < result.same().length ? result.same()[i] : Double.NaN));
    }
    return table;
  }

  ResultTable<ResultRows.Frontier> frontier() {
    ResultTable<ResultRows.Frontier> table =
        new ResultTable<>("frontier", ResultRows.Frontier.class);
    boolean limited = problem.measures().size() > 1;
    result.plans().stream()
        .sorted(Comparator.comparingDouble(plan -> limited ? plan.limits()[0] : 0))
        .forEach(
            plan ->
                table.add(
                    new ResultRows.Frontier(
                        plan.name(),
                        limited ? plan.limits()[0] : Double.NaN,
                        limited ? plan.outcome()[1] : Double.NaN,
                        plan.outcome()[0],
                        plan.price(),
                        plan.gap())));
    return table;
  }

  Optimisation.Found best() {
    return result.plans().get(0);
  }

  /**
   * Says in plain sentences what the best plan does, against the present outcome, and how sure that
   * is.
   */
  String verdict(double[] present, int draws, boolean chance) {
    List<Measure> measures = problem.measures();
    Optimisation.Found best = best();
    StringBuilder text =
        new StringBuilder(
            "The best plan takes "
                + named(measures.get(0))
                + " from "
                + TextTable.number(present[0])
                + " to "
                + TextTable.number(best.outcome()[0]));
    for (int k = 1; k < measures.size(); k++) {
      text.append(k == 1 ? ", with " : " and ")
          .append(named(measures.get(k)))
          .append(" at ")
          .append(TextTable.number(best.outcome()[k]))
          .append(" against a limit of ")
          .append(TextTable.number(best.limits()[k - 1]));
      if (measures.get(k).sign() * (present[k] - best.limits()[k - 1])
          > 1e-9 * Math.abs(present[k])) {
        text.append(" (which the present plan breaks, at ")
            .append(TextTable.number(present[k]))
            .append(')');
      }
    }
    text.append(
        draws > 1 ? ", on average over " + draws + " draws." : chance ? ", on average." : ".");
    text.append(" It changes ")
        .append(
            IntStream.range(0, best.values().length)
                .filter(i -> best.values()[i] != result.decisions().get(i).present())
                .count())
        .append(" of ")
        .append(best.values().length)
        .append(" values.");
    if (Math.abs(best.price()) > 0) {
      text.append(" One more unit of ")
          .append(measures.get(1).name())
          .append(best.price() < 0 ? " would lower " : " would raise ")
          .append(measures.get(0).name())
          .append(" by about ")
          .append(TextTable.number(Math.abs(best.price())))
          .append('.');
    }
    String among =
        result.decisions().stream().allMatch(decision -> !decision.choices().isEmpty())
            ? ""
            : " among the values tried in each range";
    text.append('\n')
        .append(result.method())
        .append(
            Double.isNaN(best.gap())
                ? " The plan is not proved best."
                : best.gap() == 0
                    ? " The plan is proved best" + among + "."
                    : " No plan"
                        + among
                        + " can beat it by more than "
                        + TextTable.number(best.gap())
                        + ".");
    return text
        + (chance
            ? " It was chosen on the same runs that are reported, so try it with another --seed."
            : "");
  }

  private static String named(Measure measure) {
    return measure.name()
        + (measure.columns().length > 1
            ? " (the sum of " + measure.columns().length + " columns)"
            : "");
  }

  /** Returns the frontier, or for one budget the changes, for a terminal. */
  String account() {
    List<List<String>> rows = new ArrayList<>();
    if (result.plans().size() > 1) {
      rows.add(
          List.of(
              "plan", "limit", problem.measures().get(1).name(), problem.measures().get(0).name()));
      frontier()
          .rows()
          .forEach(
              row ->
                  rows.add(
                      TextTable.row(row.scenario(), row.limit(), row.used(), row.objective())));
    } else {
      int width = result.same().length > 0 ? 4 : 3;
      rows.add(List.of("parameter", "present", "best", "same_in_draws").subList(0, width));
      changes().rows().stream()
          .filter(row -> Double.compare(row.present(), row.best()) != 0)
          .forEach(
              row ->
                  rows.add(
                      TextTable.row(row.parameter(), row.present(), row.best(), row.sameInDraws())
                          .subList(0, width)));
    }
    return rows.size() > 1 ? TextTable.of(rows) : "";
  }
}
