package org.cinchona.runtime.internal.ode;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One explicit step of order 8, and the solution within it. Its loops are ones that the JIT
 * vectorises.
 */
final class DormandPrince {
  /** The stage at the step's end, which is the first of the next step. */
  private static final int END = 12;

  static final int SLOPES_IN_A_STEP = 12;

  /** One component's error may be at most so many times what is allowed on average. */
  private static final double DILUTION = 5;

  /** A sum of stages, with its terms in fours. */
  private record Sum(int[] stages, double[] weights) {
    static Sum of(double[] row) {
      int[] used = IntStream.range(0, row.length).filter(stage -> row[stage] != 0).toArray();
      int[] stages = Arrays.copyOf(used, (used.length + 3) / 4 * 4);
      return new Sum(
          stages,
          IntStream.range(0, stages.length)
              .mapToDouble(i -> i < used.length ? row[used[i]] : 0)
              .toArray());
    }
  }

  private static final List<Sum> STAGES =
      Arrays.stream(DormandPrinceTableau.STAGES).map(Sum::of).toList();
  private static final List<Sum> DENSE =
      Arrays.stream(DormandPrinceTableau.DENSE).map(Sum::of).toList();
  private static final Sum FIFTH = Sum.of(DormandPrinceTableau.FIFTH_ORDER_ERROR);
  private static final Sum THIRD = Sum.of(DormandPrinceTableau.THIRD_ORDER_ERROR);

  private final Equations equations;
  private final int unknowns;
  private final int width;
  private final double[][] k;
  private final double[] from;
  private final double[] stage;
  private final double[] zeros;
  private final double[][] dense;
  final double[] next;
  private double time;
  private double length;
  private boolean interpolates;
  private boolean moved;

  /** No slope reads the components from {@code unknowns} on. */
  DormandPrince(Equations equations, int unknowns, int width) {
    this.equations = equations;
    this.unknowns = unknowns;
    this.width = width;
    k = new double[STAGES.size()][width];
    from = new double[width];
    stage = new double[width];
    zeros = new double[width];
    next = new double[width];
    dense = new double[DENSE.size()][width];
  }

  /** Takes the values at a start, and returns their slopes. */
  double[] start(double at, double[] y) {
    equations.slopes(at, y, k[0]);
    moved = false;
    return k[0];
  }

  /** Notes that the last attempt is kept. */
  void accept() {
    moved = true;
  }

  /** Writes {@link #next}, and returns the mean error in units of what the weights allow. */
  double attempt(double at, double h, double[] y, double[] weights, int controlled) {
    if (moved) {
      double[] spare = k[0];
      k[0] = k[END];
      k[END] = spare;
      moved = false;
    }
    time = at;
    length = h;
    interpolates = false;
    System.arraycopy(y, 0, from, 0, width);
    for (int s = 1; s < END; s++) {
      evaluate(s);
    }
    combine(from, h, STAGES.get(END), next, width);
    equations.slopes(at + h, next, k[END]);
    double fifth = squaredError(FIFTH, weights, controlled);
    // In a large model, the mean would hide the errors of a few fast variables.
    double largest =
        controlled > DILUTION * DILUTION ? Vectors.largest(dense[0], weights) / DILUTION : 0;
    double both = fifth + 0.01 * squaredError(THIRD, weights, controlled);
    return both == 0
        ? 0
        : h * Math.sqrt(fifth / both * Math.max(fifth / controlled, largest * largest));
  }

  private void evaluate(int s) {
    combine(from, length, STAGES.get(s), stage, unknowns);
    equations.slopes(time + DormandPrinceTableau.NODES[s] * length, stage, k[s]);
  }

  private double squaredError(Sum sum, double[] weights, int count) {
    double[] error = dense[0];
    combine(zeros, 1, sum, error, count);
    return Vectors.squares(error, weights);
  }

  private void combine(double[] base, double h, Sum sum, double[] out, int count) {
    int[] s = sum.stages();
    double[] w = sum.weights();
    for (int i = 0; i < s.length; i += 4) {
      Vectors.addFour(
          i == 0 ? base : out,
          h * w[i],
          k[s[i]],
          h * w[i + 1],
          k[s[i + 1]],
          h * w[i + 2],
          k[s[i + 2]],
          h * w[i + 3],
          k[s[i + 3]],
          out,
          count);
    }
  }

  /** Estimates the fastest rate from the last attempt's two slopes at its end. */
  double fastestRate(double[] weights) {
    double slopes = 0;
    double values = 0;
    for (int i = 0; i < unknowns; i++) {
      double slope = weights[i] * (k[END][i] - k[END - 1][i]);
      double value = weights[i] * (next[i] - stage[i]);
      slopes += slope * slope;
      values += value * value;
    }
    return values > 0 ? Math.sqrt(slopes / values) : 0;
  }

  /** Writes the solution at a time within the last step. */
  void interpolate(double at, double[] out) {
    if (!interpolates) {
      for (int s = END + 1; s < k.length; s++) {
        evaluate(s);
      }
      for (int i = 0; i < dense.length; i++) {
        combine(zeros, length, DENSE.get(i), dense[i], width);
      }
      combine(zeros, length, STAGES.get(END), stage, width);
      interpolates = true;
    }
    double done = (at - time) / length;
    double left = 1 - done;
    for (int i = 0; i < width; i++) {
      double first = length * k[0][i] - stage[i];
      double second = stage[i] - first - length * k[END][i];
      double rest = dense[0][i] + done * (dense[1][i] + left * (dense[2][i] + done * dense[3][i]));
      out[i] = from[i] + done * (stage[i] + left * (first + done * (second + left * rest)));
    }
  }
}
