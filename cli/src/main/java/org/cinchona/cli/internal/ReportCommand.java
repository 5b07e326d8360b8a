package org.cinchona.cli.internal;

import java.nio.file.Path;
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

  @Override
  public void run(Console console) {
    console.out().print("Wrote " + console.cinchona().redraw(folder, reference) + "\n");
  }
}
