package org.cinchona.runtime.internal.field;

import java.util.BitSet;
import java.util.List;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.network.Switches;
import org.cinchona.runtime.internal.ode.LinearSolver;

/** The mean field's Jacobian, averaged over some states, with each delay taken as none. */
public final class MeanJacobian {
  private final Network network;
  private final Jacobian jacobian;
  private final Switches switches;
  private final int[] sources;

  private final double[] v;

  public MeanJacobian(Network network) {
    this.network = network;
    LinkedModel model = network.model();
    v = network.start().clone();
    jacobian =
        new Jacobian(
            Field.whole(network),
            model.slots().variables(),
            () -> v,
            model.tables().delayTables().delays().stream().mapToDouble(delay -> 1).toArray(),
            true);
    switches = new Switches(model);
    BitSet roots = new BitSet();
    model.tables().delayTables().delays().forEach(delay -> roots.set(delay.source()));
    sources = model.program(roots);
  }

  /** Factors I - c J. Each state holds the slots up to the first parameter. */
  public void factor(List<double[]> states, double c) {
    double[] mean = {};
    for (double[] state : states) {
      System.arraycopy(state, 0, v, 0, state.length);
      switches.set(v[network.model().slots().time()], v);
      network.model().evaluate(sources, v);
      network.evaluateRates(v);
      double[] terms = jacobian.terms(c);
      mean = mean.length == 0 ? new double[terms.length] : mean;
      for (int i = 0; i < terms.length; i++) {
        mean[i] += terms[i] / states.size();
      }
    }
    jacobian.factor(mean);
  }

  /** Returns what solves with the last factors. */
  public LinearSolver solver() {
    return jacobian;
  }
}
