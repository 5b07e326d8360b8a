package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Statistical checks here are at four standard errors or wider, with fixed seeds: under 1 in
 * 15,000.
 */
class AnalysesTest {
  private static final String CAMBODIA = Workspace.library("malaria/cambodia.cin");
  private static final String ISHIGAMI =
      """
      set input input a input b input c param x[input] = 0 ~ uniform(-pi, pi)
      output y = sin(x[a]) + 7 * sin(x[b])^2 + 0.1 * x[c]^4 * sin(x[a])
      output rising = exp(x[a]) - x[b]  simulate { until = 0, engine = ode }\
      """;

  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
  }

  private Workspace.Outcome analyse(String command, String model, String options) {
    return workspace.command(command, workspace.write("model.cin", model), options + " --out -");
  }

  @Test
  void eachRowOfTheSensitivityIsTheRatioOfTwoPlainRuns() {
    String options = "--scenario current --engine ode --every 3650 --out - ";
    Table table =
        workspace
            .command("sensitivity", CAMBODIA, options + "--param p_clinical --param care_access")
            .table();
    assertThat(table.header()).startsWith("parameter", "factor", "output", "mean");
    assertThat(table.where("parameter", "p_clinical.pf").where("factor", "1.2").text("value"))
        .containsOnly("1");
    assertThat(table.rows()).hasSize(3 * 2 * 18);
    Table base = workspace.command("run", CAMBODIA, options).table();
    Map<String, Table> scaled = new HashMap<>();
    for (String[] row : table.rows()) {
      Table plain =
          scaled.computeIfAbsent(
              row[0] + "=" + row[table.header().indexOf("value")],
              setting -> workspace.command("run", CAMBODIA, options + "--set " + setting).table());
      if (base.last(row[2]) == 0) {
        assertThat(row[3]).isEmpty();
      } else {
        assertThat(Double.parseDouble(row[3]))
            .isCloseTo(plain.last(row[2]) / base.last(row[2]), within(1e-6));
      }
    }
  }

  @Test
  void aScalingThatCannotRunIsSaidSoAndStopsNothingElse() {
    String model =
        "param p = 0.9 param s = 0.8 population P { states A, B initial 100 { A = s + 0.1, B = rest"
            + " } go: A -> B with p at 1 } output b = P.B simulate { until = 1 }";
    Workspace.Outcome outcome = analyse("sensitivity", model, "--factor 0.5,2");
    assertThat(outcome.err())
        .contains("p times 2 was not run: a probability", "s times 2 was not run");
    assertThat(outcome.table().text("mean"))
        .map(String::isEmpty)
        .containsExactly(false, true, false, true);
  }

  @Test
  void sobolIndicesMeetThoseOfTheIshigamiFunction() {
    Table table =
        analyse("sensitivity", ISHIGAMI, "--method sobol --samples 4096")
            .table()
            .where("output", "y");
    double[] known = {0.3139, 0.5576, 0.4424, 0.4424, 0, 0.2437};
    assertThat(table.column("estimate")).containsExactly(known, within(0.02));
    for (int i = 0; i < known.length; i++) {
      assertThat(known[i]).isBetween(table.column("low")[i], table.column("high")[i]);
    }
  }

  @Test
  void rankCorrelationsHaveTheSignOfEachEffect() {
    double[] estimates =
        analyse("sensitivity", ISHIGAMI, "--method prcc --samples 1000")
            .table()
            .where("output", "rising")
            .column("estimate");
    assertThat(estimates[0]).isGreaterThan(0.8);
    assertThat(estimates[1]).isLessThan(-0.7);
    assertThat(estimates[2]).isCloseTo(0, within(4 / Math.sqrt(1000)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "uniform(1, 3); 2",
        "log_uniform(1, 4); 2.16404",
        "triangular(0, 1, 5); 2",
        "normal(3, 1); 3",
        "lognormal(2, 0.5); 2.2663",
        "gamma(3, 0.5); 1.5",
        "beta(2, 6); 0.25"
      })
  void drawsHaveTheirDistributionsMean(String distribution, double mean) {
    assertThat(
            workspace
                .run(
                    "param k = 1 ~ " + distribution + " output x = k",
                    "--until 0 --engine ode --uncertainty --runs 1000")
                .table()
                .sample("x")
                .mean())
        .isCloseTo(mean, withinPercentage(0.5));
  }

  @Test
  void uncertaintyIsToldFromChanceAndTheDrawsAreStored() {
    String model =
        workspace.write(
            "m.cin",
            "param k = 100 ~ uniform(70, 130) compartment A = 0 reaction in: nothing -> A flux k"
                + " output a = A output rate = k scenario open {} scenario pinned { k = 100 }");
    workspace
        .command("run", model, "--until 1 --uncertainty --runs 4000 --out " + workspace.path("out"))
        .succeeded();
    Table split = new Table(workspace.read("out/uncertainty.csv")).where("output", "a");
    assertThat(split.column("sd_chance")).containsExactly(new double[] {10, 10}, within(0.7));
    assertThat(split.where("scenario", "open").last("share_parameters"))
        .isCloseTo(0.75, within(0.04));
    assertThat(split.where("scenario", "pinned").last("share_parameters")).isLessThan(0.1);
    Table draws = new Table(workspace.read("out/draws.csv"));
    assertThat(draws.text("k"))
        .isEqualTo(new Table(workspace.read("out/runs.csv")).end().text("rate"));
    assertThat(
            Arrays.stream(draws.where("scenario", "open").column("k"))
                .mapToInt(k -> (int) ((k - 70) / 60 * 2000))
                .distinct())
        .as("one draw in each stratum")
        .hasSize(2000);
  }

  @ParameterizedTest
  @CsvSource({
    "ode, '', 1e-6",
    "leap, '', 0.05",
    "exact, '', 0.05",
    "leap, deterministic, 0.01",
    "exact, deterministic, 0.01"
  })
  void discountedCostsMeetTheClosedForm(String engine, String kind, double percent) {
    Table end =
        workspace
            .run(
                """
                population P %s { states I, R initial { I = 200000 } ends: I -> R at 0.5 / year }
                schedule late { start = 1 year }
                cost cure = 30 per events(P.ends)  cost bed = (if late then 2 / year else 0) per P.I
                loss ill = 0.2 / year per count(P where self is I)
                simulate { until = 10 years, every = 10 years, discount = 0.1 / year, runs = 400 }\
                """
                    .formatted(kind),
                "--engine " + engine)
            .table()
            .end();
    double years = 200_000 * (1 - Math.exp(-6)) / 0.6;
    double bed = 2 * 200_000 * (Math.exp(-0.6) - Math.exp(-6)) / 0.6;
    assertThat(end.sample("cost.bed").mean()).isCloseTo(bed, withinPercentage(2 * percent));
    assertThat(end.sample("cost").mean()).isCloseTo(15 * years + bed, withinPercentage(percent));
    assertThat(end.sample("loss").mean()).isCloseTo(0.2 * years, withinPercentage(percent));
  }

  @Test
  void scenariosAreRankedByDominance() {
    String model =
        workspace.write(
            "m.cin",
            """
            param c = 0 param d = 10 compartment A = 1 cost x = c per A loss x = d per A
            scenario none {} scenario weak { c = 50, d = 9 } scenario best { c = 60, d = 4 } scenario dear { c = 70, d = 5 }\
            """);
    workspace.command("run", model, "--until 1 --out " + workspace.path("out")).succeeded();
    Table costs = new Table(workspace.read("out/costs.csv"));
    assertThat(costs.text("status"))
        .containsExactly("efficient", "extendedly dominated", "efficient", "dominated");
    assertThat(costs.text("cost_per_daly_averted")).containsExactly("", "50", "10", "14");
  }

  @ParameterizedTest
  @CsvSource({"leap, 1e7", "leap, 2000", "exact, 2000", "ode, 1e7"})
  void historiesHaveTheRightMeanTimeInEachState(String engine, String people) {
    String model =
        workspace.write(
            "m.cin",
            "population P { states A, B, C initial { A = "
                + people
                + " } one: A -> B at 1 / 30 two: B -> C at 1 / 2 three: C -> dead at 1 / 10 }");
    workspace
        .command(
            "run",
            model,
            "--until 900 --every 50 --histories 2000 --engine "
                + engine
                + " --out "
                + workspace.path("out"))
        .succeeded();
    Table entries = new Table(workspace.read("out/histories.csv"));
    List<String> states = List.of("P.A", "P.B", "P.C", "dead");
    double[] stays = {30, 2, 10};
    for (int i = 0; i < stays.length; i++) {
      double stay =
          entries.where("state", states.get(i + 1)).sample("time").mean()
              - entries.where("state", states.get(i)).sample("time").mean();
      assertThat(stay)
          .as(states.get(i))
          .isCloseTo(stays[i], within(4 * stays[i] / Math.sqrt(2000)));
    }
    if (people.equals("2000")) {
      Table run = new Table(workspace.read("out/runs.csv"));
      assertThat(
              (double)
                  Arrays.stream(entries.where("state", "P.B").column("time"))
                      .filter(time -> time > 50)
                      .count())
          .as("everyone is followed")
          .isEqualTo(run.at(50).last("P.A"));
    }
  }

  @Test
  void aSweepRunsAGridOrATableHoweverItWasSaved() {
    String model =
        "param k = 1 / day param n_items = 1 output x = k * n_items * day simulate { until = 0 }";
    Table grid = analyse("sweep", model, "--vary k=0.1/day:0.5/day:3 --vary n_items=1,2.5").table();
    assertThat(grid.text("k")).containsExactly("0.1", "0.1", "0.3", "0.3", "0.5", "0.5");
    assertThat(grid.last("mean")).isEqualTo(1.25);
    for (String text :
        List.of(
            "k,n_items\n0.1/day,1\n0.5/day,2.5\n",
            "\uFEFFMy sweep;\r\n;\r\n K ;N Items\r\n0,1/day;100%\r\n\r\n0,5 / day;2,5\r\n",
            "k\tn_items\t\n0.1/day\t1\t\n0.5/day\t2.5\t")) {
      assertThat(
              analyse("sweep", model, "--table " + workspace.write("t.csv", text))
                  .table()
                  .column("mean"))
          .containsExactly(0.1, 1.25);
    }
    assertThat(
            analyse("sweep", model, "--table " + workspace.write("t.csv", "k\n1/day\nfast"))
                .failure(1))
        .contains("t.csv, row 3, column 1", "'fast'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      value = {
        "sensitivity~--param kk~2~did you mean 'k'?",
        "sensitivity~--method sobol~2~has a distribution",
        "sensitivity~--factor -1~2~negative",
        "sweep~``~2~grid is empty",
        "sweep~--vary k=~2~grid is empty",
        "sweep~--vary j=1~2~no parameter",
        "sweep~--vary k=0.5,2~1~outside its range",
        "sweep~--vary k=0:1:0~2~no range",
        "run~--uncertainty~2~has a distribution"
      })
  void aRequestThatCannotWorkIsRefusedBeforeAnyRun(
      String command, String options, int status, String words) {
    assertThat(
            analyse(
                    command,
                    "param k = 0.5 in [0, 1] compartment A = 1 reaction r: A -> nothing at -k"
                        + " simulate { until = 1 }",
                    options)
                .failure(status))
        .contains(words);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"normal(0.5, 0.1)", "uniform(0.5, 1.5)", "uniform(0.6, 0.4)", "beta(0, 1)"})
  void aDistributionMustFitItsParametersRange(String distribution) {
    assertThat(
            workspace
                .check("param k = 0.5 in [0, 1] ~ " + distribution + " output x = k")
                .failure(1))
        .contains("C304");
  }
}
