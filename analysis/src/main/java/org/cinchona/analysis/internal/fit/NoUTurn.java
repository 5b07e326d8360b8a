package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.cinchona.runtime.internal.random.RandomStream;
import org.jspecify.annotations.Nullable;

/**
 * One chain of the No-U-Turn sampler of Hoffman and Gelman (2014), with the multinomial choice and
 * the generalised test for a turn of Betancourt (2017).
 */
final class NoUTurn {
  /**
   * After a draw's links, a row has these. While it warms up, the likelihood's gradient follows.
   */
  static final int LOG_LIKELIHOOD = 0;

  static final int LOG_POSTERIOR = 1;
  static final int ACCEPTANCE = 2;
  static final int DIVERGED = 3;
  static final int CUT_SHORT = 4;
  static final int STEP = 5;
  static final int FIELDS = 6;

  /** A trajectory whose energy has risen by this much has diverged. */
  private static final double DIVERGENCE = 1000;

  /** Above Stan's 0.8: steps are a little shorter, and fewer trajectories diverge. */
  private static final double WANTED_ACCEPTANCE = 0.9;

  /** In the choice of the step, a divergence counts as so many rejections. */
  private static final double DIVERGENCE_COST = 3;

  /** A point of a trajectory. The momentum and the force are in the units of the metric. */
  private record State(
      double[] position,
      double[] momentum,
      double[] force,
      double logPosterior,
      double logLikelihood,
      double[] links,
      double[] byValues) {
    double logWeight() {
      return logPosterior - Vectors.dot(momentum, momentum) / 2;
    }
  }

  /** A stretch of a trajectory in the order that it was made, with the sum of its momenta. */
  private record Tree(State first, State last, double[] sum, State chosen, double logWeight) {}

  private final LikelihoodEvaluations evaluations;
  private final SmoothPosterior posterior;
  private final RandomStream draws;
  private final double[][] axes;
  private final double[][] transposed;
  private State present;
  private double step;
  private double startWeight;
  private int leaps;
  private double accepted;
  private boolean diverged;

  /** Starts at the links that a row starts with. */
  NoUTurn(LikelihoodEvaluations evaluations, Tuning tuning, double[] row) {
    this.evaluations = evaluations;
    posterior = new SmoothPosterior(evaluations, tuning.coordinates(), tuning.level());
    draws = evaluations.draws;
    axes = tuning.axes();
    transposed = new Array2DRowRealMatrix(axes, false).transpose().getData();
    step = tuning.step();
    present = at(posterior.prior.coordinatesOf(tuning.coordinates(), row), new double[axes.length]);
  }

  private State at(double[] position, double[] momentum) {
    double[] gradient = new double[position.length];
    double height = posterior.at(position, gradient);
    return new State(
        position,
        momentum,
        Vectors.combine(gradient, transposed),
        height,
        posterior.logLikelihood,
        posterior.prior.links.clone(),
        posterior.byValues);
  }

  /** Makes draws. While it is {@code warming}, it seeks the step by Robbins and Monro's method. */
  double[][] sample(int count, int maxDepth, boolean warming) {
    int size = axes.length;
    double[][] rows = new double[count][];
    for (int i = 0; i < count; i++) {
      // A fixed length could keep in step with some oscillation.
      boolean cutShort = transition(step * (0.9 + 0.2 * draws.uniform()), maxDepth);
      double acceptance = accepted / leaps;
      if (warming) {
        double miss = acceptance - (diverged && i > 4 ? DIVERGENCE_COST : 0) - WANTED_ACCEPTANCE;
        step *= Math.exp(Math.max(-1, 2.5 * miss / Math.pow(i + 3.0, 0.75)));
      }
      double[] row = Arrays.copyOf(present.links(), size + FIELDS + (warming ? size : 0));
      row[size + LOG_LIKELIHOOD] = present.logLikelihood();
      row[size + LOG_POSTERIOR] = present.logPosterior();
      row[size + ACCEPTANCE] = acceptance;
      row[size + DIVERGED] = diverged ? 1 : 0;
      row[size + CUT_SHORT] = cutShort ? 1 : 0;
      row[size + STEP] = step;
      System.arraycopy(present.byValues(), 0, row, size + FIELDS, row.length - size - FIELDS);
      rows[i] = row;
    }
    return rows;
  }

