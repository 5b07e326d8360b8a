package org.cinchona.runtime.internal.ode;

import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * LU factors of a sparse matrix, with pivots on the diagonal in an order that is chosen once. That
 * suits the matrix of an implicit step, whose iteration shows it if a pivot was poor.
 */
public final class SparseLu {
  /**
   * Where the factors have entries, row by row in the order of elimination. Threads share it.
   *
   * @param first where each row starts, and where the last ends
   * @param columns each entry's unknown
   * @param places the entry of each of the matrix's terms
   * @param sweep the entries off the diagonal, in the order that a solve uses them
   * @param complete whether the factors are exact
   */
  public record Pattern(
      int[] order,
      int[] rank,
      int[] first,
      int[] diagonal,
      int[] columns,
      int[] places,
      int[] sweep,
      long updates,
      boolean complete) {
    /** Analyses a matrix with terms at some rows and columns. They may repeat. */
    public static Pattern of(int size, int[] rowOf, int[] columnOf) {
      EliminationOrder elimination = new EliminationOrder(size, rowOf, columnOf);
      int[] order = elimination.order;
      int[] rank = new int[size];
      int[] first = new int[size + 1];
      for (int step = 0; step < size; step++) {
        rank[order[step]] = step;
        first[step + 1] = first[step] + elimination.rows.sizes[order[step]] + 1;
      }
      int[] columns = new int[first[size]];
      int[] diagonal = new int[size];
      for (int step = 0; step < size; step++) {
        int[] own = elimination.rows.lists[order[step]];
        for (int entry = first[step]; entry < first[step + 1] - 1; entry++) {
          columns[entry] = rank[own[entry - first[step]]];
        }
        columns[first[step + 1] - 1] = step;
        Arrays.sort(columns, first[step], first[step + 1]);
        diagonal[step] = Arrays.binarySearch(columns, first[step], first[step + 1], step);
      }
      int[] places = new int[rowOf.length];
      Arrays.setAll(
          places,
          term ->
              Arrays.binarySearch(
                  columns,
                  first[rank[rowOf[term]]],
                  first[rank[rowOf[term]] + 1],
                  rank[columnOf[term]]));
      int[] sweep =
          IntStream.concat(
                  byLevel(first, diagonal, columns, true), byLevel(first, diagonal, columns, false))
              .toArray();
      Arrays.setAll(columns, entry -> order[columns[entry]]);
      return new Pattern(
          order,
          rank,
          first,
          diagonal,
          columns,
          places,
          sweep,
          elimination.updates,
          elimination.complete);
    }

    /**
     * Orders one triangle's entries by how soon their columns are solved, so that neighbours do not
     * wait for each other.
     */
    private static IntStream byLevel(int[] first, int[] diagonal, int[] columns, boolean lower) {
      int size = diagonal.length;
      int[] level = new int[size];

      LongStream.Builder keys = LongStream.builder();
      for (int i = 0; i < size; i++) {
        int row = lower ? i : size - 1 - i;
        int from = lower ? first[row] : diagonal[row] + 1;
        int to = lower ? diagonal[row] : first[row + 1];

        // Each entry of a row gets a level of its own, since all of them change one value.
        for (int entry = from; entry < to; entry++) {
          level[row] = Math.max(level[row], level[columns[entry]]) + 1;
          keys.add((long) level[row] << 32 | entry);
        }
      }
      return Arrays.stream(keys.build().sorted().toArray()).mapToInt(key -> (int) key);
    }
  }

  private final Pattern pattern;
  private final double[] values;
  private final int[] placeInRow;

  /** The pattern's sweep, with which a solve is one loop with no branch. */
  private final int[] sweepRows;

  private final int[] sweepColumns;
  private final double[] sweepValues;
  private final double[] inverses;

  public SparseLu(Pattern pattern) {
    this.pattern = pattern;
    int size = pattern.order().length;
    // Updates that incomplete factors have no place for go to a spare one.
    values = new double[pattern.columns().length + 1];
    placeInRow = new int[size];
    Arrays.fill(placeInRow, pattern.columns().length);
    inverses = new double[size];
    int[] rowOf = new int[pattern.columns().length];
    for (int step = 0; step < size; step++) {
      Arrays.fill(rowOf, pattern.first()[step], pattern.first()[step + 1], pattern.order()[step]);
    }
    sweepRows = Arrays.stream(pattern.sweep()).map(entry -> rowOf[entry]).toArray();
    sweepColumns = Arrays.stream(pattern.sweep()).map(entry -> pattern.columns()[entry]).toArray();
    sweepValues = new double[sweepRows.length];
  }

  /** Factors the identity less the terms. */
  public void factor(double[] terms) {
    int[] first = pattern.first();
    int[] diagonal = pattern.diagonal();
    int[] columns = pattern.columns();
    Arrays.fill(values, 0);
    for (int entry : diagonal) {
      values[entry] = 1;
    }
    for (int term = 0; term < terms.length; term++) {
      values[pattern.places()[term]] -= terms[term];
    }
    for (int step = 0; step < diagonal.length; step++) {
      if (diagonal[step] > first[step]) {
        eliminateInRow(step);
      }
      inverses[columns[diagonal[step]]] = 1 / values[diagonal[step]];
    }
    // With each column scaled by its pivot, a solve divides only once, at its end.
    int[] sweep = pattern.sweep();
    for (int i = 0; i < sweep.length; i++) {
      sweepValues[i] = values[sweep[i]] * inverses[sweepColumns[i]];
    }
  }

  private void eliminateInRow(int step) {
    int[] first = pattern.first();
    int[] diagonal = pattern.diagonal();
    int[] columns = pattern.columns();
    for (int entry = first[step]; entry < first[step + 1]; entry++) {
      placeInRow[columns[entry]] = entry;
    }
    for (int entry = first[step]; entry < diagonal[step]; entry++) {
      int pivot = pattern.rank()[columns[entry]];
      double multiple = values[entry] * inverses[columns[entry]];
      for (int above = diagonal[pivot] + 1; above < first[pivot + 1]; above++) {
        values[placeInRow[columns[above]]] -= multiple * values[above];
      }
    }
    for (int entry = first[step]; entry < first[step + 1]; entry++) {
      placeInRow[columns[entry]] = columns.length;
    }
  }

  /** As {@link #solve}, for the transposed matrix. */
  public void solveTransposed(double[] b) {
    for (int i = 0; i < inverses.length; i++) {
      b[i] *= inverses[i];
    }
    for (int i = sweepValues.length - 1; i >= 0; i--) {
      b[sweepColumns[i]] -= sweepValues[i] * b[sweepRows[i]];
    }
  }

  /** Replaces b by the solution. A zero pivot gives values that are not finite. */
  public void solve(double[] b) {
    for (int i = 0; i < sweepValues.length; i++) {
      b[sweepRows[i]] -= sweepValues[i] * b[sweepColumns[i]];
    }
    for (int i = 0; i < inverses.length; i++) {
      b[i] *= inverses[i];
    }
  }
}
