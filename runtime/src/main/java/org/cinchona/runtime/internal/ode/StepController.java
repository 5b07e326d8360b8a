package org.cinchona.runtime.internal.ode;

/**
 * Plans the next step from the error of the last. Its whole state is the planned length, which the
 * caller keeps.
 *
 * @param safety the share of the ideal step that is taken; less means fewer failures and more steps
 * @param leastGrowth an accepted step is kept as it is unless it can grow by more than this
 * @param mostGrowth a tiny error says little of how long a step may be
 */
record StepController(double safety, double leastGrowth, double mostGrowth) {
  static final StepController ONE_STEP = new StepController(0.9, 0, 6);

  /** A new step costs a multistep formula a resampling and new factors. */
  static final StepController MULTISTEP = new StepController(0.85, 1.25, 10);

  /** A huge error says little of how short a step must be. */
  private static final double LEAST_SHARE = 0.2;

  /** After a step that a stop has cut short, the plan stands if it is within this many of those. */
  private static final double KEPT = 1e3;

  /** A step may pass its plan by this share, to spare one more. The safety leaves room for it. */
  private static final double STRETCH = 0.1;

  /** The rounding in the ratio of a stretch to a limit that divides it. */
  private static final double ROUNDING = 1e-6;

  /** Returns by how much a step can grow, given an error that goes with a power of it. */
  double growth(double error, int order) {
    // Roots cost a fraction of a power, which shows in the coupler's windows.
    return safety / (order == 4 ? Math.sqrt(Math.sqrt(error)) : Math.pow(error, 1.0 / order));
  }

  /** Returns the next plan, after an attempt of length h that allows some growth. */
  double next(double planned, double h, double growth, boolean accepted) {
    if (!accepted) {
      return h * (growth > LEAST_SHARE ? Math.min(growth, safety) : LEAST_SHARE);
    }
    if (growth < leastGrowth) {
      return h;
    }
    double wanted = h * Math.min(growth, mostGrowth);
    return growth > 1 ? Math.max(wanted, Math.min(planned, KEPT * h)) : wanted;
  }

  /**
   * Returns into how many even steps a stretch is divided. Even steps spare a multistep formula its
   * resampling, and stay the same as a parameter moves a little.
   */
  static double pieces(double length, double planned, double limit) {
    double pieces = Math.ceil(Math.max(length / planned - STRETCH, length / limit - ROUNDING));
    return pieces < 1 ? 1 : pieces;
  }
}
