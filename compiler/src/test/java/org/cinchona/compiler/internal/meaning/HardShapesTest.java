package org.cinchona.compiler.internal.meaning;

import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.testing.Agreement;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The exact engine judges the leap where it takes a short cut: in many small groups, and at the
 * balance of a fast cycle. {@link Agreement} gives the false-alarm rate.
 */
class HardShapesTest {
  private static final Map<String, String> MODELS =
      Map.of(
          "villages with vectors, near elimination",
          """
          set village = 1 to 30
          population P[v in village] {
            states S, E, I
            initial { S = 394, I = 6 }
            infection: S -> E at 0.00009 * (0.9 * M.I[v] + 0.1 * M.I / 30)
            onset: E -> I at 0.1
            recovery: I -> S at 0.05
            born: new -> S flux 4
            dies: any -> dead at 0.01
          }
          population M[v in village] deterministic {
            states E, I
            initial { I = 5 }
            bitten: new -> E flux 0.3 * P.I[v]
            matures: E -> I at 0.1
            dies: any -> dead at 0.1
          }
          output ill = P.I
          output first = P.I[1]
          output free = sum(v in village: P.I[v] + P.E[v] == 0)
          output cases = events(P.infection)
          simulate { until = 240, every = 80 }
          """,
          "towns that seed each other",
          """
          set town = 1 to 20
          population P[t in town] {
            states S, I, R
            initial { S = 3000, I = 40 * (index(t) <= 10) }
            infection: S -> I at 0.16 * (P.I[t] + 0.002 * P.I) / 3000
            recovery: I -> R at 0.1
          }
          output ill = P.I
          output last = P.R[20]
          output free = sum(t in town: P.I[t] == 0)
          simulate { until = 60, every = 20 }
          """,
          "a cycle that infection reads",
          """
          population P {
            states S, Out, In, R
            initial { S = 60, Out = 3 }
            infection: S -> Out at 0.9 * P.Out / count(P)
            goes: Out -> In at 60
            comes: In -> Out at 40
            recovery: Out -> R at 0.1
            cure: In -> R at 0.2
          }
          simulate { until = 24, every = 8 }
          """,
          "a ring on one axis, with an event",
          """
          set axis
          axis place
          axis health
          population P {
            states[s in axis] A, B, C
            initial { for place { A = 8 } for health { A = 6, B = 2 } }
            for place { ab: A -> B at 300  bc: B -> C at 400  ca: C -> A at 600 }
            for health {
              ill: A -> B at 0.03 * P.B[health]
              well: B -> C at 0.2
              again: C -> A with 0.5 on day3
            }
          }
          event day3 at 3 { }
          simulate { until = 8, every = 4 }
          """);

  @TempDir Path folder;

  static Stream<String> names() {
    return MODELS.keySet().stream().sorted();
  }

  @ParameterizedTest
  @MethodSource("names")
  void theyAgree(String name) {
    compare(name, 80);
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("names")
  void theyAgreeOverManyRuns(String name) {
    compare(name, 6000);
  }

  private void compare(String name, int runs) {
    Workspace here = new Workspace(folder);
    Table leap = here.run(MODELS.get(name), "--runs " + 2 * runs).table();
    Table exact = here.run(MODELS.get(name), "--engine exact --seed 2 --runs " + runs).table();
    for (double time : exact.where("run", "1").column("time")) {
      for (String output : exact.header().subList(3, exact.header().size())) {
        Agreement.assertAlike(
            name + ": " + output + " at " + time,
            leap.at(time).column(output),
            exact.at(time).column(output));
      }
    }
  }

  /** Round by round, this would take 1e13 events. */
  @Test
  void aVeryFastCycleKeepsItsBinomialSpread() {
    Table end =
        new Workspace(folder)
            .run(
                "compartment A = 1e6 compartment B = 0 reaction on: A -> B at 1e6 reaction off: B"
                    + " -> A at 3e6 reaction drain: B -> nothing at 0.4 simulate { until = 10,"
                    + " every = 10 }",
                "--runs 1000")
            .table()
            .end();
    double share = Math.exp(-1) / 4;
    Agreement.assertMoments(
        "B", end.column("B"), 1e6 * share, Math.sqrt(1e6 * share * (1 - share)));
  }
}
