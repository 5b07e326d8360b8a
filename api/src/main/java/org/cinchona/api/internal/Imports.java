package org.cinchona.api.internal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.formats.internal.TableException;
import org.cinchona.formats.internal.Translation;
import org.cinchona.formats.internal.Workbook;
import org.cinchona.formats.internal.atomica.AtomicaImport;
import org.cinchona.formats.internal.sbml.SbmlImport;
import org.cinchona.grammar.internal.Source;
import org.jspecify.annotations.Nullable;

/** Writes other programs' models as text. */
public final class Imports {
  private static final String YEARS = "\\d{1,4}(\\.\\d+)?";

  private Imports() {}

  /** Writes a translation into a folder, and returns the names of its files. */
  public static List<String> write(
      Translation translation, Path folder, boolean force, Consumer<String> warn)
      throws IOException {
    ImportFolder.write(folder, translation.files(), force);
    translation.notes().forEach(note -> warn.accept("note: " + note + "\n"));
    return List.copyOf(translation.files().keySet());
  }

  public static Translation sbml(String file) throws IOException {
    byte[] bytes = read(file);
    if (Workbook.isWorkbook(bytes)) {
      throw new BadRequest(
          "an Atomica model is two workbooks",
          "name FRAMEWORK.xlsx and DATABOOK.xlsx, or MODEL.xml alone");
    }
    return Compilation.withDeepStack(
        () -> SbmlImport.translate(file, Source.decode(file, bytes).text()));
  }

  private static AtomicaImport.Input input(String file) throws IOException {
    return new AtomicaImport.Input(file, read(file));
  }

  /** Reads a program book, with the years of its programmes. */
  public static AtomicaImport.Funding funding(String book, String from, String until)
      throws IOException {
    if (!from.matches(YEARS)
        || (!until.isEmpty()
            && (!until.matches(YEARS) || Double.parseDouble(until) < Double.parseDouble(from)))) {
      throw new BadRequest(
          "a program book needs --programmes-from, which it does not hold, and any"
              + " --programmes-until must not be earlier",
          "give calendar years, as in --programmes-from 2018");
    }
    return new AtomicaImport.Funding(
        input(book),
        Double.parseDouble(from),
        until.isEmpty() ? Double.POSITIVE_INFINITY : Double.parseDouble(until));
  }

  public static Translation atomica(
      String framework,
      String databook,
      String from,
      String until,
      String step,
      AtomicaImport.@Nullable Funding funding)
      throws IOException {
    if (!from.matches(YEARS)
        || !until.matches(YEARS)
        || Double.parseDouble(until) <= Double.parseDouble(from)) {
      throw new BadRequest(
          "an Atomica model needs --from and a later --until, which its workbooks do not hold",
          "give calendar years, as in --from 2011 --until 2041");
    }
    Matcher fraction =
        Pattern.compile("(\\d*\\.?\\d+)(?:\\s*/\\s*(\\d*\\.?\\d+))?").matcher(step.strip());
    if (!fraction.matches()
        || Double.parseDouble(fraction.group(1)) == 0
        || (fraction.group(2) != null && Double.parseDouble(fraction.group(2)) == 0)) {
      throw new BadRequest(
          "--step must be a number of years above 0, but is '" + step + "'",
          "write one such as 0.25 or 5/365");
    }
    if (funding != null && funding.from() > Double.parseDouble(until)) {
      throw new BadRequest(
          "the programmes would start after the run's end",
          "give a --programmes-from that is not after --until");
    }
    return AtomicaImport.translate(
        input(framework),
        input(databook),
        new AtomicaImport.Period(
            Double.parseDouble(from),
            Double.parseDouble(until),
            fraction.group(1) + (fraction.group(2) == null ? "" : " / " + fraction.group(2))),
        funding);
  }

  private static byte[] read(String file) throws IOException {
    Location location = Location.of(file, Imports.class.getClassLoader());
    byte[] bytes = location.read();
    if (bytes.length > Source.MAX_BYTES) {
      throw new TableException(
          location.toString(),
          "the file passes the limit of " + (Source.MAX_BYTES >> 20) + " MB",
          "remove what the model does not need");
    }
    return bytes;
  }
}
