package org.cinchona.runtime.internal.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.stream.IntStream;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecorderTest {
  private final NetworkBuilder net = new NetworkBuilder();

  /**
   * The last of n lifetimes ends by time t with the chance (1 - e^-t)^n. The margin is four
   * standard errors.
   */
  @ParameterizedTest
  @EnumSource(names = {"LEAP", "EXACT"})
  void anOutputIsZeroSinceTheRowAfterItsLastIndividualLeft(EngineKind engine) {
    net.leave(net.count("alive", 300), 1);
    Recorder recorder = new Recorder(new Setup(net.until(30, engine).withEvery(1.0)));
    double early =
        IntStream.rangeClosed(1, 2000)
                .filter(run -> recorder.record(run).zeroSince()[0] <= 6)
                .count()
            / 2000.0;
    assertThat(early).isCloseTo(Math.pow(-Math.expm1(-6), 300), within(0.045));
  }

  @Test
  void aVisitBetweenTwoRowsIsNotTakenForZero() {
    Value visitors = net.count("visitors", 0);
    net.arrive(net.number(1000), net.schedule(4.2, 0.1, 100), gain(visitors));
    net.leave(visitors, 100);
    Trajectory run =
        new Recorder(new Setup(net.until(9, EngineKind.EXACT).withEvery(1.0))).record(1);
    assertThat(run.values()).containsOnly(0);
    assertThat(run.zeroSince()).containsExactly(5);
  }

  @ParameterizedTest
  @EnumSource(EngineKind.class)
  void theLastRowAloneIsThatOfTheWholeRun(EngineKind engine) {
    net.leave(net.count("alive", 1e5), 0.1, gain(net.tally("died")));
    Recorder recorder = new Recorder(new Setup(net.until(10, engine).withEvery(0.5)));
    assertThat(recorder.lastRow(3)).containsExactly(recorder.record(3).lastRow());
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 300, 100_001})
  void aReportShowsBothEndsOfAFewHundredRows(int rows) {
    assertThat(IntStream.range(0, rows).filter(row -> Recorder.isShown(row, rows)))
        .contains(0, rows - 1)
        .hasSizeLessThan(1000);
  }

  @Test
  void tooManyRowsAreRefusedBeforeAnyRun() {
    net.count("alive", 1);
    assertThatThrownBy(() -> new Setup(net.until(1e6, EngineKind.ODE).withEvery(1e-6)))
        .isInstanceOfSatisfying(
            RunFault.class,
            refusal -> assertThat(refusal.fault().code()).isEqualTo(Code.TOO_MANY_ROWS));
  }
}
