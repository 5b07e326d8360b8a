package org.cinchona.runtime.internal.start;

import org.cinchona.runtime.internal.Memo;
import org.cinchona.runtime.internal.run.Runner;

/**
 * The latest steady starts and shared pasts of one model. Scenarios that differ only in their
 * future have the same.
 */
public final class Pasts {
  final Memo<SteadyStart.Key, SteadyStart.Found> starts;
  final Memo<SharedPast.Key, Runner.Past> runs;

  public Pasts() {
    this(4, 2);
  }

  private Pasts(int starts, int runs) {
    this.starts = new Memo<>(starts);
    this.runs = new Memo<>(runs);
  }

  /** Returns room for one of each, as each of a country's districts can afford. */
  public static Pasts ofTheLatest() {
    return new Pasts(1, 1);
  }

  /** Has the next run make its own past, as a timing needs. */
  public void forgetRuns() {
    runs.clear();
  }
}
