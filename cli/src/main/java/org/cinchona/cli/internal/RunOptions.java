package org.cinchona.cli.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.cinchona.api.Stored;
import org.cinchona.api.Study;
import org.cinchona.api.Task;
import org.cinchona.runtime.Engine;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of every command that runs a model. */
final class RunOptions {

  @Mixin ModelArgument model = new ModelArgument();

  @Option(
      names = "--scenario",
      paramLabel = "NAME",
      description = "A scenario to run; may be repeated. Default: all.")
  List<String> scenarios = new ArrayList<>();

  @Option(
      names = "--engine",
      paramLabel = "leap|exact|ode",
      description = "Default: the model's, or leap.")
  @Nullable Engine engine;

  @Option(
      names = "--runs",
      paramLabel = "N",
      description = "Runs of each scenario. Default: the model's, or 1.")
  @Nullable Integer runs;

  @Option(names = "--seed", paramLabel = "N", description = "Default: the model's, or 1.")
  @Nullable Long seed;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Default: all cores. It changes no result.")
  @Nullable Integer threads;

  @Option(
      names = "--spark",
      paramLabel = "MASTER",
      description = "Work on Apache Spark, such as 'local[2]'. It changes no result.")
  @Nullable String spark;

  @Option(
      names = "--until",
      paramLabel = "T",
      description = "The end, such as 10years. A bare number is a value of the time column.")
  @Nullable String until;

  @Option(
      names = "--every",
      paramLabel = "T",
      description = "The time between rows. Default: the model's, or a day.")
  @Nullable String every;

  @Option(
      names = "--by",
      paramLabel = "PERIOD",
      description = "A row for each calendar week, month, quarter or year.")
  @Nullable String by;

  @Option(
      names = "--tolerance",
      paramLabel = "E",
      description = "The relative error of a step of the ode engine, such as 1e-6.")
  @Nullable Double tolerance;

  @Option(
      names = "--step",
      paramLabel = "T",
      description = "A cap on the engine's steps. None is needed.")
  @Nullable String step;

  @Option(
      names = "--set",
      paramLabel = "NAME[.MEMBER]=VALUE",
      description =
          "A parameter's value, such as bite_rate=0.3/day; may be repeated. It applies after the"
              + " scenario.")
  List<String> settings = new ArrayList<>();

  @Option(
      names = "--out",
      paramLabel = "DIR|-",
      description =
          "The folder for results, or - for the main table alone on standard output. Default:"
              + " results/<model>.")
  @Nullable String out;

  /** Passes on an option that was given. */
  static <T> void ifGiven(@Nullable T value, Consumer<T> setter) {
    if (value != null) {
      setter.accept(value);
    }
  }

  Study study(Console console) {
    if (out != null && out.isBlank()) {
      throw new WrongFlags("--out is empty", "name a folder, or - for standard output");
    }
    Study study = model.load(console).study();
    scenarios.forEach(study::scenario);
    settings.forEach(study::set);
    ifGiven(engine, study::engine);
    ifGiven(runs, study::runs);
    ifGiven(seed, study::seed);
    ifGiven(threads, study::threads);
    ifGiven(spark, study::spark);
    ifGiven(until, study::until);
    ifGiven(every, study::every);
    ifGiven(by, study::by);
    ifGiven(tolerance, study::tolerance);
    ifGiven(step, study::step);
    return study;
  }

  /** Does the work that a command chooses, and shows where its results went. */
  void run(Console console, Function<Study, Task> choice) {
    Study study = study(console);
    if ("-".equals(out)) {
      choice.apply(study).writeTo(console.bytes());
      return;
    }
    Stored stored;
    try (ProgressDisplay progress = new ProgressDisplay(console.interactive())) {
      stored = choice.apply(study.onProgress(progress)).storeIn(out == null ? null : Path.of(out));
    }
    console
        .out()
        .print(
            stored.summary()
                + "\nWrote "
                + String.join(", ", stored.files())
                + " in "
                + stored.folder()
                + "\n");
    if (!stored.setAside().isEmpty()) {
      console
          .out()
          .print(
              "Moved an earlier command's "
                  + String.join(", ", stored.setAside())
                  + " to "
                  + stored.folder().resolve("earlier")
                  + "\n");
    }
    console.out().flush();
    stored.warnings().forEach(warning -> console.warn("warning: " + warning + "\n"));
  }
}
