package org.cinchona.cli.internal;

import java.nio.file.Path;
import org.cinchona.api.Study;
import org.cinchona.api.Task;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Run a model's scenarios and write the results.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class RunCommand implements Action {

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
  public void run(Console console) {
    if (parquet == null) {
      options.run(console, this::task);
    } else if (options.out != null) {
      throw new WrongFlags(
          "--parquet needs --spark and a folder, and writes the runs alone", "leave out --out");
    } else {
      console.out().print(task(options.study(console)).writeParquet(parquet) + "\n");
    }
  }

  private Task.Runs task(Study study) {
    Task.Runs task = uncertain ? study.run().uncertainty() : study.run();
    RunOptions.ifGiven(reference, task::reference);
    RunOptions.ifGiven(posterior, task::posterior);
    RunOptions.ifGiven(replicates, task::replicates);
    RunOptions.ifGiven(histories, task::histories);
    RunOptions.ifGiven(population, task::follow);
    return task;
  }
}
