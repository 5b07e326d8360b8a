package org.cinchona.runtime.internal.ode;

import java.util.concurrent.CancellationException;

/** Notices steps too short ever to reach the end. A rate that flips at a threshold makes them. */
final class StallGuard {
  /** Progress is judged after so many tries: soon while other methods remain, and else late. */
  private static final int EARLY_LOOK = 2000;

  private static final int LATE_LOOK = 1 << 14;

  /** So many more steps would take too long, and so many would never end. */
  private static final double TOO_MANY = 2e7;

  private static final double HOPELESS = 1e9;

  /** A run is given up only after so many late looks, since a stall may pass. */
  private static final int LOOKS = 16;

  private long tries;
  private double covered;
  private double coveredAtLook;
  private double stepsToGo;

  void reset() {
    tries = 0;
    covered = 0;
    coveredAtLook = 0;
  }

  void passed(double h) {
    covered += h;
  }

  /**
   * Counts a try, and tells whether the steps have stalled.
   *
   * @param left the time that is still to go
   * @param limit the longest step that is allowed anyway
   */
  boolean stalls(double left, double limit, boolean early) {
    int period = early ? EARLY_LOOK : LATE_LOOK;
    if (++tries % period != 0) {
      return false;
    }
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
    double meanStep = (covered - coveredAtLook) / period;
    // A start that takes many powers of ten of the time is no stall.
    boolean starting = early && covered > 2 * coveredAtLook;
    coveredAtLook = covered;
    stepsToGo = left / meanStep;
    return !(stepsToGo < TOO_MANY || meanStep > limit / 4 || starting);
  }

  boolean isHopeless() {
    return stepsToGo > HOPELESS && tries > (long) LOOKS * LATE_LOOK;
  }
}
