package org.cinchona.runtime.internal.adjoint;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.runtime.internal.delay.Knots;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.ode.LinearSolver;
import org.cinchona.runtime.internal.random.RandomStream;
import org.jspecify.annotations.Nullable;

/**
 * Solves the mean field, and notes each step on a tape. Its steps divide each stretch evenly, so
 * they stay the same as a parameter moves a little, and the adjoint is that of the very solution.
 */
public final class TapedStepper implements Stepper {
  /**
   * How finely to solve.
   *
   * @param floor the size below which the error of a value that has fallen so far is absolute
   * @param longest a length that no step may pass
   * @param knots the fewest steps within a lag, and between two stops of a model with delays
   */
  public record Accuracy(double relative, double floor, double longest, int knots) {}

  /** No run takes more steps than this between two stops. */
  private static final double MAX_STEPS = 1e7;

  /** A step with less error than this says nothing of how long one may be. */
  private static final double NEGLIGIBLE = 1e-4;

  /** The same size for a value that rises from 0, which no relative error could follow. */
  private static final double FIRST_FLOOR = 1e-3;

  private final LinkedModel model;
  private final Tape tape;
  private final double[] v;
  private final TapedField field;
  private final Tsitouras method;
  private final Accuracy accuracy;
  private final Runnable start;
  private final @Nullable TapedHistory history;
  private final @Nullable MovingTimes movingTimes;
  private final double[] y;

  /** The adjoints of the field's variables, during a sweep. */
  private final double[] state;

  /** For each stop that moves with the parameters, the adjoint of its time. */
  private final Map<Double, double[]> shifts = new HashMap<>();

  private Runnable firstFill = () -> {};
  private double step;
  private final double[] absolute;
  private double scale;

  /** Whether the field stands where the run does, with nothing changed since. */
  private boolean smooth;

  private boolean broken;

  /** {@code start} puts the starting amounts in the slots. */
  TapedStepper(Activity activity, Tape tape, TapedField field, Accuracy accuracy, Runnable start) {
    model = activity.model;
    this.tape = tape;
    this.field = field;
    this.accuracy = accuracy;
    this.start = start;
    v = tape.v;
    method = new Tsitouras(field);
    history = model.tables().delayTables().isEmpty() ? null : new TapedHistory(model, field, tape);
    movingTimes = activity.timesMove() ? new MovingTimes(activity) : null;
    y = new double[field.variables.length];
    absolute = new double[y.length];
    state = method.adjoints[0];
  }

  @Override
  public double[] values() {
    return v;
  }

  @Override
  public void reset(RandomStream draws) {
    start.run();
  }

