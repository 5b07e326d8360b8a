package org.cinchona.api.internal;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.Checkpoint;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.compiler.internal.load.Hashes;
import org.cinchona.report.internal.ResultFolder;
import org.cinchona.report.internal.RunRecord;
import org.cinchona.runtime.internal.Numbers;
import org.jspecify.annotations.Nullable;

/** Fits the parameters that have a distribution to a model's data. */
public final class FitTask implements StudyTask {
  private static final int MOST = 1_000_000;

  public @Nullable Integer chains;
  public @Nullable Integer warmup;
  public @Nullable Integer draws;
  public @Nullable Integer particles;
  public @Nullable Integer generations;
  public boolean resume;

  private final StudySettings options;
  private final Fit.Method method;

  public FitTask(StudySettings options, Fit.Method method) {
    this.options = options;
    this.method = method;
  }

  private static int count(String option, @Nullable Integer given, int absent, int least) {
    if (given != null && (given < least || given > MOST)) {
      throw new BadRequest(
          option + " must be from " + least + " to " + MOST + ", but is " + given,
          "leave it out for the default");
    }
    return Objects.requireNonNullElse(given, absent);
  }

  private Fit.Effort effort() {
    if (options.scenarios.size() > 1) {
      throw new BadRequest("a fit is of one scenario", "give one --scenario");
    }
    boolean filters = method == Fit.Method.PMCMC;
    return new Fit.Effort(
        count("--chains", chains, method == Fit.Method.MLE ? 8 : 4, 1),
        count("--warmup", warmup, filters ? 500 : 1000, 0),
        count("--draws", draws, filters ? 1000 : method == Fit.Method.ABC ? 500 : 2000, 10),
        count("--particles", particles, 200, 1),
        count("--generations", generations, 20, 1));
  }

  private Fit fit(Job job, Fit.Effort effort) {
    return new Fit(job.requests.get(0), options.parameterNumbers(job.model), method, effort);
  }

  @Override
  public void writeTo(OutputStream out) throws IOException {
    Fit.Effort effort = effort();
    if (resume) {
      throw new BadRequest(
          "--resume needs the folder that holds the checkpoint", "give --out a folder");
    }
    try (Job job = new Job(options, true)) {
      Fit.Result result = fit(job, effort).run(Checkpoint.none());
      result
          .warnings()
          .forEach(warning -> options.model.warn().accept("warning: " + warning + "\n"));
      Job.write(result.tables().get(0), out);
    }
  }

  @Override
  public Written storeIn(@Nullable Path asked) throws IOException {
    Fit.Effort effort = effort();
    try (Job job = new Job(options, true)) {
      Fit fit = fit(job, effort);
      List<String> arguments = arguments(effort);
      JsonObject record = job.record(arguments, List.of(fit.setup()), "");
      Path folder = job.folder(asked);
      try (ResultFolder results = new ResultFolder(folder, record);
          Checkpoint checkpoint =
              Checkpoint.open(
                  folder.resolve("fit.checkpoint"),
                  identity(record, arguments)
                      + (fit.isHierarchical() ? " hierarchical" : "")
                      + (fit.hasPeriods() ? " periods" : ""),
                  resume)) {
        Fit.Result result = fit.run(checkpoint);
        for (ResultTable table : result.tables()) {
          results.add(table);
        }
        RunRecord.addFit(record, method, effort.chains(), result);
        return Job.finish(results, folder, account(job, result), result.warnings());
      }
    }
  }

  /** The last two words say only how long to go on, so a checkpoint does not depend on them. */
  private List<String> arguments(Fit.Effort effort) {
    List<String> words = options.arguments("fit");
    StudySettings.add(words, "--method", method);
    options.parameters.forEach(name -> StudySettings.add(words, "--param", name));
    StudySettings.add(words, "--chains", method == Fit.Method.ABC ? null : effort.chains());
    StudySettings.add(words, "--particles", method == Fit.Method.PMCMC ? effort.particles() : null);
    StudySettings.add(words, "--warmup", method == Fit.Method.ABC ? null : effort.warmup());
    StudySettings.add(words, "--draws", effort.draws());
    StudySettings.add(
        words, "--generations", method == Fit.Method.ABC ? effort.generations() : null);
    return words;
  }

  private static String identity(JsonObject record, List<String> arguments) {
    return Hashes.of(
        record.get("inputs") + String.join("\n", arguments.subList(2, arguments.size() - 2)));
  }

  private String account(Job job, Fit.Result result) {
    List<List<String>> rows =
        new ArrayList<>(
            List.of(List.of("parameter", "estimate", "95% from", "to", "R-hat", "ESS", "unit")));
    for (List<String> row : result.tables().get(1).rows()) {
      rows.add(
          IntStream.range(0, row.size())
              .mapToObj(
                  i ->
                      i == 0 || i == row.size() - 1 || row.get(i).isEmpty()
                          ? row.get(i)
                          : TextTable.number(Numbers.parse(row.get(i))))
              .toList());
    }
    return job.model.name()
        + " fitted by "
        + method
        + ", in scenario "
        + job.setups.get(0).scenarioName()
        + "\n\n"
        + TextTable.of(rows)
        + "\n"
        + result.account()
        + "\n";
  }
}
