package org.cinchona.runtime.internal.start;

import org.cinchona.runtime.internal.Memo;
import org.cinchona.runtime.internal.run.Runner;

/**
 * The latest steady starts and shared pasts of one model. Scenarios that differ only in their
 * future have the same.
 */
public final class Pasts {
  final Memo<SteadyStart.Key, SteadyStart.Found> starts = new Memo<>(4);
  final Memo<SharedPast.Key, Runner.Past> runs = new Memo<>(2);

  /** Has the next run make its own past, as a timing needs. */
  public void forgetRuns() {
    runs.clear();
  }
}
