package org.cinchona.analysis.internal.fit;

import org.cinchona.analysis.internal.JointPrior;
import org.cinchona.runtime.internal.adjoint.LikelihoodGradient;
import org.cinchona.runtime.internal.adjoint.NoGradient;
import org.cinchona.runtime.internal.adjoint.TapeFull;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.fault.Site;
import org.cinchona.runtime.internal.model.Definitions;
import org.cinchona.runtime.internal.random.RandomStream;
import org.cinchona.runtime.internal.request.LoadedModel;

/** Finds out whether a posterior has a gradient, before any work is done. */
final class Gradients {
  /** A model that can start at none of so many draws is left to a method that tries more. */
  private static final int TRIES = 50;

  private Gradients() {}

  /**
   * Returns the target with values at which its model can start.
   *
   * @throws NoGradient if it has no gradient
   */
  static LogPosterior prepare(LoadedModel model, LogPosterior target) {
    target.prior().parts().forEach(part -> check(model, target, part));
    RandomStream draws = target.stream(0, Integer.MAX_VALUE - 1);
    for (int tries = 0; tries < TRIES; tries++) {
      double[] values =
          target.values(model, tries == 0 ? new double[target.size()] : target.drawScores(draws));
      try {
        LikelihoodGradient likelihood = target.withAnchor(values).gradient(model, 0);
        likelihood.at(values, new double[values.length]);
        likelihood.limitSteps(4 * NutsStart.mostSteps(values.length));
        return target.withAnchor(values);
      } catch (RunFault failed) {
        // Other values may do.
      } catch (TapeFull stiff) {
        throw NutsRefusal.TOO_MANY_STEPS.exception();
      }
    }
    throw new NoGradient("the model fails for " + TRIES + " draws from the priors");
  }

  private static void check(LoadedModel model, LogPosterior target, JointPrior.Factor part) {
    String name = "the prior of '" + model.tables().parameters().get(part.parameter()).name() + "'";
    Site site =
        model.tables().priors().stream()
            .filter(prior -> prior.parameter() == part.parameter())
            .findFirst()
            .orElseThrow()
            .site();
    if (part.distribution().isDiscrete()) {
      throw new NoGradient(site, name + " is of whole numbers");
    }
    Link link = new Link(part.distribution());
    if (part.level() == 0
        && !(link.scale(part.arguments()) > 0
            && Double.isFinite(link.location(part.arguments())))) {
      throw new NoGradient(site, name + " has one value alone");
    }
    if (part.level() > 0
        && Definitions.parametersUnder(
                model.linked,
                target.order().scenario(),
                target.order().settings().keySet(),
                part.slots())
            .get(part.parameter())) {
      throw new NoGradient(site, name + " reads both itself and another fitted parameter");
    }
  }
}
