package org.cinchona.cli.internal;

import com.google.gson.JsonObject;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.lang.reflect.InvocationTargetException;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.cinchona.analysis.Table;
import org.cinchona.cli.internal.load.Build;
import org.cinchona.cli.internal.output.ProgressDisplay;
import org.cinchona.report.internal.Csv;
import org.cinchona.report.internal.ResultFolder;
import org.cinchona.report.internal.RunRecord;
import org.cinchona.runtime.internal.ApiAccess;
import org.cinchona.runtime.internal.model.Blueprint;
import org.cinchona.runtime.internal.model.Compiled;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.run.Cluster;
import org.cinchona.runtime.internal.run.Request;
import org.cinchona.runtime.internal.run.Setup;
import org.cinchona.runtime.internal.run.SetupWarnings;
import org.jspecify.annotations.Nullable;

/** A compiled model with the scenarios that a command was asked for, and where its results go. */
final class Job implements AutoCloseable {
  final Blueprint model;
  final List<Request> requests;
  final List<Setup> setups;

  private final Console console;
  private final RunOptions options;
  private final Build build;
  private final ProgressDisplay progress;
  private @Nullable Cluster cluster;

  Job(Console console, RunOptions options) {
    this.console = console;
    this.options = options;
    options.validate();
    build = options.model.build(console);
    LinkedModel linked = ApiAccess.linked(build.load());
    model = linked.blueprint();
    requests = options.requests(linked);
    setups = requests.stream().map(Setup::new).toList();
    if (!options.fitting) {
      Stream.of(
              setups.stream()
                  .flatMap(setup -> SetupWarnings.ofStart(setup).stream())
                  .filter(warning -> !build.warnings().contains("[W207]")),
              setups.stream().flatMap(setup -> SetupWarnings.ofRows(setup).stream()))
          .forEach(warnings -> warnings.findFirst().ifPresent(console::warn));
    }
    progress = new ProgressDisplay(console.interactive() && !options.toStandardOutput());
    for (Request request : requests) {
      request.progress = progress;
      request.cluster = options.spark == null ? null : () -> cluster().workers();
    }
  }

  /** Connects to Spark when there is first work for it. */
  Cluster cluster() {
    if (cluster == null) {
      try {
        cluster =
            Class.forName("org.cinchona.spark.internal.SparkCluster")
                .asSubclass(Cluster.class)
                .getConstructor(String.class, Compiled.class)
                .newInstance(options.spark, build.compiled());
      } catch (InvocationTargetException failed) {
        throw new WrongCall(
            "cannot start Spark on '"
                + options.spark
                + "': "
                + Objects.requireNonNullElse(failed.getCause(), failed).getMessage(),
            "name a master such as 'local[2]' or spark://HOST:7077, and allow Java at least 512"
                + " MB");
      } catch (ReflectiveOperationException | NoClassDefFoundError absent) {
        throw new WrongCall(
            "Spark is not on the class path",
            "use ./cinchona in a clone, or spark-submit as docs/spark.md shows");
      }
    }
    return cluster;
  }

  /** Opens the folder for results. An empty reference means the first scenario. */
  ResultFolder open(List<String> arguments, String reference) throws IOException {
    return new ResultFolder(options.folder(model), record(arguments, setups, reference));
  }

  JsonObject record(List<String> arguments, List<Setup> used, String reference) {
    List<String> names = used.stream().map(Setup::scenarioName).toList();
    Map<String, String> inputs = new LinkedHashMap<>();
    build.inputs().forEach(input -> inputs.put(input.portableName(), input.sha256()));
    return RunRecord.of(
        arguments,
        inputs,
        used,
        names.get(reference.isEmpty() ? 0 : RunOptions.scenarioNumber(names, reference)));
  }

  /** Puts the results in place, and shows a short account of them. */
  void finish(ResultFolder results, String account) throws IOException {
    progress.close();
    List<String> files = results.commit();
    console
        .out()
        .print(
            account
                + "\nWrote "
                + String.join(", ", files)
                + " in "
                + options.folder(model)
                + "\n");
    if (!results.setAside().isEmpty()) {
      console
          .out()
          .print(
              "Moved an earlier command's "
                  + String.join(", ", results.setAside())
                  + " to "
                  + options.folder(model).resolve(ResultFolder.EARLIER)
                  + "\n");
    }
  }

  /** Runs an analysis, once its folder is known to be writable, and writes its one table. */
  void analyse(List<String> arguments, Supplier<Table> analysis, Function<Table, String> account)
      throws IOException {
    if (options.toStandardOutput()) {
      Writer out =
          new BufferedWriter(new OutputStreamWriter(console.bytes(), StandardCharsets.UTF_8));
      Csv.write(analysis.get(), out);
      out.flush();
      return;
    }
    try (ResultFolder results = open(arguments, "")) {
      Table table = analysis.get();
      results.add(table);
      finish(results, account.apply(table));
    }
  }

  @Override
  public void close() {
    progress.close();
    if (cluster != null) {
      cluster.close();
    }
  }
}
