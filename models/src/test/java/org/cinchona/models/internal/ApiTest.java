package org.cinchona.models.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.FutureTask;
import org.cinchona.models.Sir;
import org.cinchona.models.malaria.Cambodia;
import org.cinchona.runtime.Engine;
import org.cinchona.runtime.Model;
import org.cinchona.runtime.Results;
import org.cinchona.runtime.Simulation;
import org.cinchona.runtime.SimulationException;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.run.Runner;
import org.cinchona.runtime.internal.setup.Setup;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ApiTest {
  @Test
  void aSetterLeavesTheOriginalAsItWas() {
    Simulation<Sir> base = Sir.simulation().runs(3);
    assertThat(base.set(Sir.Parameters.TRANSMISSION, 0).run().finalValues(Sir.Outputs.CASES))
        .containsExactly(0, 0, 0);
    assertThat(base.run().finalQuantile(Sir.Outputs.CASES, 0)).isGreaterThan(800);
  }

  @Test
  void runsStreamInOrderWithProgress() {
    List<String> seen = new ArrayList<>();
    Sir.simulation()
        .runs(2)
        .until(2)
        .onProgress((done, total) -> seen.add(done + "/" + total))
        .forEachRun(run -> seen.add(run.number() + " " + Arrays.toString(run.times())));
    assertThat(seen).containsExactly("1 [0.0, 1.0, 2.0]", "1/2", "2 [0.0, 1.0, 2.0]", "2/2");
  }

  @ParameterizedTest
  @EnumSource(Engine.class)
  @Timeout(60)
  void anInterruptCancelsARunAndItsThreads(Engine engine) throws InterruptedException {
    FutureTask<Results<Cambodia>> task =
        new FutureTask<>(
            Cambodia.simulation().engine(engine).until(1e8).every(1e8).step(0.5).runs(2)::run);
    Thread caller = new Thread(task);
    caller.start();
    Thread.sleep(300);
    caller.interrupt();
    assertThatThrownBy(task::get).hasCauseInstanceOf(CancellationException.class);
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (thread.getName().equals("cinchona-run")) {
        thread.join();
      }
    }
  }

  @Test
  void faultsAndWrongVersionsHaveClearMessages() {
    assertThatThrownBy(Cambodia.simulation().set(Cambodia.Parameters.CARE_ACCESS, 2)::run)
        .isInstanceOf(SimulationException.class)
        .hasMessageContaining("'care_access' is 2, outside its range [0, 1]");
    assertThatThrownBy(() -> Sir.simulation().runs(0)).isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> Model.link("0.0.1", Object::new))
        .hasMessageContaining("0.0.1")
        .hasMessageContaining("same version");
  }

  @ParameterizedTest
  @ValueSource(strings = {"LEAP", "EXACT"})
  void aStepAllocatesNothing(Engine engine) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Runner runner =
        new Setup(
                Request.of(
                    Cambodia.simulation()
                        .scenario(Cambodia.Scenarios.UNIFIED_MDA)
                        .engine(engine)
                        .every(365)))
            .newRunner();
    Runner.Rows ignore = (row, values) -> {};
    long allocated = 0;
    // The first run traces each jump once. A run then allocates its random stream and no more.
    for (int i = 0; i < 3; i++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      runner.run(1, 1, ignore);
      allocated = threads.getCurrentThreadAllocatedBytes() - before;
    }
    assertThat(allocated).isLessThan(1000);
  }
}
