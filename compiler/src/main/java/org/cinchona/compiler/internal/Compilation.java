package org.cinchona.compiler.internal;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.differentiate.Derivatives;
import org.cinchona.compiler.internal.elaborate.Elaborator;
import org.cinchona.compiler.internal.emit.Emitter;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.layout.Layout;
import org.cinchona.compiler.internal.lint.Lint;
import org.cinchona.compiler.internal.load.Input;
import org.cinchona.compiler.internal.load.Loader;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.compiler.internal.optimise.Optimiser;
import org.cinchona.compiler.internal.resolve.IndexChoice;
import org.cinchona.compiler.internal.resolve.Resolved;
import org.cinchona.compiler.internal.resolve.Resolver;
import org.cinchona.compiler.internal.type.Typed;
import org.cinchona.compiler.internal.type.Typer;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostic;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Parser;
import org.cinchona.grammar.internal.Source;
import org.cinchona.runtime.internal.Tasks;
import org.cinchona.runtime.internal.model.Unit;

/** One compile: from text to Java. Each phase can be looked at. */
public final class Compilation {
  /** Formulas may chain as far as the limit on text allows, and the phases recurse along them. */
  private static final long STACK_BYTES = 1L << 30;

  /**
   * Fewer members than this, all named in the text, stay in the class, which then needs no other
   * file.
   */
  private static final int FEW_MEMBERS = 16;

  private final Location root;
  private final Attempt attempt;
  private final Diagnostics diagnostics;
  private final Nodes nodes;
  private final List<ModelFile> files;
  private final Typed typed;
  private final Expanded expanded;

  /** The value of an expression that stands alone, and whether it names a unit. */
  public record Constant(double value, Unit unit, boolean namesUnit) {}

  private Compilation(Location root, Attempt attempt) {
    this.root = root;
    this.attempt = attempt;
    diagnostics = attempt.diagnostics();
    nodes = attempt.nodes();
    files = attempt.typed().resolved().symbols().files();
    typed = attempt.typed();
    expanded = attempt.expanded();
    Lint.check(expanded, files.get(files.size() - 1).source(), diagnostics);
  }

  /**
   * Reads, checks and expands a model.
   *
   * @throws CompileException with every error that one pass can find
   */
  public static Compilation of(Location root) {
    return withDeepStack(() -> new Compilation(root, Unroll.asLittleAsNeeded(root)));
  }

  /** Returns the same model with every member written out. */
  public Compilation unrolled() {
    return expanded.elaborated().classes().size() == 0
        ? this
        : withDeepStack(() -> new Compilation(root, Unroll.wholly(root)));
  }

  /**
   * Says which set stays an index, or why the one that might have does not. It is empty for a model
   * with no such set.
   */
  public String indexAccount() {
    return attempt
        .account()
        .map(account -> account.describe(() -> withDeepStack(this::layout).block()))
        .orElse("");
  }

  /**
   * Tells whether a file has a {@code model} line of its own.
   *
   * @throws CompileException if it has a syntax error
   */
  public static boolean declaresModel(Location file) throws IOException {
    byte[] bytes = file.read();
    // A file past the limit is left for the compile to refuse.
    return bytes.length > Source.MAX_BYTES
        || withDeepStack(
            () -> {
              Diagnostics diagnostics = new Diagnostics();
              List<Declaration> declarations =
                  Parser.parseFile(Source.decode(file.toString(), bytes), diagnostics);
              diagnostics.stopOnErrors();
              return declarations.stream().anyMatch(Declaration.Model.class::isInstance);
            });
  }

  /** Evaluates text that is one expression of numbers and units, such as an option's value. */
  public static Constant evaluate(Source source) {
    return withDeepStack(
        () -> {
          Diagnostics diagnostics = new Diagnostics();
          Nodes nodes = new Nodes();
          Declaration.Formula formula =
              new Declaration.Formula(
                  "let",
                  new Name("", source.start()),
                  List.of(),
                  Parser.parseExpression(source, diagnostics),
                  "");
          ModelFile file =
              new ModelFile(
                  Location.of(Location.LIBRARY, Compilation.class.getClassLoader()),
                  "",
                  "",
                  source,
                  List.of(formula),
                  List.of());
          Typed typed =
              Typer.type(Resolver.resolve(List.of(file), nodes, diagnostics), diagnostics);
          return new Constant(
              Elaborator.constant(typed, formula, nodes, diagnostics),
              typed.typeOf(formula).unit(),
              typed.checksUnits());
        });
  }

  /** Binds a model's names, whatever errors it has beyond its syntax. */
  public static Resolved resolve(Location root, Diagnostics diagnostics) {
    return withDeepStack(
        () -> Resolver.resolve(Loader.load(root, diagnostics), new Nodes(), diagnostics));
  }

  /**
   * Checks a model's syntax, names and units alone, which is quick at any size.
   *
   * @throws CompileException with the errors among those
   */
  public static void checkText(Location root) {
    Diagnostics diagnostics = new Diagnostics();
    withDeepStack(() -> Typer.type(resolve(root, diagnostics), diagnostics));
    diagnostics.stopOnErrors();
  }

  /** Binds the names, and types the values, of all that can be read in a model with any errors. */
  public static Optional<Typed> typeLeniently(Location root) {
    return withDeepStack(
        () -> {
          List<ModelFile> files = Loader.loadLeniently(root);
          Diagnostics silent = Diagnostics.silent();
          return files.isEmpty()
              ? Optional.empty()
              : Optional.of(Typer.type(Resolver.resolve(files, new Nodes(), silent), silent));
        });
  }

  public Typed typed() {
    return typed;
  }

  /** Returns all that the model was made from: its text, then its data files. */
  public List<Input> inputs() {
    return Stream.concat(
            files.stream().map(ModelFile::input),
            expanded.elaborated().tableReads().stream().map(TableRead::input))
        .distinct()
        .toList();
  }

  public List<Diagnostic> warnings() {
    return diagnostics.all();
  }

  public Nodes nodes() {
    return nodes;
  }

  public Expanded expanded() {
    return expanded;
  }

  /** Optimises the model and writes it as a class in a package. */
  public Emitter.Generated toJava(String packageName) {
    return toJava(packageName, true);
  }

  /** A class that no one will read has packed tables at any size, since they compile sooner. */
  public Emitter.Generated toJava(String packageName, boolean forReading) {
    return withDeepStack(
        () -> {
          Layout layout = layout();
          return Emitter.emit(
              layout,
              Derivatives.of(layout),
              files.get(files.size() - 1).portableName(),
              packageName,
              forReading,
              !forReading
                  || layout
                      .indexed()
                      .filter(
                          indexed ->
                              indexed.members().names().size() >= FEW_MEMBERS
                                  || IndexChoice.isFromTable(
                                      typed.resolved().symbols(), indexed.block().set()))
                      .isPresent());
        });
  }

  Layout layout() {
    return Layout.of(expanded, Optimiser.optimise(expanded, nodes), files, nodes);
  }

  /** Does work that follows a model's nesting on a thread with room for it. */
  public static <T> T withDeepStack(Supplier<T> work) {
    FutureTask<T> task = new FutureTask<>(work::get);
    Thread thread = new Thread(null, task, "cinchona-compile", STACK_BYTES);
    thread.setDaemon(true);
    thread.start();
    return Tasks.await(task);
  }
}
