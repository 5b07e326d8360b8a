package org.cinchona.cli.internal;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.cinchona.analysis.Table;
import org.cinchona.analysis.internal.OneAtATime;
import org.cinchona.analysis.internal.Prcc;
import org.cinchona.analysis.internal.Sobol;
import org.cinchona.cli.internal.output.TextTable;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.Blueprint;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    description = "Find the parameters that the final outputs depend on most.",
    sortOptions = false,
    abbreviateSynopsis = true)
final class SensitivityCommand implements Action {
  private static final int SAMPLES = 256;

  private enum Method {
    OAT,
    PRCC,
    SOBOL
  }

  @Mixin private RunOptions options = new RunOptions();

  @Option(
      names = "--method",
      paramLabel = "oat|prcc|sobol",
      description = "One at a time (the default), or over the declared distributions.")
  private Method method = Method.OAT;

  @Option(
      names = "--param",
      paramLabel = "NAME[.MEMBER]",
      description = "A parameter to analyse; may be repeated. Default: all.")
  private List<String> parameters = new ArrayList<>();

  @Option(
      names = "--factor",
      paramLabel = "F",
      split = ",",
      description = "For oat, what to scale by; may be repeated. Default: 0.8 and 1.2.")
  private List<Double> factors = new ArrayList<>();

  @Option(
      names = "--samples",
      paramLabel = "N",
      description = "For prcc and sobol, the size of the sample. Default: 256.")
  private @Nullable Integer samples;

  @Override
  public void run(Console console) throws IOException {
    if (method == Method.OAT ? samples != null : !factors.isEmpty()) {
      throw new WrongCall(
          "--factor is for --method oat, and --samples for the others",
          "remove it, or change the method");
    }
    try (Job job = new Job(console, options)) {
      List<Integer> named =
          parameters.stream()
              .flatMap(
                  name -> Arrays.stream(Quantities.parameters(job.model, "--param", name)).boxed())
              .distinct()
              .toList();
      List<String> arguments = options.arguments("sensitivity");
      RunOptions.add(arguments, "--method", method.name().toLowerCase(Locale.ROOT));
      parameters.forEach(name -> RunOptions.add(arguments, "--param", name));
      factors.forEach(factor -> RunOptions.add(arguments, "--factor", factor));
      RunOptions.add(arguments, "--samples", samples);
      int size = Objects.requireNonNullElse(samples, SAMPLES);
      job.analyse(
          arguments,
          () ->
              switch (method) {
                case OAT ->
                    warnOfGaps(
                        console,
                        OneAtATime.run(
                            job.requests,
                            named,
                            factors.isEmpty()
                                ? new double[] {0.8, 1.2}
                                : factors.stream()
                                    .distinct()
                                    .mapToDouble(Double::doubleValue)
                                    .toArray()));
                case PRCC -> Prcc.run(job.requests, named, size);
                case SOBOL -> Sobol.run(job.requests, named, size);
              },
          table -> account(table.where("scenario", job.setups.get(0).scenarioName()), job));
    }
  }

  private static Table warnOfGaps(Console console, Table table) {
    int note = table.columns().indexOf("note");
    table.rows().stream()
        .filter(row -> row.get(note).startsWith("not run"))
        .map(
            row ->
                "warning: " + row.get(0) + " times " + row.get(1) + " was " + row.get(note) + "\n")
        .distinct()
        .forEach(console::warn);
    return table;
  }

  private String account(Table table, Job job) {
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("output", "first", "second", "third")));
    double origin = method == Method.OAT ? 1 : 0;
    for (Blueprint.Column output : job.model.outputs()) {
      Map<String, DoubleSummaryStatistics> spans = new LinkedHashMap<>();
      table.where("output", output.name()).rows().stream()
          .filter(row -> !row.get(3).isEmpty())
          .forEach(
              row ->
                  spans
                      .computeIfAbsent(
                          row.get(0), name -> DoubleStream.of(origin).summaryStatistics())
                      .accept(Numbers.parse(row.get(3))));
      Stream<String> ranked =
          spans.entrySet().stream()
              .filter(entry -> entry.getValue().getMax() > entry.getValue().getMin())
              .sorted(
                  Comparator.comparingDouble(
                      entry -> entry.getValue().getMin() - entry.getValue().getMax()))
              .map(Map.Entry::getKey);
      rows.add(
          Stream.concat(Stream.concat(Stream.of(output.name()), ranked), Stream.of("", "", ""))
              .limit(4)
              .toList());
    }
    return "The parameters that matter most under "
        + job.setups.get(0).scenarioName()
        + "\n\n"
        + TextTable.of(rows);
  }
}
