package org.cinchona.runtime.internal.results;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Holds the runs of one scenario, and gives back each cell's values over all of them. What passes a
 * fixed amount of memory goes to a file, in blocks that are laid out cell by cell.
 */
public final class RunStore implements AutoCloseable {
  /** The most values in memory at once, apart from one run or one cell. */
  private static final int BUDGET = 1 << 22;

  /** Takes the values of one cell, in the order of the runs. It may change the array. */
  public interface CellVisitor {
    void visit(int cell, double[] values) throws IOException;
  }

  private final Path file;
  private final int cells;
  private final int runsPerBlock;
  private final List<double[]> held = new ArrayList<>();
  private @Nullable FileChannel spill;
  private int blocks;

  /** Creates {@code file} only if it is needed. */
  public RunStore(Path file, int cells) {
    this.file = file;
    this.cells = cells;
    runsPerBlock = Math.max(1, BUDGET / (cells + 4));
  }

  /** Keeps a run's values, which the caller no longer changes. */
  public void add(double[] run) throws IOException {
    if (held.size() == runsPerBlock) {
      writeBlock();
    }
    held.add(run);
  }

  private void writeBlock() throws IOException {
    if (spill == null) {
      spill =
          FileChannel.open(
              file,
              StandardOpenOption.CREATE_NEW,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
    for (int cell = 0; cell < cells; cell++) {
      for (double[] run : held) {
        if (!buffer.putDouble(run[cell]).hasRemaining()) {
          drain(buffer, spill);
        }
      }
    }
    drain(buffer, spill);
    held.clear();
    blocks++;
  }

  private static void drain(ByteBuffer buffer, FileChannel into) throws IOException {
    for (buffer.flip(); buffer.hasRemaining(); ) {
      into.write(buffer);
    }
    buffer.clear();
  }

  public int runs() {
    return blocks * runsPerBlock + held.size();
  }

  /** Visits the cells in order. */
  public void forEachCell(CellVisitor visitor) throws IOException {
    int slab = Math.max(1, BUDGET / 4 / (runs() + 4));
    for (int first = 0; first < cells; first += slab) {
      double[][] values = new double[Math.min(slab, cells - first)][runs()];
      for (int block = 0; spill != null && block < blocks; block++) {
        ByteBuffer buffer = ByteBuffer.allocate(values.length * runsPerBlock * Double.BYTES);
        long start = ((long) block * cells + first) * runsPerBlock * Double.BYTES;
        while (buffer.hasRemaining()) {
          if (spill.read(buffer, start + buffer.position()) < 0) {
            throw new IOException(file + " was cut short");
          }
        }
        DoubleBuffer doubles = buffer.flip().asDoubleBuffer();
        for (double[] cell : values) {
          doubles.get(cell, block * runsPerBlock, runsPerBlock);
        }
      }
      for (int run = 0; run < held.size(); run++) {
        for (int i = 0; i < values.length; i++) {
          values[i][blocks * runsPerBlock + run] = held.get(run)[first + i];
        }
      }
      for (int i = 0; i < values.length; i++) {
        visitor.visit(first + i, values[i]);
      }
    }
  }

  @Override
  public void close() throws IOException {
    if (spill != null) {
      spill.close();
    }
  }
}
