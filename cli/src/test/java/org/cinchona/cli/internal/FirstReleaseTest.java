package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds this build to the files that 1e86d0c wrote. They are never written again. */
class FirstReleaseTest {
  private static final Path RELEASE = Path.of("src/test/resources/release-0.1.0");

  private Workspace work;

  @BeforeEach
  void copy(@TempDir Path folder) throws IOException {
    work = new Workspace(folder);
    work.copy(RELEASE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"run", "sobol", "sweep", "mle", "mcmc", "pmcmc", "abc"})
  void resultsAreDrawnAgain(String folder) {
    work.execute("report", work.path(folder)).succeeded();
    assertThat(work.read(folder + "/report.html")).contains("\"model\":\"Outbreak\"");
  }

  @ParameterizedTest
  @CsvSource({
    "mle, --starts 2",
    "mcmc, --chains 2 --warmup 50 --draws 50",
    "pmcmc, --chains 2 --warmup 50 --draws 50 --particles 20",
    "abc, --draws 20 --generations 2"
  })
  void aFitResumesToTheSameDraws(String method, String options) {
    String released = work.read(method + "/posterior.csv");
    work.command(
            "fit",
            work.path("outbreak.cin"),
            "--resume --method " + method + " " + options + " --out " + work.path(method))
        .succeeded();
    assertClose(method, new Table(work.read(method + "/posterior.csv")), new Table(released), 1e-9);
  }

  @Test
  void aFitThatTookTheDefaultMethodGoesOnWithIt() {
    String released = work.read("mcmc/posterior.csv");
    work.command(
            "fit",
            work.path("outbreak.cin"),
            "--resume --chains 2 --warmup 50 --draws 50 --out " + work.path("mcmc"))
        .succeeded();
    assertClose("mcmc", new Table(work.read("mcmc/posterior.csv")), new Table(released), 1e-9);
  }

  @Test
  void aPosteriorRuns() {
    Table runs =
        work.command(
                "run",
                work.path("outbreak.cin"),
                "--engine ode --scenario usual --out - --posterior "
                    + work.path("mcmc/posterior.csv"))
            .table();
    assertThat(runs.end().rows()).hasSize(100);
  }

  @Test
  void anImportedModelRunsAsItDid() {
    assertClose(
        "the imported model",
        work.command("run", work.path("imported/model.cin"), "--runs 1 --out -").table(),
        new Table(work.read("imported.csv")),
        1e-9);
  }

  @Test
  void anImportKnowsWhichOfItsFilesWereEdited() {
    String options =
        work.path("databook.xlsx") + " --from 2000 --step 0.5 --out " + work.path("imported");
    work.command("import", work.path("framework.xlsx"), options + " --until 2003").succeeded();
    work.write("imported/model.cin", work.read("imported/model.cin") + "# Mine\n");
    assertThat(
            work.command("import", work.path("framework.xlsx"), options + " --until 2004")
                .failure(2))
        .contains("has been edited");
  }

  static Stream<String> libraryModels() {
    return Arrays.stream(RELEASE.resolve("finals").toFile().list()).sorted();
  }

  /** A file's name is its model's path, with _ for each slash. */
  @ParameterizedTest
  @MethodSource("libraryModels")
  void aLibraryModelEndsAsItDidAndDoesNotWarn(String file) {
    String model = "library:" + file.replace('_', '/').replace(".csv", ".cin");
    Workspace.Outcome outcome =
        work.command("run", model, "--engine ode --runs 2 --out " + work.path("out"));
    assertThat(outcome.succeeded().err()).isEmpty();
    assertClose(
        model,
        new Table(work.read("out/finals.csv")),
        new Table(work.read("finals/" + file)),
        1e-5);
  }

  static void assertClose(String what, Table now, Table released, double share) {
    for (String column : released.header()) {
      if (column.equals("scenario")) {
        assertThat(now.text(column)).isEqualTo(released.text(column));
        continue;
      }
      double[] expected = released.column(column);
      double[] actual = now.column(column);
      assertThat(actual).hasSameSizeAs(expected);
      for (int row = 0; row < expected.length; row++) {
        if (Double.compare(actual[row], expected[row]) != 0) {
          assertThat(actual[row])
              .as("%s: %s in row %d", what, column, row + 1)
              .isCloseTo(expected[row], within(share * (0.01 + Math.abs(expected[row]))));
        }
      }
    }
  }
}
