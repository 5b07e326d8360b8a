package org.cinchona.runtime.internal.adjoint;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.ode.LinearSolver;
import org.cinchona.runtime.internal.ode.Tolerance;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.time.Instants;
import org.jspecify.annotations.Nullable;

/**
 * Solves the mean field, and notes each step on a tape. Its steps divide each stretch evenly, so
 * they stay the same as a parameter moves a little, and the adjoint is that of the very solution.
 */
public final class TapedStepper implements Stepper {
  /**
   * How finely to solve.
   *
   * @param longest a length that no step may pass
   * @param knots the fewest steps within a lag, and between two stops of a model with delays
   */
  public record Accuracy(double relative, double longest, int knots) {}

  /** The size below which an error is absolute, for a value that is not followed as a tiny one. */
  private static final double FLOOR = 1e-3;

  private final LinkedModel model;
  private final Tape tape;
  private final double[] v;
  private final TapedField field;
  private final TapedSteps steps;
  private final Tolerance tolerance;
  private final Accuracy accuracy;
  private final Runnable start;
  private final @Nullable TapedHistory history;
  private final @Nullable MovingTimes movingTimes;

  /** The growth that the readings take, its adjoints, and the row of each. */
  final double[] growth;

  final double[] ofGrowth;
  private final int[] growthRows;

  /** The adjoints of the field's variables, during a sweep. */
  private final double[] state;

  /** For each stop that moves with the parameters, the adjoint of its time. */
  private final Map<Double, double[]> shifts = new HashMap<>();

  /** Whether the field stands where the run does, with nothing changed since. */
  private boolean smooth;

  private boolean broken;

  /** {@code start} puts the starting amounts in the slots. */
  TapedStepper(
      Activity activity,
      Tape tape,
      TapedField field,
      int[] growing,
      Accuracy accuracy,
      Runnable start) {
    model = activity.model;
    this.tape = tape;
    this.field = field;
    this.accuracy = accuracy;
    this.start = start;
    v = tape.v;

    history = model.tables().delayTables().isEmpty() ? null : new TapedHistory(model, field, tape);
    movingTimes = activity.timesMove() ? new MovingTimes(activity) : null;
    tolerance = new Tolerance(field.variables.length, 0);
    steps = new TapedSteps(field, history, tape, tolerance, accuracy);
    state = steps.adjoint.state;
    int[] lastRow = new int[model.slots().variables()];
    IntStream.range(0, state.length).forEach(row -> lastRow[field.variables[row]] = row);
    growthRows = Arrays.stream(growing).map(variable -> lastRow[variable]).toArray();
    growth = new double[growing.length];
    ofGrowth = new double[growing.length];
  }

  @Override
  public double[] values() {
    return v;
  }

  @Override
  public void reset(RandomStream draws) {
    steps.count = 0;
    start.run();
  }

  @Override
  public void begin() {
    double scale = 1;
    for (int variable : model.eventTables().signed()) {
      scale = v[variable] == 0 ? scale : Math.min(scale, Math.abs(v[variable]));
    }
    for (int row = 0; row < state.length; row++) {
      tolerance.setForAmount(row, FLOOR * scale, accuracy.relative());
    }
    steps.integrator.reset();
    shifts.clear();
    smooth = false;
    broken = true;
    if (history != null) {
      history.clear();
      open(v[model.slots().time()]);
      history.record(v[model.slots().time()], false, state);
      tape.add(this::gather);
      show(history, v[model.slots().time()]);
    }
  }

  @Override
  public void disturb(double time) {
    smooth = false;
    broken = true;
  }

  /**
   * Takes the slots into the field. Integrals start from 0, so that their errors are those of their
   * growth.
   */
  private void open(double time) {
    for (int row = field.unknowns; row < state.length; row++) {
      steps.integrator.clear(row);
    }
    if (!smooth) {
      for (int i = 0; i < field.unknowns; i++) {
        field.u[i] = v[field.variables[i]];
      }
      field.u[field.unknowns] = time;
      field.hold(v);
    }
    tape.add(this::scatter);
  }

  private void scatter() {
    for (int i = 0; i < field.unknowns; i++) {
      tape.a[field.variables[i]] = state[i];
    }
    field.release(tape.a);
  }

  /** Takes the end of a stretch into the slots. */
  private void close() {
    double[] y = steps.integrator.values();
    for (int row = 0; row < field.distinct; row++) {
      int variable = field.variables[row];
      v[variable] = model.floor(variable, row < field.unknowns ? y[row] : v[variable] + y[row]);
    }
    for (int i = 0; i < growth.length; i++) {
      growth[i] += y[growthRows[i]];
    }
    tape.add(this::gather);
  }

  private void gather() {
    for (int row = 0; row < state.length; row++) {
      state[row] = row < field.distinct ? tape.a[field.variables[row]] : 0;
    }
    for (int i = 0; i < growth.length; i++) {
      state[growthRows[i]] += ofGrowth[i];
    }
  }

