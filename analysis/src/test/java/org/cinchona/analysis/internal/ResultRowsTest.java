package org.cinchona.analysis.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Numbers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultRowsTest {
  @Test
  void aRowIsReadByTheNamesOfItsColumns() {
    RowFormat<ResultRows.ObservedPeriod> format = new RowFormat<>(ResultRows.ObservedPeriod.class);
    ResultRows.ObservedPeriod row =
        new ResultRows.ObservedPeriod("cases", 0.1, Double.NaN, 31, "2021-01", true, false);
    List<String> header = new ArrayList<>(format.columns(List.of("later")));
    List<String> cells = new ArrayList<>(format.cells(row));
    cells.add("added");
    assertThat(header)
        .containsExactly(
            "observation", "time", "from", "to", "period", "held_out", "covered", "later");
    Collections.reverse(header);
    Collections.reverse(cells);
    assertThat(format.reader(header).apply(cells)).isEqualTo(row);
    assertThatThrownBy(() -> format.reader(header.subList(0, 3))).hasMessageContaining("lacks");
  }

  @Test
  void aModelsOwnColumnMayRepeatAName() {
    RowFormat<ResultRows.Draw> format = new RowFormat<>(ResultRows.Draw.class);
    ResultRows.Draw read =
        format
            .reader(format.columns(List.of("draw", "run")))
            .apply(List.of("now", "4", "2", "0.5", ""));
    assertThat(read.run()).isEqualTo(4);
    assertThat(read.parameters()).containsExactly(0.5, Double.NaN);
  }

  @Test
  void costsTellEfficientOptionsFromDominatedOnes(@TempDir Path folder) {
    try (Finals finals = new Finals(List.of("cost", "loss"), folder)) {
      double[][] options = {{0, 100}, {50, 95}, {100, 60}, {120, 70}, {400, 50}};
      IntStream.range(0, 5)
          .forEach(
              i -> finals.add(new ResultRows.Final("option" + i, 1, Arrays.copyOf(options[i], 4))));
      assertThat(CostEffectiveness.of(finals, "option0", Resolution.of(null)).orElseThrow().rows())
          .extracting(ResultRows.Cost::status, row -> Numbers.brief(row.icer()))
          .containsExactly(
              tuple("efficient", "NaN"),
              tuple("extendedly dominated", "NaN"),
              tuple("efficient", "2.5"),
              tuple("dominated", "NaN"),
              tuple("efficient", "30"));
    }
  }
}
