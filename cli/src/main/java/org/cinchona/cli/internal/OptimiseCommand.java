package org.cinchona.cli.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.cinchona.api.Study;
import org.cinchona.api.Task;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Find the best plan within a budget or other limits.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class OptimiseCommand implements Action {
  @Option(
      names = "--vary",
      paramLabel = "NAME[.MEMBER][=VALUES]",
      description =
          "A parameter to choose: in its declared range, in LOW:HIGH, or among A,B,C. May be"
              + " repeated.")
  private List<String> varied = new ArrayList<>();

  @Option(
      names = {"--minimise", "--minimize"},
      paramLabel = "OUTPUT",
      description = "The output whose final value is to be least.")
  private @Nullable String least;

  @Option(
      names = {"--maximise", "--maximize"},
      paramLabel = "OUTPUT",
      description = "The output whose final value is to be greatest.")
  private @Nullable String greatest;

  @Option(
      names = "--limit",
      paramLabel = "OUTPUT<=VALUE",
      description =
          "A limit on a final value, with <= or >=. May be repeated. A,B,C or LOW:HIGH:COUNT gives"
              + " a frontier.")
  private List<String> limits = new ArrayList<>();

  @Option(
      names = "--at-most",
      paramLabel = "OUTPUT=VALUE",
      description = "A limit with <=, in a spelling that no shell takes for a redirection.")
  private List<String> ceilings = new ArrayList<>();

  @Option(names = "--at-least", paramLabel = "OUTPUT=VALUE", description = "The same, for >=.")
  private List<String> floors = new ArrayList<>();

  @Option(
      names = "--uncertainty",
      description = "Find the plan that is best on average over the parameters' distributions.")
  private boolean uncertain;

  @Option(
      names = "--posterior",
      paramLabel = "FILE",
      description = "The same over the rows of a fit's posterior.csv.")
  private @Nullable Path posterior;

  @Option(
      names = "--replicates",
      paramLabel = "N",
      description = "The runs for each draw. Default: 1.")
  private @Nullable Integer replicates;

  @Option(names = "--resume", description = "Go on from the checkpoint in the folder for results.")
  private boolean resume;

  @Mixin private RunOptions options = new RunOptions();

  @Override
  public void run(Console console) {
    if ((least == null) == (greatest == null)) {
      throw new WrongFlags(
          "a plan needs one output to make least or greatest",
          "give either --minimise OUTPUT or --maximise OUTPUT");
    }
    options.run(console, this::task);
  }

  private Task task(Study study) {
    Task.Optimising task =
        least != null ? study.minimise(least) : study.maximise(Objects.requireNonNull(greatest));
    varied.forEach(task::vary);
    limits.forEach(task::limit);
    ceilings.stream().map(text -> limit("--at-most", text, "<=")).forEach(task::limit);
    floors.stream().map(text -> limit("--at-least", text, ">=")).forEach(task::limit);
    RunOptions.ifGiven(posterior, task::posterior);
    RunOptions.ifGiven(replicates, task::replicates);
    task = uncertain ? task.uncertainty() : task;
    return resume ? task.resume() : task;
  }

  private static String limit(String flag, String text, String sign) {
    if (!text.matches("[^<>=]+=[^<>=]+")) {
      throw new WrongFlags(
          "cannot read " + flag + " '" + text + "'",
          "write it as in " + flag + " spending=1000000");
    }
    return text.replace("=", sign);
  }
}
