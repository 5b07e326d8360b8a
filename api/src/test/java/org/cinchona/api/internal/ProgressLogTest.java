package org.cinchona.api.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ProgressLogTest {
  @Test
  void aLineSaysHowFarEachStageIsAndTheTimeLeft() {
    AtomicLong seconds = new AtomicLong();
    StringBuilder lines = new StringBuilder();
    try (ProgressLog log = new ProgressLog(lines::append, () -> seconds.get() * 1_000_000_000)) {
      seconds.set(30);
      log.write();
      log.update("members of district are calibrated", 10, 110);
      log.write();
      seconds.set(330);
      log.update("members of district are calibrated", 110, 110);
      seconds.set(360);
      log.update("runs are done", 3, 4);
      log.write();
    }
    assertThat(lines.toString().lines())
        .containsExactly(
            "progress: after 30 s, still at work",
            "progress: after 30 s, 10 of 110 members of district are calibrated, with about 5 min"
                + " left",
            "progress: after 6 min, 3 of 4 runs are done, with about 10 s left");
  }
}
