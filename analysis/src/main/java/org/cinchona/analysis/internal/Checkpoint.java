package org.cinchona.analysis.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.zip.CRC32;

/**
 * The journal of a fit or a search for a plan. Each is a fixed sequence of pieces, so it resumes by
 * reading back those that were done. After a line with the format and one that identifies the fit,
 * each piece is its length, its bytes and their CRC-32. A piece that a kill has cut short is done
 * again.
 */
public final class Checkpoint implements AutoCloseable {
  /** Changes with the layout, or with what any method's pieces mean. */
  private static final String FORMAT = "cinchona checkpoint 1\n";

  private final Deque<PieceResult> saved = new ArrayDeque<>();
  private final OutputStream out;

  private Checkpoint(OutputStream out) {
    this.out = out;
  }

  /** Returns a journal that keeps nothing. */
  public static Checkpoint none() {
    return new Checkpoint(OutputStream.nullOutputStream());
  }

  /** Opens a file. Without {@code resume}, one that is there is set aside under the name .old. */
  public static Checkpoint open(Path file, String identity, boolean resume) throws IOException {
    byte[] header = (FORMAT + identity + "\n").getBytes(StandardCharsets.UTF_8);
    if (!resume && Files.exists(file)) {
      Files.move(file, Path.of(file + ".old"), StandardCopyOption.REPLACE_EXISTING);
    }
    byte[] bytes = Files.exists(file) ? Files.readAllBytes(file) : new byte[0];
    int shared = Math.min(bytes.length, header.length);
    if (!Arrays.equals(bytes, 0, shared, header, 0, shared)) {
      throw new BadRequest(
          file
              + (new String(bytes, StandardCharsets.UTF_8).startsWith(FORMAT)
                  ? " is of work with another model, data or options"
                  : " is not a checkpoint that this version can read"),
          "resume with the version, files and options that it began with, or start anew without"
              + " --resume");
    }
    List<PieceResult> pieces = new ArrayList<>();
    int end = bytes.length < header.length ? 0 : read(bytes, header.length, pieces);
    FileChannel channel =
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    Checkpoint journal =
        new Checkpoint(Channels.newOutputStream(channel.truncate(end).position(end)));
    journal.saved.addAll(pieces);
    if (end == 0) {
      journal.out.write(header);
    }
    return journal;
  }

  /** Returns the end of the last whole piece. */
  private static int read(byte[] bytes, int from, List<PieceResult> pieces) {
    ByteBuffer in = ByteBuffer.wrap(bytes).position(from);
    while (in.remaining() > 2 * Integer.BYTES) {
      int start = in.position();
      int length = in.getInt();
      if (length <= 0
          || length > in.remaining() - Integer.BYTES
          || in.getInt(in.position() + length) != checksum(bytes, in.position(), length)) {
        return start;
      }
      double[][] rows = new double[in.getInt()][];
      Arrays.setAll(rows, row -> DoubleStream.generate(in::getDouble).limit(in.getInt()).toArray());
      int tries = in.getInt();
      int failures = in.getInt();
      byte[] fault = new byte[in.getInt()];
      in.get(fault).getInt();
      pieces.add(new PieceResult(rows, tries, failures, new String(fault, StandardCharsets.UTF_8)));
    }
    return in.position();
  }

  private static int checksum(byte[] bytes, int from, int length) {
    CRC32 crc = new CRC32();
    crc.update(bytes, from, length);
    return (int) crc.getValue();
  }

  /** Returns the next piece that an earlier start has done. */
  public Optional<PieceResult> replay() {
    return Optional.ofNullable(saved.poll());
  }

  public void add(PieceResult piece) {
    byte[] fault = piece.fault().getBytes(StandardCharsets.UTF_8);
    int length =
        4 * Integer.BYTES
            + fault.length
            + Arrays.stream(piece.rows())
                .mapToInt(row -> Integer.BYTES + Double.BYTES * row.length)
                .sum();
    ByteBuffer bytes =
        ByteBuffer.allocate(length + 2 * Integer.BYTES).putInt(length).putInt(piece.rows().length);
    for (double[] row : piece.rows()) {
      bytes.putInt(row.length);
      Arrays.stream(row).forEach(bytes::putDouble);
    }
    bytes.putInt(piece.tries()).putInt(piece.failures()).putInt(fault.length).put(fault);
    try {
      out.write(bytes.putInt(checksum(bytes.array(), Integer.BYTES, length)).array());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
