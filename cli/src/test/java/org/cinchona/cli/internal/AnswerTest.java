package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Row;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The answer, the workbook and the maps, on a model whose values are known. */
class AnswerTest {
  /** Each person falls ill 0.01 times a day, less what the nets stop. */
  private static final String MODEL =
      """
      set district
      district hill "=Hill" { people = 1000 }
      district lake "Lac Supérieur" { people = 3000 }
      param people[district]
      param nets = 0
      population People[d in district] {
        states S
        initial { S = people[d] }
        ill: S -> S at (1 - nets) * 0.01 / day
      }
      output cases[d in district] = events(People.ill[d])
      output alive[d in district] = People.S[d]
      output share[d in district] = People.S[d] / 4000
      cost kit = nets * 0.1 / day per count(People)
      scenario none {}
      scenario half { nets = 0.5 }
      simulate { from = 2023-01-01, until = 2025-01-01, every = 7 days, engine = ode, headcount = alive }
      """;

  private static final String SHAPES =
      """
      {"type": "FeatureCollection", "features": [
        {"id": 1, "properties": {"code": null, "name": "LAC  SUPERIEUR"},
         "geometry": {"type": "MultiPolygon", "coordinates": [[[[0, 0, 9], [0, 1, 9], [1, 1, 9]]]]}},
        {"properties": {"name": "Clinic"}, "geometry": {"type": "Point", "coordinates": [0, 0]}},
        {"properties": null, "geometry": null}]}
      """;

  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
    workspace.write("base.cin", MODEL);
  }

  private Workspace.Outcome run(String more, String options) {
    return workspace.command(
        "run",
        workspace.write("m.cin", "import \"base.cin\"\n" + more),
        options + " --out " + workspace.path("out"));
  }

  private List<Row> sheet(String name) throws IOException {
    try (ReadableWorkbook workbook =
        new ReadableWorkbook(new File(workspace.path("out/results.xlsx")))) {
      return workbook.findSheet(name).orElseThrow().read();
    }
  }

  @Test
  void itSaysWhatIsAvertedAndAtWhatCost() {
    assertThat(run("simulate { minimise = cases }", "").succeeded().out())
        .contains(
            "'half' does best",
            "Over 2 years, 'none' has 29,240 cases",
            "averts 14,620, or 50%",
            "It costs 146,200 more, which is 10 for each one averted");
    assertThat(run("simulate { maximise = cases[hill] }", "").succeeded().out())
        .contains("'none' does best", "has 7,310 cases.hill", "'half' does worse");
  }

  @Test
  void anIncreaseIsNotTakenForTheWholeRun() {
    assertThat(
            run(
                    "output recent = increase(events(People.ill)) simulate { minimise = recent }",
                    "--by year")
                .succeeded()
                .out())
        .contains("In the last row's period, 'none' has recent of 14,640");
  }

  @Test
  void withNoGoalItDoesNotRank() {
    assertThat(run("", "").succeeded().out()).doesNotContain("best");
    assertThat(workspace.read("out/report.html"))
        .contains("does not rank", "change in cases")
        .doesNotContain("does best");
  }

  @Test
  void itSaysWhenScenariosCannotBeToldApart() {
    String goal = "scenario same extends half {} simulate { minimise = cases }";
    assertThat(run(goal, "--engine leap --runs 5").succeeded().out())
        .contains("'half' does best, but cannot be told apart from 'same'");
    assertThat(run(goal, "--engine leap").succeeded().out())
        .contains("With one run")
        .doesNotContain("best");
  }

  @Test
  void aGoalMustBeAnOutputThatCanBeSummed() {
    assertThat(run("simulate { minimise = case }", "").failure(1)).contains("m.cin:2:", "'cases'");
    assertThat(run("simulate { maximise = share }", "").failure(1)).contains("no count or total");
  }

  @Test
  void theWorkbookHasEachCalendarYearAndNoFormula() throws IOException {
    run("simulate { minimise = cases }", "").succeeded();
    List<Row> years =
        sheet("By year").stream()
            .filter(
                row ->
                    row.getCellCount() > 6
                        && row.getCellText(0).equals("none")
                        && row.getCellText(1).equals("cases.hill"))
            .toList();
    assertThat(years).extracting(row -> row.getCellText(3)).containsExactly("2023", "2024");
    assertThat(years.get(0).getCell(4).asNumber().doubleValue()).isCloseTo(3650, within(1e-6));
    assertThat(years.get(1).getCell(6).asNumber().doubleValue()).isCloseTo(3660, within(1e-6));
    assertThat(years.get(0).getCell(2).getType()).isEqualTo(CellType.STRING);
    assertThat(years.get(0).getCellText(2)).isEqualTo("=Hill");
    assertThat(sheet("Answer").get(0).getCellText(0)).contains("'half' does best");
  }

  @Test
  void aYearIsWholeWhereTheRunEndsWithinADayOfIt() throws IOException {
    run("", "--until 1year").succeeded();
    assertThat(
            sheet("By year").stream()
                .filter(row -> row.getCellCount() > 4 && row.getCellText(1).equals("cases.hill"))
                .findFirst()
                .orElseThrow()
                .getCell(4)
                .asNumber()
                .doubleValue())
        .isCloseTo(3650, within(1e-6));
  }

  @Test
  void aUsersOwnWorkbookStays() {
    workspace.write("out/results.xlsx", "mine");
    for (int time = 0; time < 2; time++) {
      assertThat(run("", "").succeeded().err()).contains("is not Cinchona's");
      assertThat(workspace.read("out/results.xlsx")).isEqualTo("mine");
    }
  }

  @Test
  void shapesAreMatchedByAnyPropertyAndSpelling() {
    run("", "").succeeded();
    String out = workspace.path("out");
    workspace
        .execute(
            "report",
            out,
            "--map",
            workspace.write("s.json", SHAPES.getBytes(StandardCharsets.UTF_16)))
        .succeeded();
    assertThat(workspace.read("out/report.html"))
        .contains("\"property\":\"name\"", "\"member\":\"lake\"")
        .doesNotContain("Clinic");
    Map.of(
            SHAPES.replace("LAC", "Mer"),
            "no property of its shapes names a member",
            SHAPES.substring(0, 60),
            "s.json:2:",
            SHAPES.replace("[0, 1, 9]", "[0]"),
            "feature 1",
            "{\"type\": \"Topology\"}",
            "TopoJSON")
        .forEach(
            (text, message) ->
                assertThat(
                        workspace
                            .execute("report", out, "--map", workspace.write("s.json", text))
                            .failure(2))
                    .contains(message));
  }
}
