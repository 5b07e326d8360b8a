package org.cinchona.api.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.cinchona.analysis.Table;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.OneAtATime;
import org.cinchona.analysis.internal.Prcc;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.analysis.internal.Sobol;
import org.cinchona.api.internal.options.OptionTable;
import org.cinchona.api.internal.options.SensitivityMethod;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.ModelTables;
import org.jspecify.annotations.Nullable;

/** Finds the parameters that the final outputs depend on most. */
final class SensitivityTask implements StudyTask {
  private static final int SAMPLES = 256;

  private final StudySettings options;
  private final SensitivityMethod method;
  private final List<Double> factors;

  SensitivityTask(StudySettings asked) {
    method = asked.given().get(OptionTable.SENSITIVITY_METHOD, SensitivityMethod.OAT);
    options = asked.with(asked.given().with(OptionTable.SENSITIVITY_METHOD, method));
    factors = asked.given().all(OptionTable.FACTOR);
    if (asked
        .given()
        .has(method == SensitivityMethod.OAT ? OptionTable.SAMPLES : OptionTable.FACTOR)) {
      throw new BadRequest(
          "--factor is for --method oat, and --samples for the others",
          "remove it, or change the method");
    }
  }

  @Override
  public void writeTo(OutputStream out) throws IOException {
    try (Job job = new Job(options)) {
      Job.write(analyse(job, options.parameterNumbers(job.model)), out);
    }
  }

  @Override
  public Written storeIn(@Nullable Path folder) throws IOException {

    try (Job job = new Job(options)) {
      List<Integer> named = options.parameterNumbers(job.model);
      return job.store(
          folder,
          method == SensitivityMethod.OAT ? "sensitivity" : method.name().toLowerCase(Locale.ROOT),
          () -> analyse(job, named),
          table ->
              account(
                  table.build(Table::new).where("scenario", job.setups.get(0).scenarioName()),
                  job));
    }
  }

  private ResultTable analyse(Job job, List<Integer> named) {
    int size = options.given().get(OptionTable.SAMPLES, SAMPLES);
    return switch (method) {
      case OAT ->
          warnOfGaps(
              OneAtATime.run(
                  job.requests,
                  named,
                  factors.isEmpty()
                      ? new double[] {0.8, 1.2}
                      : factors.stream().distinct().mapToDouble(Double::doubleValue).toArray()));
      case PRCC -> Prcc.run(job.requests, named, size);
      case SOBOL -> Sobol.run(job.requests, named, size);
    };
  }

  private ResultTable warnOfGaps(ResultTable table) {
    int note = table.columns().indexOf("note");
    table.rows().stream()
        .filter(row -> row.get(note).startsWith("not run"))
        .map(
            row ->
                "warning: " + row.get(0) + " times " + row.get(1) + " was " + row.get(note) + "\n")
        .distinct()
        .forEach(options.model().warn());
    return table;
  }

  private String account(Table table, Job job) {
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("output", "first", "second", "third")));
    double origin = method == SensitivityMethod.OAT ? 1 : 0;
    for (ModelTables.Output output : job.model.outputs()) {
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
