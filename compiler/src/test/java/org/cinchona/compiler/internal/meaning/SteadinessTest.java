package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.stream.DoubleStream;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Starts and calibrations that only look settled. */
class SteadinessTest {
  private Workspace work;

  @BeforeEach
  void open(@TempDir Path folder) {
    work = new Workspace(folder);
  }

  private Table solve(String model) {
    return work.run(model, "--engine ode").table();
  }

  @ParameterizedTest
  @ValueSource(strings = {"equilibrium", "cycle(1 year)"})
  void theLastMonthsCountIsAtRestToo(String start) {
    Table rows =
        solve(
"""
population People {
  states S, I
  initial { S = 9000, I = 1000 }
  infection: S -> I at 0.01 / day / (1 + month_cases / 1000)
  recovery:  I -> S after 50 days
}
let month_cases = events(People.infection) - delayed(events(People.infection), 30 days)
output infected = People.I
output last_month = month_cases
simulate { start = equilibrium, until = 100 days, every = 20 days }
"""
                .replace("equilibrium", start));
    assertThat(DoubleStream.of(rows.column("infected")))
        .allSatisfy(count -> assertThat(count).isCloseTo(1895.7643, within(1e-3)));
    assertThat(DoubleStream.of(rows.column("last_month")))
        .allSatisfy(count -> assertThat(count).isCloseTo(1137.4586, within(1e-3)));
  }

  @ParameterizedTest
  @CsvSource({
    "equilibrium, 20 - 0.5 * x",
    "cycle(7), 20 - 0.5 * x",
    "equilibrium, 8e-4 - 2e-5 * x",
    "equilibrium, 0.1 * x * ln(40 / x)",
    "cycle(7), 0.1 * x * ln(40 / x)"
  })
  void aLevelFarBelowThePeakIsKept(String start, String rate) {
    assertThat(
            solve(
                    "variable x = 1e14 rate of x = "
                        + rate
                        + " simulate { start = "
                        + start
                        + ", until = 1 }")
                .column("x")[0])
        .isCloseTo(40, within(1e-3));
  }

  @Test
  void aStayWithAWayOutComesToRest() {
    assertThat(
            solve(
"""
population People {
  states S, E
  initial { S = 10000 }
  enters: S -> E at 0.01 / day
  leaves: E -> S at 0.1 / day
  ends:   E -> S after exactly 20 days
}
output waiting = People.E
output finished = events(People.ends)
simulate { start = equilibrium, until = 30 days }
""")
                .last("waiting"))
        .isCloseTo(10000 / (1 + 10 / -Math.expm1(-2)), within(1e-4));
  }

  @Test
  void pulsesThatGoRoundForEverAreNoEquilibrium() {
    assertThat(
            work.run(
                    """
                    population P { states A, B  initial { A = 10 }  there: A -> B after exactly 30 days  back: B -> A after exactly 30 days }
                    simulate { start = equilibrium, until = 1 day }
                    """,
                    "--engine ode")
                .failure())
        .contains("C608");
  }

  @Test
  void aCycleWaitsForALagThatIsLonger() {
    assertThat(
            solve(
"""
compartment X = 0
compartment C = 0
reaction arrive: nothing -> X flux 100 / day
reaction leave:  X -> nothing at 5 / day
reaction cause:  nothing -> C flux delayed(X, 21 days) / day
reaction drain:  C -> nothing at 0.1 / day
output late = C
simulate { start = cycle(7 days), until = 70 days, every = 35 days }
""")
                .column("late")[0])
        .isCloseTo(200, within(1e-3));
  }

  @Test
  void aCycleWaitsForAnEventThatIsCalled() {
    assertThat(
            solve(
"""
population People {
  states S, P
  initial { S = 1000 }
  given: S -> P with 0.6 on handout
  worn:  P -> S after 2 years
}
event order at -10 days every 1 year { call handout after 30 days }
event handout on call { }
output protected = People.P
simulate { start = cycle(1 year), until = 1 year, every = 1 year }
""")
                .column("protected")[0])
        .isCloseTo(493.8284, within(1e-3));
  }

