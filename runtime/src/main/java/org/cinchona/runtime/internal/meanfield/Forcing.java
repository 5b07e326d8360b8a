package org.cinchona.runtime.internal.meanfield;

import java.util.Arrays;
import java.util.BitSet;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.network.Network;

/** Looks at what reads the time, with the state held, for a pulse that a step would pass over. */
final class Forcing {
  /** A value may leave a straight line by this share of its size. */
  private static final double BEND = 0.01;

  /** Some slots, and what computes them from the time. */
  private record Watch(int[] slots, FormulaGraph program, double[] first, double[] last) {
    static Watch of(LinkedModel model, BitSet slots, BitSet timed) {
      return new Watch(
          slots.stream().toArray(),
          FormulaGraph.of(model, model.slots().program(slots, timed)),
          new double[slots.cardinality()],
          new double[slots.cardinality()]);
    }
  }

  private final int timeSlot;

  /**
   * The formulas of the time alone that the rates read. There are few, however many strata read
   * them.
   */
  private final Watch inputs;

  private final Watch drivers;

  /** Whether the last look found a value that moves in an exact line, as the time itself does. */
  private boolean linear;

  Forcing(Network network) {
    LinkedModel model = network.model();
    Slots slots = model.slots();
    timeSlot = slots.time();
    BitSet timed = slots.withReaders(timeSlot, timeSlot + 1);
    BitSet stateful = slots.movingWith(slots.variables());
    BitSet roots = new BitSet();
    Arrays.stream(network.drivers()).filter(timed::get).forEach(roots::set);
    drivers = Watch.of(model, roots, timed);
    BitSet read = (BitSet) roots.clone();
    slots.withInputs(roots).stream()
        .filter(stateful::get)
        .flatMap(slot -> Arrays.stream(slots.inputsOf(slot)))
        .filter(timed::get)
        .forEach(read::set);
    read.andNot(stateful);
    inputs = Watch.of(model, read, timed);
  }

  /** A pulse of a value that is as straight as the time can show only in the rates that read it. */
  boolean isStraight(double[] v, double time, double step, int looks) {
    return isStraight(inputs, v, time, step, looks)
        && (!linear || isStraight(drivers, v, time, step, looks));
  }

  private boolean isStraight(Watch watch, double[] v, double time, double step, int looks) {
    double[] first = watch.first();
    double[] last = watch.last();
    read(watch, v, time, first);
    read(watch, v, time + step, last);
    linear = false;
    for (int look = 1; look < looks; look++) {
      double share = (double) look / looks;
      v[timeSlot] = time + share * step;
      watch.program().forward(v);
      for (int i = 0; i < first.length; i++) {
        double bend = Math.abs(v[watch.slots()[i]] - first[i] - share * (last[i] - first[i]));
        if (bend > BEND * Math.max(Math.abs(first[i]), Math.abs(last[i]))) {
          return false;
        }
        linear |= bend < 1e-7 * Math.abs(last[i] - first[i]);
      }
    }
    return true;
  }

  private void read(Watch watch, double[] v, double time, double[] into) {
    v[timeSlot] = time;
    watch.program().forward(v);
    for (int i = 0; i < into.length; i++) {
      into[i] = v[watch.slots()[i]];
    }
  }
}
