package org.cinchona.api.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.Sweep;
import org.cinchona.api.internal.options.OptionTable;
import org.cinchona.runtime.internal.model.ModelTables;
import org.jspecify.annotations.Nullable;

/** Runs a grid or a table of parameter values. */
final class SweepTask implements StudyTask {
  private static final int MAX_VALUES = 100_000;

  private final StudySettings options;
  private final List<String> grid;
  private final @Nullable Path table;

  /** Each axis of the grid is NAME=A,B,C or NAME=LOW:HIGH:COUNT. */
  SweepTask(StudySettings options) {
    this.options = options;
    grid = options.given().all(OptionTable.GRID);
    table = options.given().get(OptionTable.TABLE);
    if (grid.isEmpty() == (table == null)) {
      throw new BadRequest(
          table == null ? "the grid is empty" : "there is both a grid and a table",
          "give either --vary NAME=A,B,C or --table FILE");
    }
  }

  private List<double[]> points(Job job, List<Sweep.Axis> axes) throws IOException {
    return table != null
        ? SweepTable.read(table, job.model, axes, false, options.model().warn())
        : Sweep.grid(grid.stream().map(option -> values(job.model, option, axes)).toList());
  }

  @Override
  public void writeTo(OutputStream out) throws IOException {
    try (Job job = new Job(options)) {
      List<Sweep.Axis> axes = new ArrayList<>();
      List<double[]> points = points(job, axes);
      Job.write(Sweep.run(job.requests, axes, points), out);
    }
  }

  @Override
  public Written storeIn(@Nullable Path folder) throws IOException {

    try (Job job = new Job(options)) {
      List<Sweep.Axis> axes = new ArrayList<>();
      List<double[]> points = points(job, axes);
      if (table != null) {
        job.reads(table);
      }
      return job.store(
          folder,
          "sweep",
          () -> Sweep.run(job.requests, axes, points),
          result ->
              "Ran " + points.size() + " points in each scenario of " + job.model.name() + "\n");
    }
  }

  private static List<Double> values(ModelTables model, String option, List<Sweep.Axis> axes) {
    String[] sides = option.split("=", 2);
    if (sides.length < 2 || sides[1].isBlank()) {
      throw new BadRequest(
          "the grid is empty: --vary " + option + " has no values",
          "write --vary NAME=A,B,C or --vary NAME=LOW:HIGH:COUNT");
    }
    int[] parameters = Quantities.parameters(model, "--vary", sides[0]);
    axes.add(new Sweep.Axis(Quantities.dotted(sides[0]), parameters));
    return values(
        "--vary " + option,
        sides[1],
        text -> Quantities.valueOf(model, parameters[0], "--vary", text));
  }

  /** Reads A,B,C or LOW:HIGH:COUNT. */
  static List<Double> values(String option, String text, Function<String, Double> reader) {
    Function<String, Double> value = reader.compose(String::strip);
    String[] range = text.split(":", -1);
    if (range.length == 1) {
      return Arrays.stream(text.split(",", -1)).map(value).toList();
    }
    int count = range.length == 3 && range[2].matches("\\d{1,9}") ? Integer.parseInt(range[2]) : 0;
    if (count < 2 || count > MAX_VALUES) {
      throw new BadRequest(
          option + " is no range", "write LOW:HIGH:COUNT, with a count from 2 to " + MAX_VALUES);
    }
    double low = value.apply(range[0]);
    double high = value.apply(range[1]);
    if (!Double.isFinite(high - low)) {
      throw new BadRequest(option + " has no finite range", "give two finite ends");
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
