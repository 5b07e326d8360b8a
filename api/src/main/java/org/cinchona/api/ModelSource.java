package org.cinchona.api;

import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.api.internal.ModelFiles;
import org.cinchona.api.internal.StudySettings;
import org.cinchona.compiler.internal.Explanation;
import org.cinchona.compiler.internal.Phase;
import org.cinchona.compiler.internal.PhaseText;
import org.cinchona.compiler.internal.expand.Expanded;

/** A model as text, to check, show, translate or run. */
public final class ModelSource {
  private final ModelFiles files;

  ModelSource(ModelFiles files) {
    this.files = files;
  }

  /**
   * Checks the model without running it.
   *
   * @return a line that names it and gives its size, and then how each table was read
   */
  public String check() {
    Expanded expanded = CinchonaException.translate(files::compile).expanded();
    return expanded.elaborated().name()
        + " is valid: "
        + Explanation.size(expanded)
        + expanded.elaborated().tableReads().stream()
            .map(read -> "\n\n" + read.describe().stripTrailing())
            .collect(Collectors.joining());
  }

  /**
   * Shows what the compiler makes of the model. The text is for people, and may change.
   *
   * @param phase resolve, type, elaborate, expand, optimise, differentiate or emit
   * @param out takes the text
   */
  public void explain(String phase, PrintWriter out) {
    Phase chosen =
        CinchonaException.translate(
            () ->
                Arrays.stream(Phase.values())
                    .filter(each -> each.name().equalsIgnoreCase(phase))
                    .findFirst()
                    .orElseThrow(
                        () ->
                            new BadRequest(
                                "there is no phase named '" + phase + "'",
                                "the phases are "
                                    + Arrays.toString(Phase.values()).replaceAll("[\\[\\]]", ""))));
    PhaseText.write(CinchonaException.translate(files::compile), chosen, out);
  }

  /**
   * Draws the flow diagram.
   *
   * @param out takes Graphviz text
   */
  public void draw(PrintWriter out) {
    new Explanation(CinchonaException.translate(files::compile), out).writeGraphviz();
  }

  /**
   * Writes the model as a Java class.
   *
   * @param packageName the class's package
   * @param folder the source folder to write under
   * @return the file
   */
  public Path generate(String packageName, Path folder) {
    return CinchonaException.translate(() -> files.generate(packageName, folder));
  }

  /**
   * Writes one scenario as SBML.
   *
   * @param scenario its name, or an empty one for the first
   * @param file where to write
   * @return the scenario's name
   */
  public String export(String scenario, Path file) {
    return CinchonaException.translate(() -> files.export(scenario, file, Writer.nullWriter()));
  }

  /**
   * Writes one scenario as SBML.
   *
   * @param scenario its name, or an empty one for the first
   * @param out takes the document
   */
  public void export(String scenario, Writer out) {
    CinchonaException.translate(() -> files.export(scenario, null, out));
  }

  /**
   * Starts to set up runs.
   *
   * @return a study of every scenario, with the model's own settings
   */
  public Study study() {
    return new Study(new StudySettings(files));
  }
}