  /** Returns how many steps the present run has taken. */
  int steps() {
    return steps.count;
  }

  private void show(TapedHistory kept, double time) {
    tape.add(kept.fill(time, time + 2 * Instants.DATED.slack(time), false));
  }

  @Override
  public double advance(double from, double end) {
    open(from);
    steps.within(from, end);
    if (!smooth) {
      steps.restart();
    }
    // The knots at a stop that moves stay at their own time, so they lie outside its two shifts.
    addShift(shifts.isEmpty() ? null : shifts.get(from), -1);
    double to = end;
    double longest = Double.POSITIVE_INFINITY;
    TapedHistory.Arrival arrival = null;
    if (history != null) {
      if (broken) {
        history.record(from, true, state);
      }
      arrival = history.nextArrival(from);
      arrival =
          arrival != null && arrival.time() <= end + Instants.DATED.slack(end) ? arrival : null;
      to =
          arrival != null && arrival.time() < end - Instants.DATED.slack(end)
              ? arrival.time()
              : end;
      longest = Math.min(history.shortestLag(), to - from) / accuracy.knots();
      steps.within(from, to);
    }
    for (double time = from; time < to; ) {
      time = steps.step(longest);
      if (history != null) {
        history.record(time, false, state);
      }
    }
    noteShift(to, arrival);
    close();
    smooth = arrival == null;
    broken = arrival != null && arrival.of().order() == 0;
    if (history != null) {
      show(history, to);
    }
    return to;
  }

  /**
   * A stop that comes later gives the slopes before it more time, and those after it less. So its
   * time's adjoint is the jump in the slopes, weighed by the variables' adjoints.
   */
  private void addShift(double @Nullable [] shift, int sign) {
    if (shift != null) {
      double[] slopes = steps.integrator.slopes().clone();
      tape.add(
          () -> {
            for (int i = 0; i < slopes.length; i++) {
              shift[0] += sign * state[i] * slopes[i];
            }
          });
    }
  }

  private void noteShift(double time, TapedHistory.@Nullable Arrival arrival) {
    MovingTimes.Sum sum = movingTimes == null ? null : movingTimes.at(time, v);
    if (sum == null && arrival == null) {
      return;
    }
    double[] shift = new double[1];
    shifts.put(time, shift);
    if (sum != null) {
      tape.computed(
          sum.program(),
          () -> {
            double adjoint = shift[0] + tape.a[model.slots().time()];
            for (int i = 0; i < sum.slots().length; i++) {
              tape.a[sum.slots()[i]] += sum.factors()[i] * adjoint;
            }
            shift[0] = 0;
          });
    } else if (arrival != null) {
      double[] origin = shifts.getOrDefault(arrival.of().time(), new double[1]);
      tape.add(
          () -> {
            tape.a[arrival.lag()] += shift[0];
            origin[0] += shift[0];
            shift[0] = 0;
          });
    }
    addShift(shift, 1);
  }

  /**
   * Notes that the run starts from an equilibrium. Long implicit steps there take the adjoints back
   * to the parameters, and leave those of what the model conserves for the initial amounts.
   *
   * @param rest the slots at the equilibrium, with the time and the switches as they were held
   * @param solver has the factors of I - length J
   */
  public void settle(double[] rest, double length, int count, LinearSolver solver) {
    for (int i = 0; i < field.unknowns; i++) {
      field.u[i] = rest[field.variables[i]];
    }
    field.u[field.unknowns] = rest[model.slots().time()];
    field.hold(rest);
    field.sources.forward(field.u);
    List<DelayTables.Delay> delays = model.tables().delayTables().delays();
    int[] cellOf = field.cellOf;
    delays.forEach(delay -> field.u[cellOf[delay.value()]] = field.u[cellOf[delay.source()]]);
    field.slopes(new double[state.length]);
    int place = field.keep();
    tape.add(
        () -> {
          double[] adjoints = Arrays.copyOf(tape.a, model.slots().variables());
          double[] ofSlopes = new double[state.length];
          for (int step = 0; step < count; step++) {
            solver.solveTransposed(adjoints);
            for (int row = 0; row < field.distinct; row++) {
              ofSlopes[row] += length * adjoints[field.variables[row]];
            }
          }
          field.restore(place);
          field.reverse(ofSlopes, new double[field.unknowns]);
          for (DelayTables.Delay delay : delays) {
            field.b[cellOf[delay.source()]] += field.b[cellOf[delay.value()]];
            field.b[cellOf[delay.value()]] = 0;
          }
          field.sources.reverse(field.u, field.b);
          Arrays.fill(field.b, 0, field.unknowns, 0);
          field.release(tape.a);
          System.arraycopy(adjoints, 0, tape.a, 0, adjoints.length);
        });
  }

  /** Hands the adjoints that the field has gathered for fixed values to the tape. */
  public void flush() {
    field.unload(tape.a);
  }
}
