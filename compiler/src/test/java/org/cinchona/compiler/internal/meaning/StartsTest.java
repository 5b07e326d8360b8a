package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Steady starts, calibration and shared pasts. */
class StartsTest {
  private static final String SIRS =
      """
      param r0 = 2
      param life = 70 years
      param season = 0
      population People {
        states S, I, R
        initial { S = 999000, I = 1000 }
        infection: S -> I at r0 * (1 / 5 days + 1 / life) * (1 + season * cos(2 * pi * time / year)) * People.I / count(People)
        recovery: I -> R after 5 days
        replaced: I | R -> S after life
      }
      output susceptible = People.S / count(People)
      output cases = events(People.infection)
      """;

  private static final String DISTRICTS =
      """
      set district = 1 to 3
      param mixing = 0
      param cut = 0
      schedule nets { start = 100 days }
      for d in district {
        param survey = [0.1, 0.3, 0.6]
        param bites = 0.005 / day in [0.001 / day, 1 / day]
        let own = People.I[d] / 1000
        output prevalence = own
        calibrate bites until own == survey at 50 days
      }
      population People[d in district] {
        states S, I
        initial { S = 990, I = 10 }
        infection: S -> I at bites * (if nets then 1 - cut else 1) * %s
        recovery: I -> S after 100 days
      }
      scenario today { }
      scenario later { cut = 0.5 }
      scenario own_value { bites[3] = 0.02 / day }
      simulate { start = equilibrium, until = 200 days, every = 50 days, engine = ode }
      """;

  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
  }

  private Table solve(String model, String options) {
    return workspace.run(model, "--engine ode " + options).table();
  }

  /** At 2, the trough after the first epidemic is far below what a double holds. */
  @ParameterizedTest
  @CsvSource({"2, 0.5", "15, 0.0666666666667", "1.001, 0.999000999", "0.999, 1"})
  void anEquilibriumIsEndemicJustWhereItShouldBe(double r0, double susceptible) {
    Table rows = solve(SIRS + "simulate { start = equilibrium, until = 1 day }", "--set r0=" + r0);
    assertThat(rows.column("susceptible"))
        .containsExactly(new double[] {susceptible, susceptible}, within(1e-7));
    assertThat(rows.column("cases")[0]).isZero();
  }

  @Test
  void anEpidemicWithNoBirthsRestsAtItsFinalSize() {
    double left =
        solve(SIRS + "simulate { start = equilibrium, until = 1 day }", "--set life=1e30days")
            .last("susceptible");
    assertThat(left).isCloseTo(0.999 * Math.exp(-2 * (1 - left)), within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({"0.25, 0", "0.35, 1"})
  void ofTwoEquilibriaItTakesTheOneThatInitialLeadsTo(double first, double rest) {
    assertThat(
            solve(
                    "variable x = "
                        + first
                        + "\n"
                        + "rate of x = x * (x - 0.3) * (1 - x)\n"
                        + "simulate { start = equilibrium, until = 1 }",
                    "")
                .last("x"))
        .isCloseTo(rest, within(1e-8));
  }

  @Test
  void anEquilibriumThatADelayMakesUnstableIsRefused() {
    String model =
        "param lag = 1\n"
            + "variable x = 0.5\n"
            + "rate of x = x * (1 - delayed(x, lag))\n"
            + "simulate { start = equilibrium, until = 1, engine = ode }";
    assertThat(solve(model, "").last("x")).isCloseTo(1, within(1e-7));
    assertThat(workspace.run(model, "--set lag=2").failure()).contains("C608", "'x' keeps moving");
  }

  @ParameterizedTest
  @ValueSource(strings = {"equilibrium", "cycle(1 year)"})
  void aFixedStayStartsWithItsTimersSpread(String start) {
    String model =
        """
        population People { states S, I  initial { S = 9000, I = 1000 }
          infection: S -> I at 0.1 / day * People.I / 10000
          recovery: I -> S after exactly 20 days }
        output ill = People.I
        output recovered = events(People.recovery)
        simulate { start = %s, until = 10 days, every = 5 days }
        """
            .formatted(start);
    Table rows = solve(model, "");
    assertThat(rows.column("ill")).containsExactly(new double[] {5000, 5000, 5000}, within(0.01));
    assertThat(rows.last("recovered")).isCloseTo(2500, within(0.01));
    // The margin is six standard errors.
    assertThat(
            workspace
                .run(model, "--engine leap --runs 100")
                .table()
                .end()
                .sample("recovered")
                .mean())
        .isCloseTo(2500, within(22.0));
  }

  @Test
  void aCycleIsWhereALongRunEnds() {
    String options = "--set r0=3 --set life=2years --set season=0.05";
    double late =
        solve(SIRS + "simulate { until = 300 years, every = 300 years }", options)
            .last("susceptible");
    assertThat(
            solve(
                    SIRS + "simulate { start = cycle(1 year), until = 2 years, every = 1 year }",
                    options)
                .column("susceptible"))
        .containsExactly(new double[] {late, late, late}, within(1e-6));
  }

  @Test
  void aSlowCycleWithADelayAndAnEventHasItsClosedForm() {
    Table rows =
        solve(
            """
            variable x = 0
            variable y = 0
            rate of x = -x / 30 years
            rate of y = (delayed(x, 100 days) - y) / 50 years
            event dose at -100 days every 1 year { x = x + 1 }
            output mean = integral(y) / year
            output before = delayed(x, 100.5 days)
            simulate { start = cycle(1 year), until = 1 year, every = 1 year }
            """,
            "");
    assertThat(rows.last("mean")).isCloseTo(30, within(1e-4));
    assertThat(rows.column("before")[0])
        .isCloseTo(Math.exp(-364.75 / 365.25 / 30) / -Math.expm1(-1.0 / 30), within(1e-4));
  }

  @Test
  void epidemicsInEveryOtherYearHaveNoYearlyCycle() {
    String model =
        SIRS.replace("5 days", "13 days")
                .replace("S = 999000, I = 1000", "S = 60000, I = 100, R = 939900")
            + "simulate { start = cycle(%d years), until = 2 years, every = 1 year, engine = ode }";
    String options = "--set r0=17 --set life=50years --set season=0.08 --tolerance 1e-7";
    double[] biennial = solve(model.formatted(2), options).column("susceptible");
    assertThat(biennial[2]).isCloseTo(biennial[0], within(1e-5));
    assertThat(Math.abs(biennial[1] - biennial[0])).isGreaterThan(1e-3);
    assertThat(workspace.run(model.formatted(1), options).failure())
        .contains("C608", "longer period");
  }

  @Test
  void fixedStepsAndWholePeopleStartAtRestToo() {
    String model = SIRS + "simulate { start = equilibrium, until = 1 day %s }";
    assertThat(
            solve(model.formatted(", method = euler, step = 1 day"), "--set life=100days")
                .last("susceptible"))
        .isCloseTo(0.5, within(1e-9));
    assertThat(
            workspace
                .run(model.formatted(""), "--engine exact --set r0=3")
                .table()
                .column("susceptible")[0])
        .isEqualTo(0.333333);
  }

  @ParameterizedTest
  @ValueSource(strings = {"own", "(0.9 * own + 0.1 * People.I / 3000)"})
  void districtsMeetTheirSurveysApartOrTogether(String exposure) {
    Table rows = solve(DISTRICTS.formatted(exposure), "");
    for (String scenario : List.of("today", "later")) {
      Table start = rows.where("scenario", scenario).at(50);
      assertThat(
              new double[] {
                start.last("prevalence.1"), start.last("prevalence.2"), start.last("prevalence.3")
              })
          .containsExactly(new double[] {0.1, 0.3, 0.6}, within(1e-7));
    }
    assertThat(rows.where("scenario", "later").last("prevalence.3")).isLessThan(0.5);
    assertThat(rows.where("scenario", "own_value").last("prevalence.3")).isBetween(0.45, 0.501);
  }

  @Test
  void everyTargetOutOfReachIsNamed() {
    assertThat(
            workspace
                .run(DISTRICTS.formatted("own"), "--set survey.1=0.995 --set survey.3=1.2")
                .failure())
        .contains("C609", "'bites.1' reaches the target 0.995; the nearest is 0.99,", "'bites.3'")
        .doesNotContain("bites.2");
  }

  @Test
  void aSharedPastChangesNoResult() {
    String model =
        SIRS
            + """
            param begins = 200 days
            param coverage = 0
            param cure = 0
            schedule drive { start = begins, length = 30 days }
            event round at 300 days { }
            extend People { vaccinated: S -> R at coverage / day if drive  cured: I -> R with cure on round }
            output dose = coverage * time / day
            scenario none { }
            scenario late { coverage = 0.01, cure = 0.5 }
            scenario early { coverage = 0.01, begins = 20 days }
            simulate { until = 400 days, every = 50 days }
            """;
    Table all = solve(model, "--set r0=1.2");
    for (String scenario : List.of("late", "early")) {
      Table alone = solve(model, "--set r0=1.2 --scenario " + scenario);
      String values = scenario.equals("late") ? "cure=0.5" : "begins=20days";
      Table unshared =
          solve(
              model.replaceAll("scenario .*", ""),
              "--set r0=1.2 --set coverage=0.01 --set " + values);
      for (String column : List.of("susceptible", "dose")) {
        assertThat(all.where("scenario", scenario).column(column))
            .containsExactly(alone.column(column));
        assertThat(alone.column(column)).containsExactly(unshared.column(column), within(1e-8));
      }
    }
  }
}
