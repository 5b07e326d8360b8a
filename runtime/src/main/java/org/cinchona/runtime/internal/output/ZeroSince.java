package org.cinchona.runtime.internal.output;

import java.util.Arrays;
import java.util.BitSet;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.setup.Setup;

/** Finds from when each output of a run stays at 0. Counts are watched between the rows too. */
final class ZeroSince {
  private ZeroSince() {}

  /**
   * Returns a run with those times.
   *
   * @param occupied for each variable or count, the last stop up to which anyone was in it; or NaN
   * @param last the slots at the last row, with the outputs computed
   */
  static Trajectory of(Trajectory run, double[] occupied, double[] last) {
    Setup setup = run.setup();
    double[] since = new double[run.columns()];
    for (int column = 0; column < since.length; column++) {
      int row = run.times().length;
      while (row > 0 && run.at(row - 1, column) == 0) {
        row--;
      }
      if (row < run.times().length - 1) {
        double busy = lastOccupied(setup.model(), column, setup.times()[row], occupied, last);
        while (row < run.times().length - 1
            && setup.times()[row] < busy - setup.model().instants().slack(busy)) {
          row++;
        }
      }
      since[column] =
          run.last(column) != 0
              ? Double.NaN
              : row < run.times().length ? run.times()[row] : setup.shownTimes()[row];
    }
    return new Trajectory(
        setup, run.run(), run.times(), run.values(), run.afterwards(), run.states(), since);
  }

  /**
   * Returns when any count that the output is made of last held anyone, if that is after a time.
   */
  private static double lastOccupied(
      LinkedModel model, int column, double after, double[] occupied, double[] last) {
    ModelTables.Output output = model.tables().outputs().get(column);
    double latest = after;
    for (int count : output.counts()) {
      double own = lastOccupied(model.slots(), count, occupied);
      latest = own > latest && shows(model, output.slot(), count, last) ? own : latest;
    }
    return latest;
  }

  static double lastOccupied(Slots slots, int count, double[] occupied) {
    return count < occupied.length && !Double.isNaN(occupied[count])
        ? occupied[count]
        : !slots.is(Slots.COUNT, count)
            ? Double.NEGATIVE_INFINITY
            : Arrays.stream(slots.inputsOf(count))
                .mapToDouble(part -> lastOccupied(slots, part, occupied))
                .max()
                .orElse(Double.NEGATIVE_INFINITY);
  }

  /** A count whose factor is 0 does not show in an output. */
  private static boolean shows(LinkedModel model, int output, int count, double[] last) {
    double[] v = last.clone();
    v[count] = 1;
    BitSet changed = new BitSet();
    changed.set(count);
    BitSet readers = model.slots().withReaders(changed);
    readers.clear(count);
    BitSet roots = new BitSet();
    roots.set(output);
    model.evaluate(model.slots().program(roots, readers), v);
    return v[output] != 0;
  }
}
