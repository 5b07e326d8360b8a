package org.cinchona.analysis.internal.optimise;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.analysis.internal.checkpoint.Identity;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.request.Work;
import org.cinchona.runtime.internal.request.Workers;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JournalTest {
  private static final Identity WORK =
      new Identity("options", "files", "model", "a".repeat(64), line -> false);

  private final List<String> notes = new ArrayList<>();
  private final AtomicInteger made = new AtomicInteger();
  private Path file;

  @BeforeEach
  void name(@TempDir Path folder) {
    file = folder.resolve("optimise.checkpoint");
  }

  /** Does one round of three pieces, and returns their values. */
  private List<Double> round(double offset) throws IOException {
    List<Double> values = new ArrayList<>();
    List<Work<PieceResult>> work =
        IntStream.range(0, 3)
            .<Work<PieceResult>>mapToObj(
                i ->
                    model -> {
                      made.incrementAndGet();
                      return new PieceResult(
                          new double[][] {{offset + i}},
                          1,
                          0,
                          Fault.of(Code.BAD_VALUE, "cause", "fix").withNote("note"));
                    })
            .toList();
    made.set(0);
    try (Journal journal = Journal.open(file, WORK, true, notes::add);
        Workers workers = new NetworkBuilder().until(1, EngineKind.ODE).workers()) {
      journal.run(
          work,
          workers,
          piece -> {
            values.add(piece.rows()[0][0]);
            assertThat(piece.fault())
                .isEqualTo(Fault.of(Code.BAD_VALUE, "cause", "fix").withNote("note"));
          });
    }
    return values;
  }

  /**
   * An earlier search's pieces are taken over while they agree. No sample proves those of other
   * files.
   */
  @ParameterizedTest
  @CsvSource({"2, a, 0, 1, 0", "1, a, 0, 1, 0", "1, a, 5, 3, 0", "2, b, 5, 3, 1"})
  void anEarlierReleasesPiecesAreTakenOverOnlyWhereTheyAreKnownToBeRight(
      int search, String digit, double offset, int again, int noted) throws IOException {
    round(0);
    Files.writeString(
        file,
        Files.readString(file, StandardCharsets.ISO_8859_1)
            .replaceFirst("3\n.*\n", "1\noptimise " + search + " " + digit.repeat(64) + "\n"),
        StandardCharsets.ISO_8859_1);
    assertThat(round(offset)).containsExactly(offset, offset + 1, offset + 2);
    assertThat(made).hasValue(again);
    assertThat(notes).hasSize(noted);
    assertThat(round(99)).containsExactly(offset, offset + 1, offset + 2);
  }
}
