package org.cinchona.runtime.internal.ode;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The one driver of adaptive steps, for the mean field, the leap's forecast, the coupler and the
 * tape. It takes its methods from a {@link Scheme}. A step allocates nothing.
 */
public final class Integrator {
  /**
   * A multistep formula makes all the error that it may, and over many powers of ten that adds up.
   */
  private static final double TINY_SHARE = 0.03;

  /** A multistep formula's steps are short, so the values' sizes change little in so many. */
  private static final int WEIGHT_LIFE = 4;

  /** It has no stages that would meet a pulse, so it looks for one so often in the longest step. */
  private static final int PULSE_LOOKS = 12;

  /** Where it finds none, its step may be so many times that longest one. */
  private static final double SMOOTH_STEPS = 4;

  /** A probe for the fastest rate costs four slopes, which is 4% of so many steps. */
  private static final int PROBE_PERIOD = 16;

  /** A probe's rate is rough, so a step takes only this share of what it allows. */
  private static final double STABLE_SHARE = 0.8;

  /** A step of the stable method costs about so many of the other, which fail more often. */
  private static final double STABLE_COST = 2;

  /** The plan of the explicit method that is not in use stays within this factor of the other's. */
  private static final double WITHIN_REACH = 8;

  /** At a stall the tolerance is eased by tens, up to this many times. */
  private static final double MOST_EASING = 1e4;

  /** No step is shorter, and a stall at larger values is an overflow. */
  private static final double SHORTEST = 1e-200;

  private static final double LARGEST = 1e150;

  /**
   * What to solve.
   *
   * @param unknowns the components that slopes read; the rest are integrals
   * @param followed how many of those keep their relative accuracy when they are tiny
   * @param until the end of the whole run, or 0 where each stretch stands alone
   * @param maxStep the longest step that can miss no pulse of the rates
   * @param interpolated whether the solution is read within every step
   * @param differentiated whether each step must be stable even for changes that are not there,
   *     since an adjoint goes back through it
   */
  public record Problem(
      int unknowns,
      int followed,
      int width,
      double until,
      double maxStep,
      boolean interpolated,
      boolean differentiated) {
    public Problem(
        int unknowns, int followed, int width, double until, double maxStep, boolean interpolated) {
      this(unknowns, followed, width, until, maxStep, interpolated, false);
    }
  }

  private final Equations equations;
  private final Problem problem;
  private final Scheme first;
  private final RungeKutta oneStep;
  private @Nullable Bdf multistep;
  private final StiffnessSwitch stiffness;
  private final StallGuard guard = new StallGuard();
  private final TinyValues tiny;
  private final double[] between;
  private final double[] weights;
  private Scheme scheme;
  private double easing;

  /** The time is their sum, so that a stretch or a step may be below its last digit. */
  private double origin;

  private double elapsed;
  private double smoothSince;
  private double length;

  /** The plans of the explicit method, the stable one and the implicit tableau. */
  private double planned;

  private double plannedStable;
  private double plannedImplicit;

  /** What a first step after a jump has lately been able to take, and whether this is one. */
  private double firstStep;

  private boolean isFirst;
  private int steps;
  private double probedRate;

  public Integrator(Equations equations, Problem problem, Scheme scheme) {
    this.equations = equations;
    this.problem = problem;
    this.scheme = scheme;
    first = scheme;
    oneStep = new RungeKutta(equations, problem, scheme);
    stiffness = new StiffnessSwitch(equations, problem);
    tiny = new TinyValues(equations, problem);
    between = new double[problem.width()];
    weights = new double[scheme.tolerance.size()];
    reset();
  }

  /** Forgets all that earlier runs taught it. */
  public void reset() {
    use(first);
    smoothSince = 0;
    tiny.reset();
  }

  private void use(Scheme chosen) {
    scheme = chosen;
    easing = 1;
    planned = Double.POSITIVE_INFINITY;
    plannedStable = Double.POSITIVE_INFINITY;
    firstStep = 0;
    isFirst = false;
    steps = 0;
    probedRate = 0;
    stiffness.reset(scheme);
    guard.reset();
  }

  public double time() {
    return origin + elapsed;
  }

  /** Returns the values after the last step. The array is valid until the next. */
  public double[] values() {
    return oneStep.y;
  }

  /** Returns the slopes there, unless a multistep formula is in use. */
  public double[] slopes() {
    return oneStep.slopes();
  }

  /** Returns the last step's method, unless a multistep formula is in use. */
  public Tableau tableau() {
    return oneStep.method();
  }

  /** Returns the last step's length. */
  public double length() {
    return length;
  }

  public boolean isImplicit() {
    return stiffness.stiff;
  }

  /** Tells whether its first methods have stalled, and given way to others. */
  public boolean hasFallenBack() {
    return scheme != first;
  }

  private boolean isMultistep() {
    return stiffness.stiff && scheme.multistep != null;
  }

