package org.cinchona.cli.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.Explanation;
import org.cinchona.compiler.internal.Phase;
import org.cinchona.compiler.internal.PhaseText;
import org.cinchona.grammar.internal.Code;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Show what the compiler built from a model, or what an error's code means.")
final class ExplainCommand implements Action {
  @CommandLine.Parameters(
      paramLabel = "MODEL|CODE",
      description = "A .cin file, or a code such as C301.")
  private String subject = "";

  @Option(names = "--dot", description = "Write the flow diagram as Graphviz text.")
  private boolean graphviz;

  @Option(
      names = "--phase",
      paramLabel = "NAME",
      description =
          "What to show: resolve, type, elaborate, expand (the default), optimise or emit.")
  private Phase phase = Phase.EXPAND;

  @Override
  public void run(Console console) throws IOException {
    if (subject.matches("[A-Za-z]\\d+") && !Files.exists(Path.of(subject))) {
      console.out().print(entry(subject.toUpperCase(Locale.ROOT)));
      return;
    }
    ModelArgument model = new ModelArgument();
    model.path = subject;
    if (graphviz) {
      new Explanation(model.compile(console), console.out()).writeGraphviz();
    } else {
      PhaseText.write(model.compile(console), phase, console.out());
    }
  }

  /** Returns a code's section of docs/errors.md, which the build copies into the jar. */
  private static String entry(String code) throws IOException {
    try (InputStream in =
        Objects.requireNonNull(ExplainCommand.class.getResourceAsStream("errors.md"))) {
      return Pattern.compile("(?m)^#{2,3} ")
          .splitAsStream(new String(in.readAllBytes(), StandardCharsets.UTF_8))
          .filter(section -> section.startsWith(code + ":"))
          .findFirst()
          .map(section -> section.strip() + "\n")
          .orElseThrow(
              () ->
                  new WrongCall(
                      "there is no code " + code,
                      "the codes are "
                          + Arrays.stream(Code.values())
                              .map(Code::id)
                              .collect(Collectors.joining(", "))));
    }
  }
}
