package org.cinchona.cli.internal;

import java.util.ArrayList;
import java.util.List;
import org.cinchona.api.Study;
import org.cinchona.api.Task;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Fit the parameters that have a distribution to a model's data.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class FitCommand implements Action {

  @Mixin private RunOptions options = new RunOptions();

  @Option(
      names = "--method",
      paramLabel = "nuts|mcmc|mle|pmcmc|abc",
      description = "Default: nuts where the model has gradients, else mcmc.")
  private Study.@Nullable FitMethod method;

  @Option(
      names = "--hold-out",
      paramLabel = "T",
      description = "The last stretch of the data, such as 6months, to predict and not to fit.")
  private @Nullable String heldOut;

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
      description =
          "Steps in which each chain adapts. Default: 300 for nuts, 1000, or 500 for pmcmc.")
  private @Nullable Integer warmup;

  @Option(
      names = "--draws",
      paramLabel = "N",
      description =
          "Draws kept of each chain, or by abc. Default: 1000, 2000 for mcmc, 500 for abc.")
  private @Nullable Integer draws;

  @Option(names = "--particles", paramLabel = "N", description = "For pmcmc. Default: 200.")
  private @Nullable Integer particles;

  @Option(names = "--generations", paramLabel = "N", description = "The most for abc. Default: 20.")
  private @Nullable Integer generations;

  @Option(names = "--resume", description = "Go on from the checkpoint in the folder for results.")
  private boolean resume;

  @Override
  public void run(Console console) {
    options.run(console, this::task);
  }

  private Task task(Study study) {
    parameters.forEach(study::parameter);
    Task.Fitting task = method == null ? study.fit() : study.fit(method);
    RunOptions.ifGiven(heldOut, task::holdOut);
    RunOptions.ifGiven(chains, task::chains);
    RunOptions.ifGiven(warmup, task::warmup);
    RunOptions.ifGiven(draws, task::draws);
    RunOptions.ifGiven(particles, task::particles);
    RunOptions.ifGiven(generations, task::generations);
    return resume ? task.resume() : task;
  }
}
