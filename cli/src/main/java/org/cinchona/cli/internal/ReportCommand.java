package org.cinchona.cli.internal;

import java.io.IOException;
import java.nio.file.Path;
import org.cinchona.report.internal.ResultFolder;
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
  public void run(Console console) throws IOException {
    ResultFolder.redraw(folder, reference);
    console.out().print("Wrote " + folder.resolve("report.html") + "\n");
  }
}
