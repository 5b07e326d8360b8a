package org.cinchona.api;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.api.internal.ErrorCodes;
import org.cinchona.api.internal.Imports;
import org.cinchona.api.internal.ModelFiles;
import org.cinchona.api.internal.ShapeFile;
import org.cinchona.api.internal.Suite;
import org.cinchona.api.internal.SymbolIndex;
import org.cinchona.api.internal.Templates;
import org.cinchona.api.internal.build.BuildCache;
import org.cinchona.api.internal.options.Arguments;
import org.cinchona.api.internal.options.Command;
import org.cinchona.api.internal.options.OptionTable;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.report.internal.ResultFolder;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.internal.Version;
import org.cinchona.runtime.internal.model.EngineKind;

/**
 * Loads models, and brings them in from other programs. It is immutable, and threads may share it.
 * Every method of this package reports a fault as a {@link CinchonaException}.
 */
public final class Cinchona {
  private final Path cache;
  private final Consumer<String> warnings;

  private Cinchona(Path cache, Consumer<String> warnings) {
    this.cache = cache;
    this.warnings = warnings;
  }

  /**
   * Starts with the user's own cache of compiled models, and warnings on standard error.
   *
   * @return the entry to all else
   */
  public static Cinchona create() {
    return new Cinchona(BuildCache.defaultFolder(), System.err::print);
  }

  /**
   * Returns the version.
   *
   * @return one such as 0.2.0
   */
  public static String version() {
    return Version.CURRENT;
  }

  /**
   * Keeps compiled models elsewhere.
   *
   * @param folder one that may be shared, or deleted at any time
   * @return a changed copy
   */
  public Cinchona cacheIn(Path folder) {
    return new Cinchona(folder, warnings);
  }

  /**
   * Sends warnings elsewhere.
   *
   * @param listener takes whole lines, as the command line shows them
   * @return a changed copy
   */
  public Cinchona onWarning(Consumer<String> listener) {
    return new Cinchona(cache, listener);
  }

  /**
   * Names a model. Its files are read each time that it is used.
   *
   * @param path a .cin or SBML file, or a library's, such as {@code library:sir.cin}
   * @return the model
   */
  public ModelSource load(String path) {
    return CinchonaException.translate(() -> source(Location.of(path, ModelFiles.library())));
  }

  /**
   * Takes a model's text.
   *
   * @param path what messages call it; its imports and tables are relative to this
   * @param text what that file would hold
   * @return the model
   */
  public ModelSource load(String path, String text) {
    return CinchonaException.translate(
        () -> source(Location.Overlaid.withText(Location.of(path, ModelFiles.library()), text)));
  }

  private ModelSource source(Location location) {
    return new ModelSource(
        new ModelFiles(location, new BuildCache(cache, ModelFiles.library()), warnings));
  }

  /**
   * Lists the functions that every model may call.
   *
   * @return their names
   */
  public static List<String> functions() {
    return SymbolIndex.functions();
  }

  /**
   * Starts a model from a template.
   *
   * @param name gives NAME.cin, or the folder NAME
   * @param maven whether to start a Maven project that generates and runs the model
   * @return the new file or folder
   */
  public Path start(String name, boolean maven) {
    return CinchonaException.translate(() -> Templates.start(name, maven));
  }

  /**
   * Writes an SBML file as a model.
   *
   * @param file the SBML
   * @param folder where to write
   * @param force whether to replace files that have been edited
   * @return the names of the files
   */
  public List<String> importSbml(String file, Path folder, boolean force) {
    return CinchonaException.translate(
        () -> Imports.write(Imports.sbml(file), folder, force, warnings));
  }

  /**
   * The years of an Atomica model, which its workbooks do not hold.
   *
   * @param from the first, such as 2011
   * @param until the last
   * @param step in years, such as 5/365
   */
  public record Years(String from, String until, String step) {}

  /**
   * Writes an Atomica framework and databook as a model.
   *
   * @param framework its workbook
   * @param databook its workbook
   * @param years when it runs
   * @param folder where to write
   * @param force whether to replace files that have been edited
   * @return the names of the files
   */
  public List<String> importAtomica(
      String framework, String databook, Years years, Path folder, boolean force) {
    return CinchonaException.translate(
        () ->
            Imports.write(
                Imports.atomica(
                    framework, databook, years.from(), years.until(), years.step(), null),
                folder,
                force,
                warnings));
  }

