package org.cinchona.api.internal;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.lang.reflect.InvocationTargetException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.analysis.Table;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.analysis.internal.Uncertainty;
import org.cinchona.api.internal.build.Build;
import org.cinchona.api.internal.options.Command;
import org.cinchona.api.internal.options.OptionTable;
import org.cinchona.compiler.internal.load.Input;
import org.cinchona.compiler.internal.load.Location;
import org.cinchona.report.internal.Csv;
import org.cinchona.report.internal.ResultFolder;
import org.cinchona.report.internal.stored.RunDescriber;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.internal.ensemble.Cluster;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.request.Compiled;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.setup.SetupWarnings;
import org.jspecify.annotations.Nullable;

/** A compiled model with the scenarios that a command was asked for, and where its results go. */
final class Job implements AutoCloseable {
  /** A message lists so many failures. */
  private static final int LISTED = 10;

  final ModelTables model;
  final List<Request> requests;
  final List<Setup> setups;

  private final StudySettings options;
  final Build build;

  private final Set<Fault> warned = new HashSet<>();
  private final List<String> cautions = new ArrayList<>();
  private final List<Path> read = new ArrayList<>();
  private @Nullable Cluster cluster;
  private final ProgressLog log;

  /** The faults of the parts that the runs have gone on without. */
  private final Set<Fault> failures = new LinkedHashSet<>();

  Job(StudySettings options) {
    this(options, false);
  }

  /** If {@code partsMayFail}, the members that are run apart go on when one of them fails. */
  Job(StudySettings options, boolean partsMayFail) {
    this.options = options;
    ModelFiles.Loaded loaded = options.model().load();
    build = loaded.build();
    build.inputs().stream()
        .map(Input::location)
        .filter(file -> !file.startsWith(Location.LIBRARY))
        .forEach(file -> read.add(Path.of(file)));
    model = loaded.model().tables();
    boolean onSpark = options.given().has(OptionTable.SPARK);
    List<Request> asked = options.requests(loaded.model());
    log = new ProgressLog(options.model().warn());
    String pieces =
        options.command() == Command.FIT || options.command() == Command.OPTIMISE
            ? "pieces of work are done"
            : "runs are done";
    requests =
        asked.stream()
            .map(
                request ->
                    request
                        .withWarn(this::warnOnce)
                        .withStages(log)
                        .withFailures(partsMayFail ? this::fail : null)
                        .withProgress(
                            (done, total) -> {
                              log.update(pieces, done, total);
                              request.progress.update(done, total);
                            }))
            .map(request -> onSpark ? request.withCluster(() -> cluster().workers()) : request)
            .toList();
    boolean ready = false;
    try {
      setups = requests.stream().map(Setup::new).toList();
      warnOfSetups();
      ready = true;
    } finally {
      if (!ready) {
        close();
      }
    }
  }

  private void warnOfSetups() {
    SetupWarnings.ofTotals(setups.get(0))
        .or(() -> SetupWarnings.ofSeries(setups.get(0)))
        .ifPresent(this::warnOnce);
    if (options.command() != Command.FIT) {
      Stream.of(
              setups.stream()
                  .flatMap(setup -> SetupWarnings.ofStart(setup).stream())
                  .filter(warning -> !build.warned().contains(warning.code())),
              setups.stream().flatMap(setup -> SetupWarnings.ofRows(setup).stream()))
          .forEach(warnings -> warnings.findFirst().ifPresent(this::warnOnce));
    }
  }

  /** Says something that the results must be read with, on the terminal and later on the page. */
  void caution(String cause) {
    cautions.add(cause);
    warnOnce(Fault.of(cause, ""));
  }

  /** Names a part that has failed at once, since the others may take long. */
  private synchronized void fail(Fault fault) {
    if (failures.add(fault) && failures.size() <= LISTED) {
      options.model().warn().accept(fault.withNote("the other members go on").asWarning());
    }
  }

  /** Ends a command whose results lack some parts, once they are written. */
  synchronized void reportFailures(String where) {
    List<Fault> all = failures.stream().sorted(Comparator.comparing(Fault::body)).toList();
    if (!all.isEmpty()) {
      Fault first = all.get(0);
      String others =
          all.stream()
              .skip(1)
              .limit(LISTED)
              .map(
                  fault ->
                      "\n  and "
                          + fault.cause()
                          + fault.notes().stream()
                              .map(note -> ", " + note)
                              .collect(Collectors.joining()))
              .collect(Collectors.joining());
      throw new RunFault(
          new Fault(
                  first.code(),
                  first.site(),
                  first.cause()
                      + others
                      + (all.size() > LISTED + 1
                          ? "\n  and " + (all.size() - LISTED - 1) + " more"
                          : ""),
                  first.fix(),
                  first.notes())
              .withNote(
                  "the other members' results are written"
                      + where
                      + "; those that failed, and the totals over them, are NaN"));
    }
  }

  private synchronized void warnOnce(Fault warning) {
    if (warned.add(warning)) {
      options.model().warn().accept(warning.asWarning());
    }
  }

