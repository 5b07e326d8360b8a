package org.cinchona.cli.internal.lsp;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.cinchona.api.ModelSource;
import org.cinchona.api.Place;
import org.cinchona.api.Problem;
import org.eclipse.lsp4j.CodeAction;
import org.eclipse.lsp4j.CodeActionKind;
import org.eclipse.lsp4j.Diagnostic;
import org.eclipse.lsp4j.DiagnosticSeverity;
import org.eclipse.lsp4j.PublishDiagnosticsParams;
import org.eclipse.lsp4j.TextEdit;
import org.eclipse.lsp4j.WorkspaceEdit;
import org.jspecify.annotations.Nullable;

/**
 * Keeps an editor's diagnostics up to date. Errors of syntax, names and units come at once. The
 * others need the model written out, and follow when that is done.
 */
final class Checks {
  /** A text with no quick error waits this long for the rest, so that warnings do not flicker. */
  private static final long PATIENCE_MILLIS = 120;

  private final Documents documents;
  private final Consumer<PublishDiagnosticsParams> publish;
  private final ScheduledExecutorService quick = Executors.newSingleThreadScheduledExecutor();
  private final ExecutorService thorough = Executors.newSingleThreadExecutor();
  private final AtomicLong edits = new AtomicLong();

  Checks(Documents documents, Consumer<PublishDiagnosticsParams> publish) {
    this.documents = documents;
    this.publish = publish;
  }

  /** Checks a file that has changed, and then the other open ones, which may import it. */
  void after(String changed) {
    long edit = edits.incrementAndGet();
    Stream.concat(Stream.of(changed), documents.openFiles().stream())
        .distinct()
        .forEach(file -> quick.execute(() -> check(file, edit)));
  }

  /** Clears a file that has been closed. Those that import it now read it as it was saved. */
  synchronized void closed(String file) {
    publish.accept(new PublishDiagnosticsParams(documents.uriOf(file), List.of()));
    documents.openFiles().stream().findAny().ifPresent(this::after);
  }

  void stop() {
    quick.shutdownNow();
    thorough.shutdownNow();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // What it shows is only an interim.
  private void check(String file, long edit) {
    if (edit != edits.get()) {
      return;
    }
    ModelSource own = documents.model(file);
    List<Problem> alone = own.problems(false);
    // A part of a model need make sense only in the file that imports it.
    ModelSource model = alone.isEmpty() ? own : importer(file).map(documents::model).orElse(own);
    List<Problem> found = model.equals(own) ? alone : model.problems(false);
    if (!found.isEmpty()) {
      show(file, edit, () -> found);
      return;
    }
    boolean[] done = {false};
    thorough.execute(
        () -> {
          List<Problem> all;
          try {
            all = edit == edits.get() ? model.problems(true) : List.of();
          } catch (CancellationException closing) {
            return;
          }
          show(
              file,
              edit,
              () -> {
                done[0] = true;
                return all;
              });
        });
    quick.schedule(
        () -> show(file, edit, () -> done[0] ? null : found),
        PATIENCE_MILLIS,
        TimeUnit.MILLISECONDS);
  }

  private Optional<String> importer(String file) {
    if (documents.textOf(file).lines().anyMatch(line -> line.startsWith("model "))) {
      return Optional.empty();
    }
    return documents.holding(Path.of(file).getFileName() + "\"", file).stream()
        .filter(other -> !other.equals(file))
        .filter(
            other ->
                documents.model(other).symbols().stream()
                    .flatMap(
                        symbol ->
                            Stream.concat(Stream.of(symbol.declared()), symbol.uses().stream()))
                    .anyMatch(place -> place.file().equals(file)))
        .findFirst();
  }

  private synchronized void show(
      String file, long edit, Supplier<@Nullable List<Problem>> problems) {
    List<Problem> found = problems.get();
    if (found != null && edit == edits.get() && documents.openFiles().contains(file)) {
      publish.accept(
          new PublishDiagnosticsParams(
              documents.uriOf(file),
              found.stream()
                  .filter(problem -> !problem.isWarning() || problem.place().file().equals(file))
                  .map(problem -> diagnostic(file, problem))
                  .toList()));
    }
  }

  /** An error in another file shows at the line that names that file, or else at the first. */
  private Diagnostic diagnostic(String file, Problem problem) {
    Place place = problem.place();
    String elsewhere = "";
    if (!place.file().equals(file)) {
      elsewhere = place.file() + ":" + place.line() + ": ";
      String name = place.file().replaceAll(".*[/\\\\:]", "") + "\"";
      long before = documents.textOf(file).lines().takeWhile(line -> !line.contains(name)).count();
      place =
          new Place(
              file,
              documents.textOf(file).contains(name) ? (int) before + 1 : 1,
              1,
              Short.MAX_VALUE);
    }
    return new Diagnostic(
        documents.rangeOf(place),
        elsewhere + problem.cause() + "\nhelp: " + problem.fix(),
        problem.isWarning() ? DiagnosticSeverity.Warning : DiagnosticSeverity.Error,
        "cinchona",
        problem.code());
  }

  /** Returns the edit that mends a diagnostic, if it marks a misspelt word. */
  Optional<CodeAction> fix(String uri, Diagnostic diagnostic) {
    String file = documents.fileOf(uri);
    if (diagnostic.getSeverity() == DiagnosticSeverity.Warning) {
      return Optional.empty();
    }
    return documents.model(importer(file).orElse(file)).corrections().entrySet().stream()
        .filter(
            found ->
                found.getKey().file().equals(file)
                    && documents.rangeOf(found.getKey()).equals(diagnostic.getRange()))
        .findFirst()
        .map(
            found -> {
              CodeAction action = new CodeAction("Change to '" + found.getValue() + "'");
              action.setKind(CodeActionKind.QuickFix);
              action.setDiagnostics(List.of(diagnostic));
              action.setEdit(
                  new WorkspaceEdit(
                      Map.of(uri, List.of(new TextEdit(diagnostic.getRange(), found.getValue())))));
              return action;
            });
  }
}
