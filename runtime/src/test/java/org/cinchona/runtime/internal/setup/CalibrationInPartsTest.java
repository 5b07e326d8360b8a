package org.cinchona.runtime.internal.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.start.Calibration;
import org.cinchona.runtime.internal.start.TargetSolver;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.junit.jupiter.api.Test;

/**
 * Districts of many pools, each fed by a season and drained at a rate of 1, so that its mean is its
 * inflow.
 */
class CalibrationInPartsTest {
  private final AtomicLong evaluations = new AtomicLong();

  /** On its cycle a pool starts at its inflow times this. */
  private static final double AT_THE_START = 1 + 0.5 / (1 + 4 * Math.PI * Math.PI);

  private Request country(double... targets) {
    NetworkBuilder net = NetworkBuilder.ofDistricts(targets.length);
    Value inflow = net.parameter("inflow", 1);
    Value season =
        net.formula(
            x -> {
              evaluations.incrementAndGet();
              return 1 + 0.5 * Math.cos(2 * Math.PI * x[0]);
            },
            net.time);
    List<Value> pools = IntStream.range(0, 210).mapToObj(i -> net.amount("pool" + i, 1)).toList();
    for (Value pool : pools) {
      net.arrive(inflow, season, gain(pool));
      net.leave(pool, 1);
    }
    net.startInCycle(1);
    net.calibrate(inflow, 0.01, 1000, pools.get(0), net.column(targets));
    return net.until(1, EngineKind.ODE);
  }

  private static double[] valuesOf(Request request) {
    return new Setup(request)
        .calibrated().stream().mapToDouble(Calibration.Result::value).toArray();
  }

  @Test
  void eachMeetsItsTargetWithTheSameDigitsOnAnyThreads() {
    double[] targets = {40, 3, 7, 55, 0.5, 21, 90};
    double[] values = valuesOf(country(targets));
    for (int i = 0; i < targets.length; i++) {
      assertThat(values[i]).isCloseTo(targets[i] / AT_THE_START, withinPercentage(0.01));
    }
    assertThat(valuesOf(country(targets).withThreads(3))).containsExactly(values);
  }

  @Test
  void aDistrictLikeASolvedOneTakesLessWork() {
    valuesOf(country(80, 80));
    long cold = evaluations.getAndSet(0);
    valuesOf(country(80, 80, 82, 78));
    assertThat(evaluations.get() - cold).isLessThan(cold * 2 / 3);
  }

  @Test
  void aTargetOutOfReachIsNamedWithTheNearestEnd() {
    assertThatThrownBy(() -> new Setup(country(5, 1e5, 7)))
        .hasMessageContaining("no value of 'inflow.d2' reaches the target 100000")
        .hasMessageContaining("at 1000");
    List<Fault> failures = new ArrayList<>();
    assertThat(valuesOf(country(5, 1e5, 7).withFailures(failures::add))).hasSize(2);
    assertThat(failures).extracting(Fault::code).containsExactly(Code.TARGET_OUT_OF_REACH);
  }

  @Test
  void aHastySearchSeesBothEndsInAFewTries() {
    List<Double> tried = new ArrayList<>();
    TargetSolver solver =
        new TargetSolver(
                List.of(new TargetSolver.Unknown(1e-6, 1e9, 1)),
                x -> {
                  tried.add(x[0]);
                  return new double[] {x[0] / (1 + x[0]) - 2};
                },
                1e-6)
            .hasty();
    assertThat(solver.solve()[0]).isCloseTo(1e9, withinPercentage(1e-6));
    assertThat(tried)
        .hasSizeLessThanOrEqualTo(6)
        .anySatisfy(value -> assertThat(value).isLessThan(2e-6));
  }
}
