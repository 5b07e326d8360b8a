package org.cinchona.runtime.internal.ode;

/**
 * Solves (I - c J) x = b by LU factors. It works in place and skips zeros, which Commons Math's
 * does not, and a compartment model's Jacobian is nearly all zeros.
 */
public final class ShiftedLu {
  private final double[][] rows;
  private final int[] pivots;

  public ShiftedLu(int size) {
    rows = new double[size][size];
    pivots = new int[size];
  }

  /** Factors I - c J. */
  public void factor(double[][] jacobian, double c) {
    int size = rows.length;
    for (int i = 0; i < size; i++) {
      for (int j = 0; j < size; j++) {
        rows[i][j] = -c * jacobian[i][j];
      }
      rows[i][i] += 1;
    }
    for (int k = 0; k < size; k++) {
      int pivot = k;
      for (int i = k + 1; i < size; i++) {
        pivot = Math.abs(rows[i][k]) > Math.abs(rows[pivot][k]) ? i : pivot;
      }
      pivots[k] = pivot;
      double[] top = rows[pivot];
      rows[pivot] = rows[k];
      rows[k] = top;
      for (int i = k + 1; i < size; i++) {
        double[] row = rows[i];
        if (row[k] != 0) {
          double multiple = row[k] / top[k];
          row[k] = multiple;
          for (int j = k + 1; j < size; j++) {
            row[j] -= multiple * top[j];
          }
        }
      }
    }
  }

  /** Replaces b by x. A singular matrix gives values that are not finite. */
  public void solve(double[] b) {
    int size = rows.length;
    for (int k = 0; k < size; k++) {
      double sum = b[pivots[k]];
      b[pivots[k]] = b[k];
      for (int j = 0; j < k; j++) {
        sum -= rows[k][j] * b[j];
      }
      b[k] = sum;
    }
    for (int k = size - 1; k >= 0; k--) {
      double sum = b[k];
      for (int j = k + 1; j < size; j++) {
        sum -= rows[k][j] * b[j];
      }
      b[k] = sum / rows[k][k];
    }
  }
}
