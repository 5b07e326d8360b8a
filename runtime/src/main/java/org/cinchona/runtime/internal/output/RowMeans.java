package org.cinchona.runtime.internal.output;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.setup.Setup;

/** Gives a series of periods its mean over the time since the row before. */
public final class RowMeans {
  /**
   * A period that has less than this share of a row is not in it: a decimal year may miss its first
   * of January by a day.
   */
  public static final double SLIVER = 0.003;

  private final LinkedModel model;
  private final double[] times;
  private final boolean byPeriod;
  private final Map<Integer, int[]> programs = new HashMap<>();

  public RowMeans(Setup setup) {
    model = setup.model();
    times = setup.times();
    byPeriod = setup.options().calendar() != null;
  }

  /** Computes a slot of that kind. A run that has stopped repeats its last row. */
  public void evaluate(int slot, int row, double[] v) {
    int[] inputs = model.slots().inputsOf(slot);
    int timeSlot = model.slots().time();
    double now = v[timeSlot];
    double to = model.eventTables().steps().fixed() ? times[row] : now;
    int before = row > 0 && to <= times[row - 1] ? row - 2 : row - 1;
    if (before < 0 || !(byPeriod || v[inputs[2]] != 0)) {
      v[slot] = v[inputs[0]];
      return;
    }
    double passed = v[inputs[1]];
    int[] program = programs.computeIfAbsent(inputs[0], this::programOf);
    v[slot] = mean(inputs, program, times[before], to, v);
    v[timeSlot] = now;
    v[inputs[1]] = passed;
    model.evaluate(program, v);
  }

  private int[] programOf(int value) {
    BitSet root = new BitSet();
    root.set(value);
    return model.program(root);
  }

  /** Each piece is a line, so its middle gives its mean. */
  private double mean(int[] inputs, int[] program, double from, double to, double[] v) {
    int[] corners = model.tables().switches().get(inputs[1] - model.slots().time() - 1).times();
    double sliver = SLIVER * (to - from);
    int first = Switches.passed(corners, from + sliver, v);
    int last = Switches.passed(corners, to - sliver, v);
    double sum = 0;
    for (int piece = first; piece <= last; piece++) {
      double start = piece == first ? from : v[corners[piece - 1]];
      double end = piece == last ? to : v[corners[piece]];
      v[inputs[1]] = piece;
      v[model.slots().time()] = (start + end) / 2;
      model.evaluate(program, v);
      sum += (end - start) * v[inputs[0]];
    }
    return first == last ? v[inputs[0]] : sum / (to - from);
  }
}
