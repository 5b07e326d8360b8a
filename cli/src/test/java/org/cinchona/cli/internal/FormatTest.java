package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.cinchona.api.Cinchona;
import org.cinchona.cli.internal.crossed.Design;
import org.cinchona.cli.internal.crossed.ModelText;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FormatTest {
  private static String format(String text) {
    return Cinchona.create().load("m.cin", text).formatted();
  }

  @Test
  void itSetsSpacesAndIndentsAndKeepsCommentsAndColumns() {
    String untidy =
        """

           ## Bites.\s
        param b [s]=0.3/day in[0,1/day]   # per mosquito


        population P{

        states S,I
        \t# The start.
              initial{S=9,I=2 ^ 3}
        a:  S->I at b[ x ]*P . I/count (P)
        + 1
        # The end.

          }
        """;
    assertThat(format(untidy))
        .isEqualTo(
            """
            ## Bites.
            param b[s] = 0.3 / day in [0, 1 / day]   # per mosquito

            population P {
              states S, I
              # The start.
              initial { S = 9, I = 2^3 }
              a:  S -> I at b[x] * P.I / count(P)
                + 1
              # The end.
            }
            """);
  }

  @Property(tries = 60, seed = "1")
  void aSecondPassChangesNothingAndOnlySpacesChange(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<String> gaps =
        List.of(" ", " ", " ", "  ", "\t", "\n", "\n\n\n   ", " # a  note \n", "\n ## doc\n");
    String untidy =
        Pattern.compile(" ")
            .matcher(new ModelText(Design.of(seed), ModelText.Law.PLAIN, seed).write())
            .replaceAll(space -> gaps.get(random.nextInt(gaps.size())));
    String tidy = format(untidy);
    assertThat(format(tidy)).isEqualTo(tidy);
    assertThat(tidy.replaceAll("\\s", "")).isEqualTo(untidy.replaceAll("\\s", ""));
    assertThat(
            tidy.lines()
                .filter(line -> line.endsWith("# a  note") || line.endsWith("## doc"))
                .count())
        .isEqualTo(untidy.lines().filter(line -> line.contains("#")).count());
  }

  @Test
  void theLibraryIsFormatted() throws IOException {
    try (Stream<Path> files = Files.walk(Workspace.ROOT.resolve("models"))) {
      for (Path file : files.filter(each -> each.toString().endsWith(".cin")).toList()) {
        assertThat(format(Files.readString(file))).as("%s", file).isEqualTo(Files.readString(file));
      }
    }
  }

  @Test
  void aCheckOrAnErrorChangesNoFile(@TempDir Path folder) {
    Workspace here = new Workspace(folder);
    String file = here.write("a.cin", "param a=1\r\n");
    assertThat(here.execute("format", "--check", file).failure(1)).contains("not formatted");
    assertThat(here.execute("format", file, here.write("b.cin", "param b = (")).failure(1))
        .contains("b.cin:1");
    assertThat(here.read("a.cin")).isEqualTo("param a=1\r\n");
    here.execute("format", file).succeeded();
    assertThat(here.read("a.cin")).isEqualTo("param a = 1\r\n");
    here.execute("format", "--check", file).succeeded();
  }
}
