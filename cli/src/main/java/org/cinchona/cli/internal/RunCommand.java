package org.cinchona.cli.internal;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.Table;
import org.cinchona.analysis.internal.Finals;
import org.cinchona.analysis.internal.Histories;
import org.cinchona.analysis.internal.Sweep;
import org.cinchona.analysis.internal.Uncertainty;
import org.cinchona.cli.internal.output.TextTable;
import org.cinchona.formats.internal.TableException;
import org.cinchona.report.internal.ResultFolder;
import org.cinchona.report.internal.RunRecord;
import org.cinchona.report.internal.RunWriter;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.run.Setup;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Run a model's scenarios and write the results.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class RunCommand implements Action {
  private static final int REPLICATES = 2;

  @Mixin private RunOptions options = new RunOptions();

  @Option(
      names = "--reference",
      paramLabel = "NAME",
      description = "The scenario that the report compares against. Default: the first.")
  private @Nullable String reference;

  @Option(
      names = "--uncertainty",
      description = "Draw the parameters from their distributions, by Latin hypercube.")
  private boolean uncertain;

  @Option(
      names = "--posterior",
      paramLabel = "FILE",
      description = "Take the parameters from the rows of a fit's posterior.csv.")
  private @Nullable Path posterior;

  @Option(
      names = "--replicates",
      paramLabel = "N",
      description = "The runs for each draw. Default: 2 with --uncertainty, 1 with --posterior.")
  private @Nullable Integer replicates;

  @Option(
      names = "--parquet",
      paramLabel = "DIR",
      description = "With --spark, a new folder into which the executors write the runs.")
  private @Nullable String parquet;

  @Option(
      names = "--histories",
      paramLabel = "N",
      description = "Follow N individuals through the first run.")
  private @Nullable Integer histories;

  @Option(
      names = "--follow",
      paramLabel = "POPULATION",
      description = "With --histories, whom to follow. Default: the first stochastic population.")
  private @Nullable String population;

  @Override
  public void run(Console console) throws IOException {
    validate();
    try (Job job = new Job(console, options)) {
      Uncertainty plan = plan(job, console);
      Iterator<Setup> setups = plan != null ? plan.setups() : job.setups.iterator();
      long total =
          plan != null
              ? plan.runs()
              : job.setups.stream().mapToLong(setup -> setup.options().runs()).sum();
      if (parquet != null) {
        long files =
            job.cluster()
                .writeParquet(
                    setups, parquet, RunRecord.text(job.record(arguments(), job.setups, "")));
        console
            .out()
            .print("Wrote " + total + " runs as " + files + " Parquet files in " + parquet + "\n");
        return;
      }
      if (options.toStandardOutput()) {
        RunWriter.stream(
            setups,
            total,
            job.requests.get(0),
            new BufferedOutputStream(console.bytes(), 1 << 16),
            run -> {});
        return;
      }
      try (ResultFolder results =
          job.open(arguments(), Objects.requireNonNullElse(reference, ""))) {
        if (histories != null) {
          results.add(
              Histories.run(
                  plan != null ? plan.firstDraws() : job.requests,
                  Objects.requireNonNullElse(population, ""),
                  histories));
        }
        Finals finals = results.addRuns(setups, total, job.requests.get(0));
        for (Table table : plan != null ? plan.tables(finals) : List.<Table>of()) {
          results.add(table);
        }
        job.finish(results, account(job, finals, total / job.setups.size()));
      }
    }
  }

  private void validate() {
    if ((replicates != null && !uncertain && posterior == null)
        || (population != null && histories == null)) {
      throw new WrongCall(
          "--replicates needs --uncertainty or --posterior, and --follow needs --histories",
          "add the one, or remove the other");
    }
    if (histories != null && options.toStandardOutput()) {
      throw new WrongCall("--histories writes a file of its own", "give --out a folder");
    }
    if (uncertain && posterior != null) {
      throw new WrongCall(
          "--uncertainty and --posterior both give the parameters", "remove one of them");
    }
    if (parquet != null
        && (options.spark == null
            || options.out != null
            || histories != null
            || parquet.isBlank())) {
      throw new WrongCall(
          "--parquet needs --spark and a folder, and writes the runs alone",
          "add --spark 'local[*]', and leave out --out and --histories");
    }
  }

  private @Nullable Uncertainty plan(Job job, Console console) throws IOException {
    if (posterior == null) {
      return uncertain
          ? Uncertainty.ofPriors(job.requests, Objects.requireNonNullElse(replicates, REPLICATES))
          : null;
    }
    List<Sweep.Axis> columns = new ArrayList<>();
    List<double[]> rows = SweepTable.read(posterior, job.model, columns, true, console);
    if (rows.isEmpty()) {
      throw new TableException(
          posterior.toString(), "the table has no draws", "name the posterior.csv of a fit");
    }
    return Uncertainty.ofPosterior(
        job.requests, columns, rows, Objects.requireNonNullElse(replicates, 1));
  }

  private List<String> arguments() {
    List<String> words = options.arguments("run");
    RunOptions.add(words, "--reference", reference);
    if (uncertain) {
      words.add("--uncertainty");
    }
    RunOptions.add(words, "--posterior", posterior);
    RunOptions.add(words, "--replicates", replicates);
    RunOptions.add(words, "--histories", histories);
    RunOptions.add(words, "--follow", population);
    return words;
  }

  private static String account(Job job, Finals finals, long runs) {
    List<List<String>> rows =
        new ArrayList<>(
            List.of(Stream.concat(Stream.of("output"), finals.scenarios().stream()).toList()));
    IntStream.range(0, finals.outputs().size())
        .forEach(
            output ->
                rows.add(
                    Stream.concat(
                            Stream.of(finals.outputs().get(output)),
                            finals.scenarios().stream()
                                .map(
                                    scenario ->
                                        TextTable.number(
                                            finals.sample(scenario, output).quantile(0.5))))
                        .toList()));
    Options used = job.setups.get(0).options();
    return job.model.name()
        + " at time "
        + Numbers.brief(job.model.defaults().axis().shown(used.until()))
        + ", "
        + (runs > 1 ? "median of " + runs + " runs" : "one run")
        + " of the "
        + used.engine()
        + " engine\n\n"
        + TextTable.of(rows);
  }
}
