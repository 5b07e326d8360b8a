package org.cinchona.runtime.internal.adjoint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import org.cinchona.runtime.internal.events.ActionListener;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.FormulaGraph;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.step.MoveAdjoints;
import org.cinchona.runtime.internal.step.SimultaneousMoves;

/**
 * What a run has done, as steps that hand adjoints back. Sweeping it takes the adjoints of what was
 * read from the run to those of its fixed values. It may be swept more than once.
 */
public final class Tape implements ActionListener {
  /** The model's slots, and after them the cells of readings and of coefficients. */
  public final double[] v;

  /** The adjoint of each. */
  public final double[] a;

  private final LinkedModel model;
  private final BitSet varying;
  private final List<Runnable> steps = new ArrayList<>();
  private final IdentityHashMap<int[], FormulaGraph> graphs = new IdentityHashMap<>();

  /** The adjoints of those whom an event's earlier transitions have moved. */
  private final double[] arrived;

  Tape(Activity activity, double[] v) {
    model = activity.model;
    varying = activity.varying;
    this.v = v;
    a = new double[v.length];
    arrived = new double[model.slots().variables()];
  }

  /** Adds what takes the adjoints back over the latest thing that the run has done. */
  public void add(Runnable step) {
    steps.add(step);
  }

  void clear() {
    steps.clear();
  }

  void sweep() {
    sweep(steps);
  }

  private static void sweep(List<Runnable> some) {
    for (int i = some.size() - 1; i >= 0; i--) {
      some.get(i).run();
    }
  }

  /** Does some work, and returns what sweeps it, which is left off this tape. */
  public Runnable apart(Runnable work) {
    int before = steps.size();
    work.run();
    List<Runnable> own = List.copyOf(steps.subList(before, steps.size()));
    steps.subList(before, steps.size()).clear();
    return () -> sweep(own);
  }

  /** Notes that some slots are computed now. {@code use} gives them their adjoints. */
  void computed(int[] program, Runnable use) {
    FormulaGraph graph =
        graphs.computeIfAbsent(
            program,
            key ->
                new FormulaGraph.Builder(model, (BitSet) varying.clone())
                    .addSlots(key, slot -> slot)
                    .build());
    double[] state = Arrays.copyOf(v, model.slots().firstParameter());
    add(
        () -> {
          System.arraycopy(state, 0, v, 0, state.length);
          graph.forward(v);
          use.run();
          graph.reverse(v, a);
        });
  }

  @Override
  public void assigning(EventTables.Action action) {
    if (varying.get(action.target())) {
      computed(
          action.program(),
          () -> {
            double adjoint = a[action.target()];
            a[action.target()] = 0;
            a[action.values()[0]] += adjoint;
          });
    }
  }

  @Override
  public void moving(SimultaneousMoves moves, int[] program, double[] before, boolean first) {
    double[] settled = before.clone();
    computed(
        program,
        () -> {
          new MoveAdjoints(moves, v, a, arrived).reverse(settled);
          if (first) {
            Arrays.fill(arrived, 0);
          }
        });
  }
}
