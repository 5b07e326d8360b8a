package org.cinchona.system.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PackageTest {
  @TempDir Path folder;

  @Test
  void theZipRunsTheMainJobOnABareRuntimeInASmallHeap() throws Exception {
    Path tools = Path.of(System.getProperty("java.home"), "bin");
    String version = System.getProperty("cinchona.version");
    Path home = Files.createDirectories(folder.resolve("mes modèles"));
    Shell.run(
            folder,
            Map.of(),
            tools.resolve("jlink").toString(),
            "--add-modules",
            "java.base,java.compiler,java.logging",
            "--output",
            "runtime")
        .succeeded();
    Shell.run(
            home,
            Map.of(),
            "unzip",
            "-q",
            Shell.ROOT.resolve("cli/target/cinchona-" + version + ".zip").toString())
        .succeeded();
    Path unpacked = home.resolve("cinchona-" + version);
    Map<String, String> environment =
        Map.of(
            "JAVA_HOME",
            folder.resolve("runtime").toString(),
            "JAVA_OPTS",
            "-Xmx512m",
            "LC_ALL",
            "C");
    String log =
        Shell.run(
                folder,
                environment,
                unpacked.resolve("bin/cinchona").toString(),
                "run",
                unpacked.resolve("models/malaria/cambodia.cin").toString())
            .succeeded();
    assertThat(log).contains("unified_mda");
    assertThat(Files.readAllLines(folder.resolve("results/Cambodia/runs.csv")))
        .hasSize(1 + 6 * 50 * 731);
    assertThat(unpacked.resolve("bin/cinchona.cmd")).exists();
  }

  @Test
  void theArchiveRunsWithNoJavaOnThePath() throws Exception {
    String name = "cinchona-" + System.getProperty("cinchona.version");
    String archive =
        Shell.run(
                folder,
                Map.of(),
                Shell.ROOT.resolve("packaging/archive").toString(),
                Shell.ROOT.resolve("cli/target/" + name + ".zip").toString(),
                folder.toString())
            .succeeded();
    Shell.run(folder, Map.of(), "tar", "xzf", archive.strip()).succeeded();
    Path tools = Files.createDirectories(folder.resolve("tools"));
    String link =
        "for tool in bash dirname readlink cksum cut mkdir mv rm touch; do ln -s $(which $tool);"
            + " done";
    Shell.run(tools, Map.of(), "bash", "-c", link).succeeded();
    assertThat(
            Shell.run(
                    folder,
                    Map.of("PATH", tools.toString(), "JAVA_HOME", ""),
                    folder.resolve(name + "/bin/cinchona").toString(),
                    "run",
                    "library:malaria/cambodia.cin",
                    "--runs=2")
                .succeeded())
        .contains("unified_mda", "report.html");
  }

  @Test
  void aNewModelRunsAndIsNeverOverwritten() throws Exception {
    Shell.cinchona(folder, "new measles").succeeded();
    assertThat(Shell.cinchona(folder, "run measles.cin --runs 2").succeeded())
        .contains("Measles")
        .doesNotContain("warning");
    assertThat(Shell.cinchona(folder, "new measles").failed()).contains("already exists");
  }

  @Test
  @Tag("slow")
  void aCloneBuildsItselfAndRunsTheMainJob() throws Exception {
    Shell.run(folder, Map.of(), "git", "clone", "--quiet", Shell.ROOT.toUri().toString(), "clone")
        .succeeded();
    assertThat(
            Shell.run(
                    folder.resolve("clone"),
                    Map.of(),
                    "./cinchona",
                    "run",
                    "models/malaria/cambodia.cin")
                .succeeded())
        .contains("building", "unified_mda");
  }
}
