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
                + (maven
                    ? ".\n"
                        + "Cinchona's plugin is in no public repository, so first install it. In"
                        + " a checkout of Cinchona, run:\n"
                        + "  mvn install -DskipTests -pl models,report -am\n"
                        + "Then run the project with:\n"
                        + "  mvn -f '"
                        + target
                        + "' compile exec:java"
                    : ". Run it with: cinchona run '" + target + "'")
                + "\n");
  }
}
