package org.cinchona.runtime.internal.run;

import java.util.List;
import java.util.function.Supplier;
import org.cinchona.runtime.internal.engine.Stepper;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.EventTables;
import org.jspecify.annotations.Nullable;

/**
 * Makes runs of one setup, one after another on one thread, and makes one again while an event
 * rejects it. A run depends on no earlier one.
 */
public final class Runner {
  /** A model that rejects so many runs in a row is taken to reject all. */
  private static final int MAX_TRIES = 1000;

  /** Odd, and with its bits well mixed, so that the tries of nearby seeds share no stream. */
  private static final long NEXT_TRY = 0xD1B54A32D192ED03L;

  /** Takes the state at each output time. */
  public interface Rows {
    /** Takes a row's slots, of which only those before the first parameter are up to date. */
    void accept(int row, double[] v);

    /** Takes the last row of a run that an event has ended, at or before that row's own time. */
    default void end(int row, double time, double[] v) {
      accept(row, v);
    }
  }

  /** A run up to the time at which scenarios part, with its slots at each row before that. */
  public record Past(List<double[]> rows, ResumableRun.Snapshot end) {}

  private final ResumableRun resumable;
  private final double[] times;
  private final int tries;
  private int row;
  private final @Nullable Supplier<Past> past;

  /** Without chance, a second try would be the same as the first. */
  public Runner(
      ResumableRun resumable, double[] times, boolean hasChance, @Nullable Supplier<Past> past) {
    this.past = past;
    this.resumable = resumable;
    this.times = times;
    tries = hasChance ? MAX_TRIES : 1;
  }

  /** Returns, for each variable, the last stop of the last run up to which anyone was in it. */
  public double[] occupied() {
    return resumable.occupied();
  }

  public Stepper stepper() {
    return resumable.stepper();
  }

  /** Makes the run that a seed and a run's number stand for, and hands over each row's state. */
  public void run(long seed, int run, Rows rows) {
    Stepper.Outputs outputs =
        new Stepper.Outputs() {
          @Override
          public double nextTime() {
            return row < times.length ? times[row] : Double.POSITIVE_INFINITY;
          }

          @Override
          public void accept(double[] v) {
            rows.accept(row++, v);
          }
        };
    for (int attempt = 0; ; attempt++) {
      row = 0;
      if (past == null) {
        resumable.start(seed + attempt * NEXT_TRY, run);
      } else {
        Past shared = past.get();
        shared.rows().forEach(outputs::accept);
        resumable.resume(shared.end(), seed, run);
      }
      resumable.run(times[times.length - 1], outputs);
      EventTables.Action ending = resumable.ending();
      if (ending == null) {
        return;
      }
      if (ending.verb() == EventTables.Verb.STOP) {
        rows.end(row, resumable.time(), resumable.values());
        return;
      }
      if (attempt + 1 == tries) {
        throw ending
            .site()
            .fault(
                Code.NEVER_MET,
                tries == 1
                    ? "this rejects the run"
                    : "this has rejected " + tries + " tries at one run",
                "ease its condition, or check the values that it reads");
      }
    }
  }
}
