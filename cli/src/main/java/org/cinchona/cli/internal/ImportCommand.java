package org.cinchona.cli.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.cinchona.api.Cinchona;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Write an SBML file, or an Atomica framework and databook, as a model.",
    sortOptions = false)
final class ImportCommand implements Action {

  @CommandLine.Parameters(
      arity = "1..2",
      paramLabel = "FILE",
      description = "MODEL.xml, or FRAMEWORK.xlsx and DATABOOK.xlsx.")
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
    List<String> written =
        files.size() == 1
            ? console.cinchona().importSbml(files.get(0), Path.of(out), force)
            : console
                .cinchona()
                .importAtomica(
                    files.get(0),
                    files.get(1),
                    new Cinchona.Years(from, until, step),
                    Path.of(out),
                    force);
    console.out().print("Wrote " + String.join(", ", written) + " in " + out + "\n");
  }
}
