package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A command's results replace nothing but the same command's. */
class KeptFilesTest {
  private Workspace work;

  @BeforeEach
  void open(@TempDir Path folder) {
    work = new Workspace(folder);
  }

  private static final String PRICED =
"""
set item from "costs.csv"
param price[item] from "costs.csv"
population People {
  states S, I
  initial { S = 1000 }
  infection: S -> I at 0.1 / day
}
cost treatment = sum(i in item: price[i]) per events(People.infection)
loss illness = 1 per events(People.infection)
simulate { until = 3 days, engine = ode }
""";

  private Workspace.Outcome here(String command, String model, String options) {
    return work.command(
        command, work.write("model.cin", model), options + " --out " + work.folder());
  }

  @Test
  void anInputWithAResultsNameIsRefused() {
    work.write("costs.csv", "item,price\nact,3\n");
    assertThat(here("run", PRICED, "").failure(1)).contains("costs.csv is an input");
    assertThat(work.read("costs.csv")).isEqualTo("item,price\nact,3\n");
    String model = "param k = 1 ~ uniform(0, 2) output y = k simulate { until = 1 }";
    assertThat(here("run", model, "--posterior " + work.write("draws.csv", "k\n1\n")).failure(1))
        .contains("draws.csv is an input");
    assertThat(here("sweep", model, "--table " + work.write("sweep.csv", "k\n1\n")).failure(1))
        .contains("sweep.csv is an input");
  }

  @Test
  void aUsersOwnFileIsMovedAside() {
    work.write("summary.csv", "mine");
    assertThat(here("run", "output y = 1 simulate { until = 1 }", "").succeeded().err())
        .contains("own-summary.csv");
    assertThat(work.read("earlier/own-summary.csv")).isEqualTo("mine");
  }

  @Test
  void anotherCommandKeepsTheReportBeforeIt() {
    String model = "param k = 1 output y = k simulate { until = 1 }";
    here("run", model, "").succeeded();
    String report = work.read("report.html");
    assertThat(here("sensitivity", model, "").succeeded().out()).contains("report-run.html");
    assertThat(work.read("report-run.html")).isEqualTo(report);
    here("sweep", model, "--vary k=1,2").succeeded();
    assertThat(work.read("report-run.html")).isEqualTo(report);
    assertThat(work.read("report-sensitivity.html")).contains("\"sensitivity\"");
    here("run", model.replace("= 1 ", "= 2 "), "").succeeded();
    assertThat(work.read("earlier/report-run.html")).isEqualTo(report);
    assertThat(work.read("earlier/report-sweep.html")).contains("\"sweep\"");
  }
}
