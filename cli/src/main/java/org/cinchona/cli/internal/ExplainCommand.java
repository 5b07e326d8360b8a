package org.cinchona.cli.internal;

import java.nio.file.Files;
import java.nio.file.Path;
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
          "What to show: resolve, type, elaborate, expand (the default), optimise, layout,"
              + " differentiate or emit.")
  private String phase = "expand";

  @Override
  public void run(Console console) {
    if (subject.matches("[A-Za-z]\\d+") && !Files.exists(Path.of(subject))) {
      console.out().print(console.cinchona().explain(subject));
    } else if (graphviz) {
      console.cinchona().load(subject).draw(console.out());
    } else {
      console.cinchona().load(subject).explain(phase, console.out());
    }
  }
}
