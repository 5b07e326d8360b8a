package org.cinchona.runtime.internal.model;

import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Memo;
import org.cinchona.runtime.internal.ode.SparseLu;
import org.cinchona.runtime.internal.time.Instants;

/** A generated kernel with its tables. Threads share it. */
public final class LinkedModel {
  private static final int[] NO_ROW = {};

  private final Kernel kernel;
  private final ModelTables tables;
  private final Slots slots;
  private final StoichiometryMatrix stoichiometry;
  private final SlopeWeights weights;
  private final BitSet dynamic;
  private final int[][] rows;
  private final double[] floors;
  private final Instants instants;

  private final Factors factors;

  private final boolean isPart;

  /**
   * Finding an order of elimination is dear. A fit makes thousands of runs with a few, and the
   * members of a block share theirs.
   */
  public static final class Factors {
    private final Memo<List<IntBuffer>, SparseLu.Pattern> known = new Memo<>(12);
  }

  public LinkedModel(Kernel kernel) {
    this(kernel, new Factors(), false);
  }

  public LinkedModel(Kernel kernel, Factors factors, boolean isPart) {
    this.factors = factors;
    this.isPart = isPart;
    this.kernel = kernel;
    this.tables = kernel.tables();
    this.slots = tables.slots();
    this.stoichiometry = StoichiometryMatrix.of(tables);
    this.weights =
        kernel.isStraightLine()
            ? SlopeWeights.ofStraightLine(tables.transitions(), stoichiometry)
            : SlopeWeights.byEntry(tables.transitions(), stoichiometry);
    this.dynamic = slots.dynamic();
    instants =
        axis().origin() != 0 || !tables.delayTables().isEmpty() || !tables.observations().isEmpty()
            ? Instants.DATED
            : Instants.PLAIN;
    floors = new double[slots.variables()];
    for (int variable : tables.eventTables().signed()) {
      floors[variable] = Double.NEGATIVE_INFINITY;
    }
    rows = new int[slots.inputs().length][];
    Arrays.setAll(
        rows,
        row ->
            slots.kinds()[row] < Slots.FIRST_SHAPE
                ? NO_ROW
                : rowOf(slots.firstComputed() + row, slots.inputs()[row]));
  }

  private static int[] rowOf(int slot, int[] inputs) {
    int[] row = new int[inputs.length + 1];
    row[0] = slot;
    System.arraycopy(inputs, 0, row, 1, inputs.length);
    return row;
  }

  /**
   * Returns the pattern of the factors of one of this model's matrices, with terms at some rows and
   * columns.
   */
  public SparseLu.Pattern factorsOf(int size, int[] rowOf, int[] columnOf) {
    return factors.known.get(
        Stream.of(new int[] {size}, rowOf, columnOf).map(IntBuffer::wrap).toList(),
        () -> SparseLu.Pattern.of(size, rowOf, columnOf));
  }

  /** Tells whether it is only some members of a model. */
  public boolean isPart() {
    return isPart;
  }

  public Kernel kernel() {
    return kernel;
  }

  public ModelTables tables() {
    return tables;
  }

  public EventTables eventTables() {
    return tables.eventTables();
  }

  /** Raises an amount to 0, unless the variable may be negative. */
  public double floor(int variable, double value) {
    return Math.max(floors[variable], value);
  }

  /** Computes the slots of a {@link EventTables.Routine}. */
  public void routine(int number, double[] v) {
    if (!kernel.routine(number, v, this)) {
      evaluate(eventTables().routines()[number], v);
    }
  }

  public Slots slots() {
    return slots;
  }

  public TransitionTable transitions() {
    return tables.transitions();
  }

  public StoichiometryMatrix stoichiometry() {
    return stoichiometry;
  }

  public SlopeWeights weights() {
    return weights;
  }

  public boolean isDynamic(int slot) {
    return dynamic.get(slot);
  }

  /** Returns the slots to compute, in order, to bring the roots up to date during a run. */
  public int[] program(BitSet roots) {
    return slots.program(roots, dynamic);
  }

  /** Computes these slots in order. */
  public void evaluate(int[] program, double[] v) {
    for (int slot : program) {
      evaluate(slot, v);
    }
  }

  /** Computes one slot from its inputs. */
  public void evaluate(int slot, double[] v) {
    int row = slot - slots.firstComputed();
    int kind = slots.kinds()[row];
    if (kind >= Slots.FIRST_SHAPE) {
      kernel.values(kind - Slots.FIRST_SHAPE, rows[row], v);
    } else {
      v[slot] =
          kind == Slots.FORMULA
              ? kernel.formula(slot, v)
              : TabledFormulas.value(kind, slots.inputs()[row], v);
    }
  }

  /**
   * Adds one slot's derivatives by its inputs to their cells of an array. Only the {@code wanted}
   * ones need be right.
   */
  public void addPartials(int slot, double[] v, BitSet wanted, double[] a) {
    int kind = slots.kindOf(slot);
    a[slot] = 1;
    if (!slots.isGenerated(slot)) {
      TabledFormulas.addAdjoints(kind, slots.inputsOf(slot), v, 1, a);
    } else if (kind == Slots.FORMULA
        || !kernel.adjoints(kind - Slots.FIRST_SHAPE, rows[slot - slots.firstComputed()], v, a)) {
      double value = v[slot];
      FormulaGraph.byDifferences(
          slots.inputsOf(slot),
          v,
          1,
          a,
          wanted,
          () -> {
            evaluate(slot, v);
            return v[slot];
          });
      v[slot] = value;
    }
    a[slot] = 0;
  }

  public Instants instants() {
    return instants;
  }

  /** Returns how the time column counts. */
  public ModelTables.TimeAxis axis() {
    return tables.defaults().axis();
  }

  public ModelTables.Declaration declarationOf(int transition) {
    return tables.declarations().get(transitions().declaration()[transition]);
  }
}
