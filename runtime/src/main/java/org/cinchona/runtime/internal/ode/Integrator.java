package org.cinchona.runtime.internal.ode;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Solves equations step by step, and changes between an explicit and an implicit method by the work
 * that each needs. It counts that work and never times it, so its results repeat. A step allocates
 * nothing.
 */
public final class Integrator {
  /** What starting the implicit method costs, in its own steps. */
  private static final double IMPLICIT_START = 40;

  /**
   * The explicit method is the more accurate, so it keeps a stretch that it can do in so many
   * steps.
   */
  private static final double FEW_STEPS = 100;

  /**
   * The implicit method makes all the error that it may, and over many powers of ten that adds up.
   */
  private static final double TINY_SHARE = 0.03;

  /** The work of each method on one component in a step, beyond slopes and solves. */
  private static final double EXPLICIT_WORK = 25;

  private static final double IMPLICIT_WORK = 8;

  /** Reading the solution within an explicit step multiplies its work by about this. */
  private static final double INTERPOLATED = 2;

  /** An explicit step this many times the fastest time scale is held back by it. */
  private static final double HELD_BACK = 1;

  /** No longer one is stable. */
  private static final double STABLE = 6;

  /** The methods are compared after so many steps of each. */
  private static final int EXPLICIT_LOOK = 4;

  private static final int IMPLICIT_LOOK = 50;

  private static final int WEIGHT_LIFE = 4;
  private static final int LOOKS_IN_LONGEST_STEP = 12;

  /** Progress is judged after so many tries, and is too slow if that many more steps remain. */
  private static final int PROGRESS_LOOK = 2000;

  private static final double TOO_MANY_STEPS = 2e7;

  /**
   * What to solve, and how finely.
   *
   * @param unknowns the components that slopes read
   * @param controlled those, and the integrals whose error matters
   * @param until the end of the whole run
   * @param maxStep the longest step that can miss no pulse of the rates
   * @param limit a length that no step may pass for other reasons
   * @param interpolated whether the solution is read within every step
   */
  public record Problem(
      int unknowns,
      int controlled,
      int width,
      double until,
      double maxStep,
      double limit,
      boolean interpolated) {}

  /**
   * The relative error that each method may make in a step, and the size below which a value's is
   * absolute.
   */
  public record Accuracy(double explicit, double implicit, double floor) {}

  private final Linearised equations;
  private final Problem problem;
  private final Accuracy accuracy;
  private final DormandPrince explicit;
  private @Nullable Bdf implicit;
  private final TinyValues tiny;
  private final FastestRate fastest;
  private final double[] y;
  private final double[] between;
  private final double[] weights;
  private boolean stiff;
  private double time;
  private double smoothSince;
  private double explicitStep;
  private double firstStep;
  private boolean first;
  private double rate;

  /** The explicit method's last step, in units of the fastest time scale. */
  private double reach;

  private int heldBack;
  private int patience;
  private int implicitSteps;
  private double timeAtLook;
  private long iterationsAtLook;
  private int tries;
  private double timeAtProgress;

  public Integrator(Linearised equations, Problem problem, Accuracy accuracy) {
    this.equations = equations;
    this.problem = problem;
    this.accuracy = accuracy;
    explicit = new DormandPrince(equations, problem.unknowns(), problem.width());
    double[] absolute = new double[problem.unknowns()];
    Arrays.fill(absolute, accuracy.floor() * accuracy.explicit());
    tiny = new TinyValues(equations, absolute, problem.unknowns(), problem.width());
    fastest = new FastestRate(equations, problem.unknowns(), problem.width());
    y = new double[problem.width()];
    between = new double[problem.width()];
    weights = new double[problem.controlled()];
    reset();
  }

  public Accuracy accuracy() {
    return accuracy;
  }

  /** Forgets all that earlier runs taught it. */
  public void reset() {
    stiff = false;
    firstStep = 0;
    rate = 0;
    heldBack = 0;
    patience = EXPLICIT_LOOK;
    tries = 0;
    timeAtProgress = 0;
    smoothSince = 0;
    fastest.reset();
    tiny.reset();
  }

  public double time() {
    return time;
  }

  /** Returns the values after the last step. */
  public double[] values() {
    return y;
  }

