package org.cinchona.report.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.cinchona.report.internal.stored.RunJson;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ComparisonTest {
  @TempDir Path folder;

  private Findings findings(List<Request> scenarios) throws IOException {
    Districts.write(folder, "run", scenarios);
    return new Findings(RunJson.read(folder.resolve(RunJson.FILE)), folder);
  }

  @Test
  void theIntervalIsStudentsOfThePairedRuns() throws IOException {
    List<Request> scenarios = Districts.scenarios(EngineKind.EXACT);
    double[] before = Table.of(scenarios.get(0)).end().column("cases.north");
    double[] after = Table.of(scenarios.get(1)).end().column("cases.north");
    Sample changes =
        new Sample(IntStream.range(0, 20).mapToDouble(run -> after[run] - before[run]).toArray());
    try (Findings findings = findings(scenarios)) {
      Comparison.Estimate change =
          findings.comparison.change("nets", "default", findings.columns.named("cases.north"));
      assertThat(change.high())
          .isCloseTo(changes.mean() + 2.093024 * changes.sd() / Math.sqrt(20), within(1e-3));
      assertThat(change.clear()).isTrue();
    }
  }

  @Test
  void oneRunOfEachRanksNothing() throws IOException {
    try (Findings findings =
        findings(
            Districts.scenarios(EngineKind.LEAP).stream()
                .map(request -> request.withRuns(1))
                .toList())) {
      assertThat(findings.answer("default").sentences())
          .anyMatch(text -> text.contains("cannot be told apart from chance"))
          .noneMatch(text -> text.contains("does best"));
    }
  }

  @Test
  void scenariosThatEndApartAreNotCompared() throws IOException {
    List<Request> scenarios = Districts.scenarios(EngineKind.ODE);
    try (Findings findings =
        findings(List.of(scenarios.get(0), scenarios.get(1).withUntil(365.25)))) {
      assertThat(findings.answer("default").sentences())
          .singleElement()
          .asString()
          .contains("different times");
      assertThat(findings.periods).isEmpty();
    }
  }

  @Test
  void aDifferenceWithinTheSolversErrorIsNone() throws IOException {
    List<Request> scenarios = Districts.scenarios(EngineKind.ODE);
    try (Findings findings =
        findings(List.of(scenarios.get(0), scenarios.get(1).withSettings(Map.of(0, 2 + 1e-11))))) {
      assertThat(findings.answer("default").sentences().get(0)).contains("cannot be told apart");
    }
  }
}
