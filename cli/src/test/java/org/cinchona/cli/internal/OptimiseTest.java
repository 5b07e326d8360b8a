package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Those left ill are size * exp(-effort), so the best plan leaves as many in each town. */
class OptimiseTest {
  private static final String TOWNS =
      """
      set town
      town a
      town b
      town c
      param size[town] = [1000, 2000, 4000]
      param effort[town] = 0 in [0, 3]
      param skill = 1 ~ uniform(0.9, 1.1)
      param mixing = 0 in [0, 1]
      population People[t in town] {
        states I, R
        initial { I = size[t] }
        cure: I -> R at skill * effort[t] / day * (1 + mixing * People.R / count(People))
      }
      output ill = People.I
      output cured = People.R
      output spent = sum(t in town: effort[t])
      simulate { engine = ode, until = 1 day }
      """;

  /** Those left ill by a budget of 3. */
  private static final double LEAST = 3 * 2000 / Math.E;

  private static final String PROBLEM = "--vary effort --minimise ill --limit spent<=3";

  @TempDir Path folder;

  private Workspace.Outcome optimise(String options) {
    Workspace here = new Workspace(folder);
    return here.command(
        "optimise", here.write("towns.cin", TOWNS), options + " --out " + here.path("out"));
  }

  private String read(String name) {
    return new Workspace(folder).read("out/" + name);
  }

  private double[] column(String file, int column) {
    return read(file)
        .lines()
        .skip(1)
        .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[column]))
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(strings = {"0", "1e-9"})
  void itMeetsTheClosedFormWhetherOrNotTheTownsTouch(String mixing) {
    String said = optimise(PROBLEM + " --set mixing=" + mixing).succeeded().out();
    assertThat(said)
        .contains(mixing.equals("0") ? "3 groups that do not touch" : "not proved best");
    assertThat(column("plan.csv", 2))
        .containsExactly(new double[] {1 - Math.log(2), 1, 1 + Math.log(2)}, within(0.02));
    assertThat(column("frontier.csv", 2)[0]).isLessThanOrEqualTo(3);
    assertThat(column("frontier.csv", 3)[0]).isCloseTo(LEAST, within(0.3));
    assertThat(column("frontier.csv", 4)[0]).isCloseTo(-LEAST / 3, within(20.0));
  }

  @Test
  void thePlanReadsBackAsAScenario() {
    optimise(PROBLEM).succeeded();
    assertThat(read("plan.csv")).startsWith("scenario,parameter,value\nbest,effort.a,");
    assertThat(
            new Workspace(folder)
                .run(TOWNS + "scenarios from \"out/plan.csv\"\n", "--scenario best")
                .table()
                .last("ill"))
        .isCloseTo(column("frontier.csv", 3)[0], within(0.01));
  }

  @Test
  void choicesAreProvedBestForEachBudget() {
    assertThat(
            optimise("--vary effort=0,1,2 --maximise cured --limit spent<=2,1,0").succeeded().out())
        .contains("The plan is proved best");
    assertThat(column("plan.csv", 2)).containsExactly(0, 1, 1, 0, 0, 1, 0, 0, 0);
    assertThat(column("frontier.csv", 3))
        .containsExactly(
            new double[] {0, 4000 * -Math.expm1(-1), 6000 * -Math.expm1(-1)}, within(0.01));
  }

  @Test
  void aChangeThatDoesNothingIsNotMade() {

    optimise("--vary effort=0,1,2 --minimise ill --set skill=0 --set effort=1").succeeded();
    assertThat(column("plan.csv", 2)).containsOnly(1);
  }

  @Test
  void theCheapestPlanThatMeetsATargetIsTheSameCommand() {
    optimise("--vary effort --minimise spent --limit ill<=" + LEAST).succeeded();
    assertThat(column("frontier.csv", 3)[0]).isCloseTo(3, within(1e-3));
  }

  @Test
  void drawsShowHowOftenAChoiceStays() {
    assertThat(
            optimise("--vary effort=0,1 --minimise ill --limit spent<=1 --uncertainty --runs 8")
                .succeeded()
                .out())
        .contains("on average over 8 draws");
    assertThat(column("changes.csv", 2)).containsExactly(0, 0, 1);
    assertThat(column("changes.csv", 5)).containsOnly(1);
  }

  @Test
  void aStochasticEngineChoosesByItsMean() {
    optimise("--vary effort=0,1 --minimise ill --limit spent<=2 --engine leap --runs 10")
        .succeeded();
    assertThat(column("plan.csv", 2)).containsExactly(0, 1, 1);
  }

  @Test
  void threadsAndAResumeChangeNoByte() throws IOException {
    optimise(PROBLEM + " --set mixing=0.5 --threads 1").succeeded();
    String whole = read("plan.csv") + read("runs.csv");
    Path checkpoint = folder.resolve("out/optimise.checkpoint");
    byte[] bytes = Files.readAllBytes(checkpoint);
    Files.write(checkpoint, Arrays.copyOf(bytes, bytes.length / 2));
    optimise(PROBLEM + " --set mixing=0.5 --threads 3 --resume").succeeded();
    assertThat(read("plan.csv") + read("runs.csv")).isEqualTo(whole);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          --vary effort --minimise spent --limit ill<=1; the nearest that can be reached is 348.5
          --vary mixing=0:2 --minimise ill; mixing
          --vary size --minimise ill; no declared range
          --vary effort --minimise il; 'ill'
          --vary effort --minimise ill --limit spent=3; cannot read --limit
          --vary effort --minimise ill --limit spent<=1,000; one number or several
          --minimise ill; something to vary
          """)
  void whatCannotBeDoneIsRefused(String options, String cause) {
    Workspace.Outcome outcome = optimise(options);
    assertThat(outcome.status()).isNotZero();
    assertThat(outcome.err()).contains(cause, "help:");
  }
}
