package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Version;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandsTest {
  private static final String SIR = Workspace.library("sir.cin");
  private static final String CAMBODIA = Workspace.library("malaria/cambodia.cin");

  private Workspace workspace;

  @BeforeEach
  void open(@TempDir Path folder) {
    workspace = new Workspace(folder);
  }

  @ParameterizedTest
  @ValueSource(strings = {"leap", "exact"})
  void oneSeedGivesTheSameBytesOnAnyNumberOfThreads(String engine) {
    IntFunction<String> on =
        threads ->
            workspace
                .command(
                    "run",
                    CAMBODIA,
                    "--until 400 --every 100 --runs 5 --set people=30000 --out - --engine "
                        + engine
                        + " --threads "
                        + threads)
                .succeeded()
                .out();
    assertThat(on.apply(1)).isEqualTo(on.apply(2)).isEqualTo(on.apply(8));
  }

  @Test
  void aRunHasTheSameStreamInEveryScenarioAndAnotherForAnotherSeed() {
    Table table =
        workspace.command("run", CAMBODIA, "--until 270 --every 90 --runs 2 --out -").table();
    assertThat(table.where("scenario", "current_mda").text("infected.pf"))
        .isEqualTo(table.where("scenario", "current").text("infected.pf"));
    assertThat(workspace.command("run", SIR, "--runs 2 --out -").out())
        .isNotEqualTo(workspace.command("run", SIR, "--runs 2 --seed 2 --out -").out());
  }

  @Test
  void resultsHoldTheRunsTheirSummaryAndHowToRepeatThem() {
    assertThat(
            workspace
                .command(
                    "run",
                    SIR,
                    "--runs 7 --every 40 --set transmission=0.4/day --out " + workspace.path("a/b"))
                .succeeded()
                .out())
        .contains("median of 7 runs", "cases");
    Table runs = new Table(workspace.read("a/b/runs.csv"));
    Table summary = new Table(workspace.read("a/b/summary.csv")).where("output", "cases");
    assertThat(runs.header()).containsExactly("scenario", "run", "time", "infected", "cases");
    double[] sorted = Arrays.stream(runs.end().column("cases")).sorted().toArray();
    assertThat(
            new double[] {
              summary.last("min"), summary.last("median"), summary.last("max"), summary.last("q25")
            })
        .containsExactly(sorted[0], sorted[3], sorted[6], (sorted[1] + sorted[2]) / 2);
    assertThat(summary.last("mean"))
        .isCloseTo(Arrays.stream(sorted).average().orElseThrow(), within(1e-9));
    JsonObject record = JsonParser.parseString(workspace.read("a/b/run.json")).getAsJsonObject();
    assertThat(record.get("inputs").toString()).contains("sir.cin").containsPattern("[0-9a-f]{64}");
    Stream<String> arguments =
        record.getAsJsonArray("arguments").asList().stream().map(JsonElement::getAsString);
    assertThat(
            workspace
                .execute(Stream.concat(arguments, Stream.of("--out", "-")).toArray(String[]::new))
                .out())
        .isEqualTo(workspace.read("a/b/runs.csv"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '`',
      value = {
        "--runs 0~at least 1",
        "--runs many~must be a whole number",
        "--engine fast~--engine",
        "--threads 0~--threads",
        "--until -1~duration",
        "--every 0~above 0",
        "--until 3/day~duration",
        "--until soon~cannot read",
        "--scenario defualt~did you mean 'default'?",
        "--set transmision=1/day~did you mean 'transmission'?",
        "--set transmission~NAME=VALUE",
        "--sed 1~--seed"
      })
  void aWrongCallExitsWith2(String options, String words) {
    assertThat(workspace.command("run", SIR, options + " --out -").failure(2)).contains(words);
  }

  @Test
  void aValueInTheWrongUnitIsAFault() {
    assertThat(workspace.command("run", SIR, "--set transmission=3days --out -").failure(1))
        .contains("C302", "is a rate");
  }

  @Test
  void helpAndVersionGoToStandardOutput() {
    assertThat(workspace.execute("--version").succeeded().out()).contains(Version.CURRENT);
    assertThat(workspace.execute("--help").succeeded().out())
        .contains("run", "check", "explain", "generate");
    assertThat(workspace.execute("run", "--help").succeeded().out()).contains("--scenario");
    assertThat(workspace.execute().failure(2)).contains("Usage");
  }

  @Test
  void aFailedRunLeavesEarlierResultsWholeAndMakesNoFolder() {
    String model =
        workspace.write(
            "m.cin",
            "param k = 0.001 compartment A = 1000 reaction r: A -> nothing at k * (9 - time)");
    workspace.command("run", model, "--until 5 --out " + workspace.path("out")).succeeded();
    String before = workspace.read("out/runs.csv");
    String[] files = workspace.folder().resolve("out").toFile().list();
    workspace.command("run", model, "--until 20 --out " + workspace.path("out")).failure(1);
    workspace.command("run", model, "--until 20 --out " + workspace.path("new/out")).failure(1);
    assertThat(workspace.read("out/runs.csv")).isEqualTo(before);
    assertThat(workspace.folder().resolve("out").toFile().list()).containsExactlyInAnyOrder(files);
    assertThat(workspace.folder().resolve("new")).doesNotExist();
  }

  /** Starts a command in a process of its own, after some shell commands. */
  private Process start(String prelude, String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                "bash",
                "-c",
                prelude + " exec \"$@\"",
                "-",
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:-UsePerfData",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command).redirectErrorStream(true).start();
  }

  @Test
  @Timeout(120)
  void aKillOrAFullDiskLeavesEarlierResultsWhole() throws IOException, InterruptedException {
    String out = workspace.path("out");
    workspace.command("run", SIR, "--runs 2 --out " + out).succeeded();
    String before = workspace.read("out/runs.csv") + workspace.read("out/summary.csv");
    File folder = new File(out);
    int files = folder.list().length;
    Process killed =
        start("", "run", CAMBODIA, "--engine", "exact", "--runs", "1000", "--out", out);
    while (folder.list().length == files && killed.isAlive()) {
      Thread.sleep(20);
    }
    killed.destroyForcibly().waitFor();
    // A limit on the size of files fails a write as a full disk does.
    Process full = start("ulimit -f 200;", "run", SIR, "--runs", "1000", "--out", out);
    assertThat(new String(full.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
        .contains("cannot read or write")
        .doesNotContain("Exception");
    assertThat(full.waitFor()).isEqualTo(1);
    assertThat(workspace.read("out/runs.csv") + workspace.read("out/summary.csv"))
        .isEqualTo(before);
    assertThat(folder.list()).hasSize(files);
  }

  @Test
  void theCacheFollowsImportsAndSurvivesDamageAndSharing() throws IOException {
    workspace.write("base.cin", "param k = 1 output x = k");
    String model = workspace.write("m.cin", "import \"base.cin\"");
    Function<String, Double> value =
        options ->
            workspace.command("run", model, "--until 0 --out - " + options).table().last("x");
    assertThat(IntStream.range(0, 4).parallel().mapToObj(i -> value.apply(""))).containsOnly(1.0);
    File[] entries = workspace.folder().resolve("cache").toFile().listFiles();
    assertThat(entries).hasSize(1);
    Path entry = entries[0].toPath();
    Files.setLastModifiedTime(entry, FileTime.fromMillis(0));
    assertThat(value.apply("--set k=5")).isEqualTo(5);
    assertThat(Files.getLastModifiedTime(entry).toMillis())
        .as("--set needs no new compile")
        .isZero();
    workspace.write("base.cin", "param k = 2 output x = k");
    assertThat(value.apply("")).isEqualTo(2);
    byte[] bytes = Files.readAllBytes(entry);
    bytes[bytes.length / 2] ^= 1;
    for (byte[] damaged : List.of(bytes, Arrays.copyOf(bytes, 100), new byte[0])) {
      Files.write(entry, damaged);
      assertThat(value.apply("")).isEqualTo(2);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16BE, true",
    "UTF-16LE, false",
    "UTF-16BE, false",
    "UTF-32LE, true",
    "windows-1252, false"
  })
  void aModelReadsTheSameHoweverItWasSaved(String encoding, boolean marked) {
    String text =
        (marked ? "\uFEFF" : "") + "# “Fièvre”\r\nimport \"é t.cin\"\r\noutput\u00A0décès = k\r\n";
    workspace.write("mes modèles/é t.cin", "param k = 7");
    String model = workspace.write("mes modèles/m.cin", text.getBytes(Charset.forName(encoding)));
    assertThat(workspace.command("run", model, "--until 0 --out -").table().last("décès"))
        .isEqualTo(7);
  }

  @Test
  void generateWritesReadableJavaTheSameEachTime() {
    workspace
        .command("generate", SIR, "--package demo.models --out " + workspace.path("one"))
        .succeeded();
    workspace
        .command(
            "generate",
            workspace.write("elsewhere/sir.cin", workspace.read(SIR)),
            "--package demo.models --out " + workspace.path("two"))
        .succeeded();
    assertThat(workspace.read("one/demo/models/Sir.java"))
        .isEqualTo(workspace.read("two/demo/models/Sir.java"))
        .contains("v[PEOPLE_S]", "// sir.cin:11: infection: S -> I");
    assertThat(
            workspace
                .command("generate", SIR, "--package demo.class --out " + workspace.path("three"))
                .failure(2))
        .contains("package");
  }

  @Test
  void explainShowsJointStatesTransitionsAndInteractions() {
    assertThat(workspace.execute("explain", CAMBODIA).succeeded().out())
        .contains(
            "Human has 30 joint states",
            "Mosquito has 9 joint states",
            """
              Human(pf=R, pv=L) -> Human(pf=R, pv=I)
                at relapse_rate[pv] * trigger_factor
                with p_clinical_latent[pv]
            """,
            "changed by triggering",
            "changed by entanglement, masking");
    assertThat(workspace.execute("explain", Workspace.library("dimerisation.cin")).out())
        .contains("2 P -> P2");
    assertThat(workspace.execute("explain", SIR, "--dot").out())
        .startsWith("digraph")
        .contains("\"People.S\" -> \"People.I\"");
    assertThat(workspace.execute("explain", "C999").failure(2)).contains("no code");
  }
}