  public boolean isImplicit() {
    return stiff;
  }

  /** Starts anew, as it must after any jump. The equations are smooth at least up to {@code to}. */
  public void start(double at, double[] values, double to) {

    double stretch = Math.max(to - at, at - smoothSince);
    time = at;
    smoothSince = at;
    System.arraycopy(values, 0, y, 0, y.length);
    tiny.start(at, y);
    stiff = stiff && pays(stretch, reach / rate, implicitCost());
    if (stiff) {
      startImplicit(to);
      return;
    }
    double[] slopes = explicit.start(at, y);
    weigh(0, to);
    // A guess from nothing starts far too short, and a series has a corner at every point.
    explicitStep =
        firstStep > 0
            ? firstStep
            : Math.max(
                1e-6 * (to - at),
                Math.min(
                    to - at,
                    0.01
                        * Math.max(Vectors.largest(y, weights), 1e4)
                        / Vectors.largest(slopes, weights)));
    first = true;
  }

  /** Sets an integral to 0, with no new start. */
  public void clear(int component) {
    y[component] = 0;
    if (stiff) {
      implicit().values()[component] = 0;
    }
  }

  private Bdf implicit() {
    if (implicit == null) {
      implicit = new Bdf(equations, problem.width());
    }
    return implicit;
  }

  private void startImplicit(double to) {
    weigh(0, to);
    implicit()
        .start(time, y, weights, Math.min(to - time, Math.min(problem.maxStep(), problem.limit())));
    implicitSteps = 0;
  }

  private void weigh(double step, double to) {
    double relative = stiff ? accuracy.implicit() : accuracy.explicit();
    double absolute = accuracy.floor() * relative;
    for (int i = 0; i < weights.length; i++) {
      weights[i] = 1 / (absolute + relative * Math.abs(y[i]));
    }
    for (int i = 0; tiny.any() && i < problem.unknowns(); i++) {
      weights[i] =
          1 / (tiny.tolerance(i, step, to, stiff ? TINY_SHARE : 1) + relative * Math.abs(y[i]));
    }
  }

  /**
   * Takes one step towards a time. Returns false, with the values as they were, if it cannot go on.
   */
  public boolean step(double to) {
    chooseMethod(to);
    while (true) {
      double left = to - time;
      double wanted =
          stiff
              ? implicitStep(left)
              : Math.min(explicitStep, Math.min(problem.maxStep(), problem.limit()));
      // Even steps to the end spare the implicit method a resampling.
      double pieces = Math.ceil(left / wanted - 1e-6);
      double h = pieces <= 1 ? left : pieces <= (stiff ? 8 : 2) ? left / pieces : wanted;
      if (!(h > 16 * Math.ulp(time) && h > 1e-200) || !isProgressing()) {
        return false;
      }
      // Implicit steps are short, so the values' sizes change little in a few of them.
      boolean looks = !stiff || tiny.any() || tries % WEIGHT_LIFE == 0;
      if (looks) {
        weigh(h, to);
      }
      if (stiff ? implicit().attempt(time, h, weights) : attemptExplicit(h)) {
        System.arraycopy(stiff ? implicit().values() : explicit.next, 0, y, 0, y.length);
        time = pieces <= 1 ? to : time + h;
        equations.accepted(time);
        if (looks) {
          tiny.see(time, y);
        }
        return true;
      }
    }
  }

  /**
   * An explicit step has stages that would meet a brief pulse. An implicit one must look for it.
   */
  private double implicitStep(double left) {
    double finest = problem.maxStep() / LOOKS_IN_LONGEST_STEP;
    double wanted = Math.min(implicit().step(), Math.min(problem.limit(), 4 * problem.maxStep()));
    while (wanted > finest
        && !equations.isStraight(time, Math.min(wanted, left), (int) Math.ceil(wanted / finest))) {
      wanted = Math.max(finest, Math.min(wanted, left) / 2);
    }
    return wanted;
  }

