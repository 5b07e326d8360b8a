package org.cinchona.compiler.internal.meaning;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.Compilation;
import org.cinchona.compiler.internal.emit.Emitter;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.grammar.internal.CompileException;
import org.cinchona.grammar.internal.Source;
import org.cinchona.runtime.internal.Memo;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.request.Compiled;
import org.cinchona.runtime.internal.request.LoadedModel;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.setup.SetupWarnings;
import org.cinchona.runtime.internal.testing.Table;
import org.jspecify.annotations.Nullable;

/**
 * A folder in which tests compile models and run them. A run's settings are in the words of the
 * command line, so that a case can be tried in a terminal.
 */
record Workspace(Path folder) {
  /** What came of a model: its rows and its warnings, or its errors. */
  record Outcome(@Nullable Table rows, String messages) {
    Outcome succeeded() {
      assertThat(rows).as(messages).isNotNull();
      return this;
    }

    String failure() {
      assertThat(rows).as("the rows of a model that should fail").isNull();
      return messages;
    }

    Table table() {
      return Objects.requireNonNull(succeeded().rows());
    }

    String text() {
      return table().rows().stream()
          .map(row -> String.join(",", row))
          .collect(Collectors.joining("\n"));
    }
  }

  /** Most tests run one text several times. */
  private static final Memo<String, Map<String, byte[]>> CLASSES = new Memo<>(8);

  Path write(String name, String text) {
    return write(name, text.getBytes(StandardCharsets.UTF_8));
  }

  Path write(String name, byte[] bytes) {
    try {
      Files.createDirectories(folder.resolve(name).getParent());
      return Files.write(folder.resolve(name), bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  Compilation compile(String model) {
    return Compilation.of(
        Location.of(write("model.cin", model).toString(), getClass().getClassLoader()));
  }

  static LoadedModel load(Compilation compilation) {
    Emitter.Generated java = compilation.toJava("tried", false);
    Map<String, byte[]> classes =
        new HashMap<>(CLASSES.get(java.source(), () -> Javac.classesOf(java)));
    classes.putAll(java.resources());
    return LoadedModel.of(new Compiled(java.className(), classes, Map.of()).load());
  }

  Outcome check(String model) {
    return attempt(model, (compilation, warnings) -> new Table(List.of(), List.of()));
  }

  Outcome run(String model, String settings) {
    return attempt(
        model,
        (compilation, warnings) -> {
          Request[] requests =
              requests(
                  new Request(load(compilation))
                      .withWarn(warning -> warnings.append(warning.asWarning())),
                  settings);
          SetupWarnings.ofSeries(new Setup(requests[0])).ifPresent(requests[0].warn);
          return Table.of(requests);
        });
  }

  private Outcome attempt(String model, BiFunction<Compilation, StringBuffer, Table> work) {
    StringBuffer warnings = new StringBuffer();
    try {
      Compilation compilation = compile(model);
      compilation.warnings().forEach(warning -> warnings.append(warning.render()));
      return new Outcome(work.apply(compilation, warnings), warnings.toString());
    } catch (CompileException | RunFault fault) {
      return new Outcome(null, warnings + fault.getMessage());
    }
  }

  private static Request[] requests(Request plain, String settings) {
    ModelTables model = plain.model.tables();
    Request request = plain;
    String scenario = "";
    for (Iterator<String> words =
            Pattern.compile("\\s+")
                .splitAsStream(settings)
                .filter(word -> !word.isEmpty())
                .iterator();
        words.hasNext(); ) {
      String option = words.next();
      String value = words.next();
      switch (option) {
        case "--engine" ->
            request = request.withEngine(EngineKind.valueOf(value.toUpperCase(Locale.ROOT)));
        case "--until" -> request = request.withUntil(number(value));
        case "--every" -> request = request.withEvery(number(value));
        case "--step" -> request = request.withStep(number(value));
        case "--tolerance" -> request = request.withTolerance(number(value));
        case "--runs" -> request = request.withRuns(Integer.valueOf(value));
        case "--seed" -> request = request.withSeed(Long.valueOf(value));
        case "--threads" -> request = request.withThreads(Integer.parseInt(value));
        case "--scenario" -> scenario = value;
        case "--set" -> request = set(request, value.split("=", 2));
        default -> throw new IllegalArgumentException(option);
      }
    }
    String chosen = scenario;
    return IntStream.range(0, model.scenarios().size())
        .filter(i -> chosen.isEmpty() || model.scenarios().get(i).name().equals(chosen))
        .mapToObj(request::withScenario)
        .toArray(Request[]::new);
  }

  private static Request set(Request request, String[] sides) {
    int[] parameters = IndexedName.find(request.model.tables().parameterIds(), sides[0]);
    assertThat(parameters).as(sides[0]).isNotEmpty();
    return request.withSettings(
        Request.values(
            parameters,
            Arrays.stream(parameters).mapToDouble(parameter -> number(sides[1])).toArray()));
  }

  private static double number(String text) {
    return Compilation.evaluate(new Source("setting", text)).value();
  }
}
