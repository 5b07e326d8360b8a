package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.testing.Table;

/** A folder in which tests write models and run commands, as a user would. */
record Workspace(Path folder) {
  static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  /** What a command left behind. */
  record Outcome(int status, String out, String err) {
    Outcome succeeded() {
      assertThat(status).as(err).isZero();
      return this;
    }

    /** Asserts a failure with a status, no results and no stack trace, and returns the message. */
    String failure(int expected) {
      assertThat(status).as(err).isEqualTo(expected);
      assertThat(out).isEmpty();
      assertThat(err).doesNotContain("Exception", "\tat ", "Cinchona itself");
      return err;
    }

    Table table() {
      return new Table(succeeded().out());
    }
  }

  static String library(String path) {
    return ROOT.resolve("models").resolve(path).toString();
  }

  String write(String name, String text) {
    return write(name, text.getBytes(StandardCharsets.UTF_8));
  }

  String write(String name, byte[] bytes) {
    try {
      Files.createDirectories(folder.resolve(name).getParent());
      return Files.write(folder.resolve(name), bytes).toString();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Copies in all the files under a folder. */
  void copy(Path source) throws IOException {
    try (Stream<Path> files = Files.walk(source)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        write(source.relativize(file).toString(), Files.readAllBytes(file));
      }
    }
  }

  String read(String name) {
    try {
      return Files.readString(folder.resolve(name));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String path(String name) {
    return folder.resolve(name).toString();
  }

  Outcome execute(String... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status = Main.execute(Console.of(out, err, false, folder.resolve("cache")), arguments);
    return new Outcome(
        status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
  }

  /** Runs a command on a model's file, with options that are split at spaces. */
  Outcome command(String command, String file, String options) {
    return execute(
        Stream.concat(
                Stream.of(command, file),
                Arrays.stream(options.split(" ")).filter(word -> !word.isEmpty()))
            .toArray(String[]::new));
  }

  /** Runs a model's text to standard output. */
  Outcome run(String model, String options) {
    return command("run", write("model.cin", model), options + " --out -");
  }

  Outcome check(String model) {
    return execute("check", write("model.cin", model));
  }
}
