package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import org.cinchona.runtime.internal.testing.Agreement;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The solvers follow tiny values, and stop at every edge that a formula of the time has. */
class SolverTest {
  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
  }

  @ParameterizedTest
  @CsvSource({"ode, 0", "ode, 1e5", "leap, 0", "exact, 0"})
  void aPoolComesBackFromADeepTrough(String engine, double stiffness) {
    Table table =
        workspace
            .run(
                """
                param stiffness = 0 / day
                variable load = 5e4
                variable fast = 0
                rate of load = load * (time - 20 days) / (1 day)^2
                rate of fast = stiffness * (cos(time / day) - fast)
                """,
                "--until 40 --every 20 --set stiffness=" + stiffness + "/day --engine " + engine)
            .table();
    assertThat(table.at(20).last("load") / Math.exp(-200)).isCloseTo(5e4, within(20.0));
    assertThat(table.last("load")).isCloseTo(5e4, within(20.0));
  }

  @Test
  void anInfectionComesBackThroughItsLatentStages() {
    // The infected are linear in each other, with the same eigenvector under both sets of rates.
    assertThat(
            workspace
                .run(
                    """
                    schedule control { length = 60 days }
                    let growth = (if control then -1 else 1) / day
                    compartment E = 100
                    compartment I = 100
                    reaction infects: I -> I + E at 3 / day + growth
                    reaction matures: E -> I at 3 / day
                    reaction recovers: I -> nothing at 3 / day - growth
                    """,
                    "--until 120 --engine ode")
                .table()
                .last("I"))
        .isCloseTo(100, within(0.01));
  }

  @Test
  @Timeout(20)
  void roundingErrorsAboutZeroDoNotHoldTheSolverUp() {
    assertThat(
            workspace
                .run(
                    """
                    variable a = 1
                    variable gap = 1
                    rate of a = cos(time / day) / day
                    rate of gap = (a * 3 / 7 - a / 7 * 3 - gap) / day
                    """,
                    "--until 3000 --every 3000 --engine ode")
                .table()
                .last("gap"))
        .isCloseTo(0, within(1e-11));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ode", "leap"})
  void aRootOfAnEmptyPoolIsZero(String engine) {
    // It is empty from day 4, and from day 6 it fills towards 4.
    Table table =
        workspace
            .run(
                """
                variable x = 4
                rate of x = ((if time > 6 days then 2 else 0) - sqrt(x)) / day
                output root = x^0.5
                """,
                "--until 100 --engine " + engine)
            .table();
    assertThat(table.at(2).last("root")).isCloseTo(1, within(1e-6));
    assertThat(table.at(5).last("root")).isCloseTo(0, within(1e-4));
    assertThat(table.last("root")).isCloseTo(2, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "mod(t - 30, 1000) < 0.5; 5",
        "t - 1000 * floor(t / 1000) >= 999.75; 2.25",
        "mod(floor(t), 500) == 7; 19",
        "ceil(t / 0.5) == 9000; 0.5",
        "round(t) == 4321; 1",
        "mod(mod(t, 2000), 700) < 1; 15",
        "mod(-t, 1000) < 2; 18",
        "abs(t - 5000) < 0.25; 0.5",
        "max(0, 1 - abs(mod(t, 3000) - 1500)); 3",
        "sqrt(mod(t, 1000)) * (mod(t, 1000) < 1) * 1.5; 10",
        "t > launched + 700 and t < launched + 700.5; 0.5"
      })
  void noRoundIsSteppedOver(String formula, double area) {
    String model =
        """
        let t = time / day
        variable launched = infinity
        event launch at 1000 days { launched = t }
        compartment One = 1
        output area = integral(%1$s) / day
        cost price = (%1$s) / day per One
        """
            .formatted(formula);
    for (String engine : List.of("ode", "leap", "exact")) {
      Table table = workspace.run(model, "--until 9500 --every 9500 --engine " + engine).table();
      assertThat(table.last("area")).as(engine).isCloseTo(area, within(1e-5));
      assertThat(table.last("cost"))
          .as(engine)
          .isCloseTo(area, withinPercentage(formula.contains("sqrt") ? 7 : 0.01));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"mod(time, 1 year) < 1 hour", "mod(time, 1 year) == 0"})
  void anEventSeesEachRoundOfACalendar(String condition) {
    assertThat(
            workspace
                .run(
                    "variable rounds = 0 event round when %s { rounds = rounds + 1 } simulate { from = 1995, until = 2024.5 }"
                        .formatted(condition),
                    "")
                .table()
                .last("rounds"))
        .isEqualTo(30);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ode", "leap"})
  void aContinuousValueLeavesAThresholdWhenItsSupplyFails(String engine) {
    String model =
        "population P deterministic { states C dies: C -> dead at 1 grows: new -> C flux max(0, 6 -"
            + " time^2) if P.C < 1 }";
    // It is held at 1 until the supply falls to 1, at time root 5, and the supply ends at root 6.
    double atEnd =
        2 * Math.sqrt(6) - 2 + (2 - 2 * Math.sqrt(5)) * Math.exp(Math.sqrt(5) - Math.sqrt(6));
    assertThat(workspace.run(model, "--until 4 --every 4 --engine " + engine).table().last("P.C"))
        .isCloseTo(atEnd * Math.exp(Math.sqrt(6) - 4), withinPercentage(0.1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ode", "leap", "exact"})
  void aRateThatFlipsAtAThresholdHoldsThere(String engine) {
    String model =
        "compartment A = 0 reaction in: nothing -> A flux 2000 if A < 1000 reaction out: A ->"
            + " nothing at 1";
    assertThat(
            workspace
                .run(model, "--until 20 --runs 5 --engine " + engine)
                .table()
                .end()
                .sample("A")
                .mean())
        .isBetween(994.0, 1000.1);
  }

  /** {@link Agreement} gives the false-alarm rate. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "100 if time > 3.3 and time - 3.3 < 0.001; 0.1",
        "if mod(time, 2) < 0.5 then 0.4 else 0; 1"
      })
  void aHazardThatComesAndGoesHasItsEdges(String hazard, double integral) {
    String model = "compartment A = 20000 reaction out: A -> nothing at " + hazard;
    double share = Math.exp(-integral);
    for (String engine : List.of("leap", "exact")) {
      Agreement.assertMoments(
          engine,
          workspace
              .run(model, "--until 10 --every 10 --runs 300 --engine " + engine)
              .table()
              .end()
              .column("A"),
          20000 * share,
          Math.sqrt(20000 * share * (1 - share)));
    }
    assertThat(workspace.run(model, "--until 10 --every 10 --engine ode").table().last("A"))
        .isCloseTo(20000 * share, withinPercentage(1e-3));
  }
}
