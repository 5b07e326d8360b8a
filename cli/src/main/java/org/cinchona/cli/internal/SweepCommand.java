package org.cinchona.cli.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Run a grid or a table of parameter values.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class SweepCommand implements Action {

  @Mixin private RunOptions options = new RunOptions();

  @Option(
      names = "--vary",
      paramLabel = "NAME[.MEMBER]=VALUES",
      description = "One axis of a grid: A,B,C or LOW:HIGH:COUNT. May be repeated.")
  private List<String> grid = new ArrayList<>();

  @Option(
      names = "--table",
      paramLabel = "FILE",
      description = "A CSV file with a column for each parameter and a row for each point.")
  private @Nullable Path table;

  @Override
  public void run(Console console) {
    if (!grid.isEmpty() && table != null) {
      throw new WrongFlags(
          "there is both a grid and a table", "give either --vary NAME=A,B,C or --table FILE");
    }
    options.run(console, study -> table != null ? study.sweep(table) : study.sweep(grid));
  }
}
