package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs the models and commands that the docs show, and follows their links. */
class DocsTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w+) ?([^\n]*)\n(.*?)^```");

  static List<Path> pages() throws IOException {
    try (Stream<Path> files = Files.walk(Workspace.ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(Workspace.ROOT.resolve("README.md")),
              files.filter(file -> file.toString().endsWith(".md") && !file.endsWith("errors.md")))
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void examplesRun(Path page, @TempDir Path folder) throws IOException {
    Workspace workspace = new Workspace(folder);
    String text = Files.readString(page);
    assertThat(text).startsWith("# ");
    for (Matcher block = BLOCK.matcher(text); block.find(); ) {
      String body = block.group(3);
      if (!block.group(2).isEmpty()) {
        workspace.write(block.group(2), body);
      } else if (block.group(1).equals("cin")) {
        workspace.run(body, "--runs 2 --until 30days").succeeded();
      } else if (block.group(1).equals("sh")) {
        body.lines()
            .filter(line -> line.startsWith("./cinchona "))
            .forEach(line -> execute(workspace, line, page.endsWith("tutorial.md")));
      } else if (block.group(1).equals("java") || block.group(1).equals("xml")) {
        assertThat(examples())
            .as("what the examples and the API's test hold, which are compiled")
            .contains(body.replaceAll("\\s", ""));
      }
    }
  }

  @Test
  void theManualShowsTheGoldenClass() throws IOException {
    Path golden = Workspace.ROOT.resolve("compiler/src/test/resources/golden/valid/sir");
    assertThat(golden.resolve("model.cin"))
        .hasSameTextualContentAs(Workspace.ROOT.resolve("models/sir.cin"));
    assertThat(Files.readString(Workspace.ROOT.resolve("docs/generated-java.md")))
        .contains(
            Files.readString(golden.resolve("emit.txt"))
                .replace("model.cin", "sir.cin")
                .replace("package model;", "package models;")
                .strip());
  }

  /**
   * Runs a command with its files in the workspace, and unless it is to be whole, with few, short
   * runs.
   */
  private static void execute(Workspace workspace, String line, boolean whole) {
    String[] words = line.replace("\"", "").split(" ");
    String file =
        words[2].matches("(models|examples)/.*")
            ? Workspace.ROOT.resolve(words[2]).toString()
            : workspace.path(words[2]);
    String options =
        Arrays.stream(words)
            .skip(3)
            .map(word -> word.endsWith(".csv") ? workspace.path(word) : word)
            .collect(Collectors.joining(" "));
    boolean runs = Set.of("run", "sensitivity", "sweep").contains(words[1]);
    workspace
        .command(
            words[1],
            file,
            options
                + (runs
                    ? (whole ? "" : " --runs 2 --until 30days")
                        + " --out "
                        + workspace.path("results/Cambodia")
                    : words[1].equals("generate")
                        ? " --out " + workspace.path("generated")
                        : Set.of("fit", "optimise", "export", "import").contains(words[1])
                            ? " --out " + workspace.path(words[words.length - 1])
                            : ""))
        .succeeded();
  }

  private static String examples() throws IOException {
    try (Stream<Path> files = Files.walk(Workspace.ROOT.resolve("examples"))) {
      return Stream.concat(
              files,
              Stream.of(
                  Workspace.ROOT.resolve("api/src/test/java/org/cinchona/api/CinchonaTest.java")))
          .filter(file -> file.toString().endsWith(".java") || file.endsWith("pom.xml"))
          .map(file -> new Workspace(file).read(file.toString()))
          .collect(Collectors.joining())
          .replaceAll("\\s", "");
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void linksLeadSomewhere(Path page) throws IOException {
    Pattern.compile("]\\(([^)#:]+)(#[^)]*)?\\)")
        .matcher(Files.readString(page))
        .results()
        .forEach(link -> assertThat(page.resolveSibling(link.group(1))).exists());
  }
}
