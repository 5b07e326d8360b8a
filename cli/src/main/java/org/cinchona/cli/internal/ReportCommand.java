package org.cinchona.cli.internal;

import java.nio.file.Path;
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

  @Option(
      names = "--map-by",
      paramLabel = "PROPERTY",
      description = "The property of the shapes that names the districts.")
  private String property = "";

  @Override
  public void run(Console console) {
    if (shapes != null) {
      console.out().print(console.cinchona().drawMaps(folder, reference, shapes, property) + "\n");
    } else if (property.isEmpty()) {
      console.cinchona().redraw(folder, reference);
    } else {
      throw new WrongFlags("--map-by needs a map", "add --map FILE");
    }
    console.out().print("Wrote " + folder.resolve("report.html") + "\n");
  }
}
