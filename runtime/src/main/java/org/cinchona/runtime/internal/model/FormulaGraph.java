package org.cinchona.runtime.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;

/**
 * Formulas over the cells of an array, which can be swept forwards for their values and backwards
 * for their adjoints. Those of one shape and depth run in one generated loop.
 */
public final class FormulaGraph {
  /** The kinds of formula that have no generated code. A generated shape is not negative. */
  public static final int SUM = -1;

  public static final int DIFFERENCE = -2;

  /** A rate, made safe, times an amount. */
  public static final int FLUX = -3;

  /** See {@link TransitionTable#coefficient}. */
  public static final int COEFFICIENT = -4;

  private static final int PROBABILITY = -5;
  private static final int LINEAR = -6;
  private static final int STEPPED = -7;

  /** The relative nudge of an input, where a formula has no derivatives. */
  private static final double NUDGE = 1e-5;

  /** Formulas that read none of each other. Each of {@code rows} is a cell and then its inputs. */
  private record Batch(int kind, boolean varies, int[] rows, int[] cells, int[][] inputs) {}

  /** Takes formulas, each after those that it reads. */
  public static final class Builder {
    private final Kernel kernel;
    private final BitSet varying;
    private final Map<Integer, Integer> depths = new HashMap<>();
    private final Map<Long, List<int[]>> batches = new TreeMap<>();

    /** It adds to {@code varying} each cell that reads one that is. Only those have adjoints. */
    public Builder(LinkedModel model, BitSet varying) {
      kernel = model.kernel();
      this.varying = varying;
    }

    public void add(int kind, int cell, int... inputs) {
      int depth = 0;
      boolean varies = false;
      int[] row = new int[inputs.length + 1];
      row[0] = cell;
      for (int i = 0; i < inputs.length; i++) {
        depth = Math.max(depth, depths.getOrDefault(inputs[i], 0));
        varies |= varying.get(inputs[i]);
        row[i + 1] = inputs[i];
      }
      depths.put(cell, depth + 1);
      varying.set(cell, varies);
      long key = (long) depth << 32 | (long) (kind - STEPPED) << 1 | (varies ? 1 : 0);
      batches.computeIfAbsent(key, unused -> new ArrayList<>()).add(row);
    }

    /** Adds computed slots of a model, with each slot in the cell that a function gives. */
    public Builder addSlots(LinkedModel model, int[] program, IntUnaryOperator cellOf) {
      for (int slot : program) {
        add(
            kindOf(model, slot),
            cellOf.applyAsInt(slot),
            Arrays.stream(model.slots().inputsOf(slot)).map(cellOf).toArray());
      }
      return this;
    }

    public FormulaGraph build() {
      List<Batch> all = new ArrayList<>();
      batches.forEach(
          (key, rows) ->
              all.add(
                  new Batch(
                      (key.intValue() >> 1) + STEPPED,
                      (key & 1) == 1,
                      rows.stream().flatMapToInt(Arrays::stream).toArray(),
                      rows.stream().mapToInt(row -> row[0]).toArray(),
                      rows.stream()
                          .map(row -> Arrays.copyOfRange(row, 1, row.length))
                          .toArray(int[][]::new))));
      return new FormulaGraph(kernel, all.toArray(Batch[]::new), varying);
    }
  }

  private final Kernel kernel;
  private final Batch[] batches;
  private final BitSet varying;

  private FormulaGraph(Kernel kernel, Batch[] batches, BitSet varying) {
    this.kernel = kernel;
    this.batches = batches;
    this.varying = varying;
  }

  public static int kindOf(LinkedModel model, int slot) {
    int row = slot - model.slots().firstComputed();
    return switch (model.slots().kinds()[row]) {
      case Slots.COUNT -> SUM;
      case Slots.PROBABILITY -> PROBABILITY;
      case Slots.LINEAR -> LINEAR;
      case Slots.STEPPED -> STEPPED;
      default -> {
        int shape = model.tables().gradientTables().shapes()[row];
        if (shape < 0) {
          throw new IllegalStateException("slot " + slot + " has no loop");
        }
        yield shape;
      }
    };
  }

  public void forward(double[] v) {
    for (Batch batch : batches) {
      if (batch.kind() >= 0) {
        kernel.values(batch.kind(), batch.rows(), v);
      } else if (batch.kind() == FLUX) {
        fluxes(batch.rows(), v);
      } else {
        values(batch, v);
      }
    }
  }

