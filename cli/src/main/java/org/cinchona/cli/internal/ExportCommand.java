package org.cinchona.cli.internal;

import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Write one scenario of a model as SBML Level 3 Version 2.",
    sortOptions = false)
final class ExportCommand implements Action {
  @Mixin private ModelArgument model = new ModelArgument();

  @Option(names = "--scenario", paramLabel = "NAME", description = "Default: the first.")
  private String scenario = "";

  @Option(
      names = "--out",
      required = true,
      paramLabel = "FILE.xml|-",
      description = "The file, or - for standard output.")
  private String out = "";

  @Override
  public void run(Console console) {
    if (out.equals("-")) {
      model.load(console).export(scenario, console.out());
    } else {
      console
          .out()
          .print(
              "Wrote scenario "
                  + model.load(console).export(scenario, Path.of(out))
                  + " to "
                  + out
                  + "\n");
    }
  }
}
