package org.cinchona.cli.internal;

import java.nio.file.Path;
import org.cinchona.api.Cinchona;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Draw report.html again from stored results.")
final class ReportCommand implements Action {
  @CommandLine.Parameters(paramLabel = "DIR", description = "A folder of results.")
  private Path folder = Path.of("");

  @Option(
      names = "--reference",
      paramLabel = "NAME",
      description = "The scenario to compare against.")
  private String reference = "";

  @Option(
      names = "--map",
      paramLabel = "FILE",
      description = "Add maps, from a GeoJSON file of the districts.")
  private @Nullable Path shapes;

  @Override
  public void run(Console console) {
    Cinchona cinchona = console.cinchona();
    Path page =
        shapes == null
            ? cinchona.redraw(folder, reference)
            : cinchona.redraw(folder, reference, shapes);
    console.out().print("Wrote " + page + "\n");
  }
}
