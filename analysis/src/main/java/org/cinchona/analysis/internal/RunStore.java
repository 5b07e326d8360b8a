package org.cinchona.analysis.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.cinchona.runtime.internal.statistics.Sample;

/**
 * Holds runs, and gives back each cell's values over all of them. What passes a fixed amount of
 * memory goes to a file. A run that ended early stands for its last row from then on.
 */
public final class RunStore implements AutoCloseable {
  /** What an array costs besides its values, in values. */
  private static final int OVERHEAD = 4;

  /** Takes the values of one cell. */
  public interface CellVisitor {
    void visit(int cell, Sample values) throws IOException;
  }

  private final int cells;
  private final int width;
  private final int budget;
  private final RunFile file;
  private final List<double[]> held = new ArrayList<>();
  private final List<RunFile.Block> blocks = new ArrayList<>();
  private long heldValues;
  private int runs;

  /**
   * Makes its file only if it is needed.
   *
   * @param width the cells in a row
   * @param budget the most values that it holds in memory, apart from one run
   */
  public RunStore(Path folder, int cells, int width, int budget) {
    this.cells = cells;
    this.width = width;
    this.budget = budget;
    file = new RunFile(folder, cells, width);
  }

  /** Keeps a run's values, which the caller no longer changes. */
  public void add(double[] run) throws IOException {
    if (!held.isEmpty() && heldValues + run.length > budget) {
      blocks.add(file.write(runs - held.size(), held));
      held.clear();
      heldValues = 0;
    }
    held.add(run);
    heldValues += run.length + OVERHEAD;
    runs++;
  }

  /** Returns how many runs it has. */
  public int runs() {
    return runs;
  }

  /** Visits the cells in order. */
  public void forEachCell(CellVisitor visitor) throws IOException {
    if (runs > Sample.HELD) {
      for (int cell = 0; cell < cells; cell++) {
        visitor.visit(cell, Sample.of(runs, cell(cell)));
      }
      return;
    }
    int slab = Math.max(1, budget / 4 / (runs + OVERHEAD));
    for (int first = 0; first < cells; first += slab) {
      double[][] values = new double[Math.min(slab, cells - first)][runs];
      for (RunFile.Block block : blocks) {
        file.read(block, first, values, block.first());
      }
      for (int run = runs - held.size(); run < runs; run++) {
        for (int i = 0; i < values.length; i++) {
          values[i][run] = heldValue(run, first + i);
        }
      }
      for (int i = 0; i < values.length; i++) {
        visitor.visit(first + i, new Sample(values[i]));
      }
    }
  }

  private double heldValue(int run, int cell) {
    double[] values = held.get(run - (runs - held.size()));
    return values[cell < values.length ? cell : values.length - width + cell % width];
  }

  /** Returns a cell's value by run, counted from 0. It is quickest for runs in rising order. */
  public IntToDoubleFunction cell(int cell) {
    return new Cursor(cell);
  }

  /** Keeps a cell's values in the block that it read last. */
  private final class Cursor implements IntToDoubleFunction {
    private final int cell;
    private double[] values = {};
    private int first;
    private int block;

    Cursor(int cell) {
      this.cell = cell;
    }

    @Override
    public double applyAsDouble(int run) {
      if (run >= runs - held.size()) {
        return heldValue(run, cell);
      }
      if (run < first || run >= first + values.length) {
        load(run);
      }
      return values[run - first];
    }

    private void load(int run) {
      block = run < first ? 0 : block;
      while (run >= blocks.get(block).first() + blocks.get(block).runs()) {
        block++;
      }
      first = blocks.get(block).first();
      values = new double[blocks.get(block).runs()];
      try {
        file.read(blocks.get(block), cell, new double[][] {values}, 0);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}
