package org.cinchona.cli.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.export.SbmlExport;
import org.cinchona.compiler.internal.load.Input;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.report.internal.Staging;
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
  public void run(Console console) throws IOException {
    Compilation compilation = model.compile(console);
    List<Elaborated.Scenario> scenarios = compilation.flat().checked().scenarios();
    Elaborated.Scenario chosen =
        scenarios.get(
            scenario.isEmpty()
                ? 0
                : RunOptions.scenarioNumber(
                    scenarios.stream().map(Elaborated.Scenario::name).toList(), scenario));
    String xml =
        Compilation.withDeepStack(
            () -> SbmlExport.write(compilation.flat(), compilation.nodes(), chosen));
    if (out.equals("-")) {
      console.out().print(xml);
      return;
    }
    Path file = Path.of(out).toAbsolutePath();
    for (Input input : compilation.inputs()) {
      if (Files.exists(file)
          && !input.location().startsWith(Location.LIBRARY)
          && Files.isSameFile(file, Path.of(input.location()))) {
        throw new WrongCall(
            out + " is one of the model's own files", "name another file; nothing was changed");
      }
    }
    try (Staging staging = new Staging(Objects.requireNonNullElse(file.getParent(), file))) {
      Files.writeString(staging.result(String.valueOf(file.getFileName())), xml);
      staging.commit();
    }
    console.out().print("Wrote scenario " + chosen.name() + " to " + out + "\n");
  }
}
