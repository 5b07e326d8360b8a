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
import org.cinchona.api.internal.options.Arguments;
import org.cinchona.api.internal.options.OptionTable;
import org.cinchona.compiler.internal.load.Hashes;
import org.cinchona.report.internal.ResultFolder;
import org.cinchona.report.internal.RunRecord;
import org.cinchona.runtime.internal.Numbers;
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
      Job.write(result.tables().get(0), out);
    }
  }

  @Override
  public Written storeIn(@Nullable Path asked) throws IOException {
    boolean resume = given.has(OptionTable.RESUME);
    try (Job job = new Job(options)) {
      Fit fit = fit(job, method);
      Path folder = job.folder(asked);
      Path journal = folder.resolve("fit.checkpoint");
      // Work that began with mcmc, as it did by default in earlier releases, goes on with it.
      if (resume
          && method == null
          && Checkpoint.isOf(journal, identity(job, fit, Fit.Method.MCMC))) {
        fit = fit.method() == Fit.Method.MCMC ? fit : fit(job, Fit.Method.MCMC);
      }
      JsonObject record = job.record(settled(fit.method()).arguments(), List.of(fit.setup()), "");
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

  private String identity(Job job, Fit fit, Fit.Method used) {
    List<String> arguments = settled(used).arguments();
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
