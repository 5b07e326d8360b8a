package org.cinchona.cli.internal;

import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Write a model as a Java class.")
final class GenerateCommand implements Action {
  @Mixin private ModelArgument model = new ModelArgument();

  @Option(
      names = "--package",
      paramLabel = "NAME",
      description = "The class's package. Default: models.")
  private String packageName = "models";

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "The source folder to write under. Default: generated.")
  private Path out = Path.of("generated");

  @Override
  public void run(Console console) {
    console.out().print("Wrote " + model.load(console).generate(packageName, out) + "\n");
  }
}
