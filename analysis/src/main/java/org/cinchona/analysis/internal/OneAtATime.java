package org.cinchona.analysis.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;

/** Scales each parameter in turn, and compares the final outputs with the unscaled ones. */
public final class OneAtATime {
  /** One scaled parameter. {@code point} is the number of its runs, or -1 if it cannot be run. */
  private record Change(int parameter, double factor, double value, int point, String note) {}

  private record Statistics(double mean, double min, double max) {}

  /** Those of each output; or none, and why. */
  private record Summary(List<Statistics> statistics, String note) {}

  private OneAtATime() {}

  /** Analyses each scenario. With no parameters named, it takes all that have a value. */
  public static ResultTable<ResultRows.Scaled> run(
      List<Request> scenarios, List<Integer> named, double[] factors) {
    if (factors.length == 0
        || !Arrays.stream(factors).allMatch(factor -> factor >= 0 && Double.isFinite(factor))) {
      throw new BadRequest(
          "the factors are " + Arrays.toString(factors),
          "give at least one, none of them negative, such as 0.8 and 1.2");
    }
    List<Request> points = new ArrayList<>(scenarios);
    List<List<Change>> changes =
        IntStream.range(0, scenarios.size())
            .mapToObj(base -> plan(base, named, factors, points))
            .toList();
    List<String> outputs = Points.outputs(scenarios.get(0));
    Resolution resolution = Resolution.of(scenarios.get(0).tolerance);
    List<Summary> results = new ArrayList<>();
    Points.run(
        points.size(),
        points::get,
        point ->
            results.add(
                summarise(
                    point.number() < scenarios.size() ? point.orThrow() : point, outputs.size())));
    ResultTable<ResultRows.Scaled> table =
        new ResultTable<>("sensitivity", ResultRows.Scaled.class);
    for (int base = 0; base < scenarios.size(); base++) {
      Request request = scenarios.get(base);
      for (Change change : changes.get(base)) {
        Summary result =
            change.point() < 0
                ? new Summary(List.of(), change.note())
                : results.get(change.point());
        if (result.statistics().isEmpty()) {
          request.warn.accept(
              Fault.of(
                  Points.parameter(request, change.parameter())
                      + " times "
                      + Numbers.exact(change.factor())
                      + " was "
                      + result.note(),
                  ""));
        }
        for (int output = 0; output < outputs.size(); output++) {
          double unscaled = results.get(base).statistics().get(output).mean();
          Statistics found =
              result.statistics().isEmpty() || unscaled == 0
                  ? new Statistics(Double.NaN, Double.NaN, Double.NaN)
                  : result.statistics().get(output);
          DoubleUnaryOperator relative =
              value -> resolution.same(value, unscaled) ? 1 : value / unscaled;
          table.add(
              new ResultRows.Scaled(
                  Points.parameter(request, change.parameter()),
                  change.factor(),
                  outputs.get(output),
                  relative.applyAsDouble(found.mean()),
                  relative.applyAsDouble(found.min()),
                  relative.applyAsDouble(found.max()),
                  change.value(),
                  Points.scenario(request),
                  result.note().isEmpty() ? change.note() : result.note()));
        }
      }
    }
    return table;
  }

  private static Summary summarise(Points.Point point, int outputs) {
    return point
        .fault()
        .map(fault -> new Summary(List.of(), causeOf(fault)))
        .orElseGet(
            () ->
                new Summary(
                    IntStream.range(0, outputs)
                        .mapToObj(point::sample)
                        .map(
                            sample ->
                                new Statistics(
                                    sample.mean(), sample.quantile(0), sample.quantile(1)))
                        .toList(),
                    ""));
  }

  private static String causeOf(Fault fault) {
    return "not run: " + fault.cause().lines().findFirst().orElse("");
  }

  private static List<Change> plan(
      int base, List<Integer> named, double[] factors, List<Request> points) {
    Request request = points.get(base);
    Setup setup = new Setup(request);
    List<Change> changes = new ArrayList<>();
    Setup first =
        request.scenario == 0 || setup.calibrated().isEmpty()
            ? null
            : new Setup(request.inFirstScenario());
    for (int parameter :
        named.isEmpty()
            ? IntStream.range(0, request.model.tables().parameters().size()).boxed().toList()
            : named) {
      double unscaled = setup.parameter(parameter);
      if (Double.isNaN(unscaled)
          && !named.isEmpty()
          && named.stream().allMatch(other -> Double.isNaN(setup.parameter(other)))) {
        throw new BadRequest(
            "'" + Points.parameter(request, parameter) + "' has no value to scale",
            "name a parameter that the model reads");
      }
      for (double factor : Double.isNaN(unscaled) ? new double[0] : factors) {
        double value = withinRange(setup, parameter, unscaled * factor);
        String note = value == unscaled * factor ? "" : "held at the end of its range";
        Request scaled = request.withSettings(Map.of(parameter, value));
        if (first != null) {
          // The calibration is of the first scenario, whose own value is scaled alike.
          scaled =
              scaled.withFirstSettings(
                  request.withSettings(
                          Map.of(
                              parameter,
                              withinRange(first, parameter, first.parameter(parameter) * factor)))
                      .settings);
        }
        try {
          // A value that scaling leaves as it was, such as 0, needs no runs of its own.
          int point = new Setup(scaled).parameter(parameter) == unscaled ? base : points.size();
          if (point != base) {
            points.add(scaled);
          }
          changes.add(new Change(parameter, factor, value, point, note));
        } catch (RunFault impossible) {
          changes.add(new Change(parameter, factor, value, -1, causeOf(impossible.fault())));
        }
      }
    }
    return changes;
  }

  private static double withinRange(Setup setup, int parameter, double value) {
    int slot = setup.model().slots().firstParameter() + parameter;
    return setup.model().tables().bounds().stream()
        .filter(bound -> bound.value() == slot)
        .findFirst()
        .map(
            range -> Math.max(setup.fixed(range.low()), Math.min(setup.fixed(range.high()), value)))
        .orElse(value);
  }
}
