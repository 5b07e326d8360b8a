package org.cinchona.cli.internal;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.cinchona.analysis.Table;
import org.cinchona.analysis.internal.fit.Checkpoint;
import org.cinchona.analysis.internal.fit.Fit;
import org.cinchona.cli.internal.output.TextTable;
import org.cinchona.compiler.internal.load.Hashes;
import org.cinchona.report.internal.ResultFolder;
import org.cinchona.report.internal.RunRecord;
import org.cinchona.runtime.internal.Numbers;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Fit the parameters that have a distribution to a model's data.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class FitCommand implements Action {
  private static final int MOST = 1_000_000;

  @Mixin private RunOptions options = new RunOptions();

  @Option(names = "--method", paramLabel = "mle|mcmc|pmcmc|abc", description = "Default: mcmc.")
  private Fit.Method method = Fit.Method.MCMC;

  @Option(
      names = "--param",
      paramLabel = "NAME[.MEMBER]",
      description = "A parameter to fit; may be repeated. Default: all that have a distribution.")
  private List<String> parameters = new ArrayList<>();

  @Option(
      names = {"--chains", "--starts"},
      paramLabel = "N",
      description = "Chains, or the starts of mle. Default: 4, or 8.")
  private @Nullable Integer chains;

  @Option(
      names = "--warmup",
      paramLabel = "N",
      description = "Steps in which each chain adapts. Default: 1000, or 500 for pmcmc.")
  private @Nullable Integer warmup;

  @Option(
      names = "--draws",
      paramLabel = "N",
      description =
          "Draws kept of each chain, or by abc. Default: 2000, 1000 for pmcmc, 500 for abc.")
  private @Nullable Integer draws;

  @Option(names = "--particles", paramLabel = "N", description = "For pmcmc. Default: 200.")
  private int particles = 200;

  @Option(names = "--generations", paramLabel = "N", description = "The most for abc. Default: 20.")
  private int generations = 20;

  @Option(names = "--resume", description = "Go on from the checkpoint in the folder for results.")
  private boolean resume;

  private static int count(String option, @Nullable Integer given, int absent, int least) {
    if (given != null && (given < least || given > MOST)) {
      throw new WrongCall(
          option + " must be from " + least + " to " + MOST + ", but is " + given,
          "leave it out for the default");
    }
    return Objects.requireNonNullElse(given, absent);
  }

  @Override
  public void run(Console console) throws IOException {
    boolean filters = method == Fit.Method.PMCMC;
    Fit.Effort effort =
        new Fit.Effort(
            count("--chains", chains, method == Fit.Method.MLE ? 8 : 4, 1),
            count("--warmup", warmup, filters ? 500 : 1000, 0),
            count("--draws", draws, filters ? 1000 : method == Fit.Method.ABC ? 500 : 2000, 10),
            count("--particles", particles, 0, 1),
            count("--generations", generations, 0, 1));
    if (options.scenarios.size() > 1 || (resume && options.toStandardOutput())) {
      throw new WrongCall(
          options.scenarios.size() > 1
              ? "a fit is of one scenario"
              : "--resume needs the folder that holds the checkpoint",
          "give one --scenario, and --out a folder");
    }
    options.fitting = true;
    try (Job job = new Job(console, options)) {
      Fit fit =
          new Fit(
              job.requests.get(0),
              parameters.stream()
                  .flatMap(
                      name ->
                          Arrays.stream(Quantities.parameters(job.model, "--param", name)).boxed())
                  .toList(),
              method,
              effort);
      if (options.toStandardOutput()) {
        job.analyse(
            List.of(),
            () -> warned(console, fit.run(Checkpoint.none())).tables().get(0),
            table -> "");
        return;
      }
      List<String> arguments = arguments(effort);
      JsonObject record = job.record(arguments, List.of(fit.setup()), "");
      try (ResultFolder results = new ResultFolder(options.folder(job.model), record);
          Checkpoint checkpoint =
              Checkpoint.open(
                  options.folder(job.model).resolve("fit.checkpoint"),
                  identity(record, arguments) + (fit.isHierarchical() ? " hierarchical" : ""),
                  resume)) {
        Fit.Result result = fit.run(checkpoint);
        for (Table table : result.tables()) {
          results.add(table);
        }
        RunRecord.addFit(record, method, effort.chains(), result);
        job.finish(results, account(job, result));
        console.out().flush();
        warned(console, result);
      }
    }
  }

  private static Fit.Result warned(Console console, Fit.Result result) {
    result.warnings().forEach(warning -> console.warn("warning: " + warning + "\n"));
    return result;
  }

  /** The last two words say only how long to go on, so a checkpoint does not depend on them. */
  private List<String> arguments(Fit.Effort effort) {
    List<String> words = options.arguments("fit");
    RunOptions.add(words, "--method", method);
    parameters.forEach(name -> RunOptions.add(words, "--param", name));
    RunOptions.add(words, "--chains", method == Fit.Method.ABC ? null : effort.chains());
    RunOptions.add(words, "--particles", method == Fit.Method.PMCMC ? effort.particles() : null);
    RunOptions.add(words, "--warmup", method == Fit.Method.ABC ? null : effort.warmup());
    RunOptions.add(words, "--draws", effort.draws());
    RunOptions.add(words, "--generations", method == Fit.Method.ABC ? effort.generations() : null);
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
