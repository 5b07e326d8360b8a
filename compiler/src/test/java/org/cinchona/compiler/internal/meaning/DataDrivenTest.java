package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.internal.testing.Agreement;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Strata, splits, stages, series and calendars. {@link Agreement} gives the false-alarm rate. */
class DataDrivenTest {
  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
  }

  private void assertMean(String model, Engine engine, double mean, double sd) {
    double[] values =
        workspace.run(model, "--runs 500 --engine " + engine).table().end().column("x");
    if (engine == Engine.ODE) {
      assertThat(values[0]).isCloseTo(mean, withinPercentage(1e-4));
    } else {
      Agreement.assertMoments(model, values, mean, sd);
    }
  }

  private void assertBinomial(String model, Engine engine, double n, double p) {
    assertMean(model, engine, n * p, Math.sqrt(n * p * (1 - p)));
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void ageingStopsAtTheLastGroup(Engine engine) {
    assertBinomial(
        """
        set age age a age b age c
        population P[g in age] { states S initial { S = if index(g) == 1 then 5000 else 0 } ages: any -> P[g + 1] after 2 }
        output x = count(P where age is c) simulate { until = 4 }\
        """,
        engine,
        5000,
        1 - 3 * Math.exp(-2));
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void aMatrixMixesStrata(Engine engine) {
    workspace.write("mixing.csv", "from,north,south\nnorth,0.1,0.4\nsouth,0,0\n");
    assertBinomial(
        """
        set place place north place south param mixing[from in place, to in place] from "mixing.csv"
        population Source[p in place] { states N, Y initial 100 { Y = index(p) / 4, N = rest } }
        population P[p in place] { states S, I initial { S = 4000 }
          for q in place { meets: meeting Source[q] at mixing[p, q] { S -> I if partner is Y } } }
        output x = sum(p in place: P.S[p]) - count(P[south]) simulate { until = 4 }\
        """,
        engine,
        4000,
        Math.exp(-0.9));
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void aStayInStagesIsErlangAndCountsAsOneState(Engine engine) {
    String model =
        "population P { states E, I initial { E = 5000 } onset: E -> I after 6 in 3 stages }"
            + " simulate { until = 4 } output x = ";
    assertBinomial(model + "P.E", engine, 5000, 5 * Math.exp(-2));
    assertBinomial(model + "events(P)", engine, 5000, 1 - 5 * Math.exp(-2));
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  void enginesFollowASeriesAndStopAtItsCorners(Engine engine) {
    workspace.write("h.csv", "day,h\n0,0\n3,50\n3.01,0\n10,0\n");
    String model =
        "series h from \"h.csv\" { between = %s, unit = %s } compartment A = 5000 reaction r: A ->"
            + " nothing at h output x = A simulate { until = 10, every = 10 }";
    assertBinomial(model.formatted("stepped", 1), engine, 5000, Math.exp(-0.5));
    assertBinomial(model.formatted("linear", 0.01), engine, 5000, Math.exp(-0.7525));
  }

  @Test
  void splitsAndFunctionsTakeValuesMembersAndStates() {
    Table table =
        workspace
            .run(
                """
                set s s a { w = 0.25 } param w[s]
                function twice(x) = 2 * x  function of(m) = twice(twice(w[m])) / 4
                split pick(m, other) { B: of(m), else split { other: 1, D: 2 } }
                population P { states A, B, C, D initial { A = 1200 } go: A -> pick(a, C) at 1 }
                output b = P.B output c = P.C output new = increase(P.D) output phi = normal_cdf(1.959963985)\
                """,
                "--engine ode --until 60 --every 30")
            .table();
    assertThat(new double[] {table.last("b"), table.last("c"), table.last("phi")})
        .containsExactly(new double[] {300, 300, 0.975}, within(1e-6));
    assertThat(table.column("new")).containsExactly(new double[] {0, 600, 0}, within(1e-5));
    assertThat(workspace.check("function f(x) = f(x) output y = f(1)").failure()).contains("C205");
    assertThat(
            workspace.check("compartment A = 1 reaction r: A -> nothing at increase(A)").failure())
        .contains("C105");
  }

  @Test
  void aSeriesServesItsRangeAndThenFollowsItsRule() {
    workspace.write(
        "s.csv",
        IntStream.rangeClosed(0, 127)
            .mapToObj(day -> day + "," + day + "\n")
            .collect(Collectors.joining("", "day,value\n", "")));
    String model = "series s from \"s.csv\" %s output x = s";
    Workspace.Outcome whole = workspace.run(model.formatted(""), "--until 127");
    assertThat(whole.table().last("x")).isEqualTo(127);
    assertThat(whole.messages()).isEmpty();
    assertThat(workspace.run(model.formatted(""), "--until 130").failure())
        .contains("C308", "s.csv", "0 to 127");
    assertThat(
            workspace.run(model.formatted("{ outside = hold }"), "--until 130").table().last("x"))
        .isEqualTo(127);
    assertThat(
            workspace.run(model.formatted("{ outside = zero }"), "--until 130").table().column("x"))
        .endsWith(126, 127, 0, 0, 0);
  }

  @Test
  void aTableInWindows1252IsReadAndOneInAnotherCodePageIsRefused() {
    String model = "set place from \"t.csv\" output x[p in place] = index(p)";
    workspace.write("t.csv", "place\nKratié\n".getBytes(Charset.forName("windows-1252")));
    assertThat(workspace.run(model, "--until 0").table().header()).contains("x.Kratié");
    workspace.write("t.csv", "place\nКратье\n".getBytes(Charset.forName("windows-1251")));
    assertThat(workspace.run(model, "--until 0").failure()).contains("C106", "line 2", "UTF-8");
  }

  @Test
  void generatedCodeKeepsItsSizeWithMoreStrata() {
    IntUnaryOperator codeSize =
        places -> {
          workspace.write(
              "t.csv",
              IntStream.range(0, places)
                  .mapToObj(i -> "p" + i + "," + (i + 1) + "\n")
                  .collect(Collectors.joining("", "place,k\n", "")));
          String source =
              workspace
                  .compile(
                      "model M set place from \"t.csv\" param k[place] from \"t.csv\" population"
                          + " P[p in place] { states S, I initial { S = 9, I = 1 } go: S -> I at"
                          + " sum(q in place: k[q] * P.I[q] / count(P[q])) / k[p] } output x = P.I")
                  .toJava("g")
                  .source();
          return source.indexOf("ModelTables tables()") - source.indexOf("@Override");
        };
    assertThat(codeSize.applyAsInt(240)).isLessThan(codeSize.applyAsInt(24) * 3 / 2);
  }
}
