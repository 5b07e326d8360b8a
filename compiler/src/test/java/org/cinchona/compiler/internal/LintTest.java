package org.cinchona.compiler.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Collectors;
import org.cinchona.grammar.internal.Diagnostic;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Valid text that is probably a slip gets a warning, and its sound neighbour gets none. */
class LintTest {
  private static final String SIR =
      """
      param beta = 0.4 / day
      param gamma = 0.2 / day
      population P {
        states S, I, R
        initial { S = 4990, I = 10 }
        infection: S -> I at beta * P.I / count(P)
        recovery: I -> R at gamma
      }
      simulate { until = 20 days }
      """;

  private static String warningsOf(String from, String to, String more) {
    assertThat(SIR).contains(from);
    return Compilation.of(Texts.at(SIR.replace(from, to) + more)).warnings().stream()
        .map(Diagnostic::render)
        .collect(Collectors.joining());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      emptyValue = "",
      textBlock =
          """
          W205; beta * P.I /; beta * P.S * P.I /; ''
          W205; at gamma; at P.I * gamma if time > 1 day; ''
          W205; P; P; extend P { dies: any -> dead at count(P) / 60 years }
          W205; P; P; compartment X = 9 reaction decay: X -> nothing at gamma * X
          W206; / count(P); ''; ''
          W206; at beta * P.I / count(P); flux beta * P.S * P.I; ''
          W206; P; P; compartment A = 999 compartment B = 1 reaction r: A + B -> 2 B flux beta * A * B
          W207; S = 4990, I = 10; S = 0.999, I = 0.001; ''
          W208; P; P; set k = 1 to 3 extend P[a in k] { born: new -> S flux 5 / day }
          W208; population P; set k = 1 to 3 population P[a in k]; extend P { born: new -> S flux gamma * count(P) }
          W209; P; P; let unread = 2 * beta
          W209; P; P; function unread(x) = x
          W209; P; P; extend P { idle: S -> S at gamma }
          W209; P; P; extend P { never: S -> R at gamma if self is I }
          W209; P; P; interaction i in P { when self is R { beta *= 2 } }
          W209; P; P; event idle at 3 days { }
          W209; P; P; event lost on call { stop }
          W209; P; P; event late at 2025 years { stop }
          W209; at gamma; at gamma if mda; schedule mda { start = 2019 years, length = 2 days } simulate { from = 2021 }
          W209; at gamma; at gamma if mod(time, 7 days) == 0; ''
          W209; P; P; simulate { discount = 0.03 / year }
          """)
  void aSlipIsWarnedOf(String code, String from, String to, String more) {
    assertThat(warningsOf(from, to, more)).containsOnlyOnce("warning").contains(code, "help:");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      emptyValue = "",
      textBlock =
          """
          at gamma; flux gamma * P.I; ''
          / count(P); / 5000; ''
          P; P; param capacity = 1e4 extend P { crowding: any -> dead at gamma * count(P) / capacity }
          S = 4990, I = 10; S = 0.999, I = 0.001; simulate { engine = ode }
          P; P; set k = 1 to 3 extend P[a in k] { local = k, born: new -> S flux gamma * count(P) }
          P; P; set k = 1 to 3 extend P[a in k] { born: new -> S flux gamma / 3 }
          P; P; set k = 1 to 3 extend P[a in k] { born: new -> S flux gamma * count(P) if index(a) == 1 }
          at gamma; at gamma if floor(time / day) == 7; ''
          """)
  void soundTextIsNot(String from, String to, String more) {
    assertThat(warningsOf(from, to, more)).isEmpty();
  }
}
