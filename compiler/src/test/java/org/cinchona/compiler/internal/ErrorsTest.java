package org.cinchona.compiler.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.cinchona.compiler.internal.Texts.errorsOf;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ErrorsTest {
  private static List<String> codes(String messages) {
    return Pattern.compile("\\[([CW]\\d+)]")
        .matcher(messages)
        .results()
        .map(match -> match.group(1))
        .toList();
  }

  @Test
  void aMessageGivesThePlaceTheLineTheCauseAndTheFix() {
    String message =
        errorsOf(
            "param dormancy = 41 days\n"
                + "compartment L = 1\n"
                + "reaction relapse: L -> nothing at dormancy");
    assertThat(message)
        .isEqualTo(
            """
            model.cin:3:35: error[C301]: the rate of 'relapse' is a duration, but must be per unit of time
                3 | reaction relapse: L -> nothing at dormancy
                  |                                   ^^^^^^^^
              help: a rate is one over a mean duration; write '1 / (...)'
            """);
  }

  @Test
  void independentErrorsComeInOnePassAndARepeatedOneOnce() {
    String message =
        errorsOf(
            """
            set species species a species b
            param p[species] = 2 in [0, 1]
            population P { states[s in species] S, I initial 1 { for s in species { S = 1 } }
              for s in species { go: S -> I with p[s] at rat / day  back: I -> Z at 3 days } }
            param rate = 1 output x = rate\
            """);
    assertThat(codes(message)).containsExactly("C304", "C201", "C201", "C301");
    assertThat(message).contains("did you mean 'rate'?");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      value = {
        "param a = a output b = a~a -> a",
        "param a = b let b = a output c = a~a -> b -> a",
        "population P { states S go: S -> dead at S }~write 'P.S'",
        "output time = 1~already have a column",
        "# nothing~nothing to run"
      })
  void commonSlipsGetTheirOwnWords(String model, String words) {
    assertThat(errorsOf(model)).contains(words);
  }

  @Test
  void modelsPastALimitAreRefused() {
    String members =
        "set s "
            + IntStream.range(0, 1000).mapToObj(i -> "s m" + i).collect(Collectors.joining(" "));
    assertThat(errorsOf(members + " param p[s, s, s] = 1")).contains("C504");
    assertThat(errorsOf(members + " population P { states[m in s] A, B }")).contains("C503");
  }
}
