package org.cinchona.api.internal;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.Checkpoint;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.analysis.internal.fit.Verdict;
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
  public @Nullable String heldOut;
  public boolean resume;

  private final StudySettings options;
  private final Fit.@Nullable Method method;

  /** With no method, the fit chooses one. */
  public FitTask(StudySettings options, Fit.@Nullable Method method) {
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

  private Fit.Effort effort(Fit.@Nullable Method used) {
    if (options.scenarios.size() > 1) {
      throw new BadRequest("a fit is of one scenario", "give one --scenario");
    }
    boolean filters = used == Fit.Method.PMCMC;
    boolean gradients = used == Fit.Method.NUTS;
    return new Fit.Effort(
        count("--chains", chains, used == Fit.Method.MLE ? 8 : 4, 1),
        count("--warmup", warmup, gradients ? 300 : filters ? 500 : 1000, 0),
        count(
            "--draws",
            draws,
            filters || gradients ? 1000 : used == Fit.Method.ABC ? 500 : 2000,
            10),
        count("--particles", particles, 200, 1),
        count("--generations", generations, 20, 1));
  }

  private Fit fit(Job job, Fit.@Nullable Method asked) {
    return new Fit(
        job.requests.get(0),
        options.parameterNumbers(job.model),
        asked,
        this::effort,
        heldOut == null
            ? 0
            : Quantities.duration("--hold-out", heldOut, false, job.model.defaults()));
  }

  @Override
  public void writeTo(OutputStream out) throws IOException {
    effort(method);
    if (resume) {
      throw new BadRequest(
          "--resume needs the folder that holds the checkpoint", "give --out a folder");
    }
    try (Job job = new Job(options, true)) {
      Fit.Result result = fit(job, method).run(Checkpoint.none());
      if (method == null && result.method() != Fit.Method.NUTS) {
        options.model.warn().accept("note: " + result.choice() + "\n");
      }
      result
          .warnings()
          .forEach(warning -> options.model.warn().accept("warning: " + warning + "\n"));
      Job.write(result.tables().get(0), out);
    }
  }

  @Override
  public Written storeIn(@Nullable Path asked) throws IOException {
    effort(method);
    try (Job job = new Job(options, true)) {
      Fit fit = fit(job, method);
      Path folder = job.folder(asked);
      Path journal = folder.resolve("fit.checkpoint");
      // Work that began with mcmc, as it did by default in earlier releases, goes on with it.
      if (resume
          && method == null
          && Checkpoint.isOf(journal, identity(job, fit, Fit.Method.MCMC))) {
        fit = fit.method() == Fit.Method.MCMC ? fit : fit(job, Fit.Method.MCMC);
      }
      JsonObject record = job.record(arguments(fit.method()), List.of(fit.setup()), "");
      try (ResultFolder results = job.open(folder, record, List.of("posterior", "estimates"));
          Checkpoint checkpoint =
              Checkpoint.open(journal, identity(job, fit, fit.method()), resume)) {
        Fit.Result result = fit.run(checkpoint);
        for (ResultTable table : result.tables()) {
          results.add(table);
        }
        RunRecord.addFit(record, effort(result.method()).chains(), result);
        return Job.finish(results, folder, account(job, result), result.warnings());
      }
    }
  }

  /** The last two words say only how long to go on, so a checkpoint does not depend on them. */
  private List<String> arguments(Fit.Method used) {
    Fit.Effort effort = effort(used);
    List<String> words = options.arguments("fit");
    StudySettings.add(words, "--method", used);
    StudySettings.add(words, "--hold-out", heldOut);
    options.parameters.forEach(name -> StudySettings.add(words, "--param", name));
    StudySettings.add(words, "--chains", used == Fit.Method.ABC ? null : effort.chains());
    StudySettings.add(words, "--particles", used == Fit.Method.PMCMC ? effort.particles() : null);
    StudySettings.add(words, "--warmup", used == Fit.Method.ABC ? null : effort.warmup());
    StudySettings.add(words, "--draws", effort.draws());
    StudySettings.add(words, "--generations", used == Fit.Method.ABC ? effort.generations() : null);
    return words;
  }

  private String identity(Job job, Fit fit, Fit.Method used) {
    List<String> arguments = arguments(used);
    JsonObject record = job.record(arguments, List.of(fit.setup()), "");
    return Hashes.of(
            LibraryRevisions.inputsOf(record)
                + String.join("\n", arguments.subList(2, arguments.size() - 2)))
        + (fit.isHierarchical() ? " hierarchical" : "")
        + (fit.hasPeriods() ? " periods" : "");
  }

  private static String account(Job job, Fit.Result result) {
    List<List<String>> tails =
        result.tables().stream()
            .filter(table -> table.name().equals("diagnostics"))
            .flatMap(table -> table.rows().stream())
            .toList();
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of("parameter", "estimate", "95% from", "to", "R-hat", "ESS", "tail ESS", "unit"));
    for (List<String> row : result.tables().get(1).rows()) {
      List<String> cells = new ArrayList<>(row);
      cells.add(6, tails.isEmpty() ? "" : tails.get(rows.size() - 1).get(3));
      for (int i = 1; i < 7; i++) {
        double value = cells.get(i).isEmpty() ? Double.NaN : Numbers.parse(cells.get(i));
        cells.set(
            i,
            Double.isNaN(value)
                ? ""
                : i == 4 ? String.format(Locale.ROOT, "%.3f", value) : TextTable.number(value));
      }
      rows.add(cells);
    }
    Verdict verdict = result.verdict();
    return verdict.sentence()
        + "\n"
        + verdict.reasons().stream()
            .map(reason -> "- " + reason + "\n")
            .collect(Collectors.joining())
        + (verdict.evidence().isEmpty() ? "" : verdict.evidence() + "\n")
        + "\n"
        + job.model.name()
        + " fitted by "
        + result.method()
        + ", in scenario "
        + job.setups.get(0).scenarioName()
        + "\n"
        + (result.choice().isEmpty() ? "" : result.choice() + "\n")
        + "\n"
        + TextTable.of(rows)
        + "\n"
        + result.account()
        + "\n";
  }
}
