package org.cinchona.runtime.internal.results;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.cinchona.runtime.internal.Numbers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunStoreTest {
  @Test
  void runsThatSpillToDiskComeBackCellByCell(@TempDir Path folder) throws IOException {
    int cells = 300_001;
    int runs = 31;
    try (RunStore store = new RunStore(folder.resolve("runs"), cells, 1)) {
      for (int run = 0; run < runs; run++) {
        double offset = run * 1e6;
        store.add(IntStream.range(0, cells).mapToDouble(cell -> offset + cell).toArray());
      }
      AtomicInteger right = new AtomicInteger();
      store.forEachCell(
          (cell, values) ->
              right.addAndGet(
                  IntStream.range(0, runs).allMatch(run -> values[run] == run * 1e6 + cell)
                      ? 1
                      : 0));
      assertThat(right).hasValue(cells);
    }
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aRunThatEndedEarlyKeepsItsLastRow(@TempDir Path folder) throws IOException {
    int rows = 400_000;
    try (RunStore store = new RunStore(folder.resolve("runs"), 2 * rows, 2)) {
      for (int run = 1; run <= 20; run++) {
        store.add(IntStream.range(0, run * 40_000).asDoubleStream().toArray());
      }
      AtomicInteger right = new AtomicInteger();
      store.forEachCell(
          (cell, values) ->
              right.addAndGet(
                  IntStream.rangeClosed(1, 20)
                          .allMatch(
                              run -> values[run - 1] == Math.min(cell, run * 40_000 - 2 + cell % 2))
                      ? 1
                      : 0));
      assertThat(right).hasValue(2 * rows);
    }
  }

  @Property(seed = "1")
  void numbersReadBackExactly(@ForAll long bits) {
    double value = Double.longBitsToDouble(bits * 0x9E3779B97F4A7C15L);
    assertThat(!Double.isFinite(value) || Double.parseDouble(Numbers.exact(value)) == value)
        .isTrue();
  }
}
