package org.cinchona.analysis.internal.fit;

import java.util.List;
import org.apache.commons.math3.distribution.NormalDistribution;
import org.cinchona.analysis.internal.checkpoint.Checkpoint;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;

/**
 * Two parameters with standard normal priors, whose data make the posterior a normal one with a
 * ridge.
 */
final class NormalMeans {
  /** The first reads a + b, and the second a. Each has a deviation of 1/2. */
  private static final double[] SUMS = {1.3, 0.4, 1.1, 0.8};

  private static final double[] FIRSTS = {-0.2};

  /** The inverse of the precision [[21, 16], [16, 17]], and that times the pull (13.6, 14.4). */
  static final NormalDistribution A =
      new NormalDistribution((17 * 13.6 - 16 * 14.4) / 101, Math.sqrt(17.0 / 101));

  static final NormalDistribution B =
      new NormalDistribution((21 * 14.4 - 16 * 13.6) / 101, Math.sqrt(21.0 / 101));

  private NormalMeans() {}

  /** A shift moves the first datum. */
  static Request request(double shift) {
    NetworkBuilder net = new NetworkBuilder();
    Value a = net.parameter("a", 0, Distribution.NORMAL, 0, 1);
    Value b = net.parameter("b", 0, Distribution.NORMAL, 0, 1);
    net.leave(net.amount("pool", 1), 1);
    double[] sums = SUMS.clone();
    sums[0] += shift;
    net.observe(net.formula(x -> x[0] + x[1], a, b), 0.5, sums);
    net.observe(a, 0.5, FIRSTS);
    net.distance("gap", net.formula(x -> x[0] - 0.5, a));
    return net.until(4, EngineKind.ODE);
  }

  static Fit.Result fit(double shift, Fit.Method method, int draws, Checkpoint checkpoint) {
    return new Fit(
            request(shift), List.of(), method, used -> new Fit.Effort(2, 200, draws, 10, 6), 0)
        .run(checkpoint);
  }
}
