package org.cinchona.runtime.internal.results;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Holds the runs of one scenario, and gives back each cell's values over all of them. What passes a
 * fixed amount of memory goes to a file, in blocks that are laid out cell by cell. A run that ended
 * early stands for its last row from then on.
 */
public final class RunStore implements AutoCloseable {
  /** The most values in memory at once, apart from one run or one cell. */
  private static final int BUDGET = 1 << 22;

  private static final double[] WHOLE = {};

  /** Takes the values of one cell, in the order of the runs. It may change the array. */
  public interface CellVisitor {
    void visit(int cell, double[] values) throws IOException;
  }

  /** Runs in the file: where they start, and the length of each. */
  private record Block(long start, int[] lengths) {}

  private final Path file;
  private final int cells;
  private final int width;
  private final List<double[]> held = new ArrayList<>();
  private final List<Block> blocks = new ArrayList<>();

  /** For each run, its last row if it ended early. */
  private final List<double[]> endings = new ArrayList<>();

  private @Nullable FileChannel spill;
  private long heldValues;

  /** Creates {@code file} only if it is needed. A row is {@code width} cells. */
  public RunStore(Path file, int cells, int width) {
    this.file = file;
    this.cells = cells;
    this.width = width;
  }

  /** Keeps a run's values, which the caller no longer changes. */
  public void add(double[] run) throws IOException {
    if (!held.isEmpty() && heldValues + run.length > BUDGET) {
      writeBlock();
    }
    endings.add(
        run.length < cells ? Arrays.copyOfRange(run, run.length - width, run.length) : WHOLE);
    held.add(run);
    heldValues += run.length + 4;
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
    blocks.add(new Block(spill.position(), held.stream().mapToInt(run -> run.length).toArray()));
    ByteBuffer buffer = ByteBuffer.allocate(1 << 16);
    for (int cell = 0; cell < cells; cell++) {
      for (double[] run : held) {
        if (cell < run.length && !buffer.putDouble(run[cell]).hasRemaining()) {
          drain(buffer, spill);
        }
      }
    }
    drain(buffer, spill);
    held.clear();
    heldValues = 0;
  }

  private static void drain(ByteBuffer buffer, FileChannel into) throws IOException {
    for (buffer.flip(); buffer.hasRemaining(); ) {
      into.write(buffer);
    }
    buffer.clear();
  }

  /** Visits the cells in order. */
  public void forEachCell(CellVisitor visitor) throws IOException {
    int slab = Math.max(1, BUDGET / 4 / (endings.size() + 4));
    for (int first = 0; first < cells; first += slab) {
      double[][] values = new double[Math.min(slab, cells - first)][endings.size()];
      int done = 0;
      for (Block block : blocks) {
        DoubleBuffer stored = read(block, first, first + values.length);
        for (int i = 0; i < values.length; i++) {
          for (int run = 0; run < block.lengths().length; run++) {
            values[i][done + run] =
                first + i < block.lengths()[run]
                    ? stored.get()
                    : endings.get(done + run)[(first + i) % width];
          }
        }
        done += block.lengths().length;
      }
      for (double[] run : held) {
        for (int i = 0; i < values.length; i++) {
          values[i][done] =
              first + i < run.length ? run[first + i] : endings.get(done)[(first + i) % width];
        }
        done++;
      }
      for (int i = 0; i < values.length; i++) {
        visitor.visit(first + i, values[i]);
      }
    }
  }

  private DoubleBuffer read(Block block, int from, int to) throws IOException {
    long skipped = bytesBefore(block, from);
    ByteBuffer buffer = ByteBuffer.allocate((int) (bytesBefore(block, to) - skipped));
    while (buffer.hasRemaining()) {
      if (Objects.requireNonNull(spill).read(buffer, block.start() + skipped + buffer.position())
          < 0) {
        throw new IOException(file + " was cut short");
      }
    }
    return buffer.flip().asDoubleBuffer();
  }

  private static long bytesBefore(Block block, int cell) {
    return Double.BYTES
        * Arrays.stream(block.lengths()).mapToLong(length -> Math.min(length, cell)).sum();
  }

  @Override
  public void close() throws IOException {
    if (spill != null) {
      spill.close();
    }
  }
}
