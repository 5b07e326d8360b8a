package org.cinchona.system.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.maven.shared.invoker.DefaultInvocationRequest;
import org.apache.maven.shared.invoker.DefaultInvoker;
import org.apache.maven.shared.invoker.InvocationRequest;
import org.apache.maven.shared.invoker.MavenInvocationException;

/** Runs the built product, and Maven, in processes of their own. */
final class Shell {
  static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  private Shell() {}

  /** A process's status, and all that it printed. */
  record Outcome(int status, String log) {
    String succeeded() {
      assertThat(status).as(log).isZero();
      return log;
    }

    String failed() {
      assertThat(status).as(log).isNotZero();
      return log;
    }
  }

  static Outcome run(Path folder, Map<String, String> environment, String... command)
      throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
    builder.environment().putAll(environment);
    Process process = builder.start();
    String log = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    return new Outcome(process.waitFor(), log);
  }

  static Outcome cinchona(Path folder, String arguments) throws IOException, InterruptedException {
    Stream<String> java =
        Stream.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-jar",
            ROOT.resolve("cli/target/cinchona.jar").toString());
    return run(
        folder,
        Map.of(),
        Stream.concat(java, Arrays.stream(arguments.split(" "))).toArray(String[]::new));
  }

  static Outcome maven(Path project, String... arguments) throws MavenInvocationException {
    StringBuffer log = new StringBuffer();
    InvocationRequest request =
        new DefaultInvocationRequest()
            .setBaseDirectory(project.toFile())
            .setMavenHome(new File(System.getProperty("maven.home")))
            .addArgs(List.of(arguments))
            .setBatchMode(true)
            .setNoTransferProgress(true)
            .setInputStream(InputStream.nullInputStream())
            .setMavenOpts("-XX:TieredStopAtLevel=1")
            .setLocalRepositoryDirectory(new File("target/repository").getAbsoluteFile())
            .setUserSettingsFile(new File("src/test/settings.xml").getAbsoluteFile())
            .addShellEnvironment(
                "SEED_REPOSITORY",
                Path.of(System.getProperty("seed.repository")).toUri().toString())
            .setOutputHandler(line -> log.append(line).append('\n'))
            .setErrorHandler(line -> log.append(line).append('\n'));
    return new Outcome(new DefaultInvoker().execute(request).getExitCode(), log.toString());
  }

  static void write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }
}
