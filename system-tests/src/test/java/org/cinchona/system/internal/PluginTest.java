package org.cinchona.system.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Builds users' own projects with the plugin, outside the checkout. */
class PluginTest {
  @TempDir Path folder;

  private Path newProject() throws Exception {
    Shell.cinchona(folder, "new my-study --maven").succeeded();
    return folder.resolve("my-study");
  }

  private static void edit(Path file, String from, String to) throws IOException {
    assertThat(Files.readString(file)).contains(from);
    Files.writeString(file, Files.readString(file).replace(from, to));
  }

  @Test
  void aBuildFollowsEachKindOfChangeAndNothingElse() throws Exception {
    Path project = newProject();
    Path models = project.resolve("src/main/cinchona/demo");
    Path sir = project.resolve("target/generated-sources/cinchona/demo/Sir.java");
    Path other = project.resolve("target/generated-sources/cinchona/study/MyStudy.java");
    Shell.write(models.resolve("sir.cin"), "model Sir import \"part.cin\" output twice = 2 * k");
    Shell.write(models.resolve("part.cin"), "param k from \"k.csv\"");
    Shell.write(models.resolve("k.csv"), "k\n1");
    assertThat(Shell.maven(project, "compile", "exec:java").succeeded())
        .as("a first build")
        .contains("Generated 2 of 2", "treatment: ");
    assertThat(project.resolve("target/classes/demo/Sir.class")).exists();
    String first = Files.readString(sir);
    FileTime written = Files.getLastModifiedTime(other);

    Files.setLastModifiedTime(models.resolve("sir.cin"), FileTime.from(Instant.now()));
    assertThat(Shell.maven(project, "compile").succeeded())
        .as("no change")
        .contains("Generated 0 of 2", "Nothing to compile");

    Shell.write(models.resolve("k.csv"), "k\n3");
    assertThat(Shell.maven(project, "generate-sources").succeeded())
        .as("changed data")
        .contains("Generated 1 of 2");

    Shell.write(models.resolve("part.cin"), "param k = 2");
    assertThat(Shell.maven(project, "compile").succeeded())
        .as("a changed import")
        .contains("Generated 1 of 2");
    assertThat(Files.readString(sir)).isNotEqualTo(first);

    edit(
        project.resolve("pom.xml"),
        "<executions>",
        "<configuration><packagePrefix>org.example</packagePrefix><includes><include>demo/**</include></includes></configuration><executions>");
    assertThat(Files.getLastModifiedTime(other)).isEqualTo(written);
    assertThat(Shell.maven(project, "generate-sources").succeeded())
        .as("a changed option")
        .contains("Generated 1 of 1");
    assertThat(List.of(sir, other, project.resolve("target/classes/demo/Sir.class")))
        .noneMatch(Files::exists);
    Path moved = project.resolve("target/generated-sources/cinchona/org/example/demo/Sir.java");
    assertThat(moved).exists();

    Files.delete(models.resolve("sir.cin"));
    assertThat(Shell.maven(project, "generate-sources").succeeded())
        .as("a deleted model")
        .contains("Generated 0 of 0");
    assertThat(List.of(moved, project.resolve("target/classes/META-INF/cinchona/demo/sir.cin")))
        .noneMatch(Files::exists);
  }

  @Test
  void aFaultyModelFailsTheBuildInMavensOwnForm() throws Exception {
    Path project = newProject();
    Shell.write(project.resolve("src/main/cinchona/bad.cin"), "model Bad\noutput x = missing");
    assertThat(Shell.maven(project, "compile").failed())
        .containsPattern("\\[ERROR] .*bad\\.cin:\\[2,12] error\\[C201]");
    assertThat(Shell.maven(project, "cinchona:help", "cinchona:check").failed())
        .contains("cinchona:generate-test", "bad.cin:[2,12]");
  }

  @Test
  void aRuntimeOfAnotherVersionIsRefused() throws Exception {
    Path project = newProject();
    Shell.write(project.resolve("other.jar"), "");
    edit(
        project.resolve("pom.xml"),
        "<version>${cinchona.version}</version>\n    </dependency>",
        "<version>9.9</version><scope>system</scope><systemPath>${basedir}/other.jar</systemPath></dependency>");
    assertThat(Shell.maven(project, "generate-sources").failed())
        .contains("cinchona-runtime is 9.9", "same version");
  }

  @Test
  void theExampleImportsFromAJarAndAgreesWithTheCommandLine() throws Exception {
    String model = "src/main/cinchona/study/with-cynomolgi.cin";
    for (String file : List.of("pom.xml", model, "src/main/java/study/Main.java")) {
      Shell.write(
          folder.resolve(file),
          Files.readString(Shell.ROOT.resolve("examples/new-species").resolve(file)));
    }
    List<String> fromJava =
        Pattern.compile("vivax infections: (\\d+)")
            .matcher(Shell.maven(folder, "compile", "exec:java").succeeded())
            .results()
            .map(match -> match.group(1))
            .toList();
    List<List<String>> rows =
        Shell.cinchona(
                folder,
                "run "
                    + model
                    + " --scenario unified --set bite_rate=0.3/day --until 730 --runs 3 --seed 7"
                    + " --out -")
            .succeeded()
            .lines()
            .map(line -> List.of(line.split(",")))
            .toList();
    assertThat(fromJava)
        .hasSize(3)
        .isEqualTo(
            rows.stream()
                .filter(row -> row.get(2).equals("730"))
                .map(row -> row.get(rows.get(0).indexOf("infections.pv")))
                .toList());
  }
}
