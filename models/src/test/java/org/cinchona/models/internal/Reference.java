package org.cinchona.models.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.runtime.Model;
import org.cinchona.runtime.Output;
import org.cinchona.runtime.Simulation;
import org.junit.jupiter.api.Assumptions;

/** Reads the expected results, which are kept beside the project and not in it. */
final class Reference {
  private static final Path FOLDER = Path.of("../../shared/reference");

  private Reference() {}

  /** Returns a file's rows by column. Without the folder a test is skipped, but in CI it fails. */
  static List<Map<String, String>> rows(String file) {
    Assumptions.assumeTrue(
        Files.isDirectory(FOLDER) || System.getenv("CI") != null,
        "the reference results are not in " + FOLDER);
    try {
      List<String[]> lines =
          Files.readAllLines(FOLDER.resolve(file)).stream().map(line -> line.split(",")).toList();
      String[] header = lines.get(0);
      return lines.stream()
          .skip(1)
          .map(
              cells ->
                  IntStream.range(0, header.length)
                      .boxed()
                      .collect(Collectors.toMap(i -> header[i], i -> cells[i])))
          .toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static <M> Simulation<M> scenario(Model<M> model, String name) {
    return model
        .simulation()
        .scenario(
            model.scenarios().stream()
                .filter(scenario -> scenario.name().equals(name))
                .findFirst()
                .orElseThrow());
  }

  static <M> Output<M> output(Model<M> model, String name) {
    return model.outputs().stream()
        .filter(output -> output.name().equals(name))
        .findFirst()
        .orElseThrow();
  }
}
