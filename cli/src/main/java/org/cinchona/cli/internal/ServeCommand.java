package org.cinchona.cli.internal;

import org.cinchona.cli.internal.serve.ClientServer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;

@Command(description = "Answer the R and Python packages, over the standard streams.")
final class ServeCommand implements Action {
  @CommandLine.Option(
      names = "--spark",
      paramLabel = "MASTER",
      description = "Has the launcher load Spark, so that requests can name this master.")
  @Nullable String master;

  @Override
  public void run(Console console) {
    new ClientServer(console.cinchona(), console.bytes(), Main::describe).serve(System.in);
  }
}
