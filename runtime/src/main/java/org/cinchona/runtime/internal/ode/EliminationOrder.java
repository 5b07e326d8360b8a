package org.cinchona.runtime.internal.ode;

import java.util.Arrays;
import java.util.PriorityQueue;

/**
 * Orders a sparse matrix's diagonal pivots by Markowitz's rule, so that its factors fill in little,
 * and finds their pattern. Past a budget it adds no more fill, and the factors are incomplete.
 */
final class EliminationOrder {
  /** The updates that complete factors may take: so many, and so many for each entry. */
  private static final long BUDGET = 3_000_000;

  private static final long BUDGET_PER_ENTRY = 60;

  /** The unknown at each step of the elimination. */
  final int[] order;

  /** For each row, its columns in the factors, off the diagonal. */
  final Links rows;

  boolean complete = true;
  long updates;
  private final Links columns;
  private final boolean[] done;
  private final PriorityQueue<Long> queue = new PriorityQueue<>();
  private long[] entries = new long[1 << 10];
  private int count;

  /** Growing lists of neighbours, with the number in each that are not yet eliminated. */
  static final class Links {
    final int[][] lists;
    final int[] sizes;
    private final int[] open;

    Links(int size) {
      lists = new int[size][4];
      sizes = new int[size];
      open = new int[size];
    }

    private void add(int from, int to) {
      if (sizes[from] == lists[from].length) {
        lists[from] = Arrays.copyOf(lists[from], 2 * sizes[from]);
      }
      lists[from][sizes[from]++] = to;
      open[from]++;
    }
  }

  EliminationOrder(int size, int[] rowOf, int[] columnOf) {
    order = new int[size];
    rows = new Links(size);
    columns = new Links(size);
    done = new boolean[size];
    for (int i = 0; i < rowOf.length; i++) {
      link(rowOf[i], columnOf[i]);
    }
    long budget = BUDGET + BUDGET_PER_ENTRY * count;
    for (int i = 0; i < size; i++) {
      queue.add(key(i));
    }
    for (int step = 0; step < size; ) {
      long key = queue.remove();
      int pivot = (int) key;
      // An entry is left in the queue when its cost changes.
      if (!done[pivot] && key < key(pivot)) {
        queue.add(key(pivot));
      } else if (!done[pivot]) {
        order[step++] = pivot;
        updates += key(pivot) >> 32;
        complete &= updates <= budget;
        eliminate(pivot);
      }
    }
  }

  private long key(int unknown) {
    return Math.min(Integer.MAX_VALUE, (long) rows.open[unknown] * columns.open[unknown]) << 32
        | unknown;
  }

  private int[] remaining(Links links, int unknown) {
    int[] open = new int[links.open[unknown]];
    for (int i = 0, found = 0; found < open.length; i++) {
      if (!done[links.lists[unknown][i]]) {
        open[found++] = links.lists[unknown][i];
      }
    }
    return open;
  }

  private void eliminate(int pivot) {
    int[] right = remaining(rows, pivot);
    int[] below = remaining(columns, pivot);
    done[pivot] = true;
    for (int row : below) {
      rows.open[row]--;
      for (int i = 0; complete && i < right.length; i++) {
        link(row, right[i]);
      }
    }
    for (int column : right) {
      columns.open[column]--;
      queue.add(key(column));
    }
    for (int row : below) {
      queue.add(key(row));
    }
  }

  private void link(int row, int column) {
    if (row != column && insert((long) row << 32 | column)) {
      rows.add(row, column);
      columns.add(column, row);
      if (2 * ++count > entries.length) {
        long[] old = entries;
        entries = new long[4 * old.length];
        for (long entry : old) {
          if (entry != 0) {
            insert(entry);
          }
        }
      }
    }
  }

  /** Adds to an open hash set, in which 0, being on the diagonal, marks a free place. */
  private boolean insert(long entry) {
    int place = (int) ((entry * 0x9E3779B97F4A7C15L) >>> 32) & (entries.length - 1);
    while (entries[place] != 0 && entries[place] != entry) {
      place = (place + 1) & (entries.length - 1);
    }
    boolean absent = entries[place] == 0;
    entries[place] = entry;
    return absent;
  }
}
