package org.cinchona.runtime.internal.step;

import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.Functions;

/** Takes adjoints back over {@link SimultaneousMoves#moveOnce}, in the mean field. */
public final class MoveAdjoints {
  private final SimultaneousMoves moves;
  private final double[] v;
  private final double[] a;
  private final double[] arrived;
  private final double[] ofAmounts;

  /**
   * Takes the slots as they were before the move.
   *
   * @param a the slots' adjoints after the move, which become those before it
   * @param arrived the same for those who have arrived
   */
  public MoveAdjoints(SimultaneousMoves moves, double[] v, double[] a, double[] arrived) {
    this.moves = moves;
    this.v = v;
    this.a = a;
    this.arrived = arrived;
    ofAmounts = new double[moves.weights.length];
  }

  /** Takes those who had arrived before the move. */
  public void reverse(double[] settled) {
    System.arraycopy(settled, 0, moves.settled, 0, settled.length);
    moves.plan(v, 1, null);
    for (int junction : moves.junctions) {
      a[junction] = 0;
    }
    for (int entry = 0; entry < moves.entryLink.length; entry++) {
      double change = moves.entryChange[entry];
      int variable = moves.entryVariable[entry];
      ofAmounts[moves.entryLink[entry]] +=
          change * a[variable] + Math.max(0, change) * arrived[variable];
    }
    for (int group = moves.groups.length - 1; group >= 0; group--) {
      reverse(group);
    }
  }

  private void reverse(int number) {
    EventTables.Group group = moves.groups[number];
    boolean each = group.sharing() == EventTables.Sharing.EACH;
    int source = group.source();
    double present = each ? v[source] - moves.settled[source] : moves.available(number, v);
    double sum = 0;
    double ofScale = 0;
    for (int link = moves.firstLink[number]; link < moves.firstLink[number + 1]; link++) {
      sum += Functions.usable(v[moves.weights[link]]);
      ofScale += ofAmounts[link] * Functions.usable(v[moves.weights[link]]);
    }
    if (!(present > 0 && sum > 0)) {
      return;
    }
    double asked = each ? present : source < 0 ? 1 : v[source];
    boolean exhausted = SimultaneousMoves.isJunction(group) || asked * sum > present;
    double scale = exhausted ? present / sum : asked;
    for (int link = moves.firstLink[number]; link < moves.firstLink[number + 1]; link++) {
      a[moves.weights[link]] += scale * (ofAmounts[link] - (exhausted ? ofScale / sum : 0));
    }
    if (each) {
      addToPresent(source, exhausted ? ofScale / sum : ofScale);
    } else if (exhausted) {
      addToAvailable(number, present, ofScale / sum);
    } else if (source >= 0) {
      a[source] += ofScale;
    }
  }

  private void addToPresent(int variable, double adjoint) {
    a[variable] += adjoint;
    arrived[variable] -= adjoint;
  }

  /** Only the need that runs out first has an effect. */
  private void addToAvailable(int group, double available, double adjoint) {
    int[] needs = moves.groups[group].needs();
    int need = 0;
    while (moves.left(group, need, v) > available) {
      need++;
    }
    double each = adjoint / needs[2 * need + 1];
    addToPresent(needs[2 * need], each);
    for (int entry : moves.earlier[group][need]) {
      ofAmounts[moves.entryLink[entry]] += moves.entryChange[entry] * each;
    }
  }
}
