package org.cinchona.api;

import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.api.internal.ModelFiles;
import org.cinchona.api.internal.SymbolIndex;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.Explanation;
import org.cinchona.compiler.internal.Phase;
import org.cinchona.compiler.internal.PhaseText;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.grammar.internal.CompileException;
import org.cinchona.grammar.internal.Diagnostic;
import org.cinchona.grammar.internal.Formatter;
import org.cinchona.grammar.internal.Source;
import org.cinchona.grammar.internal.Span;

/** A model as text, to check, show, translate or run. */
public final class ModelSource {
  private final ModelFiles files;

  ModelSource(ModelFiles files) {
    this.files = files;
  }

  /**
   * Checks the model without running it.
   *
   * @return a line that names it and gives its size, and then which set stays an index and how each
   *     table was read
   */
  public String check() {
    Compilation compilation = CinchonaException.translate(files::compile);
    Expanded expanded = compilation.expanded();
    String index = compilation.indexAccount();
    return expanded.elaborated().name()
        + " is valid: "
        + Explanation.size(expanded)
        + (index.isEmpty() ? "" : "\n\n" + index)
        + expanded.elaborated().tableReads().stream()
            .map(read -> "\n\n" + read.describe().stripTrailing())
            .collect(Collectors.joining());
  }

  /**
   * Lets a file stand in for one of the model's tables.
   *
   * @param name the table as the model names it, such as {@code cases.csv}
   * @param file what to read instead
   * @return a changed copy, which refuses to run if the model reads no such table
   */
  public ModelSource withTable(String name, Path file) {
    return new ModelSource(files.withTable(name, file));
  }

  /**
   * Lets text stand in for the model or for an import, as an editor's unsaved text does.
   *
   * @param path any file
   * @param text what it would hold
   * @return a changed copy
   */
  public ModelSource withText(String path, String text) {
    return new ModelSource(CinchonaException.translate(() -> files.withText(path, text)));
  }

  /**
   * Reads the model's own file.
   *
   * @return its text, with line feeds alone
   */
  public String text() {
    return CinchonaException.translate(files::source).text();
  }

  /**
   * Lays the model's own file out. Its comments and its meaning stay.
   *
   * @return the text, with line feeds alone
   */
  public String formatted() {
    return CinchonaException.translate(
        () -> {
          Source source = files.source();
          return Compilation.withDeepStack(() -> Formatter.format(source));
        });
  }

  /**
   * Finds what is wrong with the model, and throws nothing for that.
   *
   * @param thorough whether to write out its members and states too, which can take seconds
   * @return its errors or, if it has none, its warnings
   */
  public List<Problem> problems(boolean thorough) {
    try {
      if (!thorough) {
        Compilation.checkText(files.location());
        return List.of();
      }
      return Compilation.of(files.location()).warnings().stream().map(Problem::of).toList();
    } catch (CompileException errors) {
      return errors.diagnostics().stream().map(Problem::of).toList();
    }
  }

  /**
   * Finds the misspelt words among the model's errors.
   *
   * @return what each was probably meant to be, by its place
   */
  public Map<Place, String> corrections() {
    try {
      Compilation.of(files.location());
      return Map.of();
    } catch (CompileException errors) {
      return errors.diagnostics().stream()
          .filter(found -> !found.correction().isEmpty())
          .collect(
              Collectors.toMap(
                  found -> Place.of(found.span()), Diagnostic::correction, (first, same) -> first));
    }
  }

  /**
   * Lists the names of the model and of its imports. A line with an error is left out.
   *
   * @return them in the order of the text, imports first
   */
  public List<Symbol> symbols() {
    try {
      Map<String, List<String>> lines = new HashMap<>();
      return Compilation.typeLeniently(files.location()).stream()
          .flatMap(typed -> SymbolIndex.of(typed).stream())
          .map(entry -> symbol(entry, lines))
          .toList();
    } catch (CompileException pastALimit) {
      return List.of();
    }
  }

  private static Symbol symbol(SymbolIndex.Entry entry, Map<String, List<String>> lines) {
    Span span = entry.name().span();
    List<String> text =
        lines.computeIfAbsent(span.source().name(), name -> span.source().text().lines().toList());
    return new Symbol(
        entry.name().text(),
        entry.kind(),
        entry.owner(),
        entry.doc(),
        entry.unit(),
        span.line() > text.size() ? "" : text.get(span.line() - 1).strip(),
        Place.of(span),
        entry.uses().stream().map(Place::of).toList());
  }

  /**
   * Shows what the compiler makes of the model. The text is for people, and may change.
   *
   * @param phase resolve, type, elaborate, expand, optimise, layout, differentiate or emit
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
    return new Study(files);
  }
}
