package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ImperialTest {
  private static final String MODEL = Workspace.library("imperial/imperial.cin");

  @TempDir static Path folder;

  private static void agrees(Table found, Table expected, List<String> columns) {
    for (String column : columns) {
      double[] wanted = expected.column(column);
      double[] values = found.column(column);
      assertThat(values).hasSameSizeAs(wanted);
      IntStream.range(0, wanted.length)
          .forEach(
              row ->
                  assertThat(values[row])
                      .as(column + " in row " + row)
                      .isCloseTo(wanted[row], withinPercentage(1e-3)));
    }
  }

  @Test
  void itsScenariosGiveTheReference() {
    Table expected = Shared.table("imperial/expected.csv");
    agrees(
        new Workspace(folder).command("run", MODEL, "--out -").table(),
        expected,
        expected.header().subList(2, 8));
  }

  @Test
  void itsEquilibriaAreTheReference() {
    Table expected = Shared.table("imperial/equilibrium.csv");
    String scenarios =
        IntStream.range(0, expected.rows().size())
            .mapToObj(
                row ->
                    "scenario s%d { eir0 = %s, treated0 = %s }\n"
                        .formatted(
                            row,
                            expected.text("eir0").get(row),
                            expected.text("treated0").get(row)))
            .collect(Collectors.joining());
    Table found =
        new Workspace(folder)
            .run("import \"library:imperial/imperial.cin\"\n" + scenarios, "--until 0")
            .table();
    agrees(
        new Table(found.header(), found.rows().subList(5, found.rows().size())),
        expected,
        expected.header().subList(2, 9));
  }

  @Test
  void aPrevalenceGivesItsEir() {
    Table rows =
        new Workspace(folder)
            .run(
                "import \"library:imperial/imperial.cin\"\n"
                    + "calibrate eir0 until prevalence_2_10 == 0.3 at 0 days",
                "--scenario flat --until 0")
            .table();
    assertThat(rows.last("eir")).isCloseTo(8.8735, within(5e-5));
  }

  /** Four standard errors, and 1% for the leap: a false-alarm rate below 1e-3. */
  @Test
  @Tag("slow")
  void aVillageFollowsTheMeanField() {
    Table rows =
        new Workspace(folder)
            .command(
                "run",
                Workspace.library("imperial/village.cin"),
                "--scenario nets --until 720days --out -")
            .table()
            .end();
    Table expected = Shared.table("imperial/expected.csv").where("scenario", "nets").at(720);
    for (String column : List.of("prevalence_2_10", "incidence_all", "eir")) {
      Sample runs = rows.sample(column);
      assertThat(runs.mean())
          .as(column)
          .isCloseTo(expected.last(column), within(4 * runs.standardError() + 0.01 * runs.mean()));
    }
  }
}
