package org.cinchona.cli.internal;

import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(description = "Start a model, or a Maven project with one, from a template.")
final class NewCommand implements Action {
  @CommandLine.Parameters(
      paramLabel = "NAME",
      description = "It writes NAME.cin, or with --maven the folder NAME.")
  private String name = "";

  @Option(
      names = "--maven",
      description = "Start a Maven project that generates and runs the model.")
  private boolean maven;

  @Override
  public void run(Console console) {
    Path target = console.cinchona().start(name, maven);
    console
        .out()
        .print(
            "Wrote "
                + target
                + ". Run it with: "
                + (maven
                    ? "mvn -f '" + target + "' compile exec:java"
                    : "cinchona run '" + target + "'")
                + "\n");
  }
}