  /** Connects to Spark when there is first work for it. */
  Cluster cluster() {
    if (cluster == null) {
      String master = options.given().get(OptionTable.SPARK, "");
      try {
        cluster =
            Class.forName("org.cinchona.spark.internal.SparkCluster")
                .asSubclass(Cluster.class)
                .getConstructor(String.class, Compiled.class)
                .newInstance(master, build.compiled());
      } catch (InvocationTargetException failed) {
        throw new BadRequest(
            "cannot start Spark on '"
                + master
                + "': "
                + Objects.requireNonNullElse(failed.getCause(), failed).getMessage(),
            "name a master such as 'local[2]' or spark://HOST:7077, and allow Java at least 512"
                + " MB");
      } catch (ReflectiveOperationException | NoClassDefFoundError absent) {
        throw new BadRequest(
            "Spark is not on the class path",
            "use ./cinchona in a clone, or spark-submit as docs/spark.md shows");
      }
    }
    return cluster;
  }

  Path folder(@Nullable Path asked) {
    return asked != null ? asked : Path.of("results", model.name());
  }

  /**
   * Describes runs of some setups, at any draws. The first is the reference, unless another is
   * named.
   */
  RunRecord record(List<String> arguments, List<Setup> used, @Nullable Uncertainty draws) {
    List<String> names = used.stream().map(Setup::scenarioName).toList();
    String reference = options.given().get(OptionTable.REFERENCE, "");
    return RunDescriber.of(
        arguments,
        inputs(),
        used,
        names.get(reference.isEmpty() ? 0 : StudySettings.scenarioNumber(names, reference)),
        draws,
        cautions);
  }

  List<RunRecord.Input> inputs() {
    Map<String, RunRecord.Input> inputs = new LinkedHashMap<>();
    build
        .inputs()
        .forEach(
            input ->
                inputs.put(
                    input.portableName(),
                    new RunRecord.Input(input.portableName(), input.sha256())));
    return List.copyOf(inputs.values());
  }

  /** Notes a file that the command reads beside the model's, so that no result replaces it. */
  void reads(Path file) {
    read.add(file);
  }

  /** Returns the tables that runs will give, as far as can be told before them. */
  List<String> tablesOfRuns(boolean drawn) {
    List<String> tables = new ArrayList<>(List.of("runs", "summary", "finals", "states"));
    if (model.outputNames().containsAll(List.of("cost", "loss"))) {
      tables.add("costs");
    }
    tables.addAll(
        drawn
            ? List.of("draws", "uncertainty")
            : calibration().stream().map(ResultTable::name).toList());
    return tables;
  }

  /** Refuses, before any long work, a folder in which one of some tables would replace an input. */
  void protect(Path folder, List<String> tables) throws IOException {
    ResultFolder.protect(read, folder, tables.stream().map(table -> table + ".csv").toList());
  }

  ResultFolder open(Path folder, List<String> tables) throws IOException {
    protect(folder, tables);
    return new ResultFolder(folder, read);
  }

  /** Returns the table of what {@code calibrate} has found, if it has found anything. */
  List<ResultTable<?>> calibration() {
    ResultTable<ResultRows.Calibrated> table =
        new ResultTable<>("calibration", ResultRows.Calibrated.class).addAll(calibrated());
    return table.rows().isEmpty() ? List.of() : List.of(table);
  }

  private Stream<ResultRows.Calibrated> calibrated() {
    return setups.get(0).calibrated().stream()
        .map(
            found ->
                new ResultRows.Calibrated(
                    model.parameters().get(found.parameter()).name(),
                    found.value(),
                    found.right(),
                    found.left()));
  }

  String calibrationAccount() {
    List<List<String>> rows = new ArrayList<>(List.of(List.of("calibrated", "value", "target")));
    calibrated()
        .forEach(row -> rows.add(TextTable.row(row.parameter(), row.value(), row.target())));
    return rows.size() == 1 ? "" : "\n" + TextTable.of(rows);
  }

  /** Puts the results in place. */
  static StudyTask.Written finish(
      ResultFolder results, RunRecord record, Path folder, String summary, List<String> warnings)
      throws IOException {
    List<String> files = results.commit(record);
    String answer =
        results.answer().isEmpty() ? "" : "\n" + String.join("\n", results.answer()) + "\n";
    return new StudyTask.Written(
        folder,
        files,
        results.setAside(),
        summary + answer + (results.earlierPage().isEmpty() ? "" : "\n" + results.earlierPage()),
        Stream.concat(warnings.stream(), results.notes().stream()).toList());
  }

  static void write(ResultTable<?> table, OutputStream stream) throws IOException {
    Writer out = new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8));
    Csv.write(table.build(Table::new), out);
    out.flush();
  }

  /** Runs an analysis, once its folder is known to be writable, and stores its one table. */
  <R extends Record> StudyTask.Written store(
      @Nullable Path asked,
      String name,
      Supplier<ResultTable<R>> analysis,
      Function<ResultTable<R>, String> summary)
      throws IOException {
    try (ResultFolder results = open(folder(asked), List.of(name))) {
      ResultTable<R> table = analysis.get();
      results.add(table);
      return finish(
          results,
          record(options.arguments(), setups, null),
          folder(asked),
          summary.apply(table),
          List.of());
    }
  }

  @Override
  public void close() {
    log.close();
    if (cluster != null) {
      cluster.close();
    }
  }
}
