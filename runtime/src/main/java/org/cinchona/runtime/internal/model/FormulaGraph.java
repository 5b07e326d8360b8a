package org.cinchona.runtime.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleSupplier;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Formulas over the cells of an array, which are swept forwards for their values and backwards for
 * their adjoints. Those of one shape and depth run in one generated loop. Threads may share a graph
 * whose cells are the model's own slots.
 */
public final class FormulaGraph {
  /** A kind of formula that no slot has: see {@link TransitionTable#coefficient}. */
  public static final int COEFFICIENT = -1;

  /**
   * Another: the first input less the second. Where that has lost its digits, and the third less
   * the fourth agrees with it, it is that instead.
   */
  public static final int DIFFERENCE = -2;

  /**
   * The relative nudge of an input, near the cube root of the rounding, as central differences
   * need.
   */
  private static final double NUDGE = 1e-5;

  /**
   * Formulas of one kind that read none of each other.
   *
   * @param rows for a shape, each cell and then its inputs
   * @param slots for a {@link Slots#FORMULA}, the slot that each is the formula of
   */
  private record Batch(
      int kind,
      boolean varies,
      int[] cells,
      int[][] inputs,
      int[] rows,
      int[] slots,
      @Nullable MatrixRows matrix) {}

  /** Takes formulas, each after those that it reads. */
  public static final class Builder {
    private record Formula(int cell, int slot, int[] inputs) {}

    private final LinkedModel model;
    private final BitSet varying;
    private final Map<Long, List<Formula>> batches = new TreeMap<>();
    private int[] depths = {};
    private boolean displaced;

    /** It adds to {@code varying} each cell that reads one that is. Only those have adjoints. */
    public Builder(LinkedModel model, BitSet varying) {
      this.model = model;
      this.varying = varying;
    }

    /** Adds a formula of a kind that has no generated code. */
    public void add(int kind, int cell, int... inputs) {
      add(kind, new Formula(cell, -1, inputs));
    }

    /** Adds the formula of a computed slot, over other cells. */
    public void addLike(int slot, int cell, int... inputs) {
      int kind = model.slots().kindOf(slot);
      displaced |=
          kind == Slots.FORMULA
              && (cell != slot || !Arrays.equals(inputs, model.slots().inputsOf(slot)));
      add(kind, new Formula(cell, slot, inputs));
    }

    private void add(int kind, Formula formula) {
      int depth = 0;
      boolean varies = false;
      for (int input : formula.inputs()) {
        depth = Math.max(depth, input < depths.length ? depths[input] : 0);
        varies |= varying.get(input);
      }
      depths =
          formula.cell() < depths.length ? depths : Arrays.copyOf(depths, 2 * formula.cell() + 1);
      depths[formula.cell()] = depth + 1;
      varying.set(formula.cell(), varies);
      long key = (long) depth << 32 | (long) (kind - DIFFERENCE) << 1 | (varies ? 1 : 0);
      batches.computeIfAbsent(key, unused -> new ArrayList<>()).add(formula);
    }

    /** Adds computed slots, with each slot in the cell that a function gives. */
    public Builder addSlots(int[] program, IntUnaryOperator cellOf) {
      for (int slot : program) {
        int[] inputs = model.slots().inputsOf(slot).clone();
        for (int i = 0; i < inputs.length; i++) {
          inputs[i] = cellOf.applyAsInt(inputs[i]);
        }
        addLike(slot, cellOf.applyAsInt(slot), inputs);
      }
      return this;
    }

    public FormulaGraph build() {
      return new FormulaGraph(
          model,
          batches.entrySet().stream()
              .map(entry -> batch(entry.getKey().intValue(), entry.getValue()))
              .toArray(Batch[]::new),
          varying,
          displaced ? new double[model.slots().size()] : null);
    }

    private static Batch batch(int key, List<Formula> formulas) {
      int kind = (key >> 1) + DIFFERENCE;
      int width = kind < Slots.FIRST_SHAPE ? 0 : formulas.get(0).inputs().length + 1;
      int[] rows = new int[width * formulas.size()];
      for (int i = 0; width > 0 && i < formulas.size(); i++) {
        rows[i * width] = formulas.get(i).cell();
        System.arraycopy(formulas.get(i).inputs(), 0, rows, i * width + 1, width - 1);
      }
      int[] cells = formulas.stream().mapToInt(Formula::cell).toArray();
      int[][] inputs = formulas.stream().map(Formula::inputs).toArray(int[][]::new);
      return new Batch(
          kind,
          (key & 1) == 1,
          cells,
          inputs,
          rows,
          formulas.stream().mapToInt(Formula::slot).toArray(),
          kind == Slots.PRODUCTS ? new MatrixRows(cells, inputs) : null);
    }
  }

