package org.cinchona.runtime.internal.start;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.model.StartTables;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.run.ResumableRun;
import org.cinchona.runtime.internal.run.Runs;
import org.jspecify.annotations.Nullable;

/** Calibrates one model, or one part. */
public final class TargetSearch {
  /** A first miss of so many tolerances shows that the values matter to the targets. */
  private static final double TELLING = 1e3;

  /** The scale is taken again at each new value, since the first may be far from it. */
  private static final int SHARPENINGS = 3;

  /** A run that is ready to start, with its fixed values and what finds its steady start. */
  public record Attempt(ResumableRun run, double[] fixed, @Nullable SteadyStart start) {}

  /**
   * Prepares a run at some values by parameter number. Its start may be sought from one that is
   * near.
   */
  public interface Attempts {
    Attempt at(Map<Integer, Double> values, SteadyStart.@Nullable Found near);
  }

  private final LinkedModel model;
  private final Map<Integer, Double> settings;
  private final Runs.Accuracy accuracy;
  private final Attempts attempts;
  private final List<StartTables.Target> targets;
  private final Map<DoubleBuffer, Trial> trials = new HashMap<>();
  private SteadyStart.@Nullable Found latest;
  private @Nullable RunFault fault;

  /** What each miss is a share of, where that is not its target; else NaN. */
  private final double[] scales;

  private record Trial(double[] left, double[] right, SteadyStart.@Nullable Found start) {}

  public TargetSearch(
      LinkedModel model, Map<Integer, Double> settings, Runs.Accuracy accuracy, Attempts attempts) {
    this.model = model;
    this.settings = settings;
    this.accuracy = accuracy;
    this.attempts = attempts;
    targets = Calibration.open(model, settings);
    scales = new double[targets.size()];
    Arrays.fill(scales, Double.NaN);
  }

  public Calibration.Piece run() {
    if (targets.isEmpty()) {
      return new Calibration.Piece(List.of(), null, null);
    }
    double[] fixed = ParameterValues.unchecked(model, 0, settings);
    double tolerance =
        accuracy.of(model)
            * (model.tables().startTables().kind() == StartTables.Kind.CYCLE ? 300 : 20);
    tolerance = Math.max(tolerance, 1e-9);
    double[] guesses =
        targets.stream()
            .mapToDouble(target -> fixed[model.slots().firstParameter() + target.parameter()])
            .toArray();
    TargetSolver solver = solver(fixed, guesses, tolerance);
    boolean moves = solver.missesAllBy(TELLING * tolerance);
    double[] values = solver.solve();
    Trial best = trials.get(DoubleBuffer.wrap(values));
    if (best == null) {
      throw Objects.requireNonNull(fault);
    }
    if (moves && Arrays.stream(best.right()).allMatch(target -> target != 0)) {
      return piece(values, best, solver::isMet);
    }
    return sharpened(fixed, solver, values, tolerance);
  }

  private TargetSolver solver(double[] fixed, double[] guesses, double tolerance) {
    return new TargetSolver(
        IntStream.range(0, guesses.length)
            .mapToObj(
                i ->
                    new TargetSolver.Unknown(
                        fixed[targets.get(i).low()], fixed[targets.get(i).high()], guesses[i]))
            .toList(),
        this::misses,
        tolerance);
  }

  /**
   * A target of 0 gives a miss no scale, and one that any value nearly meets gives too wide a one.
   * So each miss is measured against what a change of the values does to it, and sought again.
   */
  private Calibration.Piece sharpened(
      double[] fixed, TargetSolver first, double[] rough, double tolerance) {
    TargetSolver solver = first;
    double[] values = rough;
    for (int round = 0; round < SHARPENINGS; round++) {
      Trial best = Objects.requireNonNull(trials.get(DoubleBuffer.wrap(values)));
      double[] slopes = solver.slopes();
      for (int i = 0; i < scales.length; i++) {
        double slope = Math.max(slopes[i] * scaleOf(i, best), Double.MIN_NORMAL);
        scales[i] =
            best.right()[i] == 0 ? slope : Math.min(Math.abs(best.right()[i]), TELLING * slope);
      }
      solver = solver(fixed, values, tolerance);
      boolean met = solver.allAreMet();
      values = solver.solve();
      if (met) {
        break;
      }
    }
    Trial best = Objects.requireNonNull(trials.get(DoubleBuffer.wrap(values)));
    double[] slopes = solver.slopes();
    return piece(
        values,
        best,
        i ->
            Math.abs(best.left()[i] - best.right()[i])
                <= (best.right()[i] == 0
                    ? Math.min(TELLING * tolerance, 1 / TELLING) * slopes[i] * scales[i]
                    : tolerance * Math.abs(best.right()[i])));
  }

  private double scaleOf(int target, Trial trial) {
    return !Double.isNaN(scales[target])
        ? scales[target]
        : trial.right()[target] == 0 ? 1 : Math.abs(trial.right()[target]);
  }

  private Calibration.Piece piece(double[] values, Trial best, IntPredicate isMet) {
    return new Calibration.Piece(
        IntStream.range(0, values.length)
            .mapToObj(
                i ->
                    new Calibration.Result(
                        targets.get(i).parameter(),
                        values[i],
                        best.left()[i],
                        best.right()[i],
                        isMet.test(i)))
            .toList(),
        best.start(),
        null);
  }

  private double[] misses(double[] values) {
    double[] misses = new double[values.length];
    try {
      Trial trial = trials.computeIfAbsent(DoubleBuffer.wrap(values), key -> attempt(values));
      Arrays.setAll(misses, i -> (trial.left()[i] - trial.right()[i]) / scaleOf(i, trial));
    } catch (RunFault failed) {
      fault = fault == null ? failed : fault;
      Arrays.fill(misses, Double.NaN);
    }
    return misses;
  }

  private Trial attempt(double[] values) {
    Map<Integer, Double> tried = new HashMap<>();
    IntStream.range(0, values.length)
        .forEach(i -> tried.put(targets.get(i).parameter(), values[i]));
    Attempt attempt = attempts.at(tried, latest);
    SteadyStart start = attempt.start();
    ResumableRun run = attempt.run();
    run.takeMedians();
    run.start(0, 0);
    Trial result =
        new Trial(
            new double[values.length],
            new double[values.length],
            start == null ? null : start.latest);
    // A state in which something has died out would stay so, and is no start for the next search.
    latest = result.start() == null || result.start().hasLoss() ? null : result.start();
    double[] slots = attempt.fixed().clone();
    Switches switches = new Switches(model);
    Map<Double, List<Integer>> byTime =
        IntStream.range(0, values.length)
            .boxed()
            .collect(
                Collectors.groupingBy(
                    i -> slots[targets.get(i).time()], TreeMap::new, Collectors.toList()));
    byTime.forEach(
        (time, due) -> {
          run.advanceTo(time);
          System.arraycopy(run.values(), 0, slots, 0, model.slots().firstParameter());
          switches.set(slots[model.slots().time()], slots);
          BitSet sides = new BitSet();
          due.stream()
              .map(targets::get)
              .forEach(target -> IntStream.of(target.left(), target.right()).forEach(sides::set));
          model.evaluate(model.program(sides), slots);
          for (int i : due) {
            result.left()[i] = slots[targets.get(i).left()];
            result.right()[i] = slots[targets.get(i).right()];
          }
        });
    return result;
  }
}
