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
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.OneAtATime;
import org.cinchona.analysis.internal.Prcc;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.ResultTable;
import org.cinchona.analysis.internal.Sobol;
import org.cinchona.api.internal.options.OptionTable;
import org.cinchona.api.internal.options.SensitivityMethod;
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
      List<Integer> named = options.parameterNumbers(job.model);
      Job.write(method == SensitivityMethod.OAT ? scale(job, named) : indices(job, named), out);
    }
  }

  @Override
  public Written storeIn(@Nullable Path folder) throws IOException {

    try (Job job = new Job(options)) {
      List<Integer> named = options.parameterNumbers(job.model);
      return method == SensitivityMethod.OAT
          ? job.store(
              folder,
              "sensitivity",
              () -> scale(job, named),
              table ->
                  account(
                      job,
                      1,
                      table.rows().stream()
                          .map(
                              row ->
                                  new Effect(
                                      row.scenario(), row.output(), row.parameter(), row.mean()))))
          : job.store(
              folder,
              method.name().toLowerCase(Locale.ROOT),
              () -> indices(job, named),
              table ->
                  account(
                      job,
                      0,
                      table.rows().stream()
                          .map(
                              row ->
                                  new Effect(
                                      row.scenario(),
                                      row.output(),
                                      row.parameter(),
                                      row.estimate()))));
    }
  }

  private ResultTable<ResultRows.Scaled> scale(Job job, List<Integer> named) {
    return OneAtATime.run(
        job.requests,
        named,
        factors.isEmpty()
            ? new double[] {0.8, 1.2}
            : factors.stream().distinct().mapToDouble(Double::doubleValue).toArray());
  }

  private ResultTable<ResultRows.Index> indices(Job job, List<Integer> named) {
    int size = options.given().get(OptionTable.SAMPLES, SAMPLES);
    return method == SensitivityMethod.PRCC
        ? Prcc.run(job.requests, named, size)
        : Sobol.run(job.requests, named, size);
  }

  private record Effect(String scenario, String output, String parameter, double size) {}

  /** {@code origin} is the size of no effect. */
  private static String account(Job job, double origin, Stream<Effect> effects) {
    Map<String, List<Effect>> byOutput =
        effects
            .filter(
                effect ->
                    effect.scenario().equals(job.setups.get(0).scenarioName())
                        && !Double.isNaN(effect.size()))
            .collect(Collectors.groupingBy(Effect::output));
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("output", "first", "second", "third")));
    for (ModelTables.Output output : job.model.outputs()) {
      Map<String, DoubleSummaryStatistics> spans = new LinkedHashMap<>();
      byOutput
          .getOrDefault(output.name(), List.of())
          .forEach(
              effect ->
                  spans
                      .computeIfAbsent(
                          effect.parameter(), name -> DoubleStream.of(origin).summaryStatistics())
                      .accept(effect.size()));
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
