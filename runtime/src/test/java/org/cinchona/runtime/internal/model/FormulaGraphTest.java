package org.cinchona.runtime.internal.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;

class FormulaGraphTest {
  /** Each formula reads two earlier values, so that many are shared. */
  @Property(tries = 50, seed = "31")
  void theReverseSweepGivesTheSlopesOfTheForwardSweep(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    NetworkBuilder net = new NetworkBuilder();
    List<Value> values =
        new ArrayList<>(
            IntStream.range(0, 3)
                .mapToObj(i -> net.amount("x" + i, random.nextDouble(0.5, 1.5)))
                .toList());
    List<ToDoubleFunction<double[]>> functions =
        List.of(x -> x[0] + x[1], x -> Math.sin(x[0] * x[1]), x -> x[0] / (2 + x[1] * x[1]));
    for (int i = 0; i < 12; i++) {
      values.add(
          net.formula(
              functions.get(random.nextInt(3)),
              values.get(values.size() - 1),
              values.get(random.nextInt(values.size() - 1))));
    }
    Setup setup = new Setup(net.until(1, EngineKind.ODE));
    Slots slots = setup.model().slots();
    int last = slots.size() - 1;
    FormulaGraph.Builder builder =
        new FormulaGraph.Builder(setup.model(), BitSet.valueOf(new long[] {7}));
    IntStream.rangeClosed(slots.firstComputed(), last)
        .forEach(slot -> builder.addLike(slot, slot, slots.inputsOf(slot)));
    FormulaGraph graph = builder.build();
    double[] v = setup.values().clone();
    double[] adjoints = new double[v.length];
    graph.forward(v);
    adjoints[last] = 1;
    graph.reverse(v, adjoints);
    for (int i = 0; i < 3; i++) {
      double[] above = v.clone();
      double[] below = v.clone();
      above[i] += 1e-6;
      below[i] -= 1e-6;
      graph.forward(above);
      graph.forward(below);
      assertThat(adjoints[i])
          .isCloseTo(
              (above[last] - below[last]) / 2e-6, within(1e-5 * (1 + Math.abs(adjoints[i]))));
    }
  }
}
