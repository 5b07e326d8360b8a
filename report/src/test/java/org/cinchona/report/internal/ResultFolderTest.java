package org.cinchona.report.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.report.internal.stored.RunJson;
import org.cinchona.report.internal.stored.StoredResultsException;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.time.RowPeriod;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResultFolderTest {
  @TempDir Path folder;

  private List<String> run(EngineKind engine) throws IOException {
    return Districts.write(folder, "run", Districts.scenarios(engine));
  }

  /** The districts have 5 and 13 cases a day for each unit of the rate. */
  @Test
  void theAnswerSumsAGoalOverItsMembers() throws IOException {
    assertThat(String.join(" ", run(EngineKind.ODE)))
        .contains(
            "'nets' does best",
            "Over 2 years, 'default' has 26,298 cases",
            "averts 13,149, or 50%",
            "summed over its 2 members");
  }

  @Test
  void thePageHasTheQuantilesOfTheSummaryByName() throws IOException {
    run(EngineKind.LEAP);
    ResultRows.Summary last;
    try (BufferedReader in = Files.newBufferedReader(folder.resolve("summary.csv"))) {
      Function<String, ResultRows.Summary> reader = Csv.reader(in, ResultRows.Summary.class);
      last = in.lines().map(reader).reduce((a, b) -> b).orElseThrow();
    }
    JsonArray rows =
        Districts.page(folder)
            .getAsJsonObject("series")
            .getAsJsonObject("cases.St.Louis, old")
            .getAsJsonArray("nets");
    assertThat(
            rows.get(rows.size() - 1).getAsJsonArray().asList().stream()
                .mapToDouble(JsonElement::getAsDouble)
                .toArray())
        .containsExactly(
            new double[] {730.5, last.median(), last.q025(), last.q975(), last.min(), last.max()},
            within(0.01));
    assertThat(last.min()).isLessThan(last.q25());
    assertThat(last.mean()).isCloseTo(13 * 730.5, withinPercentage(2));
  }

  @Test
  void totalsByYearAreTheirGrowth() throws IOException {
    run(EngineKind.ODE);
    try (Findings findings = new Findings(RunJson.read(folder.resolve(RunJson.FILE)), folder)) {
      assertThat(
              findings
                  .periods
                  .get(RowPeriod.YEAR)
                  .values("nets", findings.columns.named("cases.north")[0]))
          .containsExactly(new double[] {1826.25, 1826.25}, within(1e-6));
    }
  }

  @Test
  void drawingAgainGivesTheSameBytesUnlessTheReferenceChanges() throws IOException {
    run(EngineKind.LEAP);
    byte[] page = Files.readAllBytes(folder.resolve("report.html"));
    byte[] book = Files.readAllBytes(folder.resolve("results.xlsx"));
    ResultFolder.redraw(folder, "", null);
    assertThat(folder.resolve("report.html")).hasBinaryContent(page);
    assertThat(folder.resolve("results.xlsx")).hasBinaryContent(book);
    ResultFolder.redraw(folder, "nets", null);
    assertThat(Districts.page(folder).getAsJsonObject("record").get("reference").getAsString())
        .isEqualTo("nets");
    assertThatThrownBy(() -> ResultFolder.redraw(folder, "net", null))
        .hasMessageContaining("default, nets");
  }

  @ParameterizedTest
  @CsvSource({
    "run.json, scenarios, gone",
    "run.json, engine, gone",
    "summary.csv, median, middle",
    "finals.csv, 'nets,1,', 'nets,'"
  })
  void anEditedFileIsReportedAndThePageStays(String file, String good, String bad)
      throws IOException {
    run(EngineKind.ODE);
    byte[] page = Files.readAllBytes(folder.resolve("report.html"));
    Files.writeString(
        folder.resolve(file), Files.readString(folder.resolve(file)).replace(good, bad));
    assertThatThrownBy(() -> ResultFolder.redraw(folder, "", null))
        .isInstanceOf(StoredResultsException.class)
        .hasMessageContaining("damaged");
    assertThat(folder.resolve("report.html")).hasBinaryContent(page);
  }

  @Test
  void anotherCommandsTablesStayOnlyBesideTheSameValues() throws IOException {
    run(EngineKind.ODE);
    Files.writeString(folder.resolve("sweep.csv"), "mine");
    Districts.write(folder, "other", Districts.scenarios(EngineKind.ODE));
    assertThat(RunJson.read(folder.resolve(RunJson.FILE)).contents().kept())
        .containsEntry("runs.csv", "run")
        .containsEntry("report-run.html", "run");
    Districts.write(
        folder,
        "other",
        List.of(Districts.scenarios(EngineKind.ODE).get(0).withSettings(Map.of(0, 3.0))));
    assertThat(folder.resolve("runs.csv")).doesNotExist();
    assertThat(folder.resolve("earlier/runs.csv")).exists();
    assertThat(folder.resolve("sweep.csv")).hasContent("mine");
  }
}
