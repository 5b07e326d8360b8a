package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Equations, events and random values, against results worked out by hand. */
class EventsTest {
  private static final String SIR =
      """
      variable campaign = false
      variable began = -1
      population P {
        states S, I, R
        initial { S = 10000 }
        infection: S -> I at 0.4 * P.I / count(P)
        recovery: I -> R at 0.1
        arrive: new -> I on pulse total 50
        vaccinate: S -> R on launch
      }
      event pulse at 10 { }
      event launch when events(P.infection) >= 500 { began = time }
      output people = count(P) output S = P.S output cases = events(P.infection) output start = began
      """;

  @TempDir Path folder;

  private Workspace.Outcome run(String model, String options) {
    return new Workspace(folder).run(model, options);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ode", "leap", "exact"})
  void aPulseAndACampaignWorkInEveryEngine(String engine) {
    Table table =
        run(
                SIR.replace("on launch", "on launch total 1e9")
                    .replace("variable campaign = false", ""),
                "--until 40 --engine " + engine)
            .table();
    assertThat(table.at(9).last("people")).isEqualTo(10000);
    assertThat(table.at(10).last("people")).isCloseTo(10050, within(1e-6));
    assertThat(table.last("S")).isCloseTo(0, within(1e-6));
    assertThat(table.last("cases")).isBetween(499.999, engine.equals("leap") ? 510 : 500.001);
    assertThat(table.last("start")).isBetween(14.0, 20.0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ode", "leap", "exact"})
  void eventsKeepTheirOrderAndTimes(String engine) {
    Table table =
        run(
                """
                variable x = 1
                variable ticks = 0
                variable seen = 0
                variable decay = 1
                variable half = 0
                rate of decay = -decay
                event start at 0 { x = x + 1 }
                event double at 2 { x = 2 * x }
                event add at 2 { x = x + 10 }
                event urgent at 2 priority 1 { x = x * x }
                event tick every 0.1 { ticks = ticks + 1 }
                event brief when abs(time - 3.4567) < 1e-4 { seen = time }
                event halved when decay < 0.5 { half = time, call finish after 4 }
                event finish on call { stop }
                """,
                "--until 10 --engine " + engine)
            .table();
    assertThat(table.at(0).last("x")).isEqualTo(2);
    assertThat(table.at(2).last("x")).isEqualTo(18);
    assertThat(table.at(3).last("ticks")).isEqualTo(31);
    assertThat(table.last("seen")).isCloseTo(3.4566, within(1e-6));
    assertThat(table.last("half")).isCloseTo(Math.log(2), within(1e-4));
    assertThat(table.last("time")).isCloseTo(4 + Math.log(2), within(1e-4));
  }

  @Test
  void aTriggerOnABriefPeakIsFound() {
    Table table =
        run(
                "variable x = 0 variable v = 1 rate of x = v rate of v = -x variable peaks = 0"
                    + " event peak when x > 0.999999 { peaks = peaks + 1 }",
                "--until 20 --every 20 --engine ode")
            .table();
    assertThat(table.last("peaks")).isEqualTo(3);
  }

  @Test
  void pastsRootsAndIntegralsMeetClosedForms() {
    Table table =
        run(
                """
                variable n = 0 variable window = 0
                event tick at 1 every 1 { n = n + 1, window = past(n, 1, 3) }
                output w = window
                output root = solve(u in [0, 10]: u^2 == time)
                outcome area = integral(time^2)
                """,
                "--until 6 --engine ode")
            .table();
    assertThat(table.last("w")).isEqualTo(5 + 4 + 3);
    assertThat(table.last("root")).isCloseTo(Math.sqrt(6), within(1e-12));
    assertThat(table.last("area")).isCloseTo(72, within(1e-7));
  }

  @Test
  void aStiffLinearPartIsExactInLongSteps() {
    Table table =
        run(
                """
                variable gut = 10 mg variable blood = 0 mg
                rate of gut = -50 / hour * gut
                rate of blood = 50 / hour * gut - 0.1 / hour * blood
                output level = blood / mg
                simulate { method = rk4, step = 1 hour, until = 1 day }
                """,
                "")
            .table();
    assertThat(table.last("level")).isCloseTo(10 * 50 / 49.9 * Math.exp(-2.4), within(1e-10));
  }

  /** The mean is within 4 standard errors: 1 false alarm in 15,000. */
  @Test
  void aTruncatedValueIsDrawnAgainAndCanBePinned() {
    String model = "random z ~ normal(0, 1) in [0, infinity] output x = z";
    Sample drawn = run(model, "--until 0 --runs 4000").table().sample("x");
    assertThat(drawn.mean()).isCloseTo(Math.sqrt(2 / Math.PI), within(4 * drawn.standardError()));
    assertThat(run(model, "--until 0 --runs 3 --set z=7").table().column("x")).containsOnly(7);
  }

  /** As above. Shares of 1.5 and 0.5 are rescaled, so all leave, three to one. */
  @Test
  void randomStepsRescaleTheirShares() {
    Table end =
        run(
                """
                population P { states A, J, B, C, D initial { A = 100 }
                  one: A -> J at 1.5 two: A -> B at 0.5 left: J -> C share 2 right: J -> D share 4 }
                simulate { method = euler, step = 1 }
                """,
                "--until 1 --runs 2000")
            .table()
            .end();
    assertThat(end.column("P.A")).containsOnly(0);
    assertThat(end.sample("P.D").mean())
        .isCloseTo(50, within(4 * end.sample("P.D").standardError()));
    assertThat(end.sample("P.D").sd()).isCloseTo(5, within(0.35));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "random z ~ normal(0, 1) in [50, 60] output x = z; C606",
        "variable x = 0 event a when x == 0 { x = 1 } event b when x == 1 { x = 0 }; C605",
        "variable x = 0 event a at 1 { call a }; C605",
        "variable x = 0 event a at 1 { while x >= 0 { x = x + 1 } }; C605",
        "random z ~ uniform(0, 1) output x = z event a at 1 { reject }; C606",
        "compartment A = 1 event a at 1 { A = -1 }; C607"
      })
  void whatCannotEndIsAnError(String model, String code) {
    assertThat(run(model, "--until 5").failure()).contains(code, "model.cin:1:", "help:");
  }
}
