package org.cinchona.api.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.analysis.internal.checkpoint.Checkpoint;
import org.cinchona.analysis.internal.checkpoint.Identity;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.analysis.internal.fit.Verdict;
import org.cinchona.api.internal.options.Arguments;
import org.cinchona.api.internal.options.OptionTable;
import org.cinchona.report.internal.ResultFolder;
import org.cinchona.report.internal.stored.RunDescriber;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.internal.model.ModelTables;
import org.jspecify.annotations.Nullable;

/** Fits the parameters that have a distribution to a model's data. */
final class FitTask implements StudyTask {
  private final StudySettings options;
  private final Arguments given;

  /** With none, the fit chooses one. */
  private final Fit.@Nullable Method method;

  FitTask(StudySettings options) {
    this.options = options;
    given = options.given();
    method = given.get(OptionTable.FIT_METHOD);
    if (given.all(OptionTable.SCENARIO).size() > 1) {
      throw new BadRequest("a fit is of one scenario", "give one --scenario");
    }
  }

  private Fit.Effort effort(Fit.Method used) {
    boolean filters = used == Fit.Method.PMCMC;
    boolean gradients = used == Fit.Method.NUTS;
    return new Fit.Effort(
        given.get(OptionTable.CHAINS, used == Fit.Method.MLE ? 8 : 4),
        given.get(OptionTable.WARMUP, gradients ? 300 : filters ? 500 : 1000),
        given.get(
            OptionTable.DRAWS, filters || gradients ? 1000 : used == Fit.Method.ABC ? 500 : 2000),
        given.get(OptionTable.PARTICLES, 200),
        given.get(OptionTable.GENERATIONS, 20));
  }

  private Fit fit(Job job, Fit.@Nullable Method asked) {
    return new Fit(
        job.requests.get(0),
        options.parameterNumbers(job.model),
        asked,
        this::effort,
        Objects.requireNonNullElse(options.days(OptionTable.HOLD_OUT, job.model), 0.0));
  }

  @Override
  public void writeTo(OutputStream out) throws IOException {
    options.refuseResuming();
    try (Job job = new Job(options)) {
      Fit.Result result = fit(job, method).run(Checkpoint.none());
      if (method == null && result.method() != Fit.Method.NUTS) {
        options.model().warn().accept("note: " + result.choice() + "\n");
      }
      result
          .warnings()
          .forEach(warning -> options.model().warn().accept("warning: " + warning + "\n"));
      Job.write(result.posterior(), out);
    }
  }

  @Override
  public Written storeIn(@Nullable Path asked) throws IOException {
    boolean resume = given.has(OptionTable.RESUME);
    try (Job job = new Job(options)) {
      Fit fit = fit(job, method);
      Path folder = job.folder(asked);
      try (ResultFolder results = job.open(folder, List.of("posterior", "estimates"))) {
        Fit.Result result;
        try {
          result = run(job, fit, folder, resume);
        } catch (Checkpoint.Mismatch other) {
          if (method != null || fit.started() == Fit.Method.MCMC) {
            throw other;
          }
          // Work that began with mcmc, as it did by default in the first release, goes on with it.
          fit = fit(job, Fit.Method.MCMC);
          result = runOrThrow(job, fit, folder, other);
        }
        for (ResultTable<?> table : result.tables()) {
          results.add(table);
        }
        RunRecord record =
            job.record(settled(fit.started()).arguments(), List.of(fit.setup()), null);
        return Job.finish(
            results,
            record.withFit(RunDescriber.fit(job.model, effort(result.method()).chains(), result)),
            folder,
            account(job, result),
            result.warnings());
      }
    }
  }

  private Fit.Result run(Job job, Fit fit, Path folder, boolean resume) throws IOException {
    try (Checkpoint checkpoint =
        Checkpoint.open(folder.resolve("fit.checkpoint"), identity(job, fit, folder), resume)) {
      return fit.run(checkpoint);
    }
  }

  private Fit.Result runOrThrow(Job job, Fit fit, Path folder, Checkpoint.Mismatch first)
      throws IOException {
    try {
      return run(job, fit, folder, true);
    } catch (Checkpoint.Mismatch again) {
      throw first;
    }
  }

  /** Returns the settings with a method, and with the defaults of the options that it reads. */
  private StudySettings settled(Fit.Method used) {
    Fit.Effort effort = effort(used);
    Arguments all =
        given
            .with(OptionTable.FIT_METHOD, used)
            .with(OptionTable.CHAINS, effort.chains())
            .with(OptionTable.PARTICLES, effort.particles())
            .with(OptionTable.WARMUP, effort.warmup())
            .with(OptionTable.DRAWS, effort.draws())
            .with(OptionTable.GENERATIONS, effort.generations());
    return options.with(
        switch (used) {
          case ABC -> all.without(OptionTable.CHAINS, OptionTable.PARTICLES, OptionTable.WARMUP);
          case PMCMC -> all.without(OptionTable.GENERATIONS);
          case MLE, MCMC, NUTS -> all.without(OptionTable.GENERATIONS, OptionTable.PARTICLES);
        });
  }

  /** The last two arguments say only how long to go on, so a checkpoint does not depend on them. */
  private Identity identity(Job job, Fit fit, Path folder) {
    ModelTables model = job.model;
    boolean abc = fit.started() == Fit.Method.ABC;
    return Identities.of(
        job,
        folder,
        settled(fit.started()).arguments(),
        words -> String.join("\n", words.subList(2, words.size() - 2)),
        Fingerprint.of(
            fit.setup(),
            job.build.formulas(),
            abc ? List.of() : model.observations(),
            abc
                ? Arrays.stream(model.distances()).map(output -> model.outputs().get(output).slot())
                : IntStream.empty()),
        (fit.isHierarchical() ? " hierarchical" : "") + (fit.hasPeriods() ? " periods" : ""));
  }

  private static String account(Job job, Fit.Result result) {
    Map<String, Double> tails =
        result.diagnostics().stream()
            .flatMap(table -> table.rows().stream())
            .collect(
                Collectors.toMap(ResultRows.Diagnostic::parameter, ResultRows.Diagnostic::essTail));
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of("parameter", "estimate", "95% from", "to", "R-hat", "ESS", "tail ESS", "unit"));
    for (ResultRows.Estimate row : result.estimates().rows()) {
      List<String> cells =
          new ArrayList<>(TextTable.row(row.parameter(), row.estimate(), row.low(), row.high()));
      cells.addAll(
          TextTable.row(
              Double.isNaN(row.rhat()) ? "" : String.format(Locale.ROOT, "%.3f", row.rhat()),
              row.ess(),
              tails.getOrDefault(row.parameter(), Double.NaN)));
      cells.add(row.unit());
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
