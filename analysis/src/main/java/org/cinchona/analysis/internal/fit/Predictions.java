package org.cinchona.analysis.internal.fit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.time.CalendarRows;

/** What some of a fit's draws predict for each point, and how well that meets the data. */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
final class Predictions {
  /** Each is a run. With so many, five lie beyond each end of a 95% interval. */
  private static final int DRAWS = 200;

  /** It is fixed, so that no result depends on the threads. */
  private static final int PIECES = 10;

  /** A spread of the solver's error that could shift a mean by this share of its deviation. */
  private static final double SOLVER_ERROR = 0.1;

  /** A misfit is one that chance gives in under this share of fits. Fewer points are held out. */
  private static final double RARE = 1e-3;

  final ResultTable<ResultRows.Prediction> table =
      new ResultTable<>("predictions", ResultRows.Prediction.class);

  /** For each point, the interval that it stands for. */
  final ResultTable<ResultRows.ObservedPeriod> periods =
      new ResultTable<>("periods", ResultRows.ObservedPeriod.class);

  final List<Finding> findings = new ArrayList<>();

  private Coverage fitted = new Coverage(0, 0);
  private Coverage heldOut = new Coverage(0, 0);

  /** {@code checksSolver} says that each draw holds its log-likelihood from another solver. */
  Predictions(LogPosterior target, FitScheduler rounds, MethodResult found, boolean checksSolver) {
    int size = target.size();
    double[][] chosen =
        IntStream.range(0, DRAWS)
            .map(i -> (int) ((long) i * found.draws().size() / DRAWS))
            .mapToObj(
                i -> LikelihoodEvaluations.row(found.values().get(i), found.draws().get(i)[size]))
            .toArray(double[][]::new);
    List<double[]> rows =
        rounds
            .runLast(
                target,
                PIECES,
                found.draws().size(),
                (evaluations, piece) ->
                    evaluations.outcome(
                        IntStream.range(0, DRAWS)
                            .filter(i -> i % PIECES == piece)
                            .mapToObj(i -> evaluations.predict(chosen[i], chosen[i][size]))
                            .flatMap(Optional::stream)
                            .toArray(double[][]::new)))
            .stream()
            .flatMap(Arrays::stream)
            .toList();
    tabulate(rounds.model, target, rows);
    double spread =
        SolverCheck.spread(rows.stream().mapToDouble(row -> row[row.length - 1]).toArray());
    if (checksSolver && !(spread < SOLVER_ERROR && rows.size() == DRAWS)) {
      findings.add(
          Finding.failure(
              "At some draws the solver for gradients misses the ode engine's likelihood. Give a"
                  + " --tolerance such as 1e-8, or use --method mcmc."));
    }
  }

  private void tabulate(LoadedModel model, LogPosterior target, List<double[]> rows) {
    ModelTables.TimeAxis axis = model.linked.axis();
    List<String> missed = new ArrayList<>();
    int point = 0;
    for (ModelTables.Observation observation : model.tables().observations()) {
      Coverage own = new Coverage(0, 0);
      for (ModelTables.Point data : observation.points()) {
        Interval centre = Interval.of(rows, 2 * point);
        Interval predicted = Interval.of(rows, 2 * point + 1);
        double time = axis.shown(data.time());
        table.add(
            new ResultRows.Prediction(
                observation.name(),
                time,
                data.value(),
                centre.middle(),
                centre.low(),
                centre.high(),
                predicted.middle(),
                predicted.low(),
                predicted.high()));
        boolean covered =
            data.value() >= Math.floor(predicted.low()) && data.value() <= predicted.high();
        covered &= data.value() >= predicted.low() || data.value() == Math.rint(data.value());
        boolean held = data.time() > target.until();
        periods.add(
            new ResultRows.ObservedPeriod(
                observation.name(),
                time,
                axis.shown(data.start()),
                axis.shown(data.end()),
                axis.origin() == 0
                    ? ""
                    : CalendarRows.name(axis.origin(), data.start(), data.end()),
                held,
                covered));
        heldOut = held ? heldOut.plus(covered) : heldOut;
        fitted = held ? fitted : fitted.plus(covered);
        own = held ? own : own.plus(covered);
        point++;
      }
      if (own.isPoor(RARE)) {
        missed.add(observation.name());
      }
    }
    judge(missed);
  }

  private void judge(List<String> missed) {
    String fix =
        " Look at the predictions in the report. The model may lack a season or a change, or the"
            + " data may vary more than their distribution allows, as negative_binomial would let"
            + " them.";
    if (fitted.isPoor(RARE) || !missed.isEmpty()) {
      findings.add(
          new Finding(
              fitted.isPoor(RARE) ? Finding.Weight.MISFIT : Finding.Weight.RESERVATION,
              "The model misses the data"
                  + (missed.isEmpty() ? "" : " of " + Finding.list(missed))
                  + ", so the intervals are likely too narrow."
                  + fix));
    } else if (heldOut.isPoor(10 * RARE)) {
      findings.add(
          Finding.reservation(
              "The model misses the data that were held out, so its forecasts are too sure."
                  + fix));
    }
  }

  String account() {
    return "The 95% intervals of the predictions hold "
        + fitted.write("fitted values")
        + (heldOut.points() == 0 ? "" : " and " + heldOut.write("that were held out"))
        + ".";
  }
}
