package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.internal.testing.Agreement;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Kinds of input that simulators are known to get wrong. The time-out only catches a hang. */
@Timeout(120)
class HardCasesTest {
  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
  }

  private Table run(String model, Engine engine, String options) {
    return workspace.run(model, options + " --engine " + engine).table();
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void ratesNineOrdersApartBothRunOut(Engine engine) {
    Table table =
        run(
            "compartment A = 1000 compartment B = 1000 reaction a: A -> nothing at 1e6 reaction b:"
                + " B -> nothing at 1e-3",
            engine,
            "--until 1e5 --every 1e4");
    assertThat(table.last("A") + table.last("B")).isCloseTo(0, within(1e-6));
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void aModelThatHasDiedOutStillHasAllItsRows(Engine engine) {
    for (int start : new int[] {10, 0}) {
      Table table =
          run(
              "population P { states A initial { A = " + start + " } dies: A -> dead at 1 }",
              engine,
              "--until 1000");
      assertThat(table.rows()).hasSize(1001);
      assertThat(table.last("P.A")).isCloseTo(0, within(1e-9));
    }
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void aLongStepKeepsCountsWholeAndTheTotal(Engine engine) {
    Table table =
        run(
            "population P { states I, R initial { I = 3 } ends: I -> R at 50 } output all ="
                + " count(P) output ill = P.I",
            engine,
            "--until 5 --step 1day --runs 50");
    assertThat(table.column("all")).containsOnly(new double[] {3}, within(1e-8));
    assertThat(table.sample("ill").quantile(0)).isNotNegative();
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void anOdePoolIsAccurateBesideAStochasticOne(Engine engine) {
    String model =
        "population D deterministic { states A initial { A = 100 } out: A -> dead at 0.1 }"
            + " compartment B = 1e5 reaction b: B -> nothing at 0.1";
    assertThat(run(model, engine, "--until 10 --every 10").last("D.A"))
        .isCloseTo(100 * Math.exp(-1), within(1e-5));
  }

  @ParameterizedTest
  @ValueSource(strings = {"leap", "exact"})
  void runawayGrowthNamesItsTransitionAndTime(String engine) {
    String model = "population P { states A initial { A = 5 } breeds: new -> A flux count(P) }";
    assertThat(workspace.run(model, "--until 100 --engine " + engine).failure())
        .contains("C603", "P.breeds", "at time ");
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void aConstantTotalStopsWhenItsPoolIsEmpty(Engine engine) {
    for (String model :
        List.of(
            "compartment A = 5 reaction out: A -> nothing flux 1 output left = events(out)",
            "population P { states A, B initial { A = 5 } out: A -> B flux 1 } output left ="
                + " P.B")) {
      assertThat(run(model, engine, "--until 100 --runs 20").end().column("left"))
          .containsOnly(new double[] {5}, within(1e-6));
    }
    assertThat(
            run(
                    "compartment A = 500000 reaction out: A -> nothing flux 1e5 output left ="
                        + " events(out)",
                    engine,
                    "--until 100")
                .last("left"))
        .isCloseTo(5e5, within(1e-3));
  }

  @ParameterizedTest
  @ValueSource(strings = {"leap", "exact"})
  void competingExitsShareTheTotal(String engine) {
    Table end =
        workspace
            .run(
                "population P { states A, B, C initial { A = 1000 } b: A -> B at 3 c: A -> C at 1 }"
                    + " output all = count(P) output b = P.B",
                "--until 20 --runs 1000 --engine " + engine)
            .table()
            .end();
    assertThat(end.column("all")).containsOnly(1000);
    Agreement.assertMoments("b", end.column("b"), 750, Math.sqrt(187.5));
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void anEmptyGroupGivesNoNaN(Engine engine) {
    String model =
        """
        population P { states S, I initial { S = 0, I = 0 } infection: S -> I at P.I / count(P) }
        population Q { states S, I initial { S = 500 } bitten: meeting P at count(Q) / count(P) { S -> I if partner is I } }
        compartment A = 0 compartment B = 0 reaction r: A + B -> 2 B flux A * B / (A + B)\
        """;
    Table table = run(model, engine, "--until 5");
    assertThat(table.rows().get(5))
        .containsExactly("default", "1", "5", "0", "0", "500", "0", "0", "0");
  }

  @Test
  void startingCountsAreRoundedToTheNearestAndKeepTheirTotal() {
    Table table =
        run(
            "compartment A = 24.999999999999996 compartment B = 0.3 compartment C = 0.5 population"
                + " P { states X, Y, Z initial 10 { X = 0.26, Y = 0.37, Z = rest } }",
            Engine.LEAP,
            "--until 0");
    assertThat(table.rows().get(0))
        .containsExactly("default", "1", "0", "2", "4", "4", "25", "0", "1");
  }

  @ParameterizedTest
  @CsvSource({"leap, 1e3", "leap, 1e6", "exact, 1e3", "exact, 5e4"})
  void aTreatmentWithNoCoverageChangesNoPath(String engine, String people) {
    String model =
        """
        param coverage = 0  schedule round { start = 3.3, length = 2, every = 7 }
        population P { states S, %s I, R  initial %s { I = 0.01, S = rest }
          %s
          infection: S -> I at 0.3 * P.I / count(P)  recovery: I -> R at 0.1  wanes: R -> S at 0.01 }
        output ill = P.I  output cases = events(P.infection)\
        """;
    String treatment =
        "treated: I -> T at if round then -ln(1 - coverage) / 2 else 0  ends: T -> R at 5  cured: I"
            + " -> R at coverage";
    String options = "--until 100 --every 20 --runs 3 --engine " + engine;
    assertThat(workspace.run(model.formatted("T,", people, treatment), options).text())
        .isEqualTo(workspace.run(model.formatted("", people, ""), options).text());
  }

  private static String repeat(int count, IntFunction<String> part, String separator) {
    return IntStream.range(0, count).mapToObj(part).collect(Collectors.joining(separator));
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void aChainOfAThousandCompartmentsRuns(Engine engine) {
    String model =
        repeat(1000, i -> "compartment C" + i + " = " + (i == 0 ? 1000 : 0), "\n")
            + "\n"
            + repeat(
                999, i -> "reaction r" + i + ": C" + i + " -> C" + (i + 1) + " flux C" + i, "\n")
            + "\noutput place = ("
            + repeat(1000, i -> i + " * C" + i, " + ")
            + ") / 1000";
    assertThat(run(model, engine, "--until 100 --every 100").last("place"))
        .isCloseTo(100, within(1.5));
  }

  @Tag("slow")
  @Test
  void fiftyThousandReactionsRun() {
    String model =
        repeat(500, i -> "compartment C" + i + " = 100", "\n")
            + "\n"
            + repeat(
                50_000,
                i ->
                    "reaction r"
                        + i
                        + ": C"
                        + i % 500
                        + " -> C"
                        + (i * 7 + i / 500 + 1) % 500
                        + " flux 0.01 * C"
                        + i % 500
                        + " / (1 + C"
                        + i / 100
                        + " / "
                        + (100 + i)
                        + ")",
                "\n")
            + "\noutput all = "
            + repeat(500, i -> "C" + i, " + ");
    for (Engine engine : Engine.values()) {
      assertThat(run(model, engine, "--until 0.2").last("all")).isCloseTo(50_000, within(1e-4));
    }
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void longSumsAndLongChainsOfFormulasRun(Engine engine) {
    String model =
        "compartment A = 10 param k = 1 let f0 = A "
            + repeat(10_000, i -> "let f" + (i + 1) + " = f" + i + " + k", "\n")
            + " reaction out: A -> nothing flux 1e-9 * ("
            + repeat(10_000, i -> "k * A / " + (i + 1), " + ")
            + ") output chain = f10000 output sum = "
            + repeat(10_000, i -> i + " * k", " + ");
    Table table = run(model, engine, "--until 1");
    assertThat(table.last("sum")).isEqualTo(49_995_000);
    assertThat(table.last("chain")).isCloseTo(10_010, within(1e-3));
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void faultyRatesAndProbabilitiesNameTheirLineValueAndTime(Engine engine) {
    String model =
        "param k = 0.1 param p = 0.5\n"
            + "population P { states A, B initial { A = 1e5 }\n"
            + "moves: A -> B with p at k * (if time < 4 then 1 else -1) }";
    assertThat(workspace.run(model, "--until 9 --engine " + engine).failure())
        .contains("model.cin:3:1", "C601", "P.moves", "is -0.1 at time 4");
    assertThat(workspace.run(model, "--until 3 --set p=1.5 --engine " + engine).failure())
        .contains("C602", "is 1.5 at time 0");
    assertThat(workspace.run(model, "--until 3 --set k=-2 --engine " + engine).failure())
        .contains("C601", "is -2 at time 0");
    assertThat(workspace.run(model, "--until 3 --set k=1/0 --engine " + engine).failure())
        .contains("C601", "is Inf");
    assertThat(
            workspace
                .run(model.replace("A = 1e5", "A = 0"), "--until 9 --set k=-2 --engine " + engine)
                .table()
                .last("P.B"))
        .isZero();
  }
}
