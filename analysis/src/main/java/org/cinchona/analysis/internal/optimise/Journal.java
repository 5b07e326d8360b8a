package org.cinchona.analysis.internal.optimise;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.analysis.internal.Resolution;
import org.cinchona.analysis.internal.checkpoint.Checkpoint;
import org.cinchona.analysis.internal.checkpoint.Identity;
import org.cinchona.runtime.internal.request.Work;
import org.cinchona.runtime.internal.request.Workers;

/**
 * The checkpoint of a search. Its pieces are known only by their order, and an earlier release's
 * search may have done other work, or got results that have since been corrected. So the first
 * piece of each of its rounds is done again, and the rest are taken over only while those agree.
 */
public final class Journal implements AutoCloseable {
  private final Checkpoint checkpoint;
  private final Deque<PieceResult> earlier = new ArrayDeque<>();

  private Journal(Checkpoint checkpoint) {
    this.checkpoint = checkpoint;
  }

  public static Journal none() {
    return new Journal(Checkpoint.none());
  }

  /**
   * Opens a file. An earlier release's is left under the name .old. If it is of other files, no
   * sample of its pieces could prove the rest, so all are done again.
   */
  public static Journal open(Path file, Identity work, boolean resume, Consumer<String> note)
      throws IOException {
    List<Identity.Match> matches = new ArrayList<>();
    for (int search = 1; resume && search <= 2 && Checkpoint.isEarlier(file); search++) {
      matches.add(
          Checkpoint.match(file, work.withEarlier("optimise " + search + " " + work.earlier())));
    }
    List<PieceResult> pieces =
        matches.contains(Identity.Match.SAME) ? Checkpoint.piecesOf(file) : List.of();
    if (matches.contains(Identity.Match.UNPROVED)) {
      note.accept(
          file
              + " is of an earlier release and of other files, so its runs are made again. It is"
              + " kept as "
              + file
              + ".old");
    }
    Journal journal =
        new Journal(
            Checkpoint.open(
                file, work, resume && matches.stream().allMatch(Identity.Match.OTHER::equals)));
    journal.earlier.addAll(pieces);
    return journal;
  }

  /**
   * Hands over the result of each piece of a round in order, and has the workers do what it lacks.
   */
  void run(List<Work<PieceResult>> work, Workers workers, Consumer<PieceResult> sink) {
    List<PieceResult> known = checkpoint.replay(work.size());
    known.forEach(sink);
    Consumer<PieceResult> keep = ((Consumer<PieceResult>) checkpoint::add).andThen(sink);
    int done = known.size();
    if (!earlier.isEmpty() && !work.isEmpty()) {
      workers.forEach(work.subList(0, 1).iterator(), keep.andThen(this::compare));
      for (done = 1; done < work.size() && !earlier.isEmpty(); done++) {
        keep.accept(earlier.remove());
      }
    }
    workers.forEach(work.listIterator(done), keep);
  }

  private void compare(PieceResult piece) {
    double[][] now = piece.rows();
    double[][] then = earlier.remove().rows();
    boolean agrees =
        now.length == then.length
            && IntStream.range(0, now.length)
                .allMatch(
                    row ->
                        now[row].length == then[row].length
                            && IntStream.range(0, now[row].length)
                                .allMatch(
                                    i -> Resolution.of(null).same(now[row][i], then[row][i])));
    if (!agrees) {
      earlier.clear();
    }
  }

  @Override
  public void close() throws IOException {
    checkpoint.close();
  }
}
