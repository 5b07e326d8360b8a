package org.cinchona.system.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Threads against Spark, through the launcher. Every process is the test's own, on the loopback
 * address.
 */
class SparkTest {
  /** A master and two workers in the driver, each with an executor in a process of its own. */
  private static final String APART = "local-cluster[2,1,600]";

  private static final String MODEL =
      """
      import "library:sir.cin"
      override { transmission ~ uniform(0.2 / day, 0.5 / day) }
      observe new_cases from "cases.csv" ~ poisson(increase(cases))
      distance gap = (cases - 900) / 100
      """;

  @TempDir Path folder;

  @BeforeEach
  void writeModel() throws IOException {
    Shell.write(folder.resolve("m.cin"), MODEL);
    Shell.write(folder.resolve("cases.csv"), "time,new_cases\n5,25\n10,61\n15,140\n");
  }

  private Process start(String arguments, String output, String javaOptions) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(
            Stream.concat(
                    Stream.of(Shell.ROOT.resolve("cinchona").toString()),
                    Arrays.stream(arguments.split(" ")))
                .toList());
    builder.environment().put("JAVA_OPTS", javaOptions);
    return builder
        .directory(folder.toFile())
        .redirectOutput(folder.resolve(output).toFile())
        .redirectError(folder.resolve("errors").toFile())
        .start();
  }

  private void finish(Process process) throws Exception {
    try {
      assertThat(process.waitFor(10, TimeUnit.MINUTES)).isTrue();
      assertThat(process.exitValue()).as(Files.readString(folder.resolve("errors"))).isZero();
    } finally {
      process.destroyForcibly();
    }
  }

  private void run(String arguments, String output) throws Exception {
    finish(start(arguments, output, "-Dspark.executor.memory=600m"));
  }

  private void assertSame(String command, String master) throws Exception {
    assertSameBytes(command, master);
    assertThat(Files.size(folder.resolve("threads"))).isGreaterThan(100);
  }

  private void assertSameBytes(String command, String master) throws Exception {
    run(command + " --out -", "threads");
    run(command + " --out - --spark " + master, "spark");
    assertThat(Files.mismatch(folder.resolve("threads"), folder.resolve("spark"))).isEqualTo(-1);
  }

  private void await(Process process, Callable<Boolean> condition) throws Exception {
    while (!condition.call()) {
      assertThat(process.waitFor(20, TimeUnit.MILLISECONDS))
          .as("the command has ended too soon")
          .isFalse();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "run m.cin --runs 300",
        "sensitivity m.cin --runs 5",
        "fit m.cin --warmup 100 --draws 50"
      })
  void localModeGivesTheSameBytes(String command) throws Exception {
    assertSame(command, "local[2]");
    assertThat(folder.resolve("errors")).content().doesNotContain("spark:", "SLF4J");
  }

  @Test
  void aPlanHasTheSameBytes() throws Exception {
    assertSameBytes(
        "optimise m.cin --engine ode --vary transmission=0.1/day:0.5/day --maximise cases --limit"
            + " cases<=500",
        "local[2]");
    assertThat(folder.resolve("spark")).content().contains("best,transmission,0.1");
  }

  @Test
  void districtsAreCalibratedAndRunOnSeparateExecutorsWithTheSameBytes() throws Exception {
    Shell.write(
        folder.resolve("country.cin"),
        """
        set district = 1 to 8
        set age = 1 to 70
        for d in district {
          param bites = 0.02 / day in [0.001 / day, 1 / day]
          let prevalence = People.I[d] / count(People[d])
          calibrate bites until prevalence == 0.2 + 0.05 * index(d)
          output ill = People.I[d]
        }
        population People[d in district, a in age] {
          states S, I, R
          initial 100 * index(d) { I = 0.1, S = rest }
          infection: S -> I at bites[d] * delayed(prevalence[d], 10 days) * (1 + sin(2 * pi * time / 100 days) / 2)
          recovery: I -> R after 50 days
          waning: R -> S after 10 days
          ages: any -> People[a + 1] at 0 / day
        }
        simulate { start = cycle(100 days), until = 100 days, every = 50 days, runs = 2 }
        """);
    assertSame("run country.cin", APART);
  }

  @Test
  void separateExecutorsGiveTheSameBytes() throws Exception {
    assertSame("fit m.cin --method abc --runs 2 --draws 40 --generations 3", APART);
  }

  @Tag("slow")
  @ParameterizedTest
  @ValueSource(
      strings = {
        "run m.cin --uncertainty",
        "sweep m.cin --vary transmission=0.2/day:0.4/day:9",
        "sensitivity m.cin --method sobol --samples 8",
        "fit m.cin --method pmcmc --particles 10 --warmup 100 --draws 50"
      })
  void everyAnalysisGivesTheSameBytesApart(String command) throws Exception {
    assertSame(command, APART);
  }

  @Tag("slow")
  @Test
  void theOneRowOfAMaximumHasTheSameBytesApart() throws Exception {
    assertSameBytes("fit m.cin --method mle", APART);
    assertThat(Files.readAllLines(folder.resolve("threads"))).hasSize(2);
  }

  @Tag("slow")
  @Test
  void aKilledExecutorChangesNothing() throws Exception {
    String command = "run m.cin --engine exact --runs 60000 --every 40 --out -";
    run(command, "threads");
    Process driver = start(command + " --spark " + APART, "spark", "-Dspark.executor.memory=600m");
    Supplier<List<ProcessHandle>> executors =
        () ->
            driver
                .descendants()
                .filter(child -> child.info().command().orElse("").endsWith("java"))
                .toList();
    await(driver, () -> Files.size(folder.resolve("spark")) > 100_000);
    assertThat(executors.get()).hasSize(2);
    assertThat(executors.get().get(0).destroyForcibly()).isTrue();
    assertThat(Files.size(folder.resolve("spark")))
        .isLessThan(Files.size(folder.resolve("threads")));
    finish(driver);
    assertThat(folder.resolve("errors")).content().contains("Lost executor");
    assertThat(Files.mismatch(folder.resolve("threads"), folder.resolve("spark"))).isEqualTo(-1);
  }

  /** The last rows of these runs alone would not fit in the heap. */
  @Tag("slow")
  @ParameterizedTest
  @ValueSource(strings = {"--threads 2", "--spark local[2]"})
  void memoryDoesNotGrowWithTheRuns(String workers) throws Exception {
    finish(
        start(
            "run m.cin --runs 4000000 --until 0 --out many " + workers,
            "log",
            "-Xmx160m -Dspark.testing.reservedMemory=0"));
    assertThat(folder.resolve("log")).content().contains("median of 4000000 runs");
  }

  @Test
  void executorsWriteParquetWithTheSameRows() throws Exception {
    String command = "run m.cin --runs 250 --every 40";
    run(command + " --out -", "threads");
    run(command + " --parquet runs --spark " + APART, "spark");
    assertThat(folder.resolve("runs").toFile().list()).hasSize(5).contains("_SUCCESS", "_run.json");
    Shell.write(
        folder.resolve("Read.java"),
        """
        import org.apache.parquet.hadoop.example.GroupReadSupport;
        class Read {
          public static void main(String[] files) throws Exception {
            for (String file : files) {
              var in = org.apache.parquet.hadoop.ParquetReader.builder(new GroupReadSupport(), new org.apache.hadoop.fs.Path(file)).build();
              for (var row = in.read(); row != null; row = in.read()) {
                System.out.printf("row %s,%d,%.0f,%.0f%n", row.getString("scenario", 0), row.getInteger("run", 0), row.getDouble("time", 0), row.getDouble("cases", 0));
              }
            }
          }
        }
        """);
    Path jars = Shell.ROOT.resolve("spark/target");
    String read =
        Shell.run(
                folder,
                Map.of(),
                "bash",
                "-c",
                "java -cp \"$0/home/jars/*:$0/cinchona-spark.jar\" Read.java runs/part-*",
                jars.toString())
            .succeeded();
    List<String> lines = Files.readAllLines(folder.resolve("threads"));
    int cases = List.of(lines.get(0).split(",")).indexOf("cases");
    assertThat(read.lines().filter(line -> line.startsWith("row ")))
        .containsExactlyElementsOf(
            lines.stream()
                .skip(1)
                .map(line -> line.split(","))
                .map(cells -> "row " + String.join(",", cells[0], cells[1], cells[2], cells[cases]))
                .toList());
  }

  @Test
  void aKilledFitResumesToTheSameBytes() throws Exception {
    String command = "fit m.cin --draws 5000 --out ";
    run(command + "whole", "log");
    Process fit = start(command + "killed", "log", "");
    await(fit, () -> folder.resolve("killed/fit.checkpoint").toFile().length() > 30_000);
    fit.destroyForcibly().waitFor();
    assertThat(folder.resolve("killed/posterior.csv")).doesNotExist();
    run(command + "killed --resume", "log");
    assertThat(folder.resolve("killed").toFile().list())
        .containsExactlyInAnyOrder(folder.resolve("whole").toFile().list());
    for (String file : folder.resolve("whole").toFile().list()) {
      assertThat(Files.mismatch(folder.resolve("whole/" + file), folder.resolve("killed/" + file)))
          .as(file)
          .isEqualTo(-1);
    }
  }
}
