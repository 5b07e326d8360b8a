package org.cinchona.runtime.internal.model;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Works out all that is fixed during a run: the parameters, what follows from them, and the start.
 */
public final class ParameterValues {
  /** The largest count that a double holds exactly, with every whole number below it. */
  public static final double MAX_COUNT = 0x1p53;

  private final LinkedModel model;
  private final Slots slots;
  private final int[] definitions;
  private final double[] v;
  private final BitSet known = new BitSet();
  private final BitSet unset = new BitSet();

  private ParameterValues(LinkedModel model, int scenario) {
    this.model = model;
    this.slots = model.slots();
    this.definitions = model.tables().definitions().clone();
    this.v = new double[slots.size()];
    ModelTables.Scenario variant = model.tables().scenarios().get(scenario);
    for (int i = 0; i < variant.parameters().length; i++) {
      definitions[variant.parameters()[i]] = variant.definitions()[i];
    }
    System.arraycopy(slots.literals(), 0, v, slots.firstLiteral(), slots.literals().length);
    known.set(slots.firstLiteral(), slots.firstComputed());
  }

  /**
   * Returns the slots at the start of a run, before counts are rounded.
   *
   * @param settings values by parameter number, which win over the scenario's
   * @throws SimulationException if a value is outside its range
   */
  public static double[] of(LinkedModel model, int scenario, Map<Integer, Double> settings) {
    ParameterValues values = resolved(model, scenario, settings);
    values.checkBounds();
    values.placeStart();
    return values.v;
  }

  /** Returns the fixed values, with no check of their ranges. */
  public static double[] unchecked(LinkedModel model, int scenario, Map<Integer, Double> settings) {
    return resolved(model, scenario, settings).v;
  }

  /** Returns the numbers of the parameters that some fixed slots read, however indirectly. */
  public static BitSet parametersUnder(
      LinkedModel model, int scenario, Set<Integer> given, int[] roots) {
    ParameterValues values = new ParameterValues(model, scenario);
    int first = model.slots().firstParameter();
    BitSet seen = new BitSet();
    Deque<Integer> pending = new ArrayDeque<>(Arrays.stream(roots).boxed().toList());
    while (!pending.isEmpty()) {
      int slot = pending.pop();
      if (!seen.get(slot) && !given.contains(slot - first)) {
        seen.set(slot);
        Arrays.stream(values.inputsOf(slot)).forEach(pending::push);
      }
    }
    return seen.get(first, model.slots().firstLiteral());
  }

  /** Returns the slot that gives each parameter its value, or -1 where it is given or has none. */
  public static int[] definitions(LinkedModel model, int scenario, Set<Integer> given) {
    int[] definitions = new ParameterValues(model, scenario).definitions;
    given.forEach(parameter -> definitions[parameter] = -1);
    model.tables().derived().stream()
        .filter(derived -> given.contains(derived.parameter()))
        .forEach(derived -> definitions[derived.choice()] = -1);
    return definitions;
  }

  private static ParameterValues resolved(
      LinkedModel model, int scenario, Map<Integer, Double> settings) {
    ParameterValues values = new ParameterValues(model, scenario);
    Map<Integer, Double> given = new HashMap<>(settings);
    model.tables().derived().stream()
        .filter(derived -> settings.containsKey(derived.parameter()))
        .forEach(derived -> given.put(derived.choice(), 0.0));
    given.forEach(
        (parameter, value) -> {
          values.v[values.slots.firstParameter() + parameter] = value;
          values.known.set(values.slots.firstParameter() + parameter);
        });
    for (int slot = values.slots.firstParameter(); slot < values.v.length; slot++) {
      if (!model.isDynamic(slot)) {
        values.resolve(slot);
      }
    }
    return values;
  }

  /** A parameter may read a later slot, so follow the inputs, on a stack that cannot overflow. */
  private void resolve(int root) {
    Deque<Integer> pending = new ArrayDeque<>(List.of(root));
    while (!pending.isEmpty()) {
      int slot = pending.element();
      int waiting = pending.size();
      if (!known.get(slot)) {
        for (int input : inputsOf(slot)) {
          if (!known.get(input)) {
            pending.push(input);
          }
        }
      }
      if (pending.size() == waiting) {
        pending.pop();
        if (!known.get(slot)) {
          compute(slot);
        }
      }
    }
  }

  private int[] inputsOf(int slot) {
    if (slot >= slots.firstLiteral()) {
      return slots.inputsOf(slot);
    }
    int definition = definitions[slot - slots.firstParameter()];
    return definition < 0 ? new int[0] : new int[] {definition};
  }

  private void compute(int slot) {
    int[] inputs = inputsOf(slot);
    if (slot >= slots.firstLiteral()) {
      model.evaluate(slot, v);
    } else {
      v[slot] = inputs.length == 0 ? Double.NaN : v[inputs[0]];
    }
    unset.set(slot, inputs.length == 0);
    for (int input : inputs) {
      if (unset.get(input)) {
        unset.set(slot);
      }
    }
    known.set(slot);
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
