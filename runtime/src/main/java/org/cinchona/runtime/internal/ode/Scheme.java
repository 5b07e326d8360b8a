package org.cinchona.runtime.internal.ode;

import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The methods that an {@link Integrator} chooses among, and how finely they solve. */
public final class Scheme {
  /** The relative error of a step, once the methods of high order have stalled. */
  private static final double LAST_RESORT = 1e-9;

  final Tableau explicit;

  /** A dearer explicit method with longer steps, for a stretch that needs several of the other. */
  final @Nullable Tableau stable;

  final Tolerance tolerance;

  /** The tolerance of {@link Bdf}, if that takes stiff stretches. Else a tableau does. */
  final @Nullable Tolerance multistep;

  /** What takes over where these methods stall. */
  final @Nullable Scheme fallback;

  private Scheme(
      Tableau explicit,
      @Nullable Tableau stable,
      Tolerance tolerance,
      @Nullable Tolerance multistep,
      @Nullable Scheme fallback) {
    this.explicit = explicit;
    this.stable = stable;
    this.tolerance = tolerance;
    this.multistep = multistep;
    this.fallback = fallback;
  }

  /**
   * Returns the scheme for long, smooth stretches at fine tolerances.
   *
   * @param size how many components are controlled
   * @param floor the size below which an error is absolute
   * @param explicit the relative error of an explicit step
   * @param implicit that of an implicit one, whose absolute error is the same
   */
  public static Scheme highOrder(int size, double floor, double explicit, double implicit) {
    return new Scheme(
        Tableaux.DORMAND_PRINCE,
        null,
        Tolerance.uniform(size, floor, explicit),
        Tolerance.uniform(size, floor * explicit / implicit, implicit),
        midOrder(Tolerance.uniform(size, floor, LAST_RESORT)));
  }

  /**
   * Returns the scheme for stretches between data. It also ends every stall: its estimate of the
   * error sees a rate flip at any of its stages, where that of Kutta's rule can cancel.
   */
  public static Scheme midOrder(Tolerance tolerance) {
    return new Scheme(Tableaux.TSITOURAS, null, tolerance, null, null);
  }

  /** Returns the scheme for thousands of new starts. */
  public static Scheme lowOrder(Tolerance tolerance) {
    return new Scheme(Tableaux.THREE_EIGHTHS, null, tolerance, null, midOrder(tolerance));
  }

  /** As {@link #lowOrder}, for tolerances so coarse that stability limits the step. */
  public static Scheme coarse(Tolerance tolerance) {
    return new Scheme(Tableaux.THREE_EIGHTHS, Tableaux.KETCHESON, tolerance, null, null);
  }

  /** Returns the most stages of any of its methods. */
  int stages() {
    return Stream.of(Tableaux.ESDIRK, explicit, stable)
        .filter(Objects::nonNull)
        .mapToInt(method -> method.nodes.length)
        .reduce(fallback == null ? 0 : fallback.stages(), Math::max);
  }
}
