package org.cinchona.cli.internal;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.Sweep;
import org.cinchona.runtime.internal.model.Blueprint;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Run a grid or a table of parameter values.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class SweepCommand implements Action {
  private static final int MAX_VALUES = 100_000;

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
  public void run(Console console) throws IOException {
    if (grid.isEmpty() == (table == null)) {
      throw new WrongCall(
          grid.isEmpty() ? "the grid is empty" : "there is both a grid and a table",
          "give either --vary NAME=A,B,C or --table FILE");
    }
    try (Job job = new Job(console, options)) {
      List<Sweep.Axis> axes = new ArrayList<>();
      List<double[]> points =
          table != null
              ? SweepTable.read(table, job.model, axes, false, console)
              : Sweep.grid(grid.stream().map(option -> values(job.model, option, axes)).toList());
      List<String> arguments = options.arguments("sweep");
      grid.forEach(option -> RunOptions.add(arguments, "--vary", option));
      RunOptions.add(arguments, "--table", table);
      job.analyse(
          arguments,
          () -> Sweep.run(job.requests, axes, points),
          result ->
              "Ran " + points.size() + " points in each scenario of " + job.model.name() + "\n");
    }
  }

  private static List<Double> values(Blueprint model, String option, List<Sweep.Axis> axes) {
    String[] sides = option.split("=", 2);
    if (sides.length < 2 || sides[1].isBlank()) {
      throw new WrongCall(
          "the grid is empty: --vary " + option + " has no values",
          "write --vary NAME=A,B,C or --vary NAME=LOW:HIGH:COUNT");
    }
    int[] parameters = Quantities.parameters(model, "--vary", sides[0]);
    axes.add(new Sweep.Axis(Quantities.dotted(sides[0]), parameters));
    Function<String, Double> value =
        text -> Quantities.valueOf(model, parameters[0], "--vary", text.strip());
    String[] range = sides[1].split(":", -1);
    if (range.length == 1) {
      return Arrays.stream(sides[1].split(",", -1)).map(value).toList();
    }
    int count = range.length == 3 && range[2].matches("\\d{1,9}") ? Integer.parseInt(range[2]) : 0;
    if (count < 2 || count > MAX_VALUES) {
      throw new WrongCall(
          "--vary " + option + " is no range",
          "write LOW:HIGH:COUNT, with a count from 2 to " + MAX_VALUES);
    }
    double low = value.apply(range[0]);
    double high = value.apply(range[1]);
    if (!Double.isFinite(high - low)) {
      throw new WrongCall("--vary " + option + " has no finite range", "give two finite ends");
    }
    // Rounding the inner values makes the third of 0.1:0.5:5 exactly 0.3.
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                i == 0
                    ? low
                    : i == count - 1
                        ? high
                        : new BigDecimal(low + (high - low) * i / (count - 1))
                            .round(new MathContext(15))
                            .doubleValue())
        .toList();
  }
}
