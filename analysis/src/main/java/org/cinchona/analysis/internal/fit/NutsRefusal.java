package org.cinchona.analysis.internal.fit;

import java.util.Arrays;
import java.util.Optional;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.runtime.internal.adjoint.NoGradient;

/** Why the No-U-Turn sampler gives way to one that needs no gradient. */
enum NutsRefusal {
  TOO_MANY_STEPS(0, "a run takes too many steps for its gradient to pay"),
  LIKELIHOOD_JUMPS(1, "the gradient does not foresee the likelihood, which may jump"),
  SOLVERS_DISAGREE(2, "the solver for gradients does not reach the ode engine's likelihood"),
  SEVERAL_MODES(3, "the posterior has several peaks, between which only mcmc jumps");

  /** Its number in a checkpoint. */
  private final int stored;

  private final String cause;

  NutsRefusal(int stored, String cause) {
    this.stored = stored;
    this.cause = cause;
  }

  NoGradient exception() {
    return new NoGradient(cause);
  }

  /** Returns the result of a piece that ends in this, which is one row of one number. */
  PieceResult asResult(LikelihoodEvaluations evaluations) {
    return evaluations.outcome(new double[] {stored});
  }

  static Optional<NutsRefusal> in(double[][] rows) {
    return Arrays.stream(values())
        .filter(refusal -> Arrays.deepEquals(rows, new double[][] {{refusal.stored}}))
        .findAny();
  }
}
