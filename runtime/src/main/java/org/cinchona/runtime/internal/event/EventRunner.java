package org.cinchona.runtime.internal.event;

import org.cinchona.runtime.internal.engine.Runner;
import org.cinchona.runtime.internal.model.Script;

/** Takes a run with events from row to row, and makes it again while an event rejects it. */
public final class EventRunner implements Runner {
  private static final int MAX_TRIES = 1000;

  /** Odd, and with its bits well mixed, so that the tries of nearby seeds share no stream. */
  private static final long NEXT_TRY = 0xD1B54A32D192ED03L;

  private final Course course;
  private final double[] times;
  private final int tries;

  /** Without chance, a second try would be the same as the first. */
  public EventRunner(Course course, double[] times, boolean hasChance) {
    this.course = course;
    this.times = times;
    tries = hasChance ? MAX_TRIES : 1;
  }

  @Override
  public void run(long seed, int run, Rows rows) {
    for (int attempt = 0; ; attempt++) {
      course.start(seed + attempt * NEXT_TRY, run);
      follow(rows);
      Script.Action ending = course.ending();
      if (ending == null || ending.verb() == Script.Verb.STOP) {
        return;
      }
      if (attempt + 1 == tries) {
        throw ending
            .site()
            .fault(
                "C606",
                tries == 1
                    ? "this rejects the run"
                    : "this has rejected " + tries + " tries at one run",
                "ease its condition, or check the values that it reads");
      }
    }
  }

  private void follow(Rows rows) {
    for (int row = 0; row < times.length; row++) {
      course.advanceTo(times[row]);
      if (course.ending() != null) {
        rows.end(row, course.time(), course.values());
        return;
      }
      rows.accept(row, course.values());
    }
  }
}
