package org.cinchona.runtime.internal.ensemble;
import org.cinchona.runtime.internal.testing.Agreement;
import org.cinchona.runtime.internal.testing.Table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Models with known answers, in every engine. {@link Agreement} gives the false-alarm rate. */
class ClosedFormTest {
  @TempDir Path folder;

  /** A model whose output x ends with this mean and variance. */
  private record Known(String name, String model, double mean, double variance, String engines) {
    static Known binomial(String name, String model, double n, double p, String engines) {
      return new Known(name, model, n * p, n * p * (1 - p), engines);
    }

    static Known poisson(String name, String model, double mean, String engines) {
      return new Known(name, model, mean, mean, engines);
    }
  }

  private static final String ALL = "leap exact ode";
  private static final String NOT_EXACT = "leap ode";

  private static String chain(int stages, int people) {
    return IntStream.rangeClosed(0, stages)
            .mapToObj(
                i ->
                    "compartment C"
                        + i
                        + " = "
                        + (i == 0 ? people : 0)
                        + (i == 0
                            ? ""
                            : " reaction r" + i + ": C" + (i - 1) + " -> C" + i + " at 1"))
            .collect(Collectors.joining("\n"))
        + "\noutput x = C"
        + stages
        + " simulate { until = "
        + stages
        + " }";
  }

  private static Known birthAndDeath(
      double start, double birth, double death, double until, String engines) {
    double growth = Math.exp((birth - death) * until);
    return new Known(
        "birth and death from " + start,
        "compartment N = "
            + start
            + " reaction born: N -> 2 N at "
            + birth
            + " reaction dies: N -> nothing at "
            + death
            + " output x = N simulate { until = "
            + until
            + " }",
        start * growth,
        start * (birth + death) / (birth - death) * growth * (growth - 1),
        engines);
  }

  private static Stream<Known> cases() {
    return Stream.concat(hazards(), networks());
  }

  private static Stream<Known> hazards() {
    String pool =
        "compartment A = 20000 output x = A simulate { until = 10 } reaction out: A -> nothing at ";
    return Stream.of(
        Known.binomial("decay", pool + "0.3", 20000, Math.exp(-3), ALL),
        Known.binomial(
            "a hazard that grows with time", pool + "0.04 * time", 20000, Math.exp(-2), ALL),
        Known.binomial(
            "a brief window of time",
            pool + "100 if time > 3.3 and time - 3.3 < 0.001",
            20000,
            Math.exp(-0.1),
            ALL),
        Known.binomial(
            "a brief schedule",
            pool
                + "if pulse then 100 else 0 schedule pulse { start = 0.5, length = 0.001, every = 1"
                + " }",
            20000,
            Math.exp(-1),
            ALL),
        Known.binomial(
            "a square wave",
            pool + "if mod(time, 2) < 0.5 then 0.4 else 0",
            20000,
            Math.exp(-1),
            ALL),
        Known.binomial(
            "a hazard that follows an ODE",
            pool
                + "0.002 * Drug.D population Drug deterministic { states D initial { D = 100 }"
                + " clears: D -> dead at 0.5 }",
            20000,
            Math.exp(-0.4 * (1 - Math.exp(-5))),
            ALL),
        Known.binomial(
            "a hazard that follows a stiff ODE",
            pool
                + "0.1 * Drug.D population Drug deterministic { states D dosed: new -> D flux 1e7 *"
                + " (1 + sin(time)) clears: D -> dead at 1e7 }",
            20000,
            Math.exp(-0.1 * (11 - Math.cos(10))),
            ALL));
  }