  /** Moves to the next draw. Tells whether the trajectory had not turned by the greatest depth. */
  private boolean transition(double length, int maxDepth) {
    Arrays.setAll(present.momentum(), i -> draws.normal());
    startWeight = present.logWeight();
    leaps = 0;
    accepted = 0;
    diverged = false;
    Tree whole = new Tree(present, present, present.momentum(), present, 0);
    boolean forwards = true;
    for (int depth = 0; depth < maxDepth; depth++) {
      if (draws.uniform() < 0.5) {
        forwards = !forwards;
        whole =
            new Tree(
                /* first= */ whole.last(),
                /* last= */ whole.first(),
                whole.sum(),
                present,
                whole.logWeight());
      }
      Tree more = build(whole.last(), forwards ? length : -length, depth);
      if (more == null) {
        return false;
      }
      // The newer half is favoured, which moves the chain further.
      if (draws.uniform() < Math.exp(more.logWeight() - whole.logWeight())) {
        present = more.chosen();
      }
      if (turns(whole, more)) {
        return false;
      }
      whole = join(whole, more);
    }
    return true;
  }

  /** Returns nothing if the stretch turns back on itself, or diverges. */
  private @Nullable Tree build(State from, double length, int depth) {
    if (depth == 0) {
      return leapfrog(from, length);
    }
    Tree first = build(from, length, depth - 1);
    Tree second = first == null ? null : build(first.last(), length, depth - 1);
    return first == null || second == null || turns(first, second) ? null : join(first, second);
  }

  private @Nullable Tree leapfrog(State from, double length) {
    double[] momentum = Vectors.plus(from.momentum(), length / 2, from.force());
    int failures = evaluations.failures();
    State next =
        at(Vectors.plus(from.position(), length, Vectors.combine(momentum, axes)), momentum);
    Vectors.addTo(momentum, length / 2, next.force());
    double logWeight = next.logWeight() - startWeight;
    leaps++;
    if (!(logWeight > -DIVERGENCE)) {
      // Where the model fails, as beyond a 'require', the posterior simply ends.
      diverged = evaluations.failures() == failures;
      accepted += diverged ? 0 : 0.5;
      return null;
    }
    accepted += Math.min(1, Math.exp(logWeight));
    return new Tree(next, next, momentum, next, logWeight);
  }

  private Tree join(Tree first, Tree second) {
    double most = Math.max(first.logWeight(), second.logWeight());
    double logWeight =
        most + Math.log(1 + Math.exp(-Math.abs(first.logWeight() - second.logWeight())));
    return new Tree(
        first.first(),
        second.last(),
        Vectors.plus(first.sum(), 1, second.sum()),
        (draws.uniform() < Math.exp(second.logWeight() - logWeight) ? second : first).chosen(),
        logWeight);
  }

  /** Looks at the two stretches together, and at each with the nearest point of the other. */
  private static boolean turns(Tree first, Tree second) {
    return turns(first.first(), second.last(), first.sum(), second.sum())
        || turns(first.first(), second.first(), first.sum(), second.first().momentum())
        || turns(first.last(), second.last(), first.last().momentum(), second.sum());
  }

  private static boolean turns(State from, State to, double[] some, double[] rest) {
    return !(Vectors.dot(from.momentum(), some) + Vectors.dot(from.momentum(), rest) > 0
        && Vectors.dot(to.momentum(), some) + Vectors.dot(to.momentum(), rest) > 0);
  }
}
