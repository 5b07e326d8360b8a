package org.cinchona.analysis.internal;

import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DecompositionSolver;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.stat.ranking.NaNStrategy;
import org.apache.commons.math3.stat.ranking.NaturalRanking;
import org.apache.commons.math3.stat.ranking.TiesStrategy;
import org.cinchona.runtime.internal.request.Request;

/** Partial rank correlations of the final outputs with the parameters, with Fisher's intervals. */
public final class Prcc {
  private static final NaturalRanking RANKING =
      new NaturalRanking(NaNStrategy.FIXED, TiesStrategy.AVERAGE);

  private Prcc() {}

  public static ResultTable<ResultRows.Index> run(
      List<Request> scenarios, List<Integer> named, int samples) {
    List<Priors> all =
        scenarios.stream().map(request -> new Priors(request, named).requireAny()).toList();
    int most = all.stream().mapToInt(priors -> priors.declared.size()).max().orElse(0);
    if (samples < most + 5) {
      throw new BadRequest(
          samples + " samples are too few for " + most + " parameters",
          "use at least " + (most + 5) + ", and better some hundreds");
    }
    Points.checkCount((double) samples * all.size());
    ResultTable<ResultRows.Index> table = new ResultTable<>("prcc", ResultRows.Index.class);
    all.forEach(priors -> analyse(priors, samples, table));
    return table;
  }

  private static void analyse(Priors priors, int samples, ResultTable<ResultRows.Index> table) {
    double[][] cube = priors.hypercube(samples);
    double[][] means = new double[samples][];
    Points.run(samples, i -> priors.at(cube[i]), point -> means[point.number()] = point.means());
    int count = priors.declared.size();
    List<String> outputs = Points.outputs(priors.request);
    RealMatrix inputs = new Array2DRowRealMatrix(samples, count);
    double[][] values = Arrays.stream(cube).map(priors::valuesAt).toArray(double[][]::new);
    IntStream.range(0, count).forEach(i -> inputs.setColumnVector(i, ranks(column(values, i))));
    List<RealVector> results =
        IntStream.range(0, outputs.size())
            .mapToObj(
                output ->
                    ranks(Resolution.of(priors.request.tolerance).tied(column(means, output))))
            .toList();
    // A parameter that has one value in every sample explains nothing, and would make this
    // singular.
    int[] varying =
        IntStream.range(0, count)
            .filter(
                i ->
                    inputs.getColumnVector(i).getMinValue()
                        < inputs.getColumnVector(i).getMaxValue())
            .toArray();
    double margin = 1.96 / Math.sqrt(samples - count - 2.0);
    for (int i = 0; i < count; i++) {
      int analysed = i;
      int[] kept = Arrays.stream(varying).filter(other -> other != analysed).toArray();
      RealMatrix others = new Array2DRowRealMatrix(samples, kept.length + 1);
      IntStream.range(0, kept.length)
          .forEach(other -> others.setColumnVector(other, inputs.getColumnVector(kept[other])));
      others.setColumnVector(kept.length, new ArrayRealVector(samples, 1));
      DecompositionSolver regression = new QRDecomposition(others).getSolver();
      UnaryOperator<RealVector> residual =
          ranks -> ranks.subtract(others.operate(regression.solve(ranks)));
      RealVector own = residual.apply(inputs.getColumnVector(i));
      for (int output = 0; output < outputs.size(); output++) {
        RealVector rest = residual.apply(results.get(output));
        // An output that never varies, or that the others explain fully, has no correlation left.
        double r =
            rest.getNorm() > 1e-6 && own.getNorm() > 1e-6
                ? Math.max(-1, Math.min(1, own.cosine(rest)))
                : Double.NaN;
        double z = Math.log((1 + r) / (1 - r)) / 2;
        table.add(
            new ResultRows.Index(
                priors.name(i),
                "prcc",
                outputs.get(output),
                r,
                Math.tanh(z - margin),
                Math.tanh(z + margin),
                Points.scenario(priors.request)));
      }
    }
  }

  private static double[] column(double[][] rows, int column) {
    return Arrays.stream(rows).mapToDouble(row -> row[column]).toArray();
  }

  private static RealVector ranks(double[] values) {
    return new ArrayRealVector(RANKING.rank(values));
  }
}