  /** Starts after a jump, with a short step. The equations are smooth at least up to {@code to}. */
  public void start(double at, double[] values, double to) {
    System.arraycopy(values, 0, values(), 0, problem.width());
    begin(at, to - at);
    if (!stiffness.stiff) {
      scheme.tolerance.weigh(values(), weights);
      // Hairer's guess moves the values by a hundredth. From nothing it would be far too short.
      double guess =
          0.01
              * Math.max(Vectors.largest(values(), weights), 1e4)
              / Vectors.largest(slopes(), weights);
      planned = firstStep > 0 ? firstStep : Math.max(1e-6 * (to - at), Math.min(to - at, guess));
      isFirst = true;
    }
  }

  /**
   * Starts a stretch of about some length, with the step that it had and with every integral at 0.
   * That suits unknowns that have moved only a little.
   */
  public void restart(double at, double[] unknowns, double stretch) {
    System.arraycopy(unknowns, 0, values(), 0, problem.unknowns());
    Arrays.fill(values(), problem.unknowns(), problem.width(), 0);
    guard.reset();
    begin(at, stretch);
  }

  private void begin(double at, double ahead) {
    stiffness.start(stretch(at, ahead));
    origin = at;
    elapsed = 0;
    smoothSince = at;
    tiny.start();
    if (isMultistep()) {
      startMultistep(ahead);
    } else {
      oneStep.start(at);
    }
  }

  /** A multistep formula goes on past a stop, so the smooth past tells how long it may last. */
  private double stretch(double at, double ahead) {
    return scheme.multistep == null ? ahead : Math.max(ahead, at - smoothSince);
  }

  private Bdf multistep() {
    if (multistep == null) {
      multistep = new Bdf(equations, problem.width());
    }
    return multistep;
  }

  private void startMultistep(double ahead) {
    tolerance().weigh(values(), weights);
    multistep().start(time(), values(), weights, Math.min(ahead, problem.maxStep()));
  }

  /** Sets an integral to 0, with no new start. */
  public void clear(int component) {
    values()[component] = 0;
    if (isMultistep()) {
      multistep().values()[component] = 0;
    }
  }

  /** Takes one step of at most a limit towards a time. Returns false if it cannot go on. */
  public boolean step(double to, double limit) {
    double left = to - origin - elapsed;
    boolean moved = take(left, limit);
    if (moved && (length == left || time() >= to)) {
      origin = to;
      elapsed = 0;
    }
    return moved;
  }

  /** Goes on by some length. Returns false if it cannot. */
  public boolean advance(double stretch) {
    for (double left = stretch; left > 0; left -= length) {
      if (!take(left, Double.POSITIVE_INFINITY)) {
        return false;
      }
    }
    return true;
  }

  private Tolerance tolerance() {
    return stiffness.stiff && scheme.multistep != null ? scheme.multistep : scheme.tolerance;
  }

  private boolean take(double left, double limit) {
    if (problem.differentiated() && !stiffness.stiff) {
      keepStable();
    }
    chooseMethod(left);
    boolean looks = !isMultistep() || tiny.any() || steps++ % WEIGHT_LIFE == 0;
    if (looks) {
      tiny.see(time(), values(), tolerance());
    }
    while (true) {
      Tableau method = stiffness.stiff ? Tableaux.ESDIRK : scheme.explicit;
      double pieces =
          isMultistep()
              ? StepController.pieces(left, multistep().planned(), pulseFree(left, limit))
              : pieces(method, stiffness.stiff ? plannedImplicit : planned, left, limit);
      Tableau stable = scheme.stable;
      if (stable != null && !stiffness.stiff && pieces > STABLE_COST) {
        double fewer = pieces(stable, plannedStable, left, limit);
        method = STABLE_COST * fewer < pieces ? stable : method;
        pieces = STABLE_COST * fewer < pieces ? fewer : pieces;
      }
      double h = left / pieces;
      boolean collapsed =
          pieces != 1
              && !(h > SHORTEST
                  && h > (scheme.fallback == null ? Math.ulp(elapsed) : 16 * Math.ulp(time())));
      if (collapsed
          || (pieces > 1
              && guard.stalls(
                  Math.max(left, problem.until() - time()),
                  Math.min(problem.maxStep(), limit),
                  scheme.fallback != null))) {
        if (!giveWay(collapsed)) {
          return false;
        }
      } else if (isMultistep()
          ? attemptMultistep(h, left, looks)
          : attempt(method, h, left, pieces > 1)) {
        length = h;
        elapsed += h;
        guard.passed(h);
        stiffness.sawImplicit(stiffness.stiff ? h : 0);
        equations.accepted();
        return true;
      }
    }
  }

  private double pieces(Tableau method, double plan, double left, double limit) {
    return StepController.pieces(
        left, plan, Math.min(limit, method.reach.pulses() * problem.maxStep()));
  }

