package org.cinchona.runtime.internal.model;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;

/**
 * Works out all that is fixed during a run: the parameters, what follows from them, and the start.
 */
public final class ParameterValues {
  /** The largest count that a double holds exactly, with every whole number below it. */
  public static final double MAX_COUNT = 0x1p53;

  private final LinkedModel model;

  private final double[] v;

  /** The parameters that have no value, and all that read them. */
  private final BitSet unset = new BitSet();

  private ParameterValues(LinkedModel model, int scenario, Map<Integer, Double> settings) {
    this.model = model;
    Slots slots = model.slots();
    v = new double[slots.size()];
    System.arraycopy(slots.literals(), 0, v, slots.firstLiteral(), slots.literals().length);
    Map<Integer, Double> given = new HashMap<>(settings);
    model.tables().derived().stream()
        .filter(derived -> settings.containsKey(derived.parameter()))
        .forEach(derived -> given.put(derived.choice(), 0.0));
    Definitions definitions = new Definitions(model, scenario, settings.keySet());
    for (int slot : definitions.order()) {
      int[] inputs = definitions.inputsOf(slot);
      if (slot >= slots.firstComputed()) {
        model.evaluate(slot, v);
      } else if (slot < slots.firstLiteral()) {
        v[slot] =
            inputs.length > 0
                ? v[inputs[0]]
                : given.getOrDefault(slot - slots.firstParameter(), Double.NaN);
        unset.set(slot, inputs.length == 0 && !given.containsKey(slot - slots.firstParameter()));
      }
      for (int input : inputs) {
        if (unset.get(input)) {
          unset.set(slot);
        }
      }
    }
  }

  /**
   * Returns the slots at the start of a run, before counts are rounded.
   *
   * @param settings values by parameter number, which win over the scenario's
   * @throws RunFault if a value is outside its range
   */
  public static double[] of(LinkedModel model, int scenario, Map<Integer, Double> settings) {
    ParameterValues values = new ParameterValues(model, scenario, settings);
    values.checkBounds();
    values.placeStart();
    return values.v;
  }

  /** Returns the fixed values, with no check of their ranges. */
  public static double[] unchecked(LinkedModel model, int scenario, Map<Integer, Double> settings) {
    return new ParameterValues(model, scenario, settings).v;
  }

  private void checkBounds() {
    for (ModelTables.Bound bound : model.tables().bounds()) {
      if (!unset.get(bound.value())) {
        bound.check(v);
      }
    }
  }

  private void placeStart() {
    for (ModelTables.Start start : model.tables().starts()) {
      for (int i = 0; i < start.variables().length; i++) {
        v[start.variables()[i]] += model.floor(start.variables()[i], v[start.amounts()[i]]);
      }
    }
  }
}
