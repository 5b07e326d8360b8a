package org.cinchona.analysis.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.random.SobolSequenceGenerator;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.statistics.Sample;

/**
 * First-order and total Sobol indices. Two samples A and B come from a shifted Sobol sequence, and
 * a third for each parameter is A with that parameter from B. The first-order estimator is
 * Saltelli's, the total one Jansen's, and the intervals are from a bootstrap.
 */
public final class Sobol {
  /** Enough for the ends of a 95% interval to about a tenth of its width. */
  private static final int RESAMPLES = 200;

  /** Two samples take two dimensions each, and Commons Math's sequence has 1,000. */
  private static final int MAX_PARAMETERS = 500;

  private Sobol() {}

  public static ResultTable<ResultRows.Index> run(
      List<Request> scenarios, List<Integer> named, int samples) {
    List<Priors> all =
        scenarios.stream().map(request -> new Priors(request, named).requireAny()).toList();
    if (samples < 8) {
      throw new BadRequest(
          samples + " samples are too few", "use at least 8, and better a thousand");
    }
    if (all.stream().anyMatch(priors -> priors.declared.size() > MAX_PARAMETERS)) {
      throw new BadRequest(
          "more than " + MAX_PARAMETERS + " parameters have a distribution",
          "name those to analyse");
    }
    if (all.stream().anyMatch(priors -> priors.joint.isHierarchical())) {
      throw new BadRequest(
          "Sobol indices need independent parameters, but one distribution reads another drawn"
              + " parameter",
          "name parameters whose distributions do not read each other, or use --method prcc");
    }
    Points.checkCount(
        all.stream().mapToDouble(priors -> samples * (priors.declared.size() + 2.0)).sum());
    ResultTable<ResultRows.Index> table = new ResultTable<>("sobol", ResultRows.Index.class);
    all.forEach(priors -> analyse(priors, samples, table));
    return table;
  }

  private static void analyse(Priors priors, int samples, ResultTable<ResultRows.Index> table) {
    int count = priors.declared.size();
    int width = count + 2;
    RandomStream draws = new RandomStream(priors.seed(), 0);
    double[] shift = DoubleStream.generate(draws::uniform).limit(2L * count).toArray();
    double[][] pairs =
        Stream.generate(new SobolSequenceGenerator(2 * count)::nextVector)
            .limit(samples)
            .toArray(double[][]::new);
    double[][] means = new double[samples * width][];
    Points.run(
        means.length,
        point ->
            priors.at(
                IntStream.range(0, count)
                    .map(i -> point % width == 1 || point % width == i + 2 ? count + i : i)
                    .mapToDouble(i -> (pairs[point / width][i] + shift[i]) % 1)
                    .toArray()),
        point -> means[point.number()] = point.means());
    Resolution resolution = Resolution.of(priors.request.tolerance);
    List<String> outputs = Points.outputs(priors.request);
    for (int output = 0; output < outputs.size(); output++) {
      int column = output;
      double[] y =
          resolution.levelled(Arrays.stream(means).mapToDouble(row -> row[column]).toArray());
      // A parameter that changes nothing has indices of exactly 0.
      Arrays.setAll(
          y,
          i -> i % width > 1 && resolution.same(y[i], y[i - i % width]) ? y[i - i % width] : y[i]);
      double[] estimate = indices(y, width, IntStream.range(0, samples).toArray());
      List<double[]> resampled =
          Stream.generate(
                  () ->
                      indices(
                          y,
                          width,
                          IntStream.generate(() -> (int) (draws.uniform() * samples))
                              .limit(samples)
                              .toArray()))
              .limit(RESAMPLES)
              .toList();
      for (int i = 0; i < estimate.length; i++) {
        int index = i;
        Sample spread =
            new Sample(resampled.stream().mapToDouble(values -> values[index]).toArray());
        table.add(
            new ResultRows.Index(
                priors.name(i / 2),
                i % 2 == 0 ? "first" : "total",
                outputs.get(output),
                estimate[i],
                spread.quantile(0.025),
                spread.quantile(0.975),
                Points.scenario(priors.request)));
      }
    }
  }

  /** Returns each parameter's first-order and total index, from the given rows of the samples. */
  private static double[] indices(double[] y, int width, int[] rows) {
    Sample both =
        new Sample(
            Arrays.stream(rows)
                .boxed()
                .flatMapToDouble(row -> DoubleStream.of(y[row * width], y[row * width + 1]))
                .toArray());
    double[] sums = new double[2 * (width - 2)];
    for (int row : rows) {
      for (int i = 0; i < width - 2; i++) {
        double change = y[row * width + 2 + i] - y[row * width];
        sums[2 * i] += (y[row * width + 1] - both.mean()) * change;
        sums[2 * i + 1] += change * change / 2;
      }
    }
    double variance = Math.pow(both.sd(), 2);
    return Arrays.stream(sums).map(sum -> sum / rows.length / variance).toArray();
  }
}
