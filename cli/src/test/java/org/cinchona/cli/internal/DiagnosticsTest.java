package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.grammar.internal.Code;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class DiagnosticsTest {
  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
  }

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
        workspace
            .check(
                "param dormancy = 41 days\n"
                    + "compartment L = 1\n"
                    + "reaction relapse: L -> nothing at dormancy")
            .failure(1);
    assertThat(message.replace(workspace.path("model.cin"), "model.cin"))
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
        workspace
            .check(
                """
                set species species a species b
                param p[species] = 2 in [0, 1]
                population P { states[s in species] S, I initial 1 { for s in species { S = 1 } }
                  for s in species { go: S -> I with p[s] at rat / day  back: I -> Z at 3 days } }
                param rate = 1 output x = rate\
                """)
            .failure(1);
    assertThat(codes(message)).containsExactly("C304", "C201", "C201", "C301");
    assertThat(message).contains("did you mean 'rate'?");
  }

  @Test
  void eachFaultyDeclarationAndTransitionHasItsOwnSyntaxError() {
    String message =
        workspace
            .check(
                """
                param a =
                param b = (1 + 2
                population P {
                  states S, I
                  one: S -> I
                  two: I => S at 1
                  three: I -> S at 1
                }\
                """)
            .failure(1);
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
        "population P { states S, I S -> I at 1 }~needs a name",
        "param a = a output b = a~a -> a",
        "param a = b let b = a output c = a~a -> b -> a",
        "population P { states S go: S -> dead at S }~write 'P.S'",
        "output time = 1~already have a column",
        "# nothing~nothing to run"
      })
  void commonSlipsGetTheirOwnWords(String model, String words) {
    assertThat(workspace.check(model).failure(1)).contains(words);
  }

  @Test
  void aRangeHoldsWhereverTheValueComesFrom() {
    String base = "set s param p[s] = 0.5 in [0, 1] output x[m in s] = p[m]\n";
    for (String source :
        List.of("s a { p = 2 }", "s a override { p = 2 }", "s a scenario high { p[a] = 2 }")) {
      assertThat(workspace.check(base + source).failure(1))
          .contains("model.cin:2:", "C304", "'p[a]' is 2, outside its range [0, 1]");
    }
    assertThat(workspace.run(base + "s a", "--until 1 --set p.a=2").failure(1))
        .contains("C304", "'p[a]' is 2");
  }

  @Test
  @Timeout(60)
  void modelsPastALimitAreRefused() {
    assertThat(workspace.check("output x = " + "-".repeat(100_000) + "1").failure(1))
        .contains("C502");
    assertThat(workspace.check("output x = " + "2^".repeat(100_000) + "1").failure(1))
        .contains("C502");
    assertThat(
            workspace.check("output x = " + "if true then 1 else ".repeat(10_000) + "1").failure(1))
        .contains("C502");
    String members =
        "set s "
            + IntStream.range(0, 1000).mapToObj(i -> "s m" + i).collect(Collectors.joining(" "));
    assertThat(workspace.check(members + " param p[s, s, s] = 1").failure(1)).contains("C504");
    assertThat(workspace.check(members + " population P { states[m in s] A, B }").failure(1))
        .contains("C503");
  }

  @Test
  void theManualListsExactlyTheCodes() throws IOException {
    List<String> listed =
        Pattern.compile("(?m)^### (\\w+):")
            .matcher(Files.readString(Workspace.ROOT.resolve("docs/errors.md")))
            .results()
            .map(match -> match.group(1))
            .toList();
    assertThat(listed)
        .containsExactly(Arrays.stream(Code.values()).map(Code::id).toArray(String[]::new));
  }

  @ParameterizedTest
  @EnumSource(Code.class)
  void eachEntryHasAModelThatFailsAndOneThatRuns(Code code) {
    workspace.write("huge.cin", code == Code.FILE_TOO_LARGE ? "1,2,3,4,5\n".repeat(2_000_000) : "");
    workspace.write(
        "cell.xml",
        "<sbml xmlns='http://www.sbml.org/sbml/level2/version4' level='2'"
            + " version='4'><model><listOfCompartments><compartment"
            + " id='cell'/></listOfCompartments></model></sbml>");
    workspace.write("rain.csv", "date,rain\n01/02/2020,1\n01/03/2020,2\n");
    workspace.write("deep.cin", "output x = " + "(".repeat(1000) + "1" + ")".repeat(1000));
    List.of("fast", "slow")
        .forEach(
            name ->
                workspace.write(
                    name + ".cin",
                    "import \"library:sir.cin\" override { transmission = "
                        + name.length()
                        + " / week }"));
    String entry = workspace.execute("explain", code.id()).succeeded().out();
    List<String> models =
        Pattern.compile("(?s)```cin[^\n]*\n(.*?)```")
            .matcher(entry)
            .results()
            .map(match -> match.group(1))
            .toList();
    String options = "--runs 1" + (code == Code.TOO_MANY_ROWS ? "" : " --until 10");
    Workspace.Outcome faulty = workspace.run(models.get(0), options);
    assertThat(codes(code.isWarning() ? faulty.succeeded().err() : faulty.failure(1)))
        .containsOnly(code.id());
    assertThat(workspace.run(models.get(1), options).succeeded().err()).isEmpty();
  }
}
