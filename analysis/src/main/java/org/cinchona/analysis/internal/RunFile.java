package org.cinchona.analysis.internal;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A scratch file of runs, in blocks that are laid out cell by cell. If a run of a block ended
 * early, the block begins with the length of each run, and then their last rows, column by column.
 */
final class RunFile implements AutoCloseable {
  /** The runs from number {@code first}. {@code start} counts values from the start of the file. */
  record Block(long start, int first, int runs, boolean ragged) {}

  private final Path folder;
  private final int cells;
  private final int width;
  private final ByteBuffer unwritten = ByteBuffer.allocate(1 << 16);
  private @Nullable FileChannel channel;

  RunFile(Path folder, int cells, int width) {
    this.folder = folder;
    this.cells = cells;
    this.width = width;
  }

  Block write(int first, List<double[]> runs) throws IOException {
    if (channel == null) {
      channel =
          FileChannel.open(
              Files.createTempFile(folder, "cinchona-runs", ".bin"),
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    boolean ragged = runs.stream().anyMatch(run -> run.length < cells);
    Block block = new Block(channel.position() / Double.BYTES, first, runs.size(), ragged);
    if (ragged) {
      putLengthsAndEndings(runs);
    }
    for (int cell = 0; cell < cells; cell++) {
      for (double[] run : runs) {
        if (cell < run.length) {
          put(run[cell]);
        }
      }
    }
    drain();
    return block;
  }

  private void putLengthsAndEndings(List<double[]> runs) throws IOException {
    for (double[] run : runs) {
      put(run.length);
    }
    for (int column = 0; column < width; column++) {
      for (double[] run : runs) {
        put(run[run.length - width + column]);
      }
    }
  }

  private void put(double value) throws IOException {
    if (!unwritten.putDouble(value).hasRemaining()) {
      drain();
    }
  }

  private void drain() throws IOException {
    for (unwritten.flip(); unwritten.hasRemaining(); ) {
      Objects.requireNonNull(channel).write(unwritten);
    }
    unwritten.clear();
  }

  /** Fills an array for each cell from {@code from}, with the block's runs at {@code offset}. */
  void read(Block block, int from, double[][] into, int offset) throws IOException {
    if (block.ragged()) {
      readRagged(block, from, into, offset);
      return;
    }
    DoubleBuffer stored = read(block, (long) from * block.runs(), into.length * block.runs());
    for (double[] cell : into) {
      stored.get(cell, offset, block.runs());
    }
  }

  private void readRagged(Block block, int from, double[][] into, int offset) throws IOException {
    int runs = block.runs();
    double[] lengths = new double[runs];
    read(block, 0, runs).get(lengths);
    long skipped = valuesBefore(lengths, from);
    DoubleBuffer stored =
        read(
            block,
            (1L + width) * runs + skipped,
            (int) (valuesBefore(lengths, from + into.length) - skipped));
    DoubleBuffer[] endings = new DoubleBuffer[Math.min(width, into.length)];
    for (int i = 0; i < endings.length; i++) {
      endings[i] = read(block, (1L + (from + i) % width) * runs, runs);
    }
    for (int i = 0; i < into.length; i++) {
      for (int run = 0; run < runs; run++) {
        into[i][offset + run] =
            from + i < lengths[run] ? stored.get() : endings[i % width].get(run);
      }
    }
  }

  private static long valuesBefore(double[] lengths, int cell) {
    return Arrays.stream(lengths).mapToLong(length -> Math.min((long) length, cell)).sum();
  }

  private DoubleBuffer read(Block block, long skipped, int count) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(count * Double.BYTES);
    long start = (block.start() + skipped) * Double.BYTES;
    while (buffer.hasRemaining()) {
      if (Objects.requireNonNull(channel).read(buffer, start + buffer.position()) < 0) {
        throw new IOException("a scratch file in " + folder + " was cut short");
      }
    }
    return buffer.flip().asDoubleBuffer();
  }

  @Override
  public void close() throws IOException {
    if (channel != null) {
      channel.close();
    }
  }
}
