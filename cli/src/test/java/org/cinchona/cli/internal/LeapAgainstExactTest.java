package org.cinchona.cli.internal;

import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.testing.Agreement;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The exact engine judges the leap. {@link Agreement} gives the false-alarm rate. */
class LeapAgainstExactTest {
  @TempDir Path folder;

  private static final String SIR =
      """
      param n = 1000 param first = 10
      population P { states S, I, R  initial { S = n - first, I = first }
        infection: S -> I at 0.3 * P.I / count(P)  recovery: I -> R at 0.1 }
      """;

  private static final Map<String, String> MODELS =
      new TreeMap<>(
          Map.ofEntries(
              Map.entry("sir.cin", "import \"library:sir.cin\" simulate { every = 20 days }"),
              Map.entry(
                  "dimerisation.cin",
                  "import \"library:dimerisation.cin\" simulate { every = 10 }"),
              Map.entry(
                  "SIR from one person",
                  SIR + "override { first = 1 } simulate { until = 120, every = 30 }"),
              Map.entry(
                  "a large SIR from one person",
                  SIR + "override { first = 1, n = 30000 } simulate { until = 120, every = 30 }"),
              Map.entry(
                  "a large SIR in fast growth",
                  SIR + "override { first = 300, n = 50000 } simulate { until = 60, every = 15 }"),
              Map.entry(
                  "large dimerisation",
                  "import \"library:dimerisation.cin\" override { supply = 1000, splitting = 0.1,"
                      + " binding = 1e-4 } simulate { until = 10, every = 5 }"),
              Map.entry(
                  "predator and prey",
                  """
                  compartment Hare = 2000 compartment Lynx = 1000
                  reaction breeds: Hare -> 2 Hare at 1
                  reaction eats: Hare + Lynx -> 2 Lynx flux Hare * Lynx / 1500
                  reaction starves: Lynx -> nothing at 1
                  simulate { until = 12, every = 4 }\
                  """),
              Map.entry(
                  "a stiff balance with a slow drain",
                  """
                  compartment A = 500 compartment B = 0 compartment C = 0
                  reaction on: A -> B at 20 reaction off: B -> A at 40 reaction drain: B -> C at 0.3
                  simulate { until = 5, every = 2.5 }\
                  """),
              Map.entry(
                  "a gene that switches a large flow",
                  """
                  compartment Off = 1 compartment On = 0 compartment Protein = 0
                  reaction opens: Off -> On at 0.2 reaction closes: On -> Off at 0.2
                  reaction makes: On -> On + Protein flux 2000 * On reaction decays: Protein -> nothing at 1
                  simulate { until = 10, every = 5 }\
                  """),
              Map.entry(
                  "logistic growth to a hard cap",
                  "compartment N = 200 reaction grows: N -> 2 N at 1 - N / 20000 simulate { until ="
                      + " 16, every = 4 }"),
              Map.entry(
                  "endemic SEIS close to extinction",
                  """
                  population P { states S, E, I  initial { S = 19700, I = 300 }
                    meets: meeting P at 0.18 { S -> E if partner is I }  onset: E -> I at 0.5  clears: I -> S at 0.2 }
                  output infected = P.E + P.I  output gone = P.E + P.I == 0  output cases = events(P.onset)
                  simulate { until = 300, every = 100 }\
                  """),
              Map.entry(
                  "hosts and a vector ODE",
                  """
                  population Host { states S, I  initial 5000 { I = 0.1, S = rest }
                    bitten: meeting Vector at 0.6 { S -> I if partner is Y }  clears: I -> S at 0.1 }
                  population Vector deterministic { states V, Y  initial { V = 1000 }
                    feeds: meeting Host at 0.1 { V -> Y if partner is I }  replaced: Y -> V at 0.3 }
                  simulate { until = 120, every = 40 }\
                  """)));

  @TestFactory
  Stream<DynamicTest> theyAgreeAtEveryRow() {
    return MODELS.entrySet().stream()
        .map(
            entry ->
                DynamicTest.dynamicTest(
                    entry.getKey(), () -> compare(entry.getKey(), entry.getValue(), 500)));
  }

  @Tag("slow")
  @TestFactory
  Stream<DynamicTest> theyAgreeOverManyRuns() {
    return MODELS.entrySet().stream()
        .map(
            entry ->
                DynamicTest.dynamicTest(
                    entry.getKey(), () -> compare(entry.getKey(), entry.getValue(), 10_000)));
  }

  private void compare(String name, String model, int runs) {
    Workspace workspace = new Workspace(folder);
    assertAlike(
        name,
        workspace.run(model, "--runs " + runs).table(),
        workspace.run(model, "--engine exact --seed 2 --runs " + runs).table());
  }

  private static void assertAlike(String name, Table table, Table judge) {
    for (double time : judge.where("run", "1").column("time")) {
      for (String output : judge.header().subList(3, judge.header().size())) {
        Agreement.assertAlike(
            name + ": " + output + " at " + time,
            table.at(time).column(output),
            judge.at(time).column(output));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"leap", "exact"})
  void outputSpacingDoesNotChangeTheDistribution(String engine) {
    Workspace workspace = new Workspace(folder);
    String model = MODELS.get("hosts and a vector ODE");
    assertAlike(
        engine,
        workspace.run(model, "--runs 400 --every 0.5 --engine " + engine).table(),
        workspace.run(model, "--runs 400 --every 120 --seed 2 --engine " + engine).table());
  }
}
