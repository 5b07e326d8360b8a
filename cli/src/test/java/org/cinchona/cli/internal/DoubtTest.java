package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is uncertain stays so on its way to a result, and what is no effect is not shown as one. */
class DoubtTest {
  private Workspace work;

  @BeforeEach
  void open(@TempDir Path folder) {
    work = new Workspace(folder);
  }

  private Workspace.Outcome store(String command, String model, String options) {
    return work.command(
            command, work.write("model.cin", model), options + " --out " + work.path("out"))
        .succeeded();
  }

  private static final String EFFICACY =
"""
param cases = 1000 ~ lognormal(1000, 1)
param efficacy = 0.5 ~ uniform(0.1, 0.9)
output averted = cases * efficacy
simulate { until = 1 day, engine = ode }
""";

  @Test
  void whatAPosteriorLacksIsNamedOrDrawn() {
    String posterior = "--posterior " + work.write("fitted.csv", "cases\n1000\n");
    assertThat(store("run", EFFICACY, posterior).err()).contains("lacks efficacy", "--uncertainty");
    assertThat(work.read("out/report.html")).contains("lacks efficacy");
    Workspace.Outcome both = work.run(EFFICACY, posterior + " --uncertainty");
    assertThat(both.err()).isEmpty();
    assertThat(both.table().end().sample("averted").sd())
        .isCloseTo(800 / Math.sqrt(12), within(3.0));
  }

  @Test
  void aDistrictWithNoDataFollowsTheFittedMean() {
    Sample south =
        work.run(
"""
set district
district north
district south
param typical = 1 ~ lognormal(1, 1)
param bites[district] = 1 ~ lognormal(typical, 0.01)
output risk[d in district] = bites[d]
simulate { until = 1 day, engine = ode }
""",
                "--posterior " + work.write("fitted.csv", "typical,bites.north\n5,5\n"))
            .table()
            .end()
            .sample("risk.south");
    assertThat(south.mean()).isCloseTo(5, within(0.005));
    assertThat(south.sd()).isCloseTo(0.05, within(0.005));
  }

  @Test
  void theVerdictOfAFitFollowsItsPosterior() {
    work.write(
        "cases.csv",
        "period,confirmed\n"
            + "202301,900\n"
            + "202302,900\n"
            + "202303,900\n"
            + "202304,20\n"
            + "202305,20\n"
            + "202306,20\n"
            + "202307,20\n"
            + "202308,900\n");
    String model =
"""
param daily = 5 / day ~ lognormal(5 / day, 1)
param nets = 0 in [0, 1]
compartment Ill = 0
reaction falls_ill: nothing -> Ill flux daily * (1 - nets / 2)
observe confirmed from "cases.csv" { column = confirmed } ~ poisson(increase(Ill))
output cases = Ill
output spending = 100 * nets
simulate { from = 2023-01-01, until = 2024-01-01, engine = ode }
""";
    assertThat(store("fit", model, "--method mle").out()).contains("Do not trust");
    String posterior = "--runs 3 --posterior " + work.path("out/posterior.csv");
    for (String options : List.of(posterior, posterior + " --set nets=0.5", posterior)) {
      assertThat(store("run", model, options).err()).contains("not to be trusted");
    }
    assertThat(store("optimise", model, posterior + " --vary nets=0,1 --minimise cases").err())
        .contains("not to be trusted");
    assertThat(work.read("out/report.html")).contains("not to be trusted");
  }

  @Tag("browser")
  @Test
  void thePageShowsTheValuesThatWereUsedAndOneInterval() throws Exception {
    store(
        "run",
        """
        param cases = 1 ~ lognormal(1000, 1)
        param severe = cases / 10
        param cut = 0
        output ill = severe * (1 - cut)
        scenario now { }
        scenario nets { cut = 0.5 }
        simulate { until = 1 day, engine = ode, minimise = ill }
        """,
        "--posterior "
            + work.write(
                "fitted.csv",
                "cases\n"
                    + IntStream.rangeClosed(0, 40)
                        .mapToObj(i -> 1000 + 100 * i + "\n")
                        .collect(Collectors.joining())));
    assertThat(Chromium.open(work, work.folder().resolve("out/report.html").toUri().toString()))
        .contains(
            "<td>3000 (1,100 to 4,900)</td>",
            "<td>300 (110 to 490)</td>",
            "<td>-150 (-245 to -55)</td>",
            "<td>-150 (-245 to -55), -50%</td>");
  }

