package org.cinchona.cli.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.formats.internal.Translation;
import org.cinchona.formats.internal.Workbook;
import org.cinchona.formats.internal.atomica.AtomicaImport;
import org.cinchona.formats.internal.sbml.SbmlImport;
import org.cinchona.grammar.internal.Source;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    description = "Write an SBML file, or an Atomica framework and databook, as a model.",
    sortOptions = false)
final class ImportCommand implements Action {
  private static final String YEARS = "\\d{1,4}(\\.\\d+)?";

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
  public void run(Console console) throws IOException {
    Translation translation = files.size() == 2 ? atomica() : sbml();
    ImportFolder.write(Path.of(out), translation.files(), force);
    translation.notes().forEach(note -> console.warn("note: " + note + "\n"));
    console
        .out()
        .print("Wrote " + String.join(", ", translation.files().keySet()) + " in " + out + "\n");
  }

  private Translation sbml() throws IOException {
    byte[] bytes = read(files.get(0));
    if (Workbook.isWorkbook(bytes) || !(from + until + step).isEmpty()) {
      throw new WrongCall(
          "an Atomica model is two workbooks, and an SBML model takes no --from, --until or --step",
          "name FRAMEWORK.xlsx and DATABOOK.xlsx, or MODEL.xml alone");
    }
    return Compilation.withDeepStack(
        () -> SbmlImport.translate(files.get(0), Source.decode(files.get(0), bytes).text()));
  }

  private Translation atomica() throws IOException {
    if (!from.matches(YEARS)
        || !until.matches(YEARS)
        || Double.parseDouble(until) <= Double.parseDouble(from)) {
      throw new WrongCall(
          "an Atomica model needs --from and a later --until, which its workbooks do not hold",
          "give calendar years, as in --from 2011 --until 2041");
    }
    Matcher fraction =
        Pattern.compile("(\\d*\\.?\\d+)(?:\\s*/\\s*(\\d*\\.?\\d+))?").matcher(step.strip());
    if (!fraction.matches()
        || Double.parseDouble(fraction.group(1)) == 0
        || (fraction.group(2) != null && Double.parseDouble(fraction.group(2)) == 0)) {
      throw new WrongCall(
          "--step must be a number of years above 0, but is '" + step + "'",
          "write one such as 0.25 or 5/365");
    }
    return AtomicaImport.translate(
        files.get(0),
        read(files.get(0)),
        files.get(1),
        read(files.get(1)),
        new AtomicaImport.Period(
            Double.parseDouble(from),
            Double.parseDouble(until),
            fraction.group(1) + (fraction.group(2) == null ? "" : " / " + fraction.group(2))));
  }

  private static byte[] read(String file) throws IOException {
    Location location = Location.of(file, ImportCommand.class.getClassLoader());
    byte[] bytes = location.read();
    TableRead.checkSize(location, bytes, "remove what the model does not need");
    return bytes;
  }
}