  private final LinkedModel model;
  private final Batch[] batches;
  private final BitSet varying;

  /** Slots for formulas with no loop, whose code reads the model's own places. */
  private final double @Nullable [] lent;

  private FormulaGraph(
      LinkedModel model, Batch[] batches, BitSet varying, double @Nullable [] lent) {
    this.model = model;
    this.batches = batches;
    this.varying = varying;
    this.lent = lent;
  }

  /** Returns the graph of some slots in a valid order, of which none varies. */
  public static FormulaGraph of(LinkedModel model, int[] program) {
    return new Builder(model, new BitSet()).addSlots(program, slot -> slot).build();
  }

  public void forward(double[] v) {
    for (Batch batch : batches) {
      if (batch.kind() >= Slots.FIRST_SHAPE) {
        model.kernel().values(batch.kind() - Slots.FIRST_SHAPE, batch.rows(), v);
      } else if (batch.matrix() != null) {
        batch.matrix().multiply(v);
      } else {
        oneByOne(batch, v);
      }
    }
  }

  private void oneByOne(Batch batch, double[] v) {
    for (int i = 0; i < batch.cells().length; i++) {
      v[batch.cells()[i]] =
          batch.kind() == Slots.FORMULA
              ? formula(batch, i, v)
              : TabledFormulas.value(batch.kind(), batch.inputs()[i], v);
    }
  }

  private double formula(Batch batch, int i, double[] v) {
    if (lent == null) {
      return model.kernel().formula(batch.slots()[i], v);
    }
    int[] own = model.slots().inputsOf(batch.slots()[i]);
    for (int j = 0; j < own.length; j++) {
      lent[own[j]] = v[batch.inputs()[i][j]];
    }
    return model.kernel().formula(batch.slots()[i], lent);
  }

  /** Hands the adjoints of all formulas on to what they read. The values must be up to date. */
  public void reverse(double[] v, double[] a) {
    for (int i = batches.length - 1; i >= 0; i--) {
      Batch batch = batches[i];
      if (batch.varies()
          && (batch.kind() < Slots.FIRST_SHAPE
              || !model.kernel().adjoints(batch.kind() - Slots.FIRST_SHAPE, batch.rows(), v, a))) {
        for (int row = 0; row < batch.cells().length; row++) {
          reverse(batch, row, v, a);
        }
      }
    }
  }

  private void reverse(Batch batch, int row, double[] v, double[] a) {
    int cell = batch.cells()[row];
    double adjoint = a[cell];
    a[cell] = 0;
    if (batch.kind() == Slots.FORMULA) {
      byDifferences(batch.inputs()[row], v, adjoint, a, varying, () -> formula(batch, row, v));
    } else if (batch.kind() < Slots.FIRST_SHAPE) {
      TabledFormulas.addAdjoints(batch.kind(), batch.inputs()[row], v, adjoint, a);
    } else {
      int width = batch.inputs()[row].length + 1;
      int[] own = Arrays.copyOfRange(batch.rows(), row * width, (row + 1) * width);
      double value = v[cell];
      byDifferences(
          batch.inputs()[row],
          v,
          adjoint,
          a,
          varying,
          () -> {
            model.kernel().values(batch.kind() - Slots.FIRST_SHAPE, own, v);
            return v[cell];
          });
      v[cell] = value;
    }
  }

  /** A formula with no generated derivative, such as a root that is solved for, is nudged alone. */
  static void byDifferences(
      int[] inputs, double[] v, double adjoint, double[] a, BitSet wanted, DoubleSupplier formula) {
    for (int i = 0; i < inputs.length && adjoint != 0; i++) {
      int input = inputs[i];
      // Two inputs may share a cell, and one nudge then moves both.
      if (wanted.get(input) && Arrays.stream(inputs, 0, i).noneMatch(other -> other == input)) {
        double middle = v[input];
        double nudge = NUDGE * (middle == 0 ? NUDGE : Math.abs(middle));
        v[input] = middle + nudge;
        double above = formula.getAsDouble();
        v[input] = middle - nudge;
        a[input] += Functions.finite(adjoint * (above - formula.getAsDouble()) / (2 * nudge));
        v[input] = middle;
      }
    }
  }
}