  /**
   * An Atomica program book, and when its programmes run.
   *
   * @param workbook the book
   * @param from their first year
   * @param until their last year, or empty text if they never stop
   */
  public record ProgramBook(String workbook, String from, String until) {}

  /**
   * Writes an Atomica framework, databook and program book as a model.
   *
   * @param framework its workbook
   * @param databook its workbook
   * @param programmes what is spent, and what that does
   * @param years when it runs
   * @param folder where to write
   * @param force whether to replace files that have been edited
   * @return the names of the files
   */
  public List<String> importAtomica(
      String framework,
      String databook,
      ProgramBook programmes,
      Years years,
      Path folder,
      boolean force) {
    return CinchonaException.translate(
        () ->
            Imports.write(
                Imports.atomica(
                    framework,
                    databook,
                    years.from(),
                    years.until(),
                    years.step(),
                    Imports.funding(programmes.workbook(), programmes.from(), programmes.until())),
                folder,
                force,
                warnings));
  }

  /**
   * Draws report.html again from stored results.
   *
   * @param folder one that holds run.json
   * @param reference the scenario to compare against, or an empty name for the one chosen before
   * @return the page
   */
  public Path redraw(Path folder, String reference) {
    return CinchonaException.translate(
        () -> {
          ResultFolder.redraw(folder, reference, null);
          return folder.resolve("report.html");
        });
  }

  /**
   * Draws report.html again, with maps.
   *
   * @param folder one that holds run.json
   * @param reference the scenario to compare against, or an empty name for the one chosen before
   * @param shapes a GeoJSON file with a polygon for each district
   * @return the page
   */
  public Path redraw(Path folder, String reference, Path shapes) {
    drawMaps(folder, reference, shapes, "");
    return folder.resolve("report.html");
  }

  /**
   * Draws report.html again, with maps, and says how the shapes were matched.
   *
   * @param folder one that holds run.json
   * @param reference the scenario to compare against, or an empty name for the one chosen before
   * @param shapes a GeoJSON file with a polygon for each district
   * @param property the one that names the districts, or an empty name for the one that fits best
   * @return a sentence for the user
   */
  public String drawMaps(Path folder, String reference, Path shapes, String property) {
    return CinchonaException.translate(
        () -> ResultFolder.redraw(folder, reference, ShapeFile.read(shapes, property)));
  }

  /**
   * Draws report.html again, as {@code cinchona report} does.
   *
   * @param folder one that holds run.json
   * @param options by its name without the dashes in front, the text of each option's values
   * @return with a map, a sentence on how the shapes were matched
   */
  public String report(Path folder, Map<String, List<String>> options) {
    return CinchonaException.translate(
        () -> {
          Arguments given = Arguments.read(Command.REPORT, options);
          Path shapes = given.get(OptionTable.MAP);
          String property = given.get(OptionTable.MAP_BY, "");
          if (shapes == null && !property.isEmpty()) {
            throw new BadRequest("--map-by needs a map", "add --map FILE");
          }
          return ResultFolder.redraw(
              folder,
              given.get(OptionTable.REFERENCE, ""),
              shapes == null ? null : ShapeFile.read(shapes, property));
        });
  }

  /**
   * Explains an error or a warning.
   *
   * @param code one such as C301
   * @return its section of the manual
   */
  public String explain(String code) {
    return CinchonaException.translate(() -> ErrorCodes.explain(code.toUpperCase(Locale.ROOT)));
  }

  /**
   * Runs cases of the SBML Test Suite.
   *
   * @param folder holds them, at any depth
   * @param engine for the stochastic cases
   * @param runs for the stochastic cases
   * @param sample runs only every so many cases
   * @param lines takes a line for each case that does not pass, and then the totals
   * @return whether none failed
   */
  public boolean runSuite(
      Path folder, Engine engine, int runs, int sample, Consumer<String> lines) {
    return CinchonaException.translate(
        () -> Suite.run(folder, EngineKind.valueOf(engine.name()), runs, sample, lines));
  }
}
