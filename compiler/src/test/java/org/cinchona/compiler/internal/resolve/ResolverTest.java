package org.cinchona.compiler.internal.resolve;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.Texts;
import org.cinchona.grammar.internal.Diagnostics;
import org.junit.jupiter.api.Test;

class ResolverTest {
  private final Diagnostics diagnostics = new Diagnostics();
  private final Resolved resolved =
      Compilation.resolve(
          Texts.at(
              """
              param rate = 1 / day
              function twice(rate) = 2 * rate
              let broken = missing + absent
              population P {
                states S, I
                go: S -> I at twice(rate)
              }
              """),
          diagnostics);

  private Optional<String> declarationOf(int line, int column) {
    return resolved
        .at("model.cin", line, column)
        .flatMap(Binding::declaredAs)
        .map(name -> name.span().line() + ":" + name.span().column());
  }

  @Test
  void aPlaceLeadsToItsDeclaration() {
    assertThat(declarationOf(6, 12)).contains("5:13");
    assertThat(declarationOf(6, 18)).contains("2:10");
    assertThat(declarationOf(6, 24)).contains("1:7");
  }

  @Test
  void anArgumentHidesAParameter() {
    assertThat(declarationOf(2, 28)).contains("2:16");
  }

  @Test
  void eachUnknownNameIsReportedAndHasNoBinding() {
    assertThat(diagnostics.all())
        .extracting(found -> found.span().column())
        .containsExactly(14, 24);
    assertThat(declarationOf(3, 14)).isEmpty();
  }
}
