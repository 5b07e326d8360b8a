package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Text does what it says. Each right value is worked out by hand beside its test. */
class MeaningTest {
  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
  }

  private Table solve(String model, String options) {
    return workspace.run(model, "--engine ode " + options).table();
  }

  private static final String CLEARANCE =
      """
      set place
      place town
      place farm
      param stay = 10 days
      param speed = 1 / stay
      param clearance = 2 * speed
      population People[p in place] {
        states I, R
        initial { I = 1 }
        cleared: I -> R at clearance
      }
      interaction remote in People { when place is farm { stay *= 4 } }
      output left[p in place] = People.I[p]
      simulate { until = 10 days }
      """;

  @Test
  void anInteractionReachesThroughComputedParameters() {
    Table table = solve(CLEARANCE, "");
    assertThat(table.last("left.town")).isCloseTo(Math.exp(-2), within(1e-8));
    assertThat(table.last("left.farm")).isCloseTo(Math.exp(-0.5), within(1e-8));
    assertThat(solve(CLEARANCE, "--set stay=20days").last("left.farm"))
        .isCloseTo(Math.exp(-0.25), within(1e-8));
  }

  @Test
  void anInteractionFollowsTheFormulaInForce() {
    assertThat(solve(CLEARANCE, "--set speed=0.1/day").last("left.farm"))
        .isCloseTo(Math.exp(-2), within(1e-8));
    Table table =
        solve(
            CLEARANCE
                + "scenario plain { clearance = 0.3 / day } scenario other { clearance = 8 / stay }"
                + " scenario reversed { speed = clearance / 2, clearance = 4 / stay }",
            "");
    Map.of("plain", -3.0, "other", -2.0, "reversed", -1.0)
        .forEach(
            (name, exponent) ->
                assertThat(table.where("scenario", name).last("left.farm"))
                    .isCloseTo(Math.exp(exponent), within(1e-8)));
  }

  @Test
  void anInteractionReachesTheBirthsAndSchedulesOfAStratum() {
    Table table =
        solve(
            """
            set place place first place second
            param births = 3 / day
            param opens = 2 days
            schedule open { start = opens }
            population People[p in place] {
              states S, I
              born: new -> S flux births if open
              ill: S -> I at births
            }
            interaction later in People {
              when place is second { births *= 2, opens = 6 days }
              when self is S { births *= 10 }
            }
            output size[p in place] = count(People[p])
            """,
            "--until 10");
    assertThat(table.last("size.first")).isCloseTo(3 * 8, within(1e-6));
    assertThat(table.last("size.second")).isCloseTo(6 * 4, within(1e-6));
  }

  @ParameterizedTest
  @CsvSource({"R with 0.25, 16, 1", "R with 0.5 else I, 8, 2", "split { R: 0.2 else I }, 20, 5"})
  void stagesKeepTheMeanStay(String outcome, double stay, double events) {
    Table table =
        solve(
            "population P { states I, R initial { I = 1 } ends: I -> "
                + outcome
                + " after 4 days in 5 stages } output stay = integral(P.I) / day output ends ="
                + " events(P.ends)",
            "--until 2000");
    assertThat(table.last("stay")).isCloseTo(stay, within(1e-6));
    assertThat(table.last("ends")).isCloseTo(events, within(1e-6));
  }

  @Test
  void aRuleThatKeepsAStateDoesNotHoldItAtItsFirstStage() {
    assertThat(
            solve(
                    """
                    population P { states T, R initial { T = 1 } ends: T -> R after 4 days in 3 stages }
                    interaction same in P { when self is T { any -> T } }
                    output stay = integral(P.T) / day
                    """,
                    "--until 200")
                .last("stay"))
        .isCloseTo(4, within(1e-6));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "simulate { method = euler, step = 1 day }"})
  void strataKeepEachIndexCase(String settings) {
    Table start =
        workspace
            .run(
                """
                set age = 1 to 2
                set ward = 1 to 7
                population People[a in age] {
                  states S, I
                  initial { S = 699, I = 1 }
                  ends: I -> S after 5 days
                }
                extend People[w in ward] { }
                output cases[a in age] = People.I[a]
                output everyone = count(People)
                output first_ward = count(People[1, 1])
                """
                    + settings,
                "--until 0 --runs 30")
            .table();
    assertThat(start.column("cases.1")).containsOnly(1);
    assertThat(start.column("cases.2")).containsOnly(1);
    assertThat(start.column("everyone")).containsOnly(1400);
    assertThat(start.sample("first_ward").mean())
        .isCloseTo(100, within(settings.isEmpty() ? 0 : 0.5));
  }

  @Test
  void axesKeepEachIndexCase() {
    Table start =
        workspace
            .run(
                """
                set kind kind ill kind blood
                population People {
                  states[k in kind] A, B, C if k == blood, D if k == blood
                  initial 1000 {
                    for ill { B = 0.001, A = rest }
                    for blood { A = 0.25, B = 0.25, C = 0.25, D = 0.25 }
                  }
                }
                output cases = People.B[ill]
                output group = People.D[blood]
                """,
                "--until 0")
            .table();
    assertThat(start.last("cases")).isEqualTo(1);
    assertThat(start.last("group")).isEqualTo(250);
  }

  @ParameterizedTest
  @ValueSource(strings = {"ode", "exact"})
  void anEventMovesEachIndividualOnceOnAnAxis(String engine) {
    Table table =
        workspace
            .run(
                """
                set age age young age middle age old
                population People[a in age] {
                  states A, B, C
                  initial { A = 10 * index(a), B = 1 }
                  born: new -> A on birthday total 7 if a == young
                  ages: any -> People[a + 1] on birthday
                  first: A -> B on birthday
                  second: B -> C on birthday
                }
                extend People { leaves: any -> dead on retirement if age is old }
                compartment X = 5
                compartment Y = 2
                reaction there: X -> Y on birthday
                reaction back: Y -> X on birthday
                event retirement at 1 day { }
                event birthday at 1 day { }
                output size[a in age] = count(People[a])
                output once = People.B
                output twice = People.C
                output x = X
                """,
                "--until 2 --engine " + engine)
            .table();
    assertThat(
            Stream.of("size.young", "size.middle", "size.old", "once", "twice", "x")
                .map(table::last))
        .containsExactly(7.0, 11.0, 21.0, 30.0, 2.0, 2.0);
  }

  @Test
  void anEventsLaterTransitionTakesFromThoseWhoAreLeft() {
    Table table =
        solve(
            """
            population P {
              states S, V, R
              initial { S = 1000 }
              first: S -> V on go total 200
              second: S -> R with 0.5 on go
            }
            event go at 1 day { }
            """,
            "--until 2");
    assertThat(Stream.of("P.S", "P.V", "P.R").map(table::last))
        .containsExactly(400.0, 200.0, 400.0);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "(2 mg)^0.5 + (1 day)^32",
        "(1 litre)^0.25 + (1 mg)^16",
        "1 mol + (1 litre)^64",
        "(1 mg)^0.75 + 1 mg"
      })
  void differentUnitsNeverAgree(String sum) {
    assertThat(workspace.check("output x = " + sum).failure()).contains("C302");
  }

  @Test
  void aFractionalPowerOfAUnitIsAUnit() {
    assertThat(solve("output x = (16 mg)^0.75 * (16 mg)^0.25 / mg", "--until 0").last("x"))
        .isCloseTo(16, within(1e-12));
  }

  @Test
  void thePastIsCountedInWholeUpdates() {
    String model = "param back = 1.5 variable x = 1 event tick every 1 day { x = past(x, %s) + 1 }";
    assertThat(workspace.check(model.formatted("2.5 + 0 * back")).failure())
        .contains("C304", "whole");
    assertThat(workspace.run(model.formatted("back"), "--until 3").failure())
        .contains("C607", "1.5");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "lgamma(-1.5); 0.860047015",
        "lgamma(-2.25); 0.555501545",
        "solve(x in [0, infinity]: ln(x + 1) == 10); 22025.465794807",
        "solve(x in [-infinity, 3]: x^3 == -1000); -10",
        "solve(x in [-infinity, infinity]: exp(x) == 0.5); -0.693147181",
        "sum(i in k if index(i) > 1, j in k if j != i: index(i) * index(j)); 17"
      })
  void aFormulaHasItsValue(String formula, double value) {
    assertThat(solve("set k = 1 to 3 output y = " + formula, "--until 0").last("y"))
        .isCloseTo(value, within(1e-8));
  }

  @Test
  void aPoleIsNoRoot() {
    assertThat(solve("output y = solve(x in [0, 3]: 1 / (x - 1) == 0)", "--until 0").last("y"))
        .isNaN();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "output y = ifelse(time > 1, 1, 0)~if CONDITION then A else B",
        "output y = if(time > 1, 1, 0)~if CONDITION then A else B",
        "param b = 1 output y = b * t~write 'time'",
        "param b = 1 population P { states S go: S -> dead at b / N }~count(P)",
        "deterministic population P { states S }~population Name deterministic",
        "population deterministic P { states S }~population Name deterministic",
        "population P { deterministic states S }~population Name deterministic",
        "population P { states S } deterministic~population Name deterministic",
        "population P { states S deterministic = true }~population Name deterministic",
        "set k = 1 to 300 output y[a in k, b in k] = sum(c in k: index(a) * index(c))~C504",
        "set k = 1 to 999 function f(x) = sum(a in k, b in k: x) output y = sum(c in k: f(1))~C504",
        "compartment X = 1 loss pain = increase(X) per X~model.cin:1:31"
      })
  void theHelpPointsTheRightWay(String model, String words) {
    assertThat(workspace.check(model).failure()).contains(words);
  }
}
