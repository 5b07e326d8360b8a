package org.cinchona.runtime.internal.adjoint;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.readings.Cells;
import org.cinchona.runtime.internal.readings.Probe;
import org.cinchona.runtime.internal.readings.Readings;

/**
 * One scenario of a model as a function of some parameters, from them to some readings of a run.
 */
public final class TapedModel {

  public final Tape tape;
  public final TapedStepper stepper;

  public final Readings readings;

  private final LinkedModel model;
  private final double[] v;
  private final double[] a;
  private final double[] initial;
  private final int[] parameters;
  private final FormulaGraph fixed;

  private final List<ModelTables.Bound> bounds;
  private final TapedField field;

  private final boolean seriesMove;

  /**
   * Prepares runs.
   *
   * @param values the slots at the start, at any values of the parameters
   * @throws NoGradient if the probes are no smooth function of the parameters
   */
  public TapedModel(
      Activity activity,
      int[] parameters,
      double[] values,
      List<Probe> wanted,
      TapedStepper.Accuracy accuracy) {
    model = activity.model;
    this.parameters =
        Arrays.stream(parameters).map(i -> model.slots().firstParameter() + i).toArray();
    BitSet roots = new BitSet();
    wanted.forEach(probe -> roots.set(probe.slot()));
    bounds =
        model.tables().bounds().stream()
            .filter(bound -> activity.anyVaries(bound.value(), bound.low(), bound.high()))
            .filter(bound -> !Double.isNaN(values[bound.value()]))
            .toList();
    BitSet needed = activity.needed(roots, values);
    Differentiability.check(activity, needed, values);
    BitSet read =
        activity.under(
            IntStream.concat(
                    bounds.stream()
                        .flatMapToInt(
                            bound -> IntStream.of(bound.value(), bound.low(), bound.high())),
                    model.tables().starts().stream()
                        .flatMapToInt(start -> Arrays.stream(start.amounts())))
                .toArray());
    read.or(needed);
    Cells cells = new Cells(values, activity.varying);
    FormulaGraph.Builder graph = activity.fixedGraph(read::get, cells.varying);
    TapedWeights weights = new TapedWeights(activity, needed, values, cells, graph);
    fixed = graph.build();
    readings = new Readings(model, cells, wanted, true);
    field = new TapedField(activity, needed, readings.growing, weights);
    tape = new Tape(activity, cells.toArray());
    v = tape.v;
    a = tape.a;
    readings.computeConstants(v);
    initial = Arrays.copyOf(values, model.slots().firstParameter());
    Arrays.fill(initial, 0, model.slots().variables(), 0);
    stepper = new TapedStepper(activity, tape, field, readings.growing, accuracy, this::placeStart);

    seriesMove =
        model.tables().switches().stream()
            .anyMatch(
                entry ->
                    entry.kind() == ModelTables.Switch.Kind.CORNERS
                        && activity.anyVaries(entry.times()));
  }

  /** Works out the fixed values of a run that ends at a time, and checks them. */
  public void set(double[] values, double until) {
    tape.clear();
    for (int i = 0; i < parameters.length; i++) {
      v[parameters[i]] = values[i];
    }
    fixed.forward(v);
    for (ModelTables.Bound bound : bounds) {
      bound.check(v);
    }
    if (seriesMove) {
      Switches.checkSeries(model, v, until);
    }
    field.load(v);
  }

  private void placeStart() {
    System.arraycopy(initial, 0, v, 0, initial.length);
    for (ModelTables.Start start : model.tables().starts()) {
      int[] variables = start.variables();
      for (int i = 0; i < variables.length; i++) {
        v[variables[i]] += model.floor(variables[i], v[start.amounts()[i]]);
      }
      tape.add(
          () -> {
            for (int i = 0; i < variables.length; i++) {
              a[start.amounts()[i]] += a[variables[i]];
            }
          });
    }
  }

  /** Computes the probes, given what takes a run that has started on to a time. */
  public void read(DoubleConsumer advanceTo) {
    Arrays.fill(stepper.growth, 0);
    tape.add(() -> Arrays.fill(stepper.ofGrowth, 0));
    for (int instant = 0; instant < readings.instants(); instant++) {
      int number = instant;
      advanceTo.accept(readings.timeOf(instant));
      readings.take(instant, v, stepper.growth);
      tape.add(() -> readings.takeBack(number, a, stepper.ofGrowth));
    }
    readings.formulas().forward(v);
  }

  /** Returns the gradient, by the parameters, of the last run's probes times some weights. */
  public double[] gradient(IntToDoubleFunction weights) {
    Arrays.fill(a, 0);
    for (int i = 0; i < readings.probes(); i++) {
      a[readings.cellOf(i)] += weights.applyAsDouble(i);
    }
    readings.formulas().reverse(v, a);
    tape.sweep();
    stepper.flush();
    fixed.reverse(v, a);
    double[] gradient = new double[parameters.length];
    for (int i = 0; i < gradient.length; i++) {
      gradient[i] = a[parameters[i]];
    }
    return gradient;
  }

  /** Refuses a last run that has taken more than so many steps, or much of the tape's room. */
  public void limitSteps(double most) {
    if (stepper.steps() > most + 2 * readings.instants() || field.fullness() > 0.25) {
      throw new TapeFull();
    }
  }
}
