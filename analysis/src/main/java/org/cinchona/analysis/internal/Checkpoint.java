package org.cinchona.analysis.internal;

import java.io.IOException;
import java.io.InputStream;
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
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.Site;
import org.jspecify.annotations.Nullable;

/**
 * The journal of a fit or a search for a plan. Each is a fixed sequence of pieces, so it resumes by
 * reading back those that were done. After a line with the format and one that identifies the fit,
 * each piece is its length, its bytes and their CRC-32. A piece that a kill has cut short is done
 * again.
 *
 * <p>Format 2 adds endings: last rounds that longer work would not share. An ending is a piece with
 * -1 tries, whose one row is a key and a count, and then so many pieces. A file becomes format 2
 * with its first ending.
 */
public final class Checkpoint implements AutoCloseable {
  /** Changes with the layout, or with what any method's pieces mean. */
  private static final String FORMAT = "cinchona checkpoint 1\n";

  private static final String WITH_ENDINGS = "cinchona checkpoint 2\n";
  private static final int ENDING = -1;

  private final Deque<PieceResult> saved = new ArrayDeque<>();
  private final Map<Long, List<PieceResult>> endings = new HashMap<>();
  private final @Nullable FileChannel channel;
  private final OutputStream out;

  private Checkpoint(@Nullable FileChannel channel) {
    this.channel = channel;
    out = channel == null ? OutputStream.nullOutputStream() : Channels.newOutputStream(channel);
  }

  /** Returns a journal that keeps nothing. */
  public static Checkpoint none() {
    return new Checkpoint(null);
  }

  /** Tells whether a file is the journal of the work with an identity. */
  public static boolean isOf(Path file, String identity) throws IOException {
    byte[] header = (FORMAT + identity + "\n").getBytes(StandardCharsets.UTF_8);
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      return Arrays.equals(asFirstFormat(in.readNBytes(header.length)), header);
    }
  }

  private static byte[] asFirstFormat(byte[] bytes) {
    int length = Math.min(bytes.length, FORMAT.length());
    if (WITH_ENDINGS.startsWith(new String(bytes, 0, length, StandardCharsets.ISO_8859_1))) {
      System.arraycopy(FORMAT.getBytes(StandardCharsets.UTF_8), 0, bytes, 0, length);
    }
    return bytes;
  }

  /** Opens a file. Without {@code resume}, one that is there is set aside under the name .old. */
  public static Checkpoint open(Path file, String identity, boolean resume) throws IOException {
    byte[] header = (FORMAT + identity + "\n").getBytes(StandardCharsets.UTF_8);
    if (!resume && Files.exists(file)) {
      Files.move(file, Path.of(file + ".old"), StandardCopyOption.REPLACE_EXISTING);
    }
    byte[] bytes = Files.exists(file) ? asFirstFormat(Files.readAllBytes(file)) : new byte[0];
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
    Checkpoint journal =
        new Checkpoint(FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE));
    int end = bytes.length < header.length ? 0 : journal.read(bytes, header.length);
    Objects.requireNonNull(journal.channel).truncate(end).position(end);
    if (end == 0) {
      journal.out.write(header);
    }
    return journal;
  }

  /** Returns the end of the last whole piece or ending. */
  private int read(byte[] bytes, int from) {
    ByteBuffer in = ByteBuffer.wrap(bytes).position(from);
    int end = from;
    for (PieceResult piece = next(in); piece != null; piece = next(in)) {
      if (piece.tries() == ENDING) {
        double[] head = piece.rows()[0];
        List<PieceResult> pieces =
            Stream.generate(() -> Optional.ofNullable(next(in)))
                .limit((long) head[1])
                .flatMap(Optional::stream)
                .toList();
        if (pieces.size() < head[1]) {
          break;
        }
        endings.put((long) head[0], pieces);
      } else {
        saved.add(piece);
      }
      end = in.position();
    }
    return end;
  }

  private static @Nullable PieceResult next(ByteBuffer in) {
    int length = in.remaining() > 2 * Integer.BYTES ? in.getInt(in.position()) : 0;
    int start = in.position() + Integer.BYTES;
    if (length <= 0
        || length > in.remaining() - 2 * Integer.BYTES
        || in.getInt(start + length) != checksum(in.array(), in.arrayOffset() + start, length)) {
      return null;
    }
    double[][] rows = new double[in.position(start).getInt()][];
    for (int row = 0; row < rows.length; row++) {
      rows[row] = new double[in.getInt()];
      in.asDoubleBuffer().get(rows[row]);
      in.position(in.position() + Double.BYTES * rows[row].length);
    }
    int tries = in.getInt();
    int failures = in.getInt();
    byte[] fault = new byte[in.getInt()];
    in.get(fault).getInt();
    return new PieceResult(
        rows, tries, failures, decode(new String(fault, StandardCharsets.UTF_8)));
  }

  /** A fault is its fields with a NUL between them: cause, fix, code, site and notes. */
  private static String encode(Fault fault) {
    Site site = Objects.requireNonNullElse(fault.site(), new Site("", 0, 0, ""));
    return Stream.concat(
            Stream.of(
                fault.cause(),
                fault.fix(),
                fault.code() == null ? "" : fault.code().id(),
                site.file(),
                site.line(),
                site.column(),
                site.text()),
            fault.notes().stream())
        .map(field -> field.toString().replace('\0', ' '))
        .collect(Collectors.joining("\0"));
  }

  /** Earlier formats have only its whole message. */
  private static @Nullable Fault decode(String text) {
    List<String> fields = List.of(text.split("\0", -1));
    if (fields.size() == 1) {
      return text.isEmpty() ? null : Fault.of(text, "");
    }
    Iterator<String> next = fields.iterator();
    String cause = next.next();
    String fix = next.next();
    String id = next.next();
    Site site =
        new Site(
            next.next(), Integer.parseInt(next.next()), Integer.parseInt(next.next()), next.next());
    List<String> notes = new ArrayList<>();
    next.forEachRemaining(notes::add);
    return new Fault(
        Arrays.stream(Code.values()).filter(code -> code.id().equals(id)).findAny().orElse(null),
        site.line() == 0 ? null : site,
        cause,
        fix,
        notes);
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

  /** Returns the pieces of the ending with a key, or none. */
  public List<PieceResult> ending(long key) {
    return endings.getOrDefault(key, List.of());
  }

  public void addEnding(long key, List<PieceResult> pieces) {
    try {
      if (channel != null) {
        channel.write(ByteBuffer.wrap(WITH_ENDINGS.getBytes(StandardCharsets.UTF_8)), 0);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    add(new PieceResult(new double[][] {{(double) key, pieces.size()}}, ENDING, 0, null));
    pieces.forEach(this::add);
  }

  public void add(PieceResult piece) {
    byte[] fault =
        (piece.fault() == null ? "" : encode(piece.fault())).getBytes(StandardCharsets.UTF_8);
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
      bytes.asDoubleBuffer().put(row);
      bytes.position(bytes.position() + Double.BYTES * row.length);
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
