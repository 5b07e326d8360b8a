package org.cinchona.cli.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.cinchona.api.Cinchona;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Write an SBML file, or Atomica's workbooks, as a model.",
    sortOptions = false)
final class ImportCommand implements Action {

  @CommandLine.Parameters(
      arity = "1..3",
      paramLabel = "FILE",
      description = "MODEL.xml, or FRAMEWORK.xlsx, DATABOOK.xlsx and perhaps PROGBOOK.xlsx.")
  private List<String> files = new ArrayList<>();

  @Option(names = "--from", paramLabel = "YEAR", description = "For Atomica, the first year.")
  private String from = "";

  @Option(names = "--until", paramLabel = "YEAR", description = "For Atomica, the last year.")
  private String until = "";

  @Option(
      names = "--step",
      paramLabel = "YEARS",
      description = "For Atomica, the step, such as 5/365.")
  private String step = "";

  @Option(
      names = "--programmes-from",
      paramLabel = "YEAR",
      description = "With a program book, when its programmes start.")
  private String programmesFrom = "";

  @Option(
      names = "--programmes-until",
      paramLabel = "YEAR",
      description = "When they stop, if they do.")
  private String programmesUntil = "";

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "The folder for model.cin and its tables.")
  private String out = "";

  @Option(names = "--force", description = "Replace files that have been edited.")
  private boolean force;

  @Override
  public void run(Console console) {
    if (files.size() == 1 && !(from + until + step).isEmpty()) {
      throw new WrongFlags(
          "an Atomica model is two workbooks, and an SBML model takes no --from, --until or --step",
          "name FRAMEWORK.xlsx and DATABOOK.xlsx, or MODEL.xml alone");
    }
    if (files.size() < 3 && !(programmesFrom + programmesUntil).isEmpty()) {
      throw new WrongFlags(
          "the years of programmes need a program book", "name PROGBOOK.xlsx after the databook");
    }
    Cinchona cinchona = console.cinchona();
    Cinchona.Years years = new Cinchona.Years(from, until, step);
    List<String> written =
        switch (files.size()) {
          case 1 -> cinchona.importSbml(files.get(0), Path.of(out), force);
          case 2 -> cinchona.importAtomica(files.get(0), files.get(1), years, Path.of(out), force);
          default ->
              cinchona.importAtomica(
                  files.get(0),
                  files.get(1),
                  new Cinchona.ProgramBook(files.get(2), programmesFrom, programmesUntil),
                  years,
                  Path.of(out),
                  force);
        };
    console.out().print("Wrote " + String.join(", ", written) + " in " + out + "\n");
  }
}
