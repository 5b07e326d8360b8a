package org.cinchona.grammar.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ParserTest {
  private static List<Declaration> parse(String text) {
    Diagnostics diagnostics = new Diagnostics();
    List<Declaration> declarations = Parser.parseFile(new Source("model.cin", text), diagnostics);
    diagnostics.stopOnErrors();
    return declarations;
  }

  private static String errorsOf(String text) {
    return String.valueOf(
        Assertions.assertThrows(CompileException.class, () -> parse(text)).getMessage());
  }

  private static List<String> codes(String messages) {
    return Pattern.compile("\\[([CW]\\d+)]")
        .matcher(messages)
        .results()
        .map(match -> match.group(1))
        .toList();
  }

  @Test
  void aDeclarationKeepsItsPlaceAndItsDocComment() {
    Declaration.Formula let =
        (Declaration.Formula) parse("model M\n## Two of them.\nlet  pair = 2").get(1);
    assertThat(let.name().text()).isEqualTo("pair");
    assertThat(let.name().span().line()).isEqualTo(3);
    assertThat(let.name().span().column()).isEqualTo(6);
    assertThat(let.doc()).isEqualTo("Two of them.");
  }

  @Test
  void eachFaultyDeclarationAndTransitionHasItsOwnSyntaxError() {
    String message =
        errorsOf(
            """
            param a =
            param b = (1 + 2
            population P {
              states S, I
              one: S -> I
              two: I => S at 1
              three: I -> S at 1
            }\
            """);
    assertThat(message).contains("model.cin:1:", "model.cin:2:", "model.cin:5:", "model.cin:6:");
    assertThat(codes(message)).hasSize(4);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      value = {
        "parm a = 1~did you mean 'param'?",
        "param a = 10 dayz~did you mean",
        "param a = 0,5~cannot hold a comma",
        "param a = 2 ** 3~power with ^",
        "// note~comment with #",
        "param if = 1~reserved word",
        "population P { states S~'{' is never closed",
        "param a = 1 }~closes nothing",
        "import “a.cin”~curly quote",
        "param a = –1~typographic minus",
        "import \"a.cin~no closing quote",
        "param a = 1;~remove it",
        "population P { states S, I S -> I at 1 }~needs a name"
      })
  void commonSlipsGetTheirOwnWords(String model, String words) {
    assertThat(errorsOf(model)).contains(words);
  }

  @Test
  void textThatNestsTooDeepIsRefused() {
    assertThat(errorsOf("output x = " + "-".repeat(100_000) + "1")).contains("C502");
    assertThat(errorsOf("output x = " + "2^".repeat(100_000) + "1")).contains("C502");
    assertThat(errorsOf("output x = " + "if true then 1 else ".repeat(10_000) + "1"))
        .contains("C502");
  }
}