  /** Returns a length within which a multistep formula would miss no pulse. */
  private double pulseFree(double left, double limit) {
    double finest = problem.maxStep() / PULSE_LOOKS;
    double longest = Math.min(limit, SMOOTH_STEPS * problem.maxStep());
    for (double wanted = Math.min(multistep().planned(), longest);
        wanted > finest
            && !equations.isStraight(
                time(), Math.min(wanted, left), (int) Math.ceil(wanted / finest));
        wanted = longest) {
      longest = Math.max(finest, Math.min(wanted, left) / 2);
    }
    return longest;
  }

  /** Turns to the fallback, or eases the tolerance. Returns false if nothing is left to try. */
  private boolean giveWay(boolean collapsed) {
    Scheme fallback = scheme.fallback;
    if (Arrays.stream(values()).anyMatch(value -> !(Math.abs(value) < LARGEST))) {
      return false;
    }
    if (fallback != null) {
      use(fallback);
      begin(time(), 0);
      return true;
    }
    if (collapsed || (easing == MOST_EASING && guard.isHopeless())) {
      return false;
    }
    easing = Math.min(MOST_EASING, 10 * easing);
    return true;
  }

  /**
   * At rest, or in an empty pool, no error shows a fast rate. So it is probed for, now and then.
   */
  private void keepStable() {
    if (steps++ % PROBE_PERIOD == 0) {
      scheme.tolerance.weigh(values(), weights);
      probedRate = stiffness.probe(time(), values(), weights);
    }
    planned = Math.min(planned, STABLE_SHARE * scheme.explicit.reach.stable() / probedRate);
  }

  private void chooseMethod(double left) {
    if (stiffness.stiff) {
      boolean afterMultistep = isMultistep();
      double step =
          stiffness.turnsExplicit(
              time(),
              values(),
              weights,
              afterMultistep ? multistep().iterations : oneStep.iterations);
      if (step > 0) {
        planned = scheme.stable == null ? step : step / STABLE_COST;
        plannedStable = step;
      }
      if (step > 0 && afterMultistep) {
        oneStep.start(time());
      }
    } else {
      double step = oneStep.method() == scheme.stable ? plannedStable : planned;
      if (stiffness.turnsImplicit(stretch(time(), left), step)) {
        plannedImplicit = step;
        if (isMultistep()) {
          startMultistep(left);
        }
      }
    }
  }

  private void weigh(double[] values, double h, double left, double share) {
    tolerance().weigh(values, weights);
    tiny.tighten(values, tolerance(), h, time() + left, share, weights);
  }

  private boolean attemptMultistep(double h, double left, boolean looks) {
    if (looks) {
      weigh(values(), h, left, TINY_SHARE);
    }
    boolean accepted = multistep().attempt(time(), h, weights);
    if (accepted) {
      System.arraycopy(multistep().values(), 0, values(), 0, problem.width());
    }
    return accepted;
  }

  private boolean attempt(Tableau method, double h, double left, boolean divided) {
    if (method.isImplicit()) {
      weigh(values(), h, left, 1);
    }
    double error = Double.POSITIVE_INFINITY;
    if (oneStep.attempt(method, time(), h, weights)) {
      weigh(oneStep.next, h, left, 1);
      error = oneStep.error(weights) / easing;
    }
    plan(method, h, error);
    if (!(error <= 1)) {
      return false;
    }
    oneStep.accept();
    firstStep = isFirst ? Math.min(planned, Math.max(1.2 * h, firstStep)) : firstStep;
    isFirst = false;
    if (!method.isImplicit() && (divided || problem.interpolated())) {
      double rate = Math.max(probedRate, oneStep.fastestRate(weights));
      stiffness.sawExplicit(method, h, rate);
      if (problem.interpolated()) {
        // Near a steady state an unstable step may pass, with a far larger error within it.
        planned = Math.min(planned, Math.max(h / 2, method.reach.stable() / rate));
      }
    }
    return true;
  }

  private void plan(Tableau method, double h, double error) {
    StepController controller = StepController.ONE_STEP;
    double growth = controller.growth(error, method.estimate.order());
    if (method.isImplicit()) {
      plannedImplicit = controller.next(plannedImplicit, h, growth, error <= 1);
    } else if (method == scheme.explicit) {
      planned = controller.next(planned, h, growth, error <= 1);
      plannedStable = Math.max(plannedStable, STABLE_COST * planned);
    } else {
      plannedStable = controller.next(plannedStable, h, growth, error <= 1);
      planned = Math.max(Math.min(planned, plannedStable), plannedStable / WITHIN_REACH);
    }
  }

  /** Returns the values at a time within the last step. The array is valid until the next call. */
  public double[] at(double when) {
    if (when == time()) {
      return values();
    }
    if (isMultistep()) {
      multistep().interpolate(when, time(), between);
    } else {
      oneStep.interpolate(when, between);
    }
    return between;
  }
}
