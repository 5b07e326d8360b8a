package org.cinchona.runtime.internal.events;

import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.step.SimultaneousMoves;

/** Is told what events are about to do, so that a tape can take their adjoints back. */
public interface ActionListener {
  /** Notes an action that is about to set its target, from its first value or by a draw. */
  void assigning(EventTables.Action action);

  /** Notes an event's transition that is about to be made, and who have arrived before it. */
  void moving(SimultaneousMoves moves, int[] program, double[] before, boolean first);
}
