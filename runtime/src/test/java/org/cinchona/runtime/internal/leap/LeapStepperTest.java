package org.cinchona.runtime.internal.leap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.statistics.Sample;
import org.cinchona.runtime.internal.testing.Agreement;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Test;

/**
 * Feedback, which a leap delays and then makes up. {@link Agreement} gives the false-alarm rate.
 */
class LeapStepperTest {
  private final NetworkBuilder net = new NetworkBuilder();

  /**
   * Births at a fixed rate and deaths in pairs of any two: the stationary chances follow from
   * detailed balance.
   */
  @Test
  void crowdingKeepsItsStationarySpread() {
    Value alive = net.count("alive", 4000);
    net.arrive(net.number(1600), net.one, gain(alive));
    net.leave(alive, net.number(1e-4), alive);
    double[] logChances = new double[6000];
    for (int count = 1; count < logChances.length; count++) {
      logChances[count] = logChances[count - 1] + Math.log(1600 / (1e-4 * count * count));
    }
    IntToDoubleFunction moment =
        power ->
            IntStream.range(0, logChances.length)
                .mapToDouble(
                    count ->
                        Math.pow(count, power) * Math.exp(logChances[count] - logChances[4000]))
                .sum();
    double mean = moment.applyAsDouble(1) / moment.applyAsDouble(0);
    Agreement.assertMoments(
        "alive",
        Table.of(net.until(20, EngineKind.LEAP).withRuns(2000)).end().column("alive"),
        mean,
        Math.sqrt(moment.applyAsDouble(2) / moment.applyAsDouble(0) - mean * mean));
  }

  /** Of outbreaks from two cases with R0 = 2, a quarter die out. */
  @Test
  void aFewCasesAmongMillionsDieOutAsOftenAsTheyShould() {
    Value ill = net.count("ill", 2);
    net.leave(net.count("well", 1e7), net.number(2e-7), ill, gain(ill), gain(net.tally("cases")));
    net.leave(ill, 1);
    double minor =
        new Sample(Table.of(net.until(12, EngineKind.LEAP).withRuns(2000)).end().column("ill"))
                .count(left -> left == 0)
            / 2000.0;
    assertThat(minor).isCloseTo(0.25, within(0.04));
  }

  @Test
  void feedbackThroughAnOdeAgreesWithSingleEvents() {
    Value ill = net.count("ill", 300);
    Value well = net.count("well", 2700);
    Value vectors = net.amount("vectors", 0);
    net.leave(well, net.number(1e-4), vectors, gain(ill));
    net.leave(ill, 0.1, gain(well));
    net.arrive(net.number(0.3), ill, gain(vectors));
    net.leave(vectors, 0.5);
    Table leap = Table.of(net.until(30, EngineKind.LEAP).withRuns(1500)).end();
    Table exact = Table.of(net.until(30, EngineKind.EXACT).withRuns(400).withSeed(2L)).end();
    for (String output : List.of("ill", "vectors")) {
      Agreement.assertAlike(output, leap.column(output), exact.column(output));
    }
  }

  @Test
  void growthBeyondWholeNumbersIsRefused() {
    Value alive = net.count("alive", 1e6);
    net.arrive(net.one, alive, gain(alive));
    assertThatThrownBy(() -> Table.of(net.until(100, EngineKind.LEAP)))
        .isInstanceOfSatisfying(
            RunFault.class, failure -> assertThat(failure.isRunaway()).isTrue());
  }
}
