package org.cinchona.runtime.internal.ode;

import java.util.Arrays;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/**
 * An adaptive solver that allocates nothing in a step, restarts cheaply, and turns implicit while
 * the equations are stiff. The stochastic engines restart it thousands of times in a run.
 */
public final class Solver {
  /** Beyond this many unknowns a dense Jacobian would not fit a modest heap. */
  private static final int MAX_IMPLICIT = 3000;

  /** How many steps pass between looks at stiffness, and between looks at progress. */
  private static final int STIFFNESS_PERIOD = 16;

  private static final int PROGRESS_PERIOD = 1 << 14;

  /** A step of ten stages costs about so many of four, which fail more often. */
  private static final double LONG_COST = 2;

  /** It may be so many times the longest step, and still looks at the time twice in each. */
  private static final double LONG_LOOKS = 3;

  private static final double MAX_LOOSENING_SQUARED = 1e8;

  /** The solver cannot pass a time. */
  public static final class Stuck extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private final double time;

    Stuck(double time) {
      this.time = time;
    }

    public double time() {
      return time;
    }
  }

  private final Equations equations;
  private final Tolerance tolerance;
  private final int amounts;
  private final int unknowns;
  private final TinyValues tiny;
  private boolean tightened;
  private final ExplicitStep explicit;
  private @Nullable StableStep stable;
  private @Nullable ImplicitStep implicit;
  private double[] y;
  private double[] slopes;
  private double[] next;
  private double[] nextSlopes;
  private double step;
  private double longStep;

  private double stiffRate;
  private double looseningSquared;
  private long attempts;
  private double horizon = Double.NEGATIVE_INFINITY;

  /**
   * Solves for the first {@code unknowns} components, and integrates the rest up to {@code width}.
   * The first {@code amounts} keep their relative accuracy when they are tiny.
   */
  public Solver(Equations equations, Tolerance tolerance, int amounts, int unknowns, int width) {
    this.amounts = amounts;
    tiny = new TinyValues(equations, tolerance.absolute(amounts), unknowns, width);
    this.equations = equations;
    this.tolerance = tolerance;
    this.unknowns = unknowns;
    explicit = new ExplicitStep(equations, tolerance, unknowns, width);
    y = new double[width];
    slopes = new double[width];
    next = new double[width];
    nextSlopes = new double[width];
    reset();
  }

  /** From now on, it takes steps of ten stages over a stretch that needs several of four. */
  public void allowLongSteps() {
    stable = new StableStep(equations, tolerance, unknowns, y.length);
  }

  /** Says how far it will be asked to go, in advances too short to show a stall. */
  public void aimAt(double time) {
    horizon = time;
  }

  /** Forgets all that earlier runs taught it. */
  public void reset() {
    step = Double.POSITIVE_INFINITY;
    longStep = Double.POSITIVE_INFINITY;

    stiffRate = 0;
    looseningSquared = 1;
    attempts = 0;
    if (implicit != null) {
      implicit.forgetJacobian();
    }
  }

  /** Starts from the first values of an array, with every integral at 0. */
  public void start(double time, double[] values) {
    System.arraycopy(values, 0, y, 0, unknowns);
    Arrays.fill(y, unknowns, y.length, 0);

    tiny.start(time, y);
    equations.slopes(time, y, slopes);
  }

  /** Returns the unknowns and the integrals. The array is valid until the next advance. */
  public double[] values() {
    return y;
  }

  /** Returns the slopes at the values. The array is valid until the next advance. */
  public double[] slopes() {
    return slopes;
  }

  /** Advances by {@code length} from the time {@code from}, in steps of at most {@code maxStep}. */
  public void advance(double from, double length, double maxStep) {
    double done = 0;
    double doneAtLastLook = 0;
    for (long tries = 1; done < length; tries++) {
      double left = length - done;
      ImplicitStep stiff = stiffRate * left > implicitCost() ? implicitStep() : null;
      double shortPieces = pieces(left, Math.min(step, maxStep));
      double longPieces = pieces(left, Math.min(longStep, LONG_LOOKS * maxStep));
      StableStep longer = stiff == null && LONG_COST * longPieces < shortPieces ? stable : null;
      double pieces = longer == null ? shortPieces : longPieces;
      double h = left / pieces;
      for (int i = 0; i < amounts && (tightened || tiny.any()); i++) {
        tolerance.setAbsolute(i, tiny.tolerance(i, h, from + length));
      }
      tightened = tiny.any();
      double error =
          (stiff != null
                  ? stiff.attempt(from + done, h, y, slopes, next, nextSlopes)
                  : longer != null
                      ? longer.attempt(from + done, h, y, slopes, next, nextSlopes)
                      : explicit.attempt(from + done, h, y, slopes, next, nextSlopes))
              / looseningSquared;
      if (stiff != null) {
        stiffRate = stiff.fastestRate();
      } else if (++attempts % STIFFNESS_PERIOD == 0
          && unknowns <= MAX_IMPLICIT
          && error < Double.POSITIVE_INFINITY) {
        double rate =
            longer != null
                ? longer.fastestRate(next, nextSlopes)
                : explicit.fastestRate(next, nextSlopes);
        stiffRate = rate * h > (longer == null ? 1.5 : 6) ? rate : 0;
      }
      double factor = Math.max(0.2, Math.min(4, 0.9 / Math.sqrt(Math.sqrt(Math.sqrt(error)))));
      double last = longer == null ? step : longStep;
      double wanted =
          error <= 1 && factor > 1 ? Math.max(h * factor, Math.min(last, 1e3 * h)) : h * factor;
      // The other method's step is kept within reach, so that it is tried again in time.
      step = longer == null ? wanted : Math.max(Math.min(step, wanted), wanted / 8);
      longStep = longer == null ? Math.max(longStep, 2 * wanted) : wanted;

      if (error <= 1) {
        swap();
        done = pieces == 1 ? length : done + h;
        equations.accepted(from + done);
        tiny.see(from + done, y);
        if (tiny.any() && done == length) {
          // Callers read what the last evaluation has left behind.
          equations.slopes(from + done, y, slopes);
        }
      } else if (done + step == done || step < 1e-200) {
        throw new Stuck(from + done);
      }
      if (tries % PROGRESS_PERIOD == 0) {
        checkProgress(
            from + done,
            (Math.max(length, horizon - from) - done) / (done - doneAtLastLook) * PROGRESS_PERIOD,
            tries);
        doneAtLastLook = done;
      }
    }
  }

  private static double pieces(double length, double longest) {
    return Math.max(1, Math.ceil(length / longest - 0.05));
  }

  /** A rate that flips at a threshold holds the step at the size of the tolerance, so ease that. */
  private void checkProgress(double time, double stepsToGo, long tries) {
    if (Thread.currentThread().isInterrupted()) {
      throw new CancellationException();
    }
    if (stepsToGo > 1e7 && looseningSquared < MAX_LOOSENING_SQUARED) {
      looseningSquared *= 100;
    } else if (stepsToGo > 1e9 && tries > 16L * PROGRESS_PERIOD) {
      throw new Stuck(time);
    }
  }

  /** Roughly how many explicit steps cost as much as a Jacobian and some implicit ones. */
  private double implicitCost() {
    return 60 + 30.0 * unknowns;
  }

  private ImplicitStep implicitStep() {
    if (implicit == null) {
      implicit = new ImplicitStep(equations, tolerance, unknowns, y.length);
    }
    return implicit;
  }

  private void swap() {
    double[] spare = y;
    y = next;
    next = spare;
    spare = slopes;
    slopes = nextSlopes;
    nextSlopes = spare;
  }
}