  private boolean attemptExplicit(double h) {
    double error = explicit.attempt(time, h, y, weights, weights.length);
    double factor =
        error < Double.POSITIVE_INFINITY
            ? Math.max(0.2, Math.min(10, 0.9 / Math.sqrt(Math.sqrt(Math.sqrt(error)))))
            : 0.2;
    if (!(error <= 1 && Vectors.largest(explicit.next, weights) < 1e290)) {
      explicitStep = h * Math.min(factor, 0.9);
      return false;
    }
    explicit.accept();
    explicitStep = factor > 1 ? Math.max(h * factor, Math.min(explicitStep, 10 * h)) : h * factor;
    firstStep = first ? Math.min(explicitStep, Math.max(1.2 * h, firstStep)) : firstStep;
    first = false;
    rate = explicit.fastestRate(weights);
    if (problem.interpolated() && rate * explicitStep > STABLE) {
      // Near a steady state an unstable step may pass, with a far larger error within it.
      explicitStep = Math.min(explicitStep, Math.max(h / 2, STABLE / rate));
    }
    heldBack = rate * h > HELD_BACK ? heldBack + 1 : Math.max(0, heldBack - 1);
    reach = rate * h > HELD_BACK ? Math.min(STABLE, rate * h) : reach;
    return true;
  }

  /** A rate that flips at a threshold holds the step at the size of the tolerance. */
  private boolean isProgressing() {
    if (++tries % PROGRESS_LOOK != 0) {
      return true;
    }
    double meanStep = (time - timeAtProgress) / PROGRESS_LOOK;
    double before = timeAtProgress;
    timeAtProgress = time;
    // A start that takes many powers of ten of the time is no stall.
    return (problem.until() - time) / meanStep < TOO_MANY_STEPS
        || meanStep > Math.min(problem.maxStep(), problem.limit()) / 4
        || time > 2 * before;
  }

  private double explicitCost() {
    double cost =
        DormandPrince.SLOPES_IN_A_STEP * equations.slopeCost() + EXPLICIT_WORK * problem.width();
    return problem.interpolated() ? INTERPOLATED * cost : cost;
  }

  private double implicitCost() {
    return 1.5 * (equations.slopeCost() + equations.solveCost()) + IMPLICIT_WORK * problem.width();
  }

  private boolean pays(double stretch, double step, double implicitCost) {
    return stretch / step > FEW_STEPS
        && stretch / step * explicitCost() > 2 * IMPLICIT_START * implicitCost;
  }

  private void chooseMethod(double to) {
    if (stiff) {
      // Within an explicit step that stiffness holds back, the solution is too rough to keep.
      if (++implicitSteps % IMPLICIT_LOOK == 0 && !problem.interpolated()) {
        reviewImplicit();
      }
    } else if (heldBack >= patience) {
      double stretch = Math.max(to - time, time - smoothSince);
      heldBack = 0;
      // The pattern is analysed only if even cheap solves would pay.
      if (pays(stretch, explicitStep, 3 * equations.slopeCost())
          && pays(stretch, explicitStep, implicitCost())) {
        stiff = true;
        startImplicit(to);
      }
    }
  }

  /**
   * Goes back to the explicit method if that would now be cheaper. The first look only starts the
   * count.
   */
  private void reviewImplicit() {
    double span = time - timeAtLook;
    double work =
        (implicit().iterations - iterationsAtLook) * (equations.slopeCost() + equations.solveCost())
            + IMPLICIT_LOOK * IMPLICIT_WORK * problem.width();
    timeAtLook = time;
    iterationsAtLook = implicit().iterations;
    if (implicitSteps == IMPLICIT_LOOK) {
      return;
    }
    rate = fastest.at(time, y, weights);
    // At one accuracy, steps of order 8 are some five times as long as those of order 5.
    double step = Math.min(reach / rate, 5 * span / IMPLICIT_LOOK);
    // Where stiffness would not hold it back, the explicit method's accuracy is worth a little more
    // work.
    if (work > (step < reach / rate ? 0.6 : 1.3) * explicitCost() * span / step) {
      stiff = false;
      patience = Math.min(100, 3 * patience);
      explicitStep = step;
      explicit.start(time, y);
    }
  }

  /** Returns the values at a time within the last step. The array is valid until the next call. */
  public double[] at(double when) {
    if (when == time) {
      return y;
    }
    if (stiff) {
      implicit().interpolate(when, time, between);
    } else {
      explicit.interpolate(when, between);
    }
    return between;
  }
}