  @Override
  public void begin() {
    scale = 1;
    for (int variable : model.eventTables().signed()) {
      scale = v[variable] == 0 ? scale : Math.min(scale, Math.abs(v[variable]));
    }
    Arrays.fill(absolute, accuracy.relative() * FIRST_FLOOR * scale);
    step = Double.POSITIVE_INFINITY;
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

  /** Takes the slots into the field. */
  private void open(double time) {
    int[] variables = field.variables;
    for (int i = smooth ? field.unknowns : 0; i < y.length; i++) {
      y[i] = v[variables[i]];
    }
    for (int i = 0; accuracy.floor() < FIRST_FLOOR && i < field.unknowns; i++) {
      absolute[i] =
          Math.abs(y[i]) > absolute[i]
              ? accuracy.relative() * accuracy.floor() * scale
              : absolute[i];
    }
    if (!smooth) {
      System.arraycopy(y, 0, field.u, 0, field.unknowns);
      field.u[field.unknowns] = time;
      field.hold(v);
    }
    tape.add(this::scatter);
  }

  private void scatter() {
    for (int i = 0; i < state.length; i++) {
      tape.a[field.variables[i]] = state[i];
    }
    field.release(tape.a);
  }

  private void gather() {
    for (int i = 0; i < state.length; i++) {
      state[i] = tape.a[field.variables[i]];
    }
  }

  private void show(TapedHistory kept, double time) {
    tape.add(kept.fill(time, time + 2 * Knots.slack(time), false));
  }

  @Override
  public double advance(double from, double end) {
    open(from);
    if (!smooth) {
      firstFill = evaluate(from, from, end, method.k[0]);
      field.check(accuracy.relative());
    }
    // The knots at a stop that moves stay at their own time, so they lie outside its two shifts.
    addShift(shifts.isEmpty() ? null : shifts.get(from), -1);
    double to = end;
    double longest = accuracy.longest();
    TapedHistory.Arrival arrival = null;
    if (history != null) {
      if (broken) {
        history.record(from, true, state);
      }
      arrival = history.nextArrival(from);
      arrival = arrival != null && arrival.time() <= end + Knots.slack(end) ? arrival : null;
      to = arrival != null && arrival.time() < end - Knots.slack(end) ? arrival.time() : end;
      longest = Math.min(longest, Math.min(history.shortestLag(), to - from) / accuracy.knots());
    }
    for (double time = from; time < to; ) {
      time = step(time, from, to, longest);
      if (history != null) {
        history.record(time, false, state);
      }
    }
    noteShift(to, arrival);
    tape.add(this::gather);
    for (int i = 0; i < y.length; i++) {
      v[field.variables[i]] = model.floor(field.variables[i], y[i]);
    }
    smooth = arrival == null;
    broken = arrival != null && arrival.of().order() == 0;
    if (history != null) {
      show(history, to);
    }
    return to;
  }

  /** Writes the slopes at the field's values, and returns what takes its delays' adjoints back. */
  private Runnable evaluate(double time, double from, double to, double[] slopes) {
    field.u[field.unknowns] = time;
    Runnable fill = firstFill;
    if (history != null) {
      double slack = Math.min(2 * Knots.slack(time), (to - from) / 2);
      fill = history.fill(time, Math.max(from + slack, Math.min(to - slack, time)), true);
    }
    field.slopes(slopes);
    return fill;
  }

  /** Takes one step, and returns the time that it has reached. */
  private double step(double time, double from, double to, double longest) {
    int place = field.keep();
    Runnable[] fills = history == null ? null : new Runnable[Tsitouras.STAGES + 1];
    while (true) {
      double pieces = Math.max(1, Math.ceil((to - time) / Math.min(step, longest) - 1e-6));
      double h = (to - time) / pieces;
      if (!(pieces < MAX_STEPS)
          && !(h > 1e-30 && time + h > time && longest * MAX_STEPS > to - time)) {
        throw new TapeFull();
      }
      field.dropFrom(field.after(place, 1));
      for (int stage = 1; stage <= Tsitouras.STAGES; stage++) {
        method.prepare(stage, y, h);
        Runnable fill = evaluate(Tsitouras.timeOf(stage, time, h), from, to, method.k[stage]);
        if (fills != null) {
          fills[stage] = fill;
        }
        if (stage < Tsitouras.STAGES) {
          field.keep();
        }
      }
      double error = method.error(y, h, accuracy.relative(), absolute);
      double wanted = h * Math.max(0.1, Math.min(5, 0.9 * Math.exp(-0.2 * Math.log(error))));
      if (error <= 1) {
        // A step that has passed is tried again, even where it has little to spare.
        step = error < NEGLIGIBLE ? Math.max(wanted, step) : Math.max(wanted, h);
        field.check(accuracy.relative());
        method.accept(y);
        if (fills != null) {
          fills[0] = firstFill;
          firstFill = fills[Tsitouras.STAGES];
        }
        tape.add(() -> method.reverse(place, h, fills));
        return pieces == 1 ? to : time + h;
      }
      step = wanted;
    }
  }

  /**
   * A stop that comes later gives the slopes before it more time, and those after it less. So its
   * time's adjoint is the jump in the slopes, weighed by the variables' adjoints.
   */
  private void addShift(double @Nullable [] shift, int sign) {
    if (shift != null) {
      double[] slopes = method.k[0].clone();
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
  public void settle(double[] rest, double length, int steps, LinearSolver solver) {
    for (int i = 0; i < field.unknowns; i++) {
      field.u[i] = rest[field.variables[i]];
    }
    field.u[field.unknowns] = rest[model.slots().time()];
    field.hold(rest);
    field.sources.forward(field.u);
    List<DelayTables.Delay> delays = model.tables().delayTables().delays();
    int[] cellOf = field.cellOf;
    delays.forEach(delay -> field.u[cellOf[delay.value()]] = field.u[cellOf[delay.source()]]);
    field.slopes(method.k[0]);
    int place = field.keep();
    tape.add(
        () -> {
          double[] adjoints = Arrays.copyOf(tape.a, model.slots().variables());
          double[] ofSlopes = new double[y.length];
          for (int count = 0; count < steps; count++) {
            solver.solveTransposed(adjoints);
            Arrays.setAll(ofSlopes, i -> ofSlopes[i] + length * adjoints[field.variables[i]]);
          }
          field.reverse(place, ofSlopes);
          for (DelayTables.Delay delay : delays) {
            field.b[cellOf[delay.source()]] += field.b[cellOf[delay.value()]];
            field.b[cellOf[delay.value()]] = 0;
          }
          field.sources.reverse(field.u, field.b);
          field.takeAdjoints(ofSlopes);
          field.release(tape.a);
          System.arraycopy(adjoints, 0, tape.a, 0, adjoints.length);
        });
  }

  /** Hands the adjoints that the field has gathered for fixed values to the tape. */
  public void flush() {
    field.unload(tape.a);
  }
}
