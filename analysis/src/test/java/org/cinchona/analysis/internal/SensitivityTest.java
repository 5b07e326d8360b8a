package org.cinchona.analysis.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.junit.jupiter.api.Test;

class SensitivityTest {
  private final NetworkBuilder net = new NetworkBuilder();
  private final Value[] inputs =
      Stream.of("a", "b", "c")
          .map(name -> net.parameter(name, 1, Distribution.UNIFORM, -Math.PI, Math.PI))
          .toArray(Value[]::new);

  private List<Request> of(ToDoubleFunction<double[]> output) {
    net.output("y", net.formula(output, inputs));
    return List.of(net.until(0, EngineKind.ODE));
  }

  /** The indices of Ishigami's function are known in closed form. */
  @Test
  void sobolIndicesSeeAnInteraction() {
    List<ResultRows.Index> rows =
        Sobol.run(
                of(
                    x ->
                        Math.sin(x[0]) * (1 + 0.1 * Math.pow(x[2], 4))
                            + 7 * Math.pow(Math.sin(x[1]), 2)),
                List.of(),
                4096)
            .rows();
    assertThat(rows.stream().mapToDouble(ResultRows.Index::estimate).toArray())
        .containsExactly(new double[] {0.3139, 0.5576, 0.4424, 0.4424, 0, 0.2437}, within(0.015));
    assertThat(rows).allMatch(row -> row.low() <= row.estimate() && row.estimate() <= row.high());
  }

  @Test
  void rankCorrelationsSeeThroughAMonotoneChange() {
    List<ResultRows.Index> rows =
        Prcc.run(of(x -> Math.exp(3 * (x[0] - x[1]))), List.of(), 500).rows();
    assertThat(rows.stream().mapToDouble(ResultRows.Index::estimate).toArray())
        .containsExactly(new double[] {0.98, -0.98, 0}, within(0.18));
  }

  @Test
  void scalingOneParameterGivesItsPower() {
    assertThat(OneAtATime.run(of(x -> x[0] * x[0] / x[1]), List.of(), new double[] {2}).rows())
        .extracting(ResultRows.Scaled::parameter, ResultRows.Scaled::mean)
        .containsExactly(tuple("a", 4.0), tuple("b", 0.5), tuple("c", 1.0));
  }

  @Test
  void theLastAxisOfASweepChangesFastest() {
    List<Sweep.Axis> axes =
        List.of(new Sweep.Axis("a", new int[] {0}), new Sweep.Axis("rest", new int[] {1, 2}));
    assertThat(
            Sweep.run(
                    of(x -> 100 * x[0] + 10 * x[1] + x[2]),
                    axes,
                    Sweep.grid(List.of(List.of(1.0, 2.0), List.of(0.0, 3.0))))
                .rows())
        .extracting(ResultRows.Swept::mean)
        .containsExactly(100.0, 133.0, 200.0, 233.0);
  }

  @Test
  void aLatinHypercubeHasOnePointInEachStratum() {
    double[][] points = new Priors(of(x -> 0).get(0), List.of()).hypercube(50);
    for (int column = 0; column < 3; column++) {
      int own = column;
      assertThat(
              Arrays.stream(points).mapToInt(point -> (int) (50 * point[own])).sorted().toArray())
          .containsExactly(IntStream.range(0, 50).toArray());
    }
  }
}