  /** Vaccinating those who are immune for life costs money, and averts nothing. */
  static final String IDLE =
"""
param pace = 0 / day
schedule visit { start = 33 days, length = 3 days, every = 20 days }
population People {
  states S, I, R, V
  initial { S = 99990, I = 10 }
  infection: S -> I at 0.3 / day * People.I / count(People)
  recovery:  I -> R after 7 days
  jab:       R -> V at if visit then pace else 0 / day
}
cost care = 5 per events(People.infection)
cost jabs = 3 per events(People.jab)
loss illness = 0.2 / year per People.I
scenario today { }
scenario slow { pace = 0.05 / day }
scenario steady { pace = 0.5 / day }
scenario quick { pace = 5 / day }
simulate { until = 100 days, every = 100 days, minimise = loss }
""";

  @Test
  void aSolversErrorHasNoCostForEachDaly() {
    store("run", IDLE, "--engine ode");
    Table costs = new Table(work.read("out/costs.csv"));
    assertThat(costs.text("status"))
        .containsExactly("efficient", "dominated", "dominated", "dominated");
    assertThat(costs.text("cost_per_daly_averted")).containsOnly("");
    assertThat(costs.column("dalys_averted")).containsOnly(0);
  }

  @Test
  void aSolversErrorHasNoRankInATornado() {
    assertThat(
            work.command(
                    "sensitivity",
                    work.write("m.cin", IDLE),
                    "--engine ode --scenario quick --out -")
                .table()
                .where("output", "loss")
                .column("mean"))
        .containsOnly(1);
  }

  /**
   * A traveller comes every 100 days on average and stays 2, so none comes in a year 2.6% of the
   * time.
   */
  @ParameterizedTest
  @ValueSource(strings = {"--engine exact", "--engine leap"})
  void casesBetweenRowsPutOffElimination(String options) {
    store(
        "run",
        """
        param weight = 0
        population P { states S, I  initial { S = 1e6 }  arrives: S -> I at 1e-8 / day  clears: I -> S after 2 days }
        output share = P.I / count(P)
        output unseen = weight * P.I
        simulate { until = 365 days, every = 365 days, runs = 2000 }
        """,
        options);
    Table finals = new Table(work.read("out/finals.csv"));
    // Four standard errors, for a false-alarm rate below 1e-4.
    assertThat(finals.sample("zero_since:share").count(time -> time == 0) / 2000.0)
        .isCloseTo(Math.exp(-3.65), within(0.0143));
    assertThat(finals.column("zero_since:unseen")).containsOnly(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ", method = euler, step = 1 day"})
  void aCaseBetweenRowsIsSeenInTheMeanFieldToo(String method) {
    store(
        "run",
"""
population People {
  states S, I
  initial { S = 1000 }
  arrives: S -> I on traveller total 1
  clears:  I -> S after exactly 10 days
}
event traveller at 200 days { }
output infected = People.I
simulate { until = 360 days, every = 120 days }
"""
            .replace("every = 120 days", "every = 120 days" + method),
        "--engine ode");
    assertThat(new Table(work.read("out/finals.csv")).last("zero_since:infected")).isEqualTo(240);
  }

  @Test
  void totalsOfDistrictsRankButRatesForEachHeadDoNot() {
    String model =
"""
set district = 1 to 2
param incidence = 0.01 / day
population People[d in district] {
  states S, I
  initial { S = 1000 }
  falls_ill: S -> I at incidence
}
output deaths[d in district] = 0.003 * events(People.falls_ill[d])
scenario now { }
scenario nets { incidence = 0.005 / day }
simulate { until = 100 days, engine = ode, minimise = deaths }
""";
    assertThat(store("run", model, "").out()).contains("'nets' does best");
    assertThat(
            work.check(model.replace("falls_ill[d])", "falls_ill[d]) / (2 * index(d))")).failure(1))
        .contains("C307");
  }
}
