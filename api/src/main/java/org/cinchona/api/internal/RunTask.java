package org.cinchona.api.internal;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.Finals;
import org.cinchona.analysis.internal.Histories;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.analysis.internal.Uncertainty;
import org.cinchona.api.internal.options.OptionTable;
import org.cinchona.report.internal.ResultFolder;
import org.cinchona.report.internal.RunWriter;
import org.cinchona.report.internal.stored.RunJson;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.ensemble.Ensemble;
import org.cinchona.runtime.internal.output.Trajectories;
import org.cinchona.runtime.internal.output.Trajectory;
import org.cinchona.runtime.internal.run.Options;
import org.cinchona.runtime.internal.setup.Setup;
import org.jspecify.annotations.Nullable;

/** Runs a model's scenarios, at its own values or at draws from its priors or from a posterior. */
public final class RunTask implements StudyTask {
  private static final int REPLICATES = 2;

  private final StudySettings options;
  private final Draws draws;
  private final @Nullable Integer histories;

  RunTask(StudySettings options) {
    this.options = options;
    histories = options.given().get(OptionTable.HISTORIES);
    if (options.given().has(OptionTable.FOLLOW) && histories == null) {
      throw new BadRequest("--follow needs --histories", "add the one, or remove the other");
    }
    draws = new Draws(options);
  }

  private static Iterator<Setup> setups(Job job, @Nullable Uncertainty plan) {
    return plan != null ? plan.setups() : job.setups.iterator();
  }

  private static long total(Job job, @Nullable Uncertainty plan) {
    return plan != null
        ? plan.runs()
        : job.setups.stream().mapToLong(setup -> setup.options().runs()).sum();
  }

  /** Has Spark's executors write the runs into a new folder, and says what they wrote. */
  public String writeParquet(String folder) throws IOException {
    if (!options.given().has(OptionTable.SPARK) || histories != null || folder.isBlank()) {
      throw new BadRequest(
          "--parquet needs --spark and a folder, and writes the runs alone",
          "add --spark 'local[*]', and leave out --out and --histories");
    }
    try (Job job = new Job(options)) {
      Uncertainty plan = plan(job);
      long files =
          job.cluster().writeParquet(setups(job, plan), folder, RunJson.text(record(job, plan)));
      return "Wrote " + total(job, plan) + " runs as " + files + " Parquet files in " + folder;
    }
  }

  @Override
  public void writeTo(OutputStream out) throws IOException {
    if (histories != null) {
      throw new BadRequest("--histories writes a file of its own", "give --out a folder");
    }
    try (Job job = new Job(options, !draws.areAsked())) {
      RunWriter.stream(runs(job, plan(job)), new BufferedOutputStream(out, 1 << 16), run -> {});
      job.reportFailures("");
    }
  }

  /** Returns the text of run.json, without any run. */
  public String describe() throws IOException {
    try (Job job = new Job(options)) {
      return RunJson.text(record(job, plan(job)));
    }
  }

  /** Hands each run to a listener, in order. */
  public void forEach(Consumer<Trajectory> listener) throws IOException {
    try (Job job = new Job(options)) {
      runs(job, plan(job)).forEach(run -> run, listener);
    }
  }

  @Override
  public Written storeIn(@Nullable Path asked) throws IOException {
    try (Job job = new Job(options, !draws.areAsked() && histories == null)) {
      Uncertainty plan = plan(job);
      Path folder = job.folder(asked);
      RunRecord record = record(job, plan);
      try (ResultFolder results = job.open(folder, job.tablesOfRuns(plan != null))) {
        if (histories != null) {
          results.add(
              Histories.run(
                  plan != null ? plan.firstDraws() : job.requests,
                  options.given().get(OptionTable.FOLLOW, ""),
                  histories));
        }
        Finals finals = results.addRuns(job.model, record, runs(job, plan));
        for (ResultTable<?> table : plan != null ? plan.tables(finals) : job.calibration()) {
          results.add(table);
        }
        Written written =
            Job.finish(
                results,
                record,
                folder,
                account(job, finals, total(job, plan) / job.setups.size())
                    + (plan != null ? "" : job.calibrationAccount()),
                List.of());
        job.reportFailures(" to " + folder);
        return written;
      }
    }
  }

  private @Nullable Uncertainty plan(Job job) throws IOException {
    return draws.read(job, REPLICATES).of(job.requests);
  }

  private RunRecord record(Job job, @Nullable Uncertainty plan) {
    return job.record(options.arguments(), job.setups, plan);
  }

  private static Trajectories runs(Job job, @Nullable Uncertainty plan) {
    return Ensemble.of(setups(job, plan), total(job, plan), job.requests.get(0));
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