  private static Stream<Known> networks() {
    String flip =
        "compartment A = 3000 compartment B = 0 reaction up: A -> B at 2 reaction down: B -> A at 2"
            + " simulate { until = 5 } ";
    return Stream.of(
        Known.binomial("two states in balance", flip + "output x = B", 3000, 0.5, ALL),
        Known.poisson(
            "the flips of two states", flip + "output x = events(up) + events(down)", 30000, ALL),
        Known.binomial("30 stages", chain(30, 1000), 1000, 0.5242830138936806, ALL),
        Known.poisson(
            "a seasonal inflow",
            "compartment A = 0 reaction in: nothing -> A flux 500 * (1 + sin(time)) output x = A"
                + " simulate { until = 20 }",
            500 * (21 - Math.cos(20)),
            ALL),
        Known.poisson(
            "a stiff queue",
            "compartment Q = 0 reaction in: nothing -> Q flux 1e9 reaction out: Q -> nothing at 1e6"
                + " output x = Q simulate { until = 1000 }",
            1000,
            NOT_EXACT),
        Known.binomial(
            "a stiff stage",
            "compartment A = 1e6 compartment B = 0 compartment C = 0 reaction slow: A -> B at 0.01"
                + " reaction fast: B -> C at 1e6 output x = C simulate { until = 100 }",
            1e6,
            1 - Math.exp(-1),
            NOT_EXACT),
        Known.binomial(
            "a trillion people",
            "compartment A = 1e12 reaction out: A -> nothing at 0.1 output x = A simulate { until ="
                + " 10 }",
            1e12,
            Math.exp(-1),
            NOT_EXACT),
        birthAndDeath(1, 1, 0.5, 10, ALL),
        birthAndDeath(2000, 1, 1.1, 5, ALL),
        birthAndDeath(1e6, 1, 0.5, 20, NOT_EXACT),
        // The time that 500 people live is a sum of exponentials, which an ODE adds up.
        new Known(
            "an ODE that follows the counts",
            "compartment A = 500 reaction out: A -> nothing at 1 population Years deterministic {"
                + " states Y adds: new -> Y flux A } output x = Years.Y simulate { until = 30 }",
            500,
            500,
            ALL),
        new Known(
            "an ODE that follows large counts",
            "compartment A = 5e6 reaction out: A -> nothing at 1 population Years deterministic {"
                + " states Y adds: new -> Y flux A } output x = Years.Y simulate { until = 40 }",
            5e6,
            5e6,
            NOT_EXACT),
        new Known(
            "bursts of ten",
            "compartment A = 0 reaction in: nothing -> 10 A flux 200 reaction out: A -> nothing at"
                + " 1 output x = A simulate { until = 15 }",
            2000,
            11000,
            ALL));
  }

  @TestFactory
  Stream<DynamicTest> enginesMeetTheClosedForm() {
    return cases()
        .flatMap(
            known ->
                Arrays.stream(known.engines().split(" "))
                    .map(
                        engine ->
                            DynamicTest.dynamicTest(
                                known.name() + ", " + engine,
                                () -> {
                                  double[] values =
                                      new Workspace(folder)
                                          .run(
                                              known.model(),
                                              "--every 1e9 --runs "
                                                  + (known.mean() < 200 ? 4000 : 600)
                                                  + " --engine "
                                                  + engine)
                                          .table()
                                          .end()
                                          .column("x");
                                  if (engine.equals("ode")) {
                                    assertThat(values).hasSize(1);
                                    assertThat(values[0])
                                        .isCloseTo(known.mean(), withinPercentage(1e-3));
                                  } else {
                                    Agreement.assertMoments(
                                        known.name() + ", " + engine,
                                        values,
                                        known.mean(),
                                        Math.sqrt(known.variance()));
                                  }
                                })));
  }

  @Test
  void theOdeEngineSolvesRobertsonsStiffKinetics() {
    Table table =
        new Workspace(folder)
            .run(
                """
                compartment A = 1e9 compartment B = 0 compartment C = 0
                reaction one: A -> B at 0.04
                reaction two: 2 B -> B + C flux 3e7 / 1e9 * B * B
                reaction three: B + C -> A + C flux 1e4 / 1e9 * B * C
                """,
                "--engine ode --until 4e5 --every 40000")
            .table();
    // The value at time 4e5 is that of the well-known test problem.
    assertThat(table.last("A")).isCloseTo(4.938275e6, withinPercentage(1e-3));
    assertThat(table.last("A") + table.last("B") + table.last("C"))
        .isCloseTo(1e9, withinPercentage(1e-7));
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
    assertThat(
            new Workspace(folder)
                .run(model, "--until 4 --every 4 --engine " + engine)
                .table()
                .last("P.C"))
        .isCloseTo(atEnd * Math.exp(Math.sqrt(6) - 4), withinPercentage(0.1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"ode", "leap", "exact"})
  void aRateThatFlipsAtAThresholdHoldsThere(String engine) {
    String model =
        "compartment A = 0 reaction in: nothing -> A flux 2000 if A < 1000 reaction out: A ->"
            + " nothing at 1";
    assertThat(
            new Workspace(folder)
                .run(model, "--until 20 --runs 5 --engine " + engine)
                .table()
                .end()
                .sample("A")
                .mean())
        .isBetween(994.0, 1000.1);
  }
}
