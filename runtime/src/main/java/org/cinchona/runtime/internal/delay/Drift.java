package org.cinchona.runtime.internal.delay;

import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.Network;

/** Tells how fast the counts are about to move, before any window has shown it. */
final class Drift {
  private Drift() {}

  /** Returns the largest share of itself by which a variable moves in a day, beyond chance. */
  static double pace(Network network, int[] variables, double[] v) {
    LinkedModel model = network.model();
    network.evaluateRates(v);
    double[] gains = new double[model.slots().variables()];
    double[] losses = new double[gains.length];
    for (int transition : network.live()) {
      double flux =
          network.coefficient(transition)
              * model.stoichiometry().flux(model.stoichiometry().channelOf()[transition], v);
      int[] changes = model.transitions().changesOf(transition);
      for (int i = 0; i < changes.length; i += 2) {
        (changes[i + 1] > 0 ? gains : losses)[changes[i]] += Math.abs(changes[i + 1]) * flux;
      }
    }
    double pace = 0;
    for (int i : variables) {
      double net = Math.abs(gains[i] - losses[i]);
      // At its balance, a count of n is left at the rate losses / n, and strays by the root of n.
      double own =
          i < model.slots().continuous()
              ? net / Math.abs(v[i])
              : (net - 3 * Math.sqrt(gains[i] * losses[i] / Math.max(1, v[i]))) / Math.max(1, v[i]);
      pace = own > pace ? own : pace;
    }
    return pace;
  }
}
