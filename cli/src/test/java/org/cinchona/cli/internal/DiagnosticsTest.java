package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.cinchona.runtime.internal.fault.Code;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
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
    workspace.write("gauge.csv", "day,rain\n0,4\n1,-999\n");
    workspace.write("mended.csv", "day,rain\n0,4\n1,NA\n");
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

  @Test
  void aStartThatAnOptionRoundsAwayIsWarnedOf() {
    String model =
        "param seeded = 2 population P { states S, I initial { S = 4990, I = seeded } go: S -> I at"
            + " P.I / count(P) / day } simulate { until = 20 days }";
    assertThat(workspace.run(model, "--set seeded=0.3").succeeded().err())
        .contains("W207", "'I' of P");
    assertThat(workspace.run(model, "--set seeded=0.3 --engine ode").succeeded().err()).isEmpty();
  }
}
