package org.cinchona.api.internal.options;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;

/** A command that ends in results. Checkpoints depend on the order of its options. */
public enum Command {
  RUN(
      "Run a model's scenarios and write the results.",
      OptionTable.OF_RUNS,
      OptionTable.REFERENCE,
      OptionTable.UNCERTAINTY,
      OptionTable.POSTERIOR,
      OptionTable.REPLICATES,
      OptionTable.PARQUET,
      OptionTable.HISTORIES,
      OptionTable.FOLLOW),
  SENSITIVITY(
      "Find the parameters that the final outputs depend on most.",
      OptionTable.OF_RUNS,
      OptionTable.SENSITIVITY_METHOD,
      OptionTable.PARAM,
      OptionTable.FACTOR,
      OptionTable.SAMPLES),
  SWEEP(
      "Run a grid or a table of parameter values.",
      OptionTable.OF_RUNS,
      OptionTable.GRID,
      OptionTable.TABLE),
  FIT(
      "Fit the parameters that have a distribution to a model's data.",
      OptionTable.OF_RUNS,
      OptionTable.FIT_METHOD,
      OptionTable.HOLD_OUT,
      OptionTable.PARAM,
      OptionTable.CHAINS,
      OptionTable.PARTICLES,
      OptionTable.WARMUP,
      OptionTable.DRAWS,
      OptionTable.GENERATIONS,
      OptionTable.RESUME),
  OPTIMISE(
      "Find the best plan within a budget or other limits.",
      OptionTable.OF_RUNS,
      OptionTable.DECISION,
      OptionTable.MINIMISE,
      OptionTable.MAXIMISE,
      OptionTable.LIMIT,
      OptionTable.AT_MOST,
      OptionTable.AT_LEAST,
      OptionTable.UNCERTAINTY,
      OptionTable.POSTERIOR,
      OptionTable.REPLICATES,
      OptionTable.RESUME),
  REPORT(
      "Draw report.html again from stored results.",
      List.of(),
      OptionTable.REFERENCE,
      OptionTable.MAP,
      OptionTable.MAP_BY);

  public final String description;

  @SuppressWarnings("ImmutableEnumChecker") // Neither the list nor its options can change.
  public final List<Option<?>> options;

  Command(String description, List<Option<?>> shared, Option<?>... own) {
    this.description = description;
    options = Stream.concat(shared.stream(), Arrays.stream(own)).toList();
  }

  public static Command named(String name) {
    return Arrays.stream(values())
        .filter(command -> command.toString().equals(name))
        .findAny()
        .orElseThrow(
            () ->
                new BadRequest(
                    "there is no command named '" + name + "'",
                    "the commands are "
                        + Arrays.stream(values())
                            .map(Command::toString)
                            .collect(Collectors.joining(", "))));
  }

  /** Returns the option with a name, in which _ may stand for -. */
  Option<?> option(String name) {
    return options.stream()
        .filter(option -> option.names().contains(name.replace('_', '-')))
        .findAny()
        .orElseThrow(
            () ->
                new BadRequest(
                    "there is no option named '" + name + "'",
                    "the options are "
                        + options.stream()
                            .map(option -> option.name().replace('-', '_'))
                            .sorted()
                            .collect(Collectors.joining(", "))));
  }

  @Override
  public String toString() {
    return Kind.word(this);
  }
}
