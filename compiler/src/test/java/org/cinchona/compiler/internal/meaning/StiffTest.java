package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.file.Path;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The values of Robertson, HIRES and van der Pol are those of the Bari test set for initial value
 * problems.
 */
class StiffTest {
  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
  }

  private void holds(String equations, double[] start, String until, double... expected) {
    StringBuilder model =
        new StringBuilder(
            "simulate { engine = ode, until = " + until + " days, every = " + until + " days }\n");
    List<String> slopes = equations.lines().toList();
    for (int i = 1; i <= slopes.size(); i++) {
      model.append(
          "variable y%1$d = %2$s\nrate of y%1$d = (%3$s) / day\noutput x%1$d = y%1$d\n"
              .formatted(i, start[i - 1], slopes.get(i - 1)));
    }
    Table rows = workspace.run(model.toString(), "").table();
    for (int i = 0; i < expected.length; i++) {
      assertThat(rows.last("x" + (i + 1)))
          .isCloseTo(
              expected[i], withinPercentage(expected[i] > 0 && expected[i] < 1e-7 ? 2e-3 : 1e-4));
    }
  }

  @Test
  void robertson() {
    holds(
        "-0.04 * y1 + 1e4 * y2 * y3\n0.04 * y1 - 1e4 * y2 * y3 - 3e7 * y2^2\n3e7 * y2^2",
        new double[] {1, 0, 0},
        "1e11",
        0.2083340149701255e-7,
        0.8333360770334713e-13,
        0.9999999791665050);
  }

  @Test
  void hires() {
    holds(
        """
        -1.71 * y1 + 0.43 * y2 + 8.32 * y3 + 0.0007
        1.71 * y1 - 8.75 * y2
        -10.03 * y3 + 0.43 * y4 + 0.035 * y5
        8.32 * y2 + 1.71 * y3 - 1.12 * y4
        -1.745 * y5 + 0.43 * y6 + 0.43 * y7
        -280 * y6 * y8 + 0.69 * y4 + 1.71 * y5 - 0.43 * y6 + 0.69 * y7
        280 * y6 * y8 - 1.81 * y7
        -280 * y6 * y8 + 1.81 * y7
        """,
        new double[] {1, 0, 0, 0, 0, 0, 0, 0.0057},
        "321.8122",
        0.7371312573325668e-3,
        0.1442485726316185e-3,
        0.5888729740967575e-4,
        0.1175651343283149e-2,
        0.2386356198831331e-2,
        0.6238968252742796e-2,
        0.2849998395185769e-2,
        0.2850001604814231e-2);
  }

  @Test
  void vanDerPol() {
    holds(
        "y2\n((1 - y1^2) * y2 - y1) / 1e-6",
        new double[] {2, 0},
        "2",
        0.1706167732170483e1,
        -0.8928097010247975);
  }

  /** A stay of a millionth of a day is as good as none, and every rate reads one total. */
  @Test
  void aLargeStiffModelMeetsItsLimit() {
    String model =
        """
        set place = 1 to 1200
        population P[p in place] deterministic {
          states S, I %s
          initial 1000 { I = 0.01, S = rest }
          infection: S -> %s at (0.1 + 0.0002 * index(p)) / day * P.I / count(P)
          recovery: I -> S at 0.1 / day
          %s
        }
        output ill = P.I
        output infections = events(P.infection)
        output everyone = count(P)
        simulate { engine = ode, until = 200 days, every = 25 days }
        """;
    Table stiff =
        workspace.run(model.formatted(", E", "E", "onset: E -> I at 1e6 / day"), "").table();
    Table limit = workspace.run(model.formatted("", "I", ""), "--tolerance 1e-10").table();
    for (int row = 1; row < 9; row++) {
      assertThat(stiff.column("ill")[row])
          .isCloseTo(limit.column("ill")[row], withinPercentage(1e-3));
      assertThat(stiff.column("infections")[row])
          .isCloseTo(limit.column("infections")[row], withinPercentage(1e-3));
      assertThat(stiff.column("everyone")[row]).isCloseTo(1.2e6, within(1e-4));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1000, 1501.7, 2222.2, 3003.3})
  void aStiffModelAtRestMeetsABriefPulse(double day) {
    Table rows =
        workspace
            .run(
                """
                compartment A = 100
                compartment B = 100
                reaction there: A -> B at 50 / day
                reaction back: B -> A at 50 / day
                reaction pulse: nothing -> A flux 100 / day * exp(-((time - %s days) / 0.2 days)^2)
                output all = A + B
                simulate { engine = ode, until = 10 years, every = 10 years }
                """
                    .formatted(day),
                "")
            .table();
    assertThat(rows.last("all")).isCloseTo(200 + 20 * Math.sqrt(Math.PI), within(1e-4));
  }

  @Test
  void theToleranceSetsTheError() {
    String model =
        "variable x = 1 variable v = 0 rate of x = v / day rate of v = -x / day output y = x"
            + " simulate { until = 100 days, every = 100 days }";
    DoubleUnaryOperator error =
        tolerance ->
            Math.abs(
                workspace.run(model, "--engine ode --tolerance " + tolerance).table().last("y")
                    - Math.cos(100));
    assertThat(error.applyAsDouble(1e-4)).isBetween(1e-7, 1e-2);
    assertThat(error.applyAsDouble(1e-12)).isLessThan(1e-10);
  }
}
