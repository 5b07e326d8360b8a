package org.cinchona.cli.internal;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.cinchona.analysis.Table;
import org.cinchona.cli.internal.load.Build;
import org.cinchona.cli.internal.output.ProgressDisplay;
import org.cinchona.report.internal.Csv;
import org.cinchona.report.internal.ResultFolder;
import org.cinchona.report.internal.RunRecord;
import org.cinchona.runtime.internal.ApiAccess;
import org.cinchona.runtime.internal.model.Blueprint;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.run.Request;
import org.cinchona.runtime.internal.run.Setup;

/** A compiled model with the scenarios that a command was asked for, and where its results go. */
final class Job implements AutoCloseable {
  final Blueprint model;
  final List<Request> requests;
  final List<Setup> setups;

  private final Console console;
  private final RunOptions options;
  private final Build build;
  private final ProgressDisplay progress;

  Job(Console console, RunOptions options) {
    this.console = console;
    this.options = options;
    options.validate();
    build = options.model.build(console);
    LinkedModel linked = ApiAccess.linked(build.load());
    model = linked.blueprint();
    requests = options.requests(linked);
    setups = requests.stream().map(Setup::new).toList();
    progress = new ProgressDisplay(console.interactive() && !options.toStandardOutput());
    requests.forEach(request -> request.progress = progress);
  }

  /** Opens the folder for results. An empty reference means the first scenario. */
  ResultFolder open(List<String> arguments, String reference) throws IOException {
    List<String> names = setups.stream().map(Setup::scenarioName).toList();
    Map<String, String> inputs = new LinkedHashMap<>();
    build.inputs().forEach(input -> inputs.put(input.portableName(), input.sha256()));
    return new ResultFolder(
        options.folder(model),
        RunRecord.of(
            arguments,
            inputs,
            setups,
            names.get(reference.isEmpty() ? 0 : RunOptions.scenarioNumber(names, reference))));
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
  }
}
