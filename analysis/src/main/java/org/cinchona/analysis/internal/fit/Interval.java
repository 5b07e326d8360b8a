package org.cinchona.analysis.internal.fit;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.cinchona.runtime.internal.statistics.Sample;

/** An estimate, with the ends of its 95% interval. */
record Interval(double middle, double low, double high) {
  /** Returns the median and the central interval of one column. */
  static Interval of(List<double[]> rows, int column) {
    Sample sample =
        new Sample(
            rows.isEmpty()
                ? new double[] {Double.NaN}
                : rows.stream().mapToDouble(row -> row[column]).toArray());
    return new Interval(sample.quantile(0.5), sample.quantile(0.025), sample.quantile(0.975));
  }

  Interval map(DoubleUnaryOperator change) {
    return new Interval(
        change.applyAsDouble(middle), change.applyAsDouble(low), change.applyAsDouble(high));
  }
}
