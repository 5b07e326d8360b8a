package org.cinchona.cli.internal;

import org.cinchona.cli.internal.serve.ClientServer;
import picocli.CommandLine.Command;

@Command(description = "Answer the R and Python packages, over the standard streams.")
final class ServeCommand implements Action {
  @Override
  public void run(Console console) {
    new ClientServer(console.cinchona(), console.bytes(), Main::describe).serve(System.in);
  }
}
