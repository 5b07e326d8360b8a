package org.cinchona.runtime.internal.start;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.meanfield.OdeStepper;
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

  /**
   * A large model is solved to this until it is near. Its steps are then longer, and its cycle
   * takes fewer periods.
   */
  private static final double COARSE = 3e-5;

  /** A coarse miss of so many times its tolerance is none of the solver's making. */
  private static final double CLEAR = 5;

  /** A run that is ready to start, with its fixed values and what finds its steady start. */
  public record Attempt(ResumableRun run, double[] fixed, @Nullable SteadyStart start) {}

  /**
   * Prepares a run at some values by parameter number. Its start may be sought from one that is
   * near.
   */
  public interface Attempts {
    Attempt at(
        Map<Integer, Double> values, SteadyStart.@Nullable Found near, Runs.Accuracy accuracy);
  }

  private final LinkedModel model;
  private final Map<Integer, Double> settings;
  private Runs.Accuracy accuracy;
  private double[] declared = {};
  private double slope = Double.NaN;
  private final Attempts attempts;
  private final List<StartTables.Target> targets;
  private final Map<DoubleBuffer, Trial> trials = new LinkedHashMap<>();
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

  /** Searches from what was found for a model like this one, if that had the same first values. */
  public Calibration.Piece run(Calibration.@Nullable Piece like) {
    if (targets.isEmpty()) {
      return Calibration.Piece.without(null);
    }
    double[] fixed = ParameterValues.unchecked(model, 0, settings);
    declared =
        targets.stream()
            .mapToDouble(target -> fixed[model.slots().firstParameter() + target.parameter()])
            .toArray();
    double[] guesses =
        like != null && Arrays.equals(like.guesses(), declared) ? from(like, fixed) : declared;
    if (targets.size() > 1
        || !OdeStepper.isLarge(model)
        || model.eventTables().steps().fixed()
        || accuracy.of(model) >= COARSE) {
      return search(fixed, guesses);
    }
    Runs.Accuracy fine = accuracy;
    accuracy = new Runs.Accuracy(COARSE, true);
    double tolerance = tolerance();
    double[] near = solver(fixed, guesses, tolerance).hasty().solve();
    Trial best = trials.get(DoubleBuffer.wrap(near));
    double miss =
        best == null || best.right()[0] == 0
            ? Double.NaN
            : (best.left()[0] - best.right()[0]) / scaleOf(0, best);
    if (best != null && Math.abs(miss) > CLEAR * tolerance && fault == null && isAtAnEnd(near[0])) {
      return piece(near, best, target -> false);
    }
    noteSlope();
    latest = best == null || best.start() == null || best.start().hasLoss() ? null : best.start();
    accuracy = fine;
    trials.clear();
    return search(
        fixed,
        Math.abs(miss / slope) < 0.1
            ? new double[] {near[0] * Math.exp(-miss / slope)}
            : Math.abs(miss) <= tolerance ? near : declared);
  }

  private boolean isAtAnEnd(double value) {
    return trials.keySet().stream().allMatch(tried -> tried.get(0) <= value)
        || trials.keySet().stream().allMatch(tried -> tried.get(0) >= value);
  }

  /** Takes another's values and start. A lone value is moved by as much as the targets differ. */
  private double[] from(Calibration.Piece like, double[] fixed) {
    double[] values = like.results().stream().mapToDouble(Calibration.Result::value).toArray();
    latest = like.start() == null || like.start().hasLoss() ? null : like.start();
    slope = like.slope();
    double move =
        model.isDynamic(targets.get(0).right())
            ? Double.NaN
            : Math.log(fixed[targets.get(0).right()] / like.results().get(0).right()) / slope;
    values[0] *= Double.isNaN(move) ? 1 : Math.exp(Math.max(-1, Math.min(1, move)));
    return values;
  }

  /**
   * Takes the slope between the two tries that came nearest, if they are far enough apart to show
   * it.
   */
  private void noteSlope() {
    ToDoubleFunction<Map.Entry<DoubleBuffer, Trial>> miss =
        entry ->
            (entry.getValue().left()[0] - entry.getValue().right()[0])
                / scaleOf(0, entry.getValue());
    List<Map.Entry<DoubleBuffer, Trial>> best =
        trials.entrySet().stream()
            .sorted(Comparator.comparingDouble(entry -> Math.abs(miss.applyAsDouble(entry))))
            .limit(2)
            .toList();
    if (targets.size() == 1
        && best.size() == 2
        && Math.abs(miss.applyAsDouble(best.get(1))) > tolerance()) {
      slope =
          (miss.applyAsDouble(best.get(1)) - miss.applyAsDouble(best.get(0)))
              / Math.log(best.get(1).getKey().get(0) / best.get(0).getKey().get(0));
    }
  }

  /** Returns the relative miss that the runs' own errors allow. */
  private double tolerance() {
    return Math.max(
        1e-9,
        accuracy.of(model)
            * (model.tables().startTables().kind() == StartTables.Kind.CYCLE ? 300 : 20));
  }

  private Calibration.Piece search(double[] fixed, double[] guesses) {
    double tolerance = tolerance();
    TargetSolver solver = solver(fixed, guesses, tolerance);
    boolean moves =
        solver.missesAllBy(TELLING * tolerance) || Math.abs(slope) > TELLING * tolerance;
    double[] values = solver.solve();
    Trial best = trials.get(DoubleBuffer.wrap(values));
    if (best == null) {
      throw Objects.requireNonNull(fault);
    }
    noteSlope();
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
                        fixed[targets.get(i).low()],
                        fixed[targets.get(i).high()],
                        guesses[i],
                        Double.isNaN(scales[i]) ? slope : Double.NaN))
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
        double effect = Math.max(slopes[i] * scaleOf(i, best), Double.MIN_NORMAL);
        scales[i] =
            best.right()[i] == 0 ? effect : Math.min(Math.abs(best.right()[i]), TELLING * effect);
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
        null,
        declared,
        slope);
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
    Attempt attempt = attempts.at(tried, latest, accuracy);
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
