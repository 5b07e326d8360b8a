package org.cinchona.runtime.internal.adjoint;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One explicit step of Tsitouras's (2011) pair of orders 5 and 4, and its discrete adjoint. Data
 * come too often for the long steps of a higher order to pay.
 */
final class Tsitouras {
  static final int STAGES = 6;

  private static final double[] NODES = {0, 0.161, 0.327, 0.9, 0.9800255409045097, 1, 1};

  /** Each stage's weights, and last those of the step. */
  private static final double[][] WEIGHTS = {
    {},
    {0.161},
    {-0.008480655492356989, 0.335480655492357},
    {2.8971530571054935, -6.359448489975075, 4.3622954328695815},
    {5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525},
    {
      5.86145544294642,
      -12.92096931784711,
      8.159367898576159,
      -0.071584973281401,
      -0.028269050394068383
    },
    {
      0.09646076681806523,
      0.01,
      0.4798896504144996,
      1.379008574103742,
      -3.290069515436081,
      2.324710524099774
    }
  };

  private static final double[] ERROR = {
    -0.001780011052225777,
    -0.0008164344596567469,
    0.007880878010261995,
    -0.1447110071732629,
    0.5823571654525552,
    -0.45808210592918697,
    1.0 / 66
  };

  /** The weights by column, from the step's back to the next stage's. */
  private static final double[][] TRANSPOSED =
      IntStream.range(0, STAGES)
          .mapToObj(
              stage ->
                  IntStream.range(0, STAGES - stage)
                      .mapToDouble(back -> WEIGHTS[STAGES - back][stage])
                      .toArray())
          .toArray(double[][]::new);

  /** The slopes at each stage, and last at the step's end. */
  final double[][] k;

  final double[] next;

  /** The adjoints of the variables; and after them, those of the stages from the last one back. */
  final double[][] adjoints;

  private final TapedField field;
  private final double[] sum;
  private final double[] zeros;

  Tsitouras(TapedField field) {
    this.field = field;
    int size = field.variables.length;
    k = new double[STAGES + 1][size];
    adjoints = new double[STAGES + 1][size];
    next = new double[size];
    sum = new double[size];
    zeros = new double[size];
  }

  static double timeOf(int stage, double time, double h) {
    return time + NODES[stage] * h;
  }

  /** Puts the values of a stage, or of the step's end, in the field. */
  void prepare(int stage, double[] y, double h) {
    if (stage < STAGES) {
      combine(y, h, WEIGHTS[stage], k, field.u, field.unknowns);
    } else {
      combine(y, h, WEIGHTS[stage], k, next, next.length);
      System.arraycopy(next, 0, field.u, 0, field.unknowns);
    }
  }

  /** Returns the step's largest error, in units of what is allowed. */
  double error(double[] y, double h, double relative, double[] absolute) {
    combine(zeros, h, ERROR, k, sum, sum.length);
    double[] last = k[STAGES];
    double worst = 0;
    for (int i = 0; i < sum.length; i++) {
      double error = Math.abs(sum[i] + h * ERROR[STAGES] * last[i]);
      double allowed = absolute[i] + relative / 2 * (Math.abs(y[i]) + Math.abs(next[i]));
      if (!(error <= worst * allowed)) {
        worst = error / allowed;
        if (Double.isNaN(worst)) {
          return Double.POSITIVE_INFINITY;
        }
      }
    }
    return worst;
  }

  /** The slopes at a step's end are the first of the next. */
  void accept(double[] y) {
    System.arraycopy(next, 0, y, 0, y.length);
    double[] spare = k[0];
    k[0] = k[STAGES];
    k[STAGES] = spare;
  }

  /**
   * Takes the adjoints of the variables back over a step.
   *
   * @param place where the field keeps the first stage
   * @param fills for each stage, what takes back the adjoints of its delayed values
   */
  void reverse(int place, double h, Runnable @Nullable [] fills) {
    for (int stage = STAGES - 1; stage >= 0; stage--) {
      combine(zeros, h, TRANSPOSED[stage], adjoints, sum, sum.length);
      field.reverse(field.after(place, stage), sum);
      field.takeAdjoints(adjoints[STAGES - stage]);
      if (fills != null) {
        fills[stage].run();
      }
    }
    double[] total = adjoints[0];
    double[][] x = adjoints;
    for (int i = 0; i < field.unknowns; i++) {
      total[i] += x[1][i] + x[2][i] + (x[3][i] + x[4][i]) + (x[5][i] + x[6][i]);
    }
  }

  /** Adds up to six arrays to a base. */
  private static void combine(
      double[] base, double h, double[] w, double[][] x, double[] out, int count) {
    double[] x0 = x[0];
    double[] x1 = x[w.length > 1 ? 1 : 0];
    double[] x2 = x[w.length > 2 ? 2 : 0];
    double w0 = h * w[0];
    double w1 = w.length > 1 ? h * w[1] : 0;
    double w2 = w.length > 2 ? h * w[2] : 0;
    if (w.length <= 3) {
      for (int i = 0; i < count; i++) {
        out[i] = base[i] + w0 * x0[i] + (w1 * x1[i] + w2 * x2[i]);
      }
      return;
    }
    double[] x3 = x[3];
    double[] x4 = x[w.length > 4 ? 4 : 0];
    double[] x5 = x[w.length > 5 ? 5 : 0];
    double w3 = h * w[3];
    double w4 = w.length > 4 ? h * w[4] : 0;
    double w5 = w.length > 5 ? h * w[5] : 0;
    for (int i = 0; i < count; i++) {
      out[i] =
          base[i]
              + (w0 * x0[i] + w1 * x1[i] + (w2 * x2[i] + w3 * x3[i]) + (w4 * x4[i] + w5 * x5[i]));
    }
  }
}
