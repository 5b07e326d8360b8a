package org.cinchona.runtime.internal.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A run's whole state is one value, from which a filter or a shared past goes on. */
class ResumableRunTest {
  private static ResumableRun paused(EngineKind engine) {
    NetworkBuilder net = new NetworkBuilder();
    Value drug = net.amount("drug", 1);
    Value well = net.count("well", 50_000);
    net.leave(drug, 0.1);
    net.leave(
        well,
        net.number(0.2),
        net.formula(x -> x[0] * x[1], drug, net.schedule(1, 2, 4)),
        gain(net.tally("treated")));
    ResumableRun run = new Setup(net.until(10, engine)).newResumableRun();
    run.start(1, 1);
    run.advanceTo(2);
    return run;
  }

  private static double[] from(ResumableRun run, ResumableRun.Snapshot pause, long seed) {
    run.resume(pause, seed, 1);
    run.advanceTo(10);
    return Arrays.copyOf(run.values(), 3);
  }

  @ParameterizedTest
  @EnumSource(EngineKind.class)
  void aCopyGoesOnAlikeWhateverHappenedSince(EngineKind engine) {
    ResumableRun run = paused(engine);
    ResumableRun.Snapshot pause = new ResumableRun.Snapshot(run);
    double[] first = from(run, pause, 5);
    assertThat(Arrays.equals(from(run, pause, 6), first)).isEqualTo(engine == EngineKind.ODE);
    assertThat(from(run, pause, 5)).containsExactly(first, within(1e-6));
    assertThat(from(paused(engine), pause, 5)).containsExactly(first, within(1e-6));
  }

  /** The margin is over five standard deviations. */
  @ParameterizedTest
  @EnumSource(EngineKind.class)
  void aPauseWithinARoundLosesNoneOfIt(EngineKind engine) {
    ResumableRun run = paused(engine);
    double[] end = from(run, new ResumableRun.Snapshot(run), 5);
    double exposure =
        2
            * DoubleStream.of(1, 5, 9)
                .map(start -> Math.exp(-0.1 * start) - Math.exp(-0.1 * Math.min(10, start + 2)))
                .sum();
    assertThat(end[1])
        .isCloseTo(50_000 * Math.exp(-exposure), within(engine == EngineKind.ODE ? 1e-3 : 600));
    assertThat(end[1] + end[2]).isCloseTo(50_000, within(1e-6));
  }

  @Test
  void rowsFallOnTheStartEachIntervalAndTheEnd() {
    assertThat(new Options(EngineKind.ODE, 1, 1, 0.35, 0.1, 1, null).times())
        .containsExactly(0, 0.1, 0.2, 0.3, 0.35);
    assertThat(new Options(EngineKind.ODE, 1, 1, 1, 1.0 / 3, 1, null).times()).hasSize(4);
  }
}