  @Test
  void aSeasonThatBeginsWithTheRunIsWarnedOf() {
    String model =
        """
        set half = 1 to 4
        series rain over n in half { at = (index(n) - %d) * year / 2, value = mod(index(n), 2), outside = hold }
        variable water = 0
        rate of water = (rain - water) / 20 days
        simulate { start = cycle(1 year), until = 1 day }
        """;
    assertThat(work.run(model.formatted(1), "").succeeded().messages()).contains("W214");
    assertThat(work.run(model.formatted(3), "").succeeded().messages()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1e-8 * prevalence - 2e-9 == 0",
        "1e8 * prevalence - 2e7 == 0",
        "1 + 1e-8 * prevalence == 1 + 2e-9"
      })
  void aTargetIsMetWhateverItsScale(String target) {
    assertThat(
            solve(
"""
param beta = 0.015 / day in [0.001 / day, 1 / day]
population People {
  states S, I
  initial { S = 9000, I = 1000 }
  infection: S -> I at beta * People.I / count(People)
  recovery:  I -> S after 100 days
}
output prevalence = People.I / count(People)
calibrate beta until 1e-8 * prevalence - 2e-9 == 0
simulate { start = equilibrium, until = 10 days }
"""
                        .replace("1e-8 * prevalence - 2e-9 == 0", target))
                .last("prevalence"))
        .isCloseTo(0.2, within(1e-4));
  }

  @Test
  void aTargetOfZeroThatIsOnlyNearedIsOutOfReach() {
    assertThat(
            work.run(
                    "param k = 1 in [1, 100] output y = exp(-k) calibrate k until y == 0 simulate {"
                        + " until = 1 }",
                    "")
                .failure())
        .contains("C609");
  }

  /** The value is by quadrature. The counts alone would let the solver stride. */
  @Test
  void aSteepThresholdIsDelayedWhole() {
    Table rows =
        solve(
"""
compartment A = 1195
compartment B = 600
reaction falls: A -> nothing at 0.2875 / day
reaction leaks: B -> nothing at 0.2 / day * delayed(1 / (1 + exp((1177 - A) / 3)), 0.375 days)
output left = B
simulate { until = 8 days, every = 8 days }
""");
    assertThat(rows.last("left")).isCloseTo(550.8955316, within(1e-5));
  }

  /** Of the 1,600 on day 4, 600 came at the start, and the flux takes both alike. */
  @ParameterizedTest
  @CsvSource({"150, 0, 0", "100, 1000, 600"})
  void aFluxMayEmptyAFixedStay(int flux, int later, double through) {
    Table rows =
        solve(
"""
population People {
  states E, I, X
  initial { E = 1000 }
  ripe:  E -> I after exactly 10 days
  come:  new -> E on wave total %d
  taken: E -> X flux %d / day
}
event wave at 4 days { }
output ill = People.I
simulate { until = 16 days }
"""
                .formatted(later, flux));
    assertThat(rows.last("ill")).isCloseTo(through, within(1e-3));
  }

  @Test
  void aTinyCountOfTheLastMonthOutlivesALargeStart() {
    Table rows =
        solve(
"""
population People {
  states I
  initial { I = 1e6 }
  caught: new -> I flux 1e-20 / day + 0.005 / day * People.I
  over:   I -> dead after 100 days
}
output last_month = events(People.caught) - delayed(events(People.caught), 30 days)
simulate { start = equilibrium, until = 30 days, every = 10 days }
""");
    assertThat(DoubleStream.of(rows.column("last_month")))
        .allSatisfy(count -> assertThat(count).isCloseTo(6e-19, within(1e-25)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"leap", "exact", "ode"})
  void aCountThatStandsStillPassesNoDelayedThreshold(String engine) {
    String model =
"""
set age = 1 to 3
population People[a in age] {
  states S, I
  initial { S = 11 }
  caught: S -> I at delayed(if People.S > 33 then 2 else 0, 0.375 days) / day
}
output ill = People.I
simulate { until = 8 days }
""";
    assertThat(work.run(model, "--runs 20 --engine " + engine).table().column("ill"))
        .containsOnly(0);
  }

  /** The rate flips at the threshold for as long as the count stays there. */
  @Test
  void aCountCanSlideAlongAThresholdIntoAFixedStay() {
    Table rows =
        solve(
"""
population People {
  states S, I, E, R
  initial { S = 1000 }
  caught: S -> I at (if People.I < 10 then 0.1 else 0) / day
  ripe:   I -> E at 0.5 / day
  over:   E -> R after exactly 2 days
}
output ill = People.I
output waiting = People.E
simulate { until = 8 days, every = 8 days }
""");
    assertThat(rows.last("ill")).isCloseTo(10, within(0.01));
    assertThat(rows.last("waiting")).isCloseTo(10, within(0.01));
  }
}
