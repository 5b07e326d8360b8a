package org.cinchona.runtime.internal.output;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.parts.Parts;
import org.cinchona.runtime.internal.run.Runner;
import org.cinchona.runtime.internal.setup.Setup;
import org.jspecify.annotations.Nullable;

/** Makes runs of one setup on one thread, and computes their outputs. */
public final class Recorder implements Runner.Rows {
  /** A report shows at most about this many rows, and diagrams with at most so many states. */
  private static final int SHOWN_ROWS = 400;

  private static final int SHOWN_STATES = 40;

  /** The last row may read 'increase', and so needs those just before it. */
  private static final int LAST_ROWS = 3;

  private final Setup setup;
  private final LinkedModel model;
  private @Nullable Runner runner;
  private @Nullable RunInParts apart;

  /** The recorder of a shell's one part, which has all its members. */
  private @Nullable Recorder together;

  private final double[] times;
  private final int[] columns;
  private @Nullable OutputRows outputs;
  private final int[][] members;
  private final double[] values;
  private double[] states = {};
  private int statesFilled;
  private int firstWritten;
  private boolean stopsEarly;
  private double[] shown = {};
  private double[] afterwards = {};

  public Recorder(Setup setup) {
    this.setup = setup;
    model = setup.model();

    times = setup.times();

    columns = model.tables().outputs().stream().mapToInt(ModelTables.Output::slot).toArray();

    values = new double[times.length * columns.length];

    members =
        shownDiagrams(model.tables()).stream()
            .flatMap(diagram -> Arrays.stream(diagram.members()))
            .toArray(int[][]::new);
  }

  public static List<ModelTables.Diagram> shownDiagrams(ModelTables model) {
    return model.diagrams().stream()
        .filter(diagram -> diagram.states().size() <= SHOWN_STATES)
        .limit(SHOWN_STATES)
        .toList();
  }

  /** Tells whether a row is one of those, evenly spread and with the last, that a report shows. */
  public static boolean isShown(int row, int rows) {
    return row % (rows / SHOWN_ROWS + 1) == 0 || row == rows - 1;
  }

  public Setup setup() {
    return setup;
  }

  /** Makes the run with this number. */
  public Trajectory record(int run) {
    return inRun(setup, run, () -> make(run));
  }

  /** Does the work of one run, and says in any fault which it was. */
  public static Trajectory inRun(Setup setup, int run, Supplier<Trajectory> work) {
    try {
      return work.get();
    } catch (RunFault fault) {
      throw new RunFault(inRun(setup, run, fault.fault()));
    }
  }

  static Fault inRun(Setup setup, int run, Fault fault) {
    return fault.withNote("in run " + run + " of scenario '" + setup.scenarioName() + "'");
  }

  private Trajectory make(int run) {
    Parts parts = setup.parts();
    if (parts.all().isEmpty()) {
      return withZeros(run(run));
    }
    if (parts.areApart()) {
      return apart().record(run);
    }
    if (together == null) {
      together = new Recorder(setup.of(parts.all().get(0)));
    }
    together.firstWritten = firstWritten;
    Trajectory made = together.make(run);
    return new Trajectory(
        setup,
        run,
        made.times(),
        made.values(),
        made.afterwards(),
        made.states(),
        made.zeroSince());
  }

  /** Returns what runs the setup's parts one by one. */
  public RunInParts apart() {
    if (apart == null) {
      apart = new RunInParts(setup, part -> new Recorder(part)::share);
    }
    return apart;
  }

  private RunInParts.Share share(int number) {
    Trajectory made = run(number);
    return new RunInParts.Share(
        made.values(),
        made.states(),
        Arrays.stream(columns)
            .mapToDouble(slot -> ZeroSince.lastOccupied(model.slots(), slot, occupied()))
            .toArray(),
        null);
  }

  /** Makes a run for its last row alone. */
  public double[] lastRow(int run) {
    // An increase reads the row before. A run that stops early may end at any row.
    firstWritten = stopsEarly ? 0 : times.length - LAST_ROWS;
    Trajectory made = record(run);
    firstWritten = 0;
    if (!stopsEarly && made.times().length < times.length) {
      stopsEarly = true;
      made = record(run);
    }
    return made.lastRow();
  }

  /** Makes a run in one piece. */
  public Trajectory run(int run) {
    states = new double[members.length * (Math.min(times.length, SHOWN_ROWS) + 1)];
    if (runner == null) {
      runner = setup.newRunner();
    }
    runner.run(setup.options().seed(), run, this);
    return new Trajectory(
        setup,
        run,
        shown,
        Arrays.copyOf(values, shown.length * columns.length),
        afterwards,
        states,
        new double[0]);
  }

  /** Follows {@link #run}. */
  private double[] occupied() {
    return Objects.requireNonNull(runner).occupied();
  }

  private Trajectory withZeros(Trajectory run) {
    return firstWritten > 0
        ? run
        : ZeroSince.of(run, occupied(), Objects.requireNonNull(outputs).slots);
  }

  @Override
  public void accept(int row, double[] v) {
    if (row == 0) {
      shown = setup.shownTimes();
      afterwards = new double[0];
    }

    if (row >= firstWritten) {
      write(row, model.eventTables().steps().fixed() ? v[model.slots().time()] : times[row], v);
    }
    addStates(row, v);
  }

  /** The states stay as they ended, for their means over the runs. */
  @Override
  public void end(int row, double time, double[] v) {
    shown = Arrays.copyOf(setup.shownTimes(), row + 1);
    shown[row] = new BigDecimal(model.axis().shown(time)).round(new MathContext(14)).doubleValue();
    write(row, time, v);
    afterwards = new double[row + 1 < times.length ? columns.length : 0];
    if (afterwards.length > 0) {
      write(row + 1, time, v);
      System.arraycopy(values, (row + 1) * columns.length, afterwards, 0, columns.length);
    }
    for (int later = row; members.length > 0 && later < times.length; later++) {
      addStates(later, v);
    }
  }

  private void addStates(int row, double[] v) {
    statesFilled = row == 0 ? 0 : statesFilled;
    for (int state = 0; state < members.length && isShown(row, times.length); state++) {
      states[statesFilled] = 0;
      for (int member : members[state]) {
        states[statesFilled] += v[member];
      }
      statesFilled++;
    }
  }

  private void write(int row, double time, double[] v) {
    if (outputs == null) {
      BitSet roots = new BitSet();
      Arrays.stream(columns).forEach(roots::set);
      outputs = new OutputRows(setup, setup.network().start(), model.program(roots));
    }
    System.arraycopy(v, 0, outputs.slots, 0, model.slots().firstParameter());
    outputs.write(row, time, values);
  }
}
