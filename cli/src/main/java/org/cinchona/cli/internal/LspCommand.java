package org.cinchona.cli.internal;

import org.cinchona.cli.internal.lsp.EditorServer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Serve an editor by the Language Server Protocol, over the standard streams.")
final class LspCommand implements Action {
  @Option(names = "--stdio", hidden = true)
  @SuppressWarnings("UnusedVariable") // Editors pass it, and there is no other way to connect.
  private boolean stdio;

  @Override
  public void run(Console console) {
    if (!EditorServer.serve(console.cinchona(), System.in, console.bytes())) {
      throw new Refusal(
          "the editor has left with no shutdown",
          "none is needed; the protocol asks for the status 1");
    }
  }
}
