package org.cinchona.cli.internal;

import java.nio.file.Path;
import org.cinchona.api.internal.options.Command;
import picocli.CommandLine;

final class ReportCommand implements Action {
  @CommandLine.Parameters(paramLabel = "DIR", description = "A folder of results.")
  private Path folder = Path.of("");

  private final Flags flags = new Flags(Command.REPORT);

  @Override
  public CommandLine.Model.CommandSpec specification() {
    return flags.specification(this);
  }

  @Override
  public void run(Console console) {
    String matched = console.cinchona().report(folder, flags.given());
    console
        .out()
        .print(
            (matched.isEmpty() ? "" : matched + "\n")
                + "Wrote "
                + folder.resolve("report.html")
                + "\n");
  }
}
