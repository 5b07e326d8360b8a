package org.cinchona.runtime.internal.ode;

/**
 * Chooses between an explicit and an implicit method by the work that each needs. It counts that
 * work and never times it, so its results repeat.
 */
final class StiffnessSwitch {
  /**
   * What an implicit method costs.
   *
   * @param start what starting it costs, in its own steps
   * @param fewSteps the explicit method keeps a stretch that it can do in so many steps
   * @param iterations the Newton iterations of a typical step
   * @param work the work on one component in a step, beyond slopes and solves
   * @param review it is compared with the explicit method after so many steps
   */
  private record Costs(double start, double fewSteps, double iterations, double work, int review) {}

  /** Its steps are cheap, but it starts at order 1 and is the less accurate. */
  private static final Costs MULTISTEP = new Costs(40, 100, 1.5, 8, 50);

  private static final Costs ONE_STEP = new Costs(2, 10, 15, 40, 4);

  /** An explicit stage's work on one component, beyond its slopes. */
  private static final double STAGE_WORK = 25.0 / 12;

  /** Reading the solution within an explicit step multiplies its work by about this. */
  private static final double INTERPOLATED = 2;

  /**
   * The explicit method is reviewed after so many steps that were held back, at first and at most.
   */
  private static final int LEAST_PATIENCE = 4;

  /**
   * Each failed try of the implicit method triples the wait for the next, up to this many times.
   */
  private static final int MOST_PATIENCE = 100;

  /**
   * At one accuracy, an explicit step is at most about so many times as long as an implicit one.
   */
  private static final double LONGER = 5;

  /**
   * The explicit method comes back once the other's work is this share of its own: soon where its
   * accuracy would limit it, and late where stiffness would.
   */
  private static final double FOR_ACCURACY = 0.6;

  private static final double FOR_STABILITY = 1.3;

  /** Whether the implicit method is in use. */
  boolean stiff;

  private final Equations equations;
  private final Integrator.Problem problem;
  private final FastestRate fastest;
  private Costs costs = ONE_STEP;
  private Tableau explicit = Tableaux.THREE_EIGHTHS;
  private double rate;

  /** The last explicit step that was held back, in units of the fastest time scale. */
  private double reach;

  private int heldBack;
  private int patience;
  private int implicitSteps;
  private double sinceReview;
  private long iterationsAtReview;

  StiffnessSwitch(Equations equations, Integrator.Problem problem) {
    this.equations = equations;
    this.problem = problem;
    fastest = new FastestRate(equations, problem.unknowns(), problem.width());
  }

  /** Forgets all that it has seen. */
  void reset(Scheme scheme) {
    costs = scheme.multistep == null ? ONE_STEP : MULTISTEP;
    explicit = scheme.explicit;
    stiff = false;
    rate = 0;
    heldBack = 0;
    patience = LEAST_PATIENCE;
    fastest.reset();
  }

  /** Is told of a new start, after which the equations are smooth for some stretch. */
  void start(double stretch) {
    stiff = stiff && pays(stretch, reach / rate, implicitCost());
    implicitSteps = costs.equals(MULTISTEP) ? 0 : implicitSteps;
  }

  /** Takes an accepted explicit step, and the fastest rate that it saw. */
  void sawExplicit(Tableau method, double h, double fastestRate) {
    explicit = method;
    rate = fastestRate;
    boolean held = rate * h > method.reach.heldBack();
    heldBack = held ? heldBack + 1 : Math.max(0, heldBack - 1);
    reach = held ? Math.min(method.reach.stable(), rate * h) : reach;
  }

  /** Turns to the implicit method if that would pay over a stretch, and tells whether it has. */
  boolean turnsImplicit(double stretch, double step) {
    if (heldBack < patience) {
      return false;
    }
    heldBack = 0;
    implicitSteps = 0;
    // The pattern is analysed only if even solves as cheap as slopes would pay.
    stiff =
        pays(stretch, step, 2 * costs.iterations() * equations.slopeCost())
            && pays(stretch, step, implicitCost());
    return stiff;
  }

  /** Returns the fastest rate at some values, whether or not it shows in their path. */
  double probe(double time, double[] y, double[] weights) {
    return fastest.at(time, y, weights);
  }

  /** Takes an accepted implicit step. */
  void sawImplicit(double h) {
    sinceReview += h;
  }

  /**
   * Goes back to the explicit method if that would now be cheaper, and returns its step; else 0.
   *
   * @param iterations all of the implicit method's Newton iterations so far
   */
  double turnsExplicit(double time, double[] y, double[] weights, long iterations) {
    // Within an explicit step that stiffness holds back, the solution is too rough to read.
    if (++implicitSteps % costs.review() != 0 || problem.interpolated()) {
      return 0;
    }
    double span = sinceReview;
    double work =
        (iterations - iterationsAtReview)
                * (equations.slopeCost() + equations.linearSolver().cost())
            + costs.review() * costs.work() * problem.width();
    sinceReview = 0;
    iterationsAtReview = iterations;
    if (implicitSteps == costs.review()) {
      return 0;
    }
    rate = fastest.at(time, y, weights);
    double step = Math.min(reach / rate, LONGER * span / costs.review());
    stiff =
        !(work
            > (step < reach / rate ? FOR_ACCURACY : FOR_STABILITY) * explicitCost() * span / step);
    patience = stiff ? patience : Math.min(MOST_PATIENCE, 3 * patience);
    return stiff ? 0 : step;
  }

  private double explicitCost() {
    return (problem.interpolated() ? INTERPOLATED : 1)
        * explicit.end
        * (equations.slopeCost() + STAGE_WORK * problem.width());
  }

  private double implicitCost() {
    return costs.iterations() * (equations.slopeCost() + equations.linearSolver().cost())
        + costs.work() * problem.width();
  }

  private boolean pays(double stretch, double step, double implicitCost) {
    return stretch / step > costs.fewSteps()
        && stretch / step * explicitCost() > 2 * costs.start() * implicitCost;
  }
}
