package org.cinchona.runtime.internal.output;

import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.setup.Setup;

/** Computes the outputs of a run's rows, one row after another. */
final class OutputRows {
  private final LinkedModel model;
  private final Switches switches;
  private final RowMeans means;
  private final int[] columns;
  private final int[] program;
  private final double[] previous;

  /** The caller puts a row's state here. */
  final double[] slots;

  OutputRows(Setup setup, double[] fixed, int[] program) {
    model = setup.model();
    means = new RowMeans(setup);
    this.program = program;
    switches = new Switches(model);
    columns = model.tables().outputs().stream().mapToInt(ModelTables.Output::slot).toArray();
    previous = new double[program.length];
    slots = fixed.clone();
  }

  void write(int row, double time, double[] values) {
    slots[model.slots().time()] = time;
    switches.set(time, slots);
    for (int i = 0; i < program.length; i++) {
      if (model.slots().is(Slots.INCREASE, program[i])) {
        double total = slots[model.slots().inputsOf(program[i])[0]];
        slots[program[i]] = row == 0 ? 0 : total - previous[i];
        previous[i] = total;
      } else if (model.slots().is(Slots.ROW_MEAN, program[i])) {
        means.evaluate(program[i], row, slots);
      } else {
        model.evaluate(program[i], slots);
      }
    }
    for (int column = 0; column < columns.length; column++) {
      values[row * columns.length + column] = slots[columns[column]];
    }
  }
}
