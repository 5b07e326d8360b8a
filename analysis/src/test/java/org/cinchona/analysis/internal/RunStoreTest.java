package org.cinchona.analysis.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.statistics.Sample;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunStoreTest {
  private static double[] ranked(Sample sample) {
    return IntStream.range(0, sample.size()).mapToDouble(sample::ranked).toArray();
  }

  @Property(seed = "1", tries = 200)
  void cellsComeBackWhateverSpillsAndARunThatEndedEarlyKeepsItsLastRow(
      @ForAll @Size(min = 1, max = 30) List<@IntRange(min = 1, max = 12) Integer> rows,
      @ForAll @IntRange(min = 1, max = 4) int width,
      @ForAll @IntRange(min = 1, max = 600) int budget)
      throws IOException {
    int cells = 6 * width;
    Path folder = Files.createTempDirectory("runs");
    try (RunStore store = new RunStore(folder, cells, width, budget)) {
      for (int run = 0; run < rows.size(); run++) {
        store.add(
            IntStream.range(100 * run, 100 * run + Math.min(6, rows.get(run)) * width)
                .asDoubleStream()
                .toArray());
      }
      List<Integer> visited = new ArrayList<>();
      store.forEachCell(
          (cell, values) -> {
            double[] expected =
                IntStream.range(0, rows.size())
                    .mapToDouble(
                        run ->
                            100 * run + Math.min(cell, (rows.get(run) - 1) * width + cell % width))
                    .toArray();
            assertThat(ranked(values)).containsExactly(expected);
            IntToDoubleFunction byRun = store.cell(cell);
            for (int run = 0; run < 2 * expected.length; run++) {
              assertThat(byRun.applyAsDouble(run % expected.length))
                  .isEqualTo(expected[run % expected.length]);
            }
            visited.add(cell);
          });
      assertThat(visited).isEqualTo(IntStream.range(0, cells).boxed().toList());
    }
    assertThat(folder).isEmptyDirectory();
    Files.delete(folder);
  }

  @Test
  void moreRunsThanASampleHoldsHaveExactStatistics(@TempDir Path folder) throws IOException {
    int runs = 3 * Sample.HELD + 1;
    try (RunStore store = new RunStore(folder, 1, 1, 1 << 18)) {
      for (long run = 0; run < runs; run++) {
        store.add(new double[] {run * 1_000_003 % runs});
      }
      List<Double> found = new ArrayList<>();
      store.forEachCell(
          (cell, values) ->
              found.addAll(
                  List.of(values.mean(), values.quantile(0.25), values.quantile(1), values.sd())));
      assertThat(found.subList(0, 3))
          .containsExactly((runs - 1) / 2.0, (runs - 1) / 4.0, runs - 1.0);
      assertThat(found.get(3)).isCloseTo(Math.sqrt(runs * (runs + 1.0) / 12), within(1e-3));
    }
  }

  @Property(seed = "1")
  void numbersReadBackExactly(@ForAll long bits) {
    double value = Double.longBitsToDouble(bits * 0x9E3779B97F4A7C15L);
    assertThat(!Double.isFinite(value) || Double.parseDouble(Numbers.exact(value)) == value)
        .isTrue();
  }
}
