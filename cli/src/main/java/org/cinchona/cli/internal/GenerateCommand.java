package org.cinchona.cli.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import org.cinchona.compiler.internal.emit.Emitter;
import org.cinchona.compiler.internal.emit.JavaText;
import org.cinchona.report.internal.Staging;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Write a model as a Java class.")
final class GenerateCommand implements Action {
  @Mixin private ModelArgument model = new ModelArgument();

  @Option(
      names = "--package",
      required = true,
      paramLabel = "NAME",
      description = "The class's package.")
  private String packageName = "";

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "The source folder to write under.")
  private Path out = Path.of("");

  @Override
  public void run(Console console) throws IOException {
    if (!JavaText.isPackage(packageName)) {
      throw new WrongCall(
          "'" + packageName + "' cannot be a Java package",
          "write names joined by dots, such as org.example.models");
    }
    Emitter.Generated generated = model.compile(console).toJava(packageName);
    Path file = out.resolve(generated.path());
    try (Staging staging = new Staging(Objects.requireNonNull(file.getParent()))) {
      Files.writeString(staging.result(file.getFileName().toString()), generated.source());
      staging.commit();
    }
    console.out().print("Wrote " + file + "\n");
  }
}
