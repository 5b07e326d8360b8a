package org.cinchona.analysis.internal.optimise;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.output.Recorder;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.request.RunSpecification;
import org.cinchona.runtime.internal.request.Work;
import org.cinchona.runtime.internal.request.Workers;
import org.cinchona.runtime.internal.setup.Setup;
import org.jspecify.annotations.Nullable;

/** Has the workers run plans, unless the checkpoint has their results, and counts the runs. */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
final class Evaluations {
  /**
   * So many plans make one piece of work. It is fixed, since a checkpoint must not depend on the
   * workers.
   */
  private static final int PLANS_IN_A_PIECE = 4;

  final List<Request> draws;
  final List<Decision> decisions;
  final List<Measure> measures;
  long runs;
  long failures;
  @Nullable Fault fault;

  private final Workers workers;
  private final Journal journal;
  private final int[] varied;
  private final Map<DoubleBuffer, double[][]> known = new HashMap<>();
  private long pieces;

  /** The share of the whole search that is done, as far as can be told. */
  double share;

  Evaluations(
      List<Request> draws,
      List<Decision> decisions,
      List<Measure> measures,
      Workers workers,
      Journal journal) {
    this.draws = draws;
    this.decisions = decisions;
    this.measures = measures;
    this.workers = workers;
    this.journal = journal;
    varied = decisions.stream().mapToInt(Decision::parameter).toArray();
  }

  int[] varied() {
    return varied;
  }

  /** Returns the rows of each piece. */
  List<double[][]> run(List<Work<PieceResult>> work) {
    List<double[][]> done = new ArrayList<>();
    long expected =
        Math.max(pieces + work.size() * 3L / 2, share > 0 ? (long) (pieces / share) : 0) + 1;
    Consumer<PieceResult> count =
        piece -> {
          runs += piece.tries();
          failures += piece.failures();
          fault = fault == null ? piece.fault() : fault;
          done.add(piece.rows());
          draws.get(0).progress.update(++pieces, expected);
        };
    journal.run(work, workers, count);
    return done;
  }

  /** Computes a row for each of some values. One at which the model fails is empty. */
  static PieceResult each(double[][] values, UnaryOperator<double[]> run) {
    List<Fault> faults = new ArrayList<>();
    double[][] rows = new double[values.length][];
    for (int i = 0; i < rows.length; i++) {
      try {
        rows[i] = run.apply(values[i]);
      } catch (RunFault fault) {
        faults.add(fault.fault());
        rows[i] = new double[0];
      }
    }
    return new PieceResult(
        rows, rows.length, faults.size(), faults.isEmpty() ? null : faults.get(0));
  }

  private static Work<PieceResult> piece(
      Request draw, int[] varied, List<Measure> measures, double[][] plans) {
    RunSpecification specification = draw.specification();
    int firstRun = draw.firstRun;
    return model ->
        each(
            plans,
            plan -> {
              Setup setup =
                  new Setup(
                      specification
                          .request(model)
                          .withThreads(1)
                          .withPlan(Request.values(varied, plan)));
              Recorder recorder = new Recorder(setup);
              double[] means = new double[measures.size()];
              // The same numbers of runs for every plan give common random numbers.
              for (int run = 0; run < setup.options().runs(); run++) {
                double[] last = recorder.lastRow(firstRun + run);
                Arrays.setAll(
                    means,
                    k ->
                        means[k]
                            + measures.get(k).of(column -> last[column]) / setup.options().runs());
              }
              return means;
            });
  }

  /**
   * Runs the whole model, and returns each plan with its mean outcome at one draw, or at all if
   * that is -1.
   */
  List<Plan> of(List<double[]> plans, int draw) {
    int[] wanted = draw < 0 ? IntStream.range(0, draws.size()).toArray() : new int[] {draw};
    List<Work<PieceResult>> work = new ArrayList<>();
    List<Consumer<double[][]>> keepers = new ArrayList<>();
    for (int each : wanted) {
      List<double[]> open =
          plans.stream()
              .map(DoubleBuffer::wrap)
              .distinct()
              .filter(plan -> outcomes(plan)[each] == null)
              .map(DoubleBuffer::array)
              .toList();
      for (int from = 0; from < open.size(); from += PLANS_IN_A_PIECE) {
        double[][] some =
            open.subList(from, Math.min(open.size(), from + PLANS_IN_A_PIECE))
                .toArray(double[][]::new);
        work.add(piece(draws.get(each), varied, measures, some));
        keepers.add(
            rows ->
                IntStream.range(0, some.length)
                    .forEach(i -> outcomes(DoubleBuffer.wrap(some[i]))[each] = rows[i]));
      }
    }
    List<double[][]> done = run(work);
    IntStream.range(0, done.size()).forEach(i -> keepers.get(i).accept(done.get(i)));
    List<Plan> found =
        plans.stream()
            .map(
                plan ->
                    new Plan(
                        plan,
                        mean(
                            Arrays.stream(wanted)
                                .mapToObj(each -> outcomes(DoubleBuffer.wrap(plan))[each])
                                .toList())))
            .toList();
    if ((long) known.size() * (varied.length + 6L * draws.size()) > 4_000_000) {
      known.clear();
    }
    return found;
  }

  private double[][] outcomes(DoubleBuffer plan) {
    return known.computeIfAbsent(plan, key -> new double[draws.size()][]);
  }

  /** Returns NaNs unless every outcome is there, and finite. */
  double[] mean(List<double[]> outcomes) {
    boolean whole =
        outcomes.stream()
            .allMatch(
                outcome -> outcome.length > 0 && Arrays.stream(outcome).allMatch(Double::isFinite));
    return IntStream.range(0, measures.size())
        .mapToDouble(
            k ->
                whole
                    ? outcomes.stream().mapToDouble(outcome -> outcome[k]).sum() / outcomes.size()
                    : Double.NaN)
        .toArray();
  }
}
