package org.cinchona.runtime.internal.start;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShootingTest {
  /** A period's map in closed form, which counts its calls. */
  private static final class Yearly implements Shooting.PeriodMap {
    private final DoubleUnaryOperator map;
    private int calls;

    Yearly(DoubleUnaryOperator map) {
      this.map = map;
    }

    @Override
    public double[] run(double[] start, Consumer<double[]> states) {
      calls++;
      double[] end = start.clone();
      end[0] = map.applyAsDouble(start[0]);
      states.accept(end.clone());
      return end;
    }

    @Override
    public double reach() {
      return 0;
    }

    @Override
    public boolean awaitsTheSame() {
      return true;
    }
  }

  private static double cycle(Yearly period, double loss, double start) {
    NetworkBuilder net = new NetworkBuilder();
    Value pool = net.amount("pool", start);
    net.leave(pool, loss);
    net.arrive(net.one, net.one, gain(pool));
    Network network = new Setup(net.until(1, EngineKind.ODE)).network();
    return new Shooting(network, period, 1, 1e-10).from(network.start().clone(), false)[0];
  }

  /** Period by period, the slowest would take 200,000. */
  @ParameterizedTest
  @ValueSource(doubles = {2, 0.05, 1e-4})
  void itJumpsToTheEndOfASlowApproach(double loss) {
    Yearly period = new Yearly(x -> x * Math.exp(-loss) + 1);
    assertThat(cycle(period, loss, 1)).isCloseTo(-1 / Math.expm1(-loss), withinPercentage(1e-4));
    assertThat(period.calls).isLessThan(80);
  }

  @Test
  void accelerationMakesUpForAJacobianThatIsOff() {
    Yearly period = new Yearly(x -> x * Math.exp(-0.003) + 1);
    assertThat(cycle(period, 0.001, 1)).isCloseTo(-1 / Math.expm1(-0.003), withinPercentage(1e-4));
    assertThat(period.calls).isLessThan(200);
  }

  /** The logistic map has a fixed point here, but no run would end on it. */
  @Test
  void aCycleOfTwoPeriodsIsRefused() {
    assertThatThrownBy(() -> cycle(new Yearly(x -> 3.2 * x * (1 - x)), 1, 0.2))
        .isInstanceOfSatisfying(
            RunFault.class, refusal -> assertThat(refusal.fault().code().id()).isEqualTo("C608"));
  }

  @Test
  void aSeasonalPoolStartsOnItsClosedForm() {
    NetworkBuilder net = new NetworkBuilder();
    Value pool = net.amount("pool", 0);
    double turn = 2 * Math.PI / 365;
    net.arrive(net.one, net.formula(x -> 1 + Math.cos(turn * x[0]), net.time), gain(pool));
    net.leave(pool, 1e-4);
    net.startInCycle(365);
    double level = 1e4 + 1e-4 / (1e-8 + turn * turn);
    assertThat(Table.of(net.until(365, EngineKind.ODE)).column("pool"))
        .containsExactly(new double[] {level, level}, within(0.01));
  }

  @Property(tries = 50, seed = "31")
  void andersonSolvesALinearMapInAboutAsManyStepsAsItHasUnknowns(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] kept = {0.2, 0.9, 0.99};
    double[] added = random.doubles(3, 1, 2).toArray();
    Anderson anderson = new Anderson();
    double[] point = new double[3];
    for (int step = 0; step < 8; step++) {
      double[] from = point;
      point =
          anderson.next(
              from,
              IntStream.range(0, 3)
                  .mapToDouble(i -> kept[i] * from[i] + added[i] - from[i])
                  .toArray(),
              new double[] {1, 1, 1});
    }
    assertThat(point)
        .containsExactly(
            IntStream.range(0, 3).mapToDouble(i -> added[i] / (1 - kept[i])).toArray(),
            within(1e-4));
  }
}
