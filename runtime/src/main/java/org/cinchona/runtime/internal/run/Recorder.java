package org.cinchona.runtime.internal.run;

import java.util.Arrays;
import java.util.BitSet;
import org.cinchona.runtime.SimulationException;
import org.cinchona.runtime.internal.engine.Runner;
import org.cinchona.runtime.internal.model.Blueprint;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.Switches;

/** Makes runs of one setup on one thread, and computes their outputs. */
public final class Recorder implements Runner.Rows {
  private final Setup setup;
  private final LinkedModel model;
  private final Runner runner;
  private final Switches switches;
  private final double[] times;
  private final int[] columns;
  private final int[] program;
  private final double[] slots;
  private double[] values = {};

  public Recorder(Setup setup) {
    this.setup = setup;
    model = setup.model();
    runner = setup.newRunner();
    times = setup.times();
    switches = new Switches(setup.network(), setup.options().until());
    columns = model.blueprint().outputs().stream().mapToInt(Blueprint.Column::slot).toArray();
    BitSet roots = new BitSet();
    Arrays.stream(columns).forEach(roots::set);
    program = model.program(roots);
    slots = setup.network().start().clone();
  }

  public Setup setup() {
    return setup;
  }

  /** Makes the run with this number. */
  public Trajectory record(int run) {
    values = new double[times.length * columns.length];
    try {
      runner.run(setup.options().seed(), run, this);
    } catch (SimulationException fault) {
      throw new SimulationException(
          fault.getMessage()
              + "\n  note: in run "
              + run
              + " of scenario '"
              + setup.scenarioName()
              + "'");
    }
    return new Trajectory(setup, run, values);
  }

  @Override
  public void accept(int row, double[] v) {
    System.arraycopy(v, 0, slots, 0, model.slots().variables());
    slots[model.slots().time()] = times[row];
    switches.set(times[row], slots);
    model.evaluate(program, slots);
    for (int column = 0; column < columns.length; column++) {
      values[row * columns.length + column] = slots[columns[column]];
    }
  }
}
