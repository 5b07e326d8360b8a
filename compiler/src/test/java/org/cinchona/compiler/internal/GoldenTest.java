package org.cinchona.compiler.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.grammar.internal.CompileException;
import org.cinchona.grammar.internal.Diagnostic;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Compares what the compiler makes of each folder under {@code golden} with the files there. A new
 * case is a folder with a model.cin. {@code -Dgolden.rewrite} writes the other files; read their
 * diff.
 */
class GoldenTest {
  private static final Path GOLDEN = Path.of("src/test/resources/golden");

  private static Stream<Path> cases(String kind) {
    return Arrays.stream(GOLDEN.resolve(kind).toFile().list())
        .sorted()
        .map(GOLDEN.resolve(kind)::resolve);
  }

  static Stream<Path> valid() {
    return cases("valid");
  }

  static Stream<Path> invalid() {
    return cases("invalid");
  }

  private static Compilation compile(Path folder) {
    return Compilation.of(
        Location.of(folder.resolve("model.cin").toString(), GoldenTest.class.getClassLoader()));
  }

  private static void assertGolden(Path folder, String name, String made) throws IOException {
    String text = made.replace(folder + File.separator, "");
    if (System.getProperty("golden.rewrite") != null) {
      Files.writeString(folder.resolve(name), text);
    }
    assertThat(text).as(folder + ", " + name).isEqualTo(Files.readString(folder.resolve(name)));
  }

  @ParameterizedTest
  @MethodSource("valid")
  void aValidModelGivesItsPhasesAndItsJava(Path folder) throws IOException {
    Compilation compilation = compile(folder);
    for (Phase phase : Phase.values()) {
      StringWriter text = new StringWriter();
      PhaseText.write(compilation, phase, new PrintWriter(text));
      assertGolden(folder, phase + ".txt", text.toString());
    }
    assertGolden(
        folder,
        "warnings.txt",
        compilation.warnings().stream().map(Diagnostic::render).collect(Collectors.joining()));
  }

  @ParameterizedTest
  @MethodSource("invalid")
  void anInvalidModelGivesItsErrors(Path folder) throws IOException {
    CompileException failure =
        Assertions.assertThrows(CompileException.class, () -> compile(folder));
    assertThat(failure.diagnostics().get(0).code().id())
        .isEqualTo(folder.getFileName().toString().substring(0, 4));
    assertGolden(folder, "errors.txt", failure.getMessage());
  }
}
