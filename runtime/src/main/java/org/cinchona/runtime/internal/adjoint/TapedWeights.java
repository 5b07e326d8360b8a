package org.cinchona.runtime.internal.adjoint;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.field.Field;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.SlopeWeights;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.readings.Cells;

/** The weights of a taped field, as sums of the transitions' coefficients, with their adjoints. */
final class TapedWeights {
  /** The transitions that can change a variable that is needed. */
  final int[] transitions;

  private final LinkedModel model;

  /** The weights from the coefficients that do not vary. */
  private final double[] constant;

  private final double[] weights;
  private final double[] adjoints;
  private final BitSet varying = new BitSet();

  /**
   * For each part of a weight that varies: its entry, its coefficient's cell, the change, and the
   * transition.
   */
  private final int[] parts;

  /** Adds the formulas of the coefficients to {@code graph}. */
  TapedWeights(
      Activity activity, BitSet needed, double[] v, Cells cells, FormulaGraph.Builder graph) {
    model = activity.model;
    TransitionTable table = model.transitions();
    StoichiometryMatrix matrix = model.stoichiometry();
    transitions =
        Arrays.stream(activity.possible(v))
            .filter(
                each -> Arrays.stream(Buckets.firsts(table.changesOf(each))).anyMatch(needed::get))
            .toArray();
    constant = new double[matrix.entryVariable().length];
    SlopeWeights layout = SlopeWeights.byEntry(table, matrix);
    IntStream.Builder found = IntStream.builder();
    for (int transition : transitions) {
      int[] factors = table.factors()[transition];
      if (!activity.anyVaries(factors)) {
        layout.add(transition, TransitionTable.coefficient(factors, v), constant);
        continue;
      }
      int cell = cells.add(0);
      graph.add(FormulaGraph.COEFFICIENT, cell, factors);
      int[] changes = table.changesOf(transition);
      for (int i = 0; i < changes.length; i += 2) {
        int entry = matrix.entry(matrix.channelOf()[transition], changes[i]);
        varying.set(entry);
        found.add(entry).add(cell).add(changes[i + 1]).add(transition);
      }
    }
    parts = found.build().toArray();
    weights = constant.clone();
    adjoints = new double[constant.length];
  }

  boolean varies(int entry) {
    return varying.get(entry);
  }

  /** Returns the weights by entry, given the coefficients. */
  double[] of(double[] v) {
    System.arraycopy(constant, 0, weights, 0, weights.length);
    for (int i = 0; i < parts.length; i += 4) {
      if (Double.isNaN(v[parts[i + 1]])) {
        throw invalid(model, parts[i + 3]);
      }
      weights[parts[i]] += parts[i + 2] * v[parts[i + 1]];
    }
    return weights;
  }

  /** Hands the weights' adjoints on to the coefficients. {@code u} holds the field's values. */
  void takeBack(Field.Reverse sweeps, double[] u, double[] a) {
    Arrays.fill(adjoints, 0);
    sweeps.takeWeights(u, adjoints);
    for (int i = 0; i < parts.length; i += 4) {
      a[parts[i + 1]] += parts[i + 2] * adjoints[parts[i]];
    }
  }

  static RunFault invalid(LinkedModel model, int transition) {
    ModelTables.Declaration written = model.declarationOf(transition);
    return written
        .site()
        .fault(
            Code.BAD_RATE,
            "the rate of '" + written.name() + "' is negative or not finite",
            "check the values that it reads, and their priors");
  }
}
