package org.cinchona.analysis.internal.checkpoint;

import java.io.BufferedOutputStream;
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
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.PieceResult;
import org.jspecify.annotations.Nullable;

/**
 * The journal of a fit or a search for a plan. Each is a fixed sequence of pieces, so it resumes by
 * reading back those that were done. The pieces follow a line with the format and one with the
 * {@link Identity}. A piece that a kill has cut short is done again.
 *
 * <p>From format 2 it has endings: last rounds that longer work would not share. An ending is a
 * piece with -1 tries, whose one row is a key and a count, and then so many pieces. Format 3 has
 * the identity in three parts. A file of an earlier format is written anew once it is known to be
 * right.
 */
public final class Checkpoint implements AutoCloseable {
  /** Changes with the layout, or with what any method's pieces mean. */
  static final int FORMAT = 3;

  private static final String TITLE = "cinchona checkpoint ";
  private static final Pattern HEADER = Pattern.compile(TITLE + "([1-" + FORMAT + "])\n(.*)\n");

  /** No header is longer. */
  private static final int MAX_HEADER = 512;

  private static final int ENDING = -1;

  /** A checkpoint is not of the work that is to resume from it. */
  public static final class Mismatch extends BadRequest {
    private static final long serialVersionUID = 1L;

    Mismatch(String cause) {
      super(
          cause,
          "resume with the version, files and options that it began with, or start anew without"
              + " --resume");
    }
  }

  private final @Nullable Path file;
  private final String header;
  private final List<PieceResult> saved = new ArrayList<>();
  private final Map<Long, List<PieceResult>> endings = new LinkedHashMap<>();
  private int replayed;
  private boolean unproved;

  /** It is null until the file has this header. */
  private @Nullable OutputStream out;

  private Checkpoint(@Nullable Path file, String identity) {
    this.file = file;
    header = TITLE + FORMAT + "\n" + identity + "\n";
  }

  /** Returns a journal that keeps nothing. */
  public static Checkpoint none() {
    return new Checkpoint(null, "");
  }

  private static String start(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      return "";
    }
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(MAX_HEADER), StandardCharsets.ISO_8859_1);
    }
  }

  /** Tells whether a file is of an earlier format. */
  public static boolean isEarlier(Path file) throws IOException {
    Matcher found = HEADER.matcher(start(file));
    return found.lookingAt() && Integer.parseInt(found.group(1)) < FORMAT;
  }

  /** Tells how a file stands to some work. */
  public static Identity.Match match(Path file, Identity identity) throws IOException {
    Matcher found = HEADER.matcher(start(file));
    return found.lookingAt()
        ? identity.match(Integer.parseInt(found.group(1)), found.group(2))
        : Identity.Match.OTHER;
  }

  /** Opens a file. Without {@code resume}, one that is there is set aside under the name .old. */
  public static Checkpoint open(Path file, Identity identity, boolean resume) throws IOException {
    if (!resume && Files.exists(file)) {
      Files.move(file, Path.of(file + ".old"), StandardCopyOption.REPLACE_EXISTING);
    }
    Checkpoint journal = new Checkpoint(file, identity.line());
    String start = start(file);
    Matcher found = HEADER.matcher(start);
    if (found.lookingAt()) {
      journal.resume(file, match(file, identity), found.end(), start.startsWith(journal.header));
    } else if (found.hitEnd() && start.length() < MAX_HEADER) {
      // It is new, or a kill has cut its header short.
      journal.stream();
    } else {
      throw new Mismatch(file + " is not a checkpoint that this version can read");
    }
    return journal;
  }

  /** Returns the pieces of a file whose header is whole, and leaves it as it is. */
  public static List<PieceResult> piecesOf(Path file) throws IOException {
    Checkpoint journal = none();
    journal.read(
        ByteBuffer.wrap(Files.readAllBytes(file))
            .position(HEADER.matcher(start(file)).results().findFirst().orElseThrow().end()));
    return journal.saved;
  }

  private void resume(Path from, Identity.Match match, int start, boolean hasHeader)
      throws IOException {
    if (match == Identity.Match.OTHER) {
      throw mismatch("");
    }
    int end = read(ByteBuffer.wrap(Files.readAllBytes(from)).position(start));
    unproved = match == Identity.Match.UNPROVED;
    if (unproved) {
      endings.clear();
    } else if (hasHeader) {
      out =
          Channels.newOutputStream(
              FileChannel.open(from, StandardOpenOption.WRITE).truncate(end).position(end));
    } else {
      stream();
    }
  }

  /** Returns the end of the last whole piece or ending. */
  private int read(ByteBuffer in) {
    int end = in.position();
    for (PieceResult piece = PieceCodec.read(in); piece != null; piece = PieceCodec.read(in)) {
      if (piece.tries() == ENDING) {
        double[] head = piece.rows()[0];
        List<PieceResult> pieces =
            Stream.generate(() -> Optional.ofNullable(PieceCodec.read(in)))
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

  /**
   * Tells whether its pieces must be checked as they are replayed. The file stays as it is until
   * one is added.
   */
  public boolean isUnproved() {
    return unproved;
  }

  /** {@code evidence} is a clause, or nothing. */
  public Mismatch mismatch(String evidence) {
    return new Mismatch(
        file
            + " is of work with another model, data or options"
            + (evidence.isEmpty() ? "" : ": " + evidence));
  }

  /** Returns the next pieces that an earlier start has done, up to a number. */
  public List<PieceResult> replay(int most) {
    int from = replayed;
    replayed += Math.min(most, saved.size() - from);
    return saved.subList(from, replayed);
  }

  /** Returns the pieces of the ending with a key, or none. */
  public List<PieceResult> ending(long key) {
    return endings.getOrDefault(key, List.of());
  }

  public void addEnding(long key, List<PieceResult> pieces) {
    asEnding(key, pieces).forEach(this::add);
  }

  private static List<PieceResult> asEnding(long key, List<PieceResult> pieces) {
    return Stream.concat(
            Stream.of(
                new PieceResult(new double[][] {{(double) key, pieces.size()}}, ENDING, 0, null)),
            pieces.stream())
        .toList();
  }

  public void add(PieceResult piece) {
    try {
      stream().write(PieceCodec.bytesOf(piece));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Writes the file anew if it lacks this header. A kill leaves either the old file or the new. */
  private OutputStream stream() throws IOException {
    if (out == null && file != null) {
      Path partial = Path.of(file + ".partial");
      List<PieceResult> all = new ArrayList<>(saved);
      endings.forEach((key, pieces) -> all.addAll(asEnding(key, pieces)));
      try (OutputStream fresh = new BufferedOutputStream(Files.newOutputStream(partial))) {
        fresh.write(header.getBytes(StandardCharsets.UTF_8));
        for (PieceResult piece : all) {
          fresh.write(PieceCodec.bytesOf(piece));
        }
      }
      out =
          Files.newOutputStream(
              Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE), StandardOpenOption.APPEND);
    }
    return out == null ? OutputStream.nullOutputStream() : out;
  }

  @Override
  public void close() throws IOException {
    if (out != null) {
      out.close();
    }
  }
}