  private static void fluxes(int[] rows, double[] v) {
    for (int row = 0; row < rows.length; row += 3) {
      v[rows[row]] = Functions.usable(v[rows[row + 1]]) * v[rows[row + 2]];
    }
  }

  private static void values(Batch batch, double[] v) {
    for (int i = 0; i < batch.cells().length; i++) {
      int[] inputs = batch.inputs()[i];
      v[batch.cells()[i]] =
          switch (batch.kind()) {
            case SUM -> sum(inputs, v);
            case DIFFERENCE -> v[inputs[0]] - v[inputs[1]];
            case COEFFICIENT -> Math.max(0, TransitionTable.coefficient(inputs, v));
            case PROBABILITY -> Functions.probability(v[inputs[0]]);
            case LINEAR -> Series.interpolate(inputs, v);
            default -> v[Series.presentStep(inputs, v)];
          };
    }
  }

  private static double sum(int[] inputs, double[] v) {
    double sum = 0;
    for (int input : inputs) {
      sum += v[input];
    }
    return sum;
  }

  /** Hands the adjoints of all formulas on to what they read. The values must be up to date. */
  public void reverse(double[] v, double[] a) {
    for (int i = batches.length - 1; i >= 0; i--) {
      Batch batch = batches[i];
      if (!batch.varies()) {
        continue;
      }
      if (batch.kind() == FLUX) {
        fluxAdjoints(batch.rows(), v, a);
      } else if (batch.kind() < 0 || !kernel.adjoints(batch.kind(), batch.rows(), v, a)) {
        adjoints(batch, v, a);
      }
    }
  }

  private static void fluxAdjoints(int[] rows, double[] v, double[] a) {
    for (int row = 0; row < rows.length; row += 3) {
      double adjoint = a[rows[row]];
      double rate = v[rows[row + 1]];
      a[rows[row]] = 0;
      if (rate >= 0 && rate < Double.POSITIVE_INFINITY) {
        a[rows[row + 1]] += adjoint * v[rows[row + 2]];
        a[rows[row + 2]] += adjoint * rate;
      }
    }
  }

  private void adjoints(Batch batch, double[] v, double[] a) {
    for (int i = 0; i < batch.cells().length; i++) {
      int[] inputs = batch.inputs()[i];
      double adjoint = a[batch.cells()[i]];
      a[batch.cells()[i]] = 0;
      switch (batch.kind()) {
        case SUM, PROBABILITY -> {
          for (int input : inputs) {
            a[input] += adjoint;
          }
        }
        case DIFFERENCE -> {
          a[inputs[0]] += adjoint;
          a[inputs[1]] -= adjoint;
        }
        case COEFFICIENT -> productAdjoints(inputs, v, adjoint, a);
        case LINEAR -> Series.addAdjoints(inputs, v, adjoint, a);
        case STEPPED -> a[Series.presentStep(inputs, v)] += adjoint;
        default -> byDifferences(batch, i, v, adjoint, a);
      }
    }
  }

  private static void productAdjoints(int[] inputs, double[] v, double adjoint, double[] a) {
    for (int i = 0; i < inputs.length; i++) {
      double others = adjoint;
      for (int j = 0; j < inputs.length; j++) {
        others *= j == i ? 1 : v[inputs[j]];
      }
      a[inputs[i]] += Functions.finite(others);
    }
  }

  /** A formula with no generated derivative, such as a root that is solved for, is nudged alone. */
  private void byDifferences(Batch batch, int i, double[] v, double adjoint, double[] a) {
    int width = batch.inputs()[i].length + 1;
    int[] row = Arrays.copyOfRange(batch.rows(), i * width, (i + 1) * width);
    double value = v[row[0]];
    for (int input : batch.inputs()[i]) {
      if (adjoint != 0 && varying.get(input)) {
        double middle = v[input];
        double nudge = NUDGE * (middle == 0 ? NUDGE : Math.abs(middle));
        v[input] = middle + nudge;
        kernel.values(batch.kind(), row, v);
        double above = v[row[0]];
        v[input] = middle - nudge;
        kernel.values(batch.kind(), row, v);
        a[input] += Functions.finite(adjoint * (above - v[row[0]]) / (2 * nudge));
        v[input] = middle;
      }
    }
    v[row[0]] = value;
  }
}
