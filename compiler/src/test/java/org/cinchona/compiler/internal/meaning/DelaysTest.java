package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The statistical tests allow four standard errors, so each has a false-alarm rate below 1e-4. */
class DelaysTest {
  private static final String MOSQUITOES =
      """
      set place
      place near
      place far
      param stay[place] = [10, 4] days
      schedule pulse { start = 3 days, length = 2.5 days }
      population M[p in place] %s {
        states E, I
        initial { E = 200 * (p == near) }
        bitten:  new -> E flux (p == near) * (if pulse then 300 else 100) / day
        matures: E -> I after exactly stay[p]
        flies:   any -> M[p + 1] at 0.2 / day
        dies:    any -> dead at (0.1 + 0.1 * (p == far)) / day
      }
      output matured[p in place] = events(M.matures[p])
      output waiting = M.E
      simulate { until = 20 days }
      """;

  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
  }

  private Table solve(String model) {
    return workspace.run(model, "--engine ode").table();
  }

  @Test
  void aDelayedEquationHasItsPiecewisePolynomial() {
    Table rows =
        solve("variable x = 1\nrate of x = -delayed(x, 1 day) / day\nsimulate { until = 6 days }");
    assertThat(rows.column("x"))
        .containsExactly(
            new double[] {1, 0, -0.5, -1.0 / 6, 5.0 / 24, 19.0 / 120, -41.0 / 720}, within(1e-8));
  }

  @Test
  void nestedDelaysAddTheirLagsAndKeepEachBracketWhole() {
    Table rows =
        solve(
            """
            param inner = 2 days
            schedule on { start = 1 day, length = 3 days }
            variable x = 1
            rate of x = x / (10 days)
            let force = delayed(x * (1 + on), inner)
            let maturing = delayed(force * x * time / day, 3 days)
            output y = maturing
            output area = integral(delayed(delayed(on, inner), 3 days)) / day
            simulate { until = 12 days, every = 0.5 days }
            """);
    for (double t = 0; t <= 12; t += 0.5) {
      double expected =
          Math.exp(Math.max(0, t - 5) / 10)
              * (t >= 6 && t < 9 ? 2 : 1)
              * Math.exp(Math.max(0, t - 3) / 10)
              * (t - 3);
      assertThat(rows.at(t).last("y")).as("at " + t).isCloseTo(expected, within(1e-7));
      assertThat(rows.at(t).last("area")).isCloseTo(Math.max(0, Math.min(3, t - 6)), within(1e-9));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"ode", "leap", "exact"})
  void aJumpByAnEventArrivesWhole(String engine) {
    Table rows =
        workspace
            .run(
                """
                compartment A = 0
                event add at 1.3 days { A = 10 }
                output late = delayed(A, 2 days)
                output area = integral(delayed(A, 2 days)) / day
                simulate { until = 5 days, every = 1.1 days }
                """,
                "--engine " + engine)
            .table();
    assertThat(rows.column("late")).containsExactly(0, 0, 0, 10, 10, 10);
    assertThat(rows.last("area")).isCloseTo(17, within(1e-6));
  }

  @Test
  void aLagMayBeZeroOrMove() {
    String model =
        "param lag = 1 day\n"
            + "variable x = 1\n"
            + "rate of x = -delayed(x, %s) / day\n"
            + "simulate { until = 2 days }";
    assertThat(workspace.run(model.formatted("lag"), "--engine ode --set lag=0").table().last("x"))
        .isCloseTo(Math.exp(-2), within(1e-8));
    double series = 0;
    double term = 1;
    for (int n = 0; n < 20; n++) {
      series += term;
      term *= -2 * Math.pow(0.5, n) / (n + 1);
    }
    assertThat(solve(model.formatted("time / 2")).last("x")).isCloseTo(series, within(1e-6));
    assertThat(workspace.run(model.formatted("lag"), "--set lag=-1day").failure())
        .contains("this lag");
  }

  /**
   * All begin near, so all stay ten days. A share e^-3 is then still near, and e^-2 (1 - e^-1) * 2
   * far.
   */
  @Test
  void aTimerGoesAlongToAnotherStratumWithItsLength() {
    Table rows = solve(MOSQUITOES.formatted(""));
    assertThat(rows.at(9).last("matured.far")).isZero();
    for (int t = 10; t <= 20; t++) {
      double arrived = 200 + 100 * (t - 10) + 200 * Math.max(0, Math.min(2.5, t - 13));
      assertThat(rows.at(t).last("matured.near"))
          .isCloseTo(arrived * Math.exp(-3), withinPercentage(1e-5));
      assertThat(rows.at(t).last("matured.far"))
          .isCloseTo(arrived * 2 * (Math.exp(-2) - Math.exp(-3)), withinPercentage(1e-5));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"leap", "exact"})
  void wholeIndividualsKeepTheMeanAndTheSpread(String engine) {
    Table rows = workspace.run(MOSQUITOES.formatted(""), "--runs 500 --engine " + engine).table();
    assertThat(rows.at(9).column("matured.far")).containsOnly(0);
    double share = 2 * (Math.exp(-2) - Math.exp(-3));
    Sample far = rows.at(20).sample("matured.far");
    assertThat(far.mean()).isCloseTo(1700 * share, within(4 * far.standardError()));
    assertThat(far.sd())
        .isCloseTo(Math.sqrt(1500 * share + 200 * share * (1 - share)), withinPercentage(13));
    assertThat(Arrays.stream(rows.column("waiting")).allMatch(count -> count % 1 == 0)).isTrue();
  }

  @Test
  void aDeterministicPopulationHasItsStayInAStochasticRun() {
    Table exact = solve(MOSQUITOES.formatted("deterministic"));
    Table windows = workspace.run(MOSQUITOES.formatted("deterministic"), "--engine leap").table();
    assertThat(windows.last("matured.far"))
        .isCloseTo(exact.last("matured.far"), withinPercentage(0.1));
  }

  @Test
  void survivalFollowsARateThatChanges() {
    Table rows =
        solve(
            """
            population M { states E, I  initial { E = 0 }
              bitten: new -> E flux 10 / day
              matures: E -> I after exactly 10 days
              dies: E -> dead at 0.01 * time / day^2 }
            simulate { until = 30 days }
            """);
    assertThat(rows.last("M.I"))
        .isCloseTo(100 * Math.exp(-0.5) * (1 - Math.exp(-2)), withinPercentage(1e-4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ode", "leap", "exact"})
  void eventsStartMoveAndRestartTimers(String engine) {
    Table rows =
        workspace
            .run(
                """
                set kind
                kind drug
                kind home
                event dose at 2 days { }
                event move at 3 days { }
                event boost at 4.5 days { }
                population P {
                  states[k in kind] A, B
                  initial 100 { }
                  for drug { dosed: A -> B on dose  boosted: B -> B on boost  wanes: B -> A after exactly 5 days }
                  for home { moves: A -> B on move }
                }
                output covered = count(P where drug is B and home is B)
                simulate { until = 10 days }
                """,
                "--engine " + engine)
            .table();
    assertThat(rows.column("covered"))
        .containsExactly(
            new double[] {0, 0, 0, 100, 100, 100, 100, 100, 100, 100, 0}, within(1e-9));
  }

  @Test
  void fixedStepsRoundAStayUp() {
    Table rows =
        solve(
            """
            population P { states A, B  initial { A = 8 }
              ends: A -> B with 0.5 after exactly 2.5 days }
            simulate { until = 6 days, method = euler, step = 1 day }
            """);
    assertThat(rows.column("P.B")).containsExactly(0, 0, 0, 4, 4, 4, 6);
  }

  @Test
  void headersListsAndRulesGiveTheirValues() throws IOException {
    workspace.write("ages.cin", Files.readString(Path.of("../models/ages.cin")));
    Table rows =
        solve(
            """
            import "ages.cin"
            set age = 1 to 3
            set node = 1 to 3
            const age_from[age] = [0, 5, 15] years
            param contacts[age, node] = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]
            schedule rounds { start = 2 days, length = 1 day, every = 5 days }
            for i in age, j in node { let own = contacts[i, j]  output step = own - own[i - 1] }
            output fourth = sum(j in node: hermite_weight(index(j), 3) * hermite_node(index(j), 3)^4)
            output share = sum(i in age: aged(i, 2 years, 10 years))
            output waited = since(rounds) / day
            simulate { until = 8 days, every = 4 days }
            """);
    assertThat(
            new double[] {
              rows.last("step.1.2"), rows.last("step.3.1"), rows.last("fourth"), rows.last("share")
            })
        .containsExactly(new double[] {2, 3, 3, 1.1}, within(1e-12));
    assertThat(
            solve(
                    "set a = 1 to 2 param p[a] = [7, 14] / week output y = p[2] * day simulate {"
                        + " until = 1 day }")
                .last("y"))
        .isCloseTo(2, within(1e-12));
    assertThat(rows.column("waited")).containsExactly(Double.POSITIVE_INFINITY, 2, 1);
    assertThat(workspace.check("set a = 1 to 3\nparam p[a] = [1, 2]\noutput y = p[1]").failure())
        .contains("2 values, but a has 3");
  }

  @ParameterizedTest
  @ValueSource(strings = {"after exactly 10 days", "after exactly (10 + time / 1000 days) * day"})
  void anInfectionThatIsGoneStaysGone(String stay) {
    Table rows =
        solve(
"""
schedule halted { start = 100 days, length = 100 days }
population People {
  states S, I
  initial { S = 9950, I = 50 }
  infection: S -> I at (if halted then 0 else 0.3 / day) * People.I / count(People)
  recovery:  I -> S after exactly 10 days
}
output infected = People.I
simulate { until = 400 days, every = 100 days }
"""
                .replace("after exactly 10 days", stay));
    assertThat(rows.column("infected")).endsWith(0, 0, 0);
  }

  /** The values are those of the renewal equation, by positive cohorts. */
  @Test
  void aTroughKeepsItsDepth() {
    Table rows =
        solve(
"""
population People {
  states S, I, R
  initial { S = 999990, I = 10 }
  infection: S -> I at 0.4 / day * People.I / 1e6
  recovery:  I -> R after exactly 7 days
  waning:    R -> S after 10 years
}
output infected = People.I
output susceptible = People.S
simulate { until = 8 years, every = 1 year }
""");
    assertThat(rows.at(1826.25).last("infected")).isStrictlyBetween(0.0, 1e-30);
    assertThat(rows.last("susceptible")).isCloseTo(579753, within(100.0));
  }

  /** The values are the integral of the arrivals that survive their own stay. */
  @ParameterizedTest
  @CsvSource({"ode, 1, 0.02", "leap, 1000, 2", "exact, 1000, 2"})
  void aStayMayFollowTheSeason(String engine, int runs, double slack) {
    Table rows =
        workspace
            .run(
"""
let ripening = (12 + 8 * cos(2 * pi * time / 30 days)) * day
population Mosquito {
  states E, I
  initial { E = 0 }
  infected: new -> E flux 10 / day
  ripens:   E -> I after exactly ripening
  dies:     E -> dead at 0.1 / day
}
output ripe = Mosquito.I
simulate { until = 80 days, every = 20 days }
""",
                "--engine " + engine + " --runs " + runs)
            .table();
    assertThat(rows.at(40).sample("ripe").mean()).isCloseTo(96.7376, within(slack));
    assertThat(rows.at(80).sample("ripe").mean()).isCloseTo(257.4145, within(slack));
  }

  @ParameterizedTest
  @CsvSource({
    "1e-9 days, ode, C505",
    "1e-9 days, leap, C505",
    "(if time < 5 days then 5 days else -1 day), ode, this stay is",
    "(if time < 5 days then 5 days else -1 day), exact, this stay is"
  })
  void aStayTooShortToStepIsRefused(String length, String engine, String words) {
    assertThat(
            workspace
                .run(
"""
population People {
  states S, I
  initial { S = 100 }
  falls: S -> I at 0.1 / day
  rises: I -> S after exactly 1e-9 days
}
output well = People.S
simulate { until = 100 days }
"""
                        .replace("1e-9 days", length),
                    "--engine " + engine)
                .failure())
        .contains(words);
  }

  /** Each day in I causes one case later, whether people come in a burst or one by one. */
  @ParameterizedTest
  @CsvSource({
    "exact, on gathering, 500",
    "leap, on gathering, 500",
    "exact, flux 0.05 / day, 48.475",
    "leap, flux 0.05 / day, 48.475"
  })
  void aShortVisitIsDelayedWhole(String engine, String exposure, double cases) {
    Sample found =
        workspace
            .run(
"""
population People {
  states S, I, R
  initial { S = 1000 }
  exposure: S -> I on gathering
  recovery: I -> R at 2 / day
}
event gathering at 10 days { }
compartment Cases = 0
reaction later: nothing -> Cases flux 1 / day * delayed(People.I, 60 days)
output cases = Cases
simulate { until = 2000 days, every = 2000 days }
"""
                    .replace("on gathering", exposure),
                "--runs 300 --engine " + engine)
            .table()
            .end()
            .sample("cases");
    assertThat(found.mean()).isCloseTo(cases, within(4 * found.standardError()));
    // A visit causes a geometric number of cases, with mean 1/2 and variance 3/4.
    assertThat(found.sd())
        .isCloseTo(Math.sqrt(cases * (exposure.startsWith("on") ? 1.5 : 2)), withinPercentage(17));
  }
}
