package org.cinchona.report.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.cinchona.analysis.internal.Finals;
import org.cinchona.analysis.internal.Resolution;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.OutputKind;
import org.cinchona.runtime.internal.statistics.Sample;
import org.jspecify.annotations.Nullable;

/**
 * Compares the scenarios' final values in the outputs that matter. docs/reports.md has the method.
 */
final class Comparison {
  private static final int MAX_DESCRIBED = 4;

  /** What an interval covers. */
  enum Basis {
    /** There is no chance and no draw, so there is no interval. */
    EXACT,
    /** There is chance, but one run cannot show how much. */
    ONE_RUN,
    /** It is the 95% interval of the mean of runs. */
    RUNS,
    /** It holds 95% of runs with drawn parameters. */
    DRAWS
  }

  /** Which way an output is better. */
  enum Better {
    LOWER,
    HIGHER,
    UNSTATED
  }

  /** An output, or the sum of several. */
  record Measure(String name, Better better, OutputKind kind, List<Integer> columns) {
    int[] summed() {
      return columns.stream().mapToInt(Integer::intValue).toArray();
    }
  }

  /** A mean with its interval, and whether it can be told from 0. */
  record Estimate(double mean, double low, double high, boolean clear) {
    Estimate negated() {
      return new Estimate(0 - mean, 0 - high, 0 - low, clear);
    }
  }

  final List<Measure> measures;
  final @Nullable Measure cost;
  final Basis basis;
  final List<String> scenarios;

  /** Whether all scenarios end at the same time. */
  final boolean aligned;

  final Resolution resolution;
  private final Finals finals;
  private final Columns columns;

  Comparison(RunRecord record, Columns columns, Finals finals) {
    this.finals = finals;
    resolution = record.invocation().resolution();
    this.columns = columns;
    scenarios = finals.scenarios();
    aligned = record.scenarios().stream().map(RunRecord.Scenario::until).distinct().count() == 1;
    RunRecord.Scenario first = record.scenarios().get(0);
    boolean drawn = record.invocation().isDrawn();
    basis =
        first.runs() > 1
            ? (drawn ? Basis.DRAWS : Basis.RUNS)
            : first.chance() || drawn ? Basis.ONE_RUN : Basis.EXACT;
    ModelTables.Goals goals = record.description().goals();
    List<Measure> ranked =
        goals.ranked().stream()
            .map(goal -> measure(goal.output(), goal.minimised() ? Better.LOWER : Better.HIGHER))
            .toList();
    measures = ranked.isEmpty() ? described() : ranked;
    boolean priced =
        columns.where(column -> column.name().equals("cost") && column.kind().isCumulative()).length
            > 0;
    String spent = goals.cost();
    cost =
        !spent.isEmpty() || priced
            ? measure(spent.isEmpty() ? "cost" : spent, Better.UNSTATED)
            : null;
  }

  private Measure measure(String name, Better better) {
    return measure(name, better, columns.named(name));
  }

  private Measure measure(String name, Better better, int[] summed) {
    return new Measure(
        name, better, columns.all.get(summed[0]).kind(), Arrays.stream(summed).boxed().toList());
  }

  /** Picks the first few outputs: those of the whole before those of strata, and events first. */
  private List<Measure> described() {
    return columns.all.stream()
        .filter(column -> !column.base().equals("cost"))
        .sorted(
            Comparator.comparing(
                    (RunRecord.Output column) -> !column.shownAs().equals(column.group()))
                .thenComparing(column -> column.kind() != OutputKind.EVENTS))
        .map(RunRecord.Output::shownAs)
        .distinct()
        .limit(MAX_DESCRIBED)
        .map(
            name ->
                measure(
                    name, Better.UNSTATED, columns.where(column -> column.shownAs().equals(name))))
        .toList();
  }

  Estimate level(Measure measure, String scenario) {
    return estimate(finals.total(scenario, measure.summed()));
  }

  /** Returns a scenario's value less another's. */
  Estimate change(Measure measure, String scenario, String reference) {
    return change(scenario, reference, measure.summed());
  }

  /** The same, for the sum of some columns. Every difference that is shown comes from here. */
  Estimate change(String scenario, String reference, int... summed) {
    return estimate(finals.paired(scenario, reference, resolution, summed));
  }

  /** Returns what a scenario averts where lower is better, and else its change. */
  Estimate gain(Measure measure, String scenario, String reference) {
    Estimate change = change(measure, scenario, reference);
    return measure.better() == Better.LOWER ? change.negated() : change;
  }

  private Estimate estimate(Sample sample) {
    double mean = sample.mean();
    double low = basis == Basis.DRAWS ? sample.quantile(0.025) : mean - sample.marginOfMean();
    double high = basis == Basis.DRAWS ? sample.quantile(0.975) : mean + sample.marginOfMean();
    return new Estimate(mean, low, high, basis != Basis.ONE_RUN && (low > 0 || high < 0));
  }
}
