package org.cinchona.analysis.internal;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.statistics.Sample;

/** Runs a model at each of some combinations of values. */
public final class Sweep {
  /** A varied name, and the parameters that it sets: one, or every member's. */
  public record Axis(String name, int[] parameters) {}

  private Sweep() {}

  /** Returns every combination of the values, the last axis changing fastest. */
  public static List<double[]> grid(List<List<Double>> values) {
    Points.checkCount(values.stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b));
    List<double[]> points = List.of(new double[0]);
    for (List<Double> axis : values) {
      points =
          points.stream()
              .flatMap(
                  point ->
                      axis.stream()
                          .map(
                              value ->
                                  DoubleStream.concat(Arrays.stream(point), DoubleStream.of(value))
                                      .toArray()))
              .toList();
    }
    return points;
  }

  public static ResultTable<ResultRows.Swept> run(
      List<Request> scenarios, List<Axis> axes, List<double[]> points) {
    if (axes.isEmpty() || points.isEmpty()) {
      throw new BadRequest(
          "the grid is empty", "give at least one parameter, with at least one value");
    }
    int[] varied = axes.stream().flatMapToInt(axis -> Arrays.stream(axis.parameters())).toArray();
    if (Arrays.stream(varied).distinct().count() < varied.length) {
      throw new BadRequest("a parameter is varied twice", "name each parameter once");
    }
    Points.checkCount((double) points.size() * scenarios.size());
    List<String> outputs = Points.outputs(scenarios.get(0));
    ResultTable<ResultRows.Swept> table =
        new ResultTable<>("sweep", ResultRows.Swept.class, axes.stream().map(Axis::name).toList());
    List<Fault> faults = new ArrayList<>();
    Points.run(
        scenarios.size() * points.size(),
        number -> {
          Map<Integer, Double> values = new LinkedHashMap<>();
          for (int i = 0; i < axes.size(); i++) {
            for (int parameter : axes.get(i).parameters()) {
              values.put(parameter, points.get(number % points.size())[i]);
            }
          }
          return scenarios.get(number / points.size()).withSettings(values);
        },
        point -> {
          Request scenario = scenarios.get(point.number() / points.size());
          double[] values = points.get(point.number() % points.size());
          point
              .fault()
              .ifPresent(fault -> faults.add(fault.withNote("at " + describe(axes, values))));
          for (int output = 0; output < outputs.size(); output++) {
            Sample sample =
                point.fault().isPresent()
                    ? new Sample(new double[] {Double.NaN})
                    : point.sample(output);
            table.add(
                new ResultRows.Swept(
                    Points.scenario(scenario),
                    outputs.get(output),
                    sample.mean(),
                    sample.sd(),
                    sample.quantile(0.025),
                    sample.quantile(0.5),
                    sample.quantile(0.975),
                    values));
          }
        });
    if (faults.size() == scenarios.size() * points.size()) {
      throw new RunFault(faults.get(0));
    }
    if (!faults.isEmpty()) {
      scenarios
          .get(0)
          .warn
          .accept(
              Fault.of(
                  faults.size()
                      + " of "
                      + scenarios.size() * points.size()
                      + " points could not be run, and their rows are empty. The first fault was:\n"
                      + faults.get(0).asError(),
                  ""));
    }
    return table;
  }

  private static String describe(List<Axis> axes, double[] values) {
    return IntStream.range(0, values.length)
        .mapToObj(i -> axes.get(i).name() + " = " + Numbers.brief(values[i]))
        .collect(Collectors.joining(", "));
  }
}
