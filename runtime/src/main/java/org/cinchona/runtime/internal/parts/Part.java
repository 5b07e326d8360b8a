package org.cinchona.runtime.internal.parts;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.start.Pasts;

/**
 * Some strata that touch no others, as a model of their own. Its outputs are what the whole model's
 * outputs need of it.
 *
 * @param slots the whole model's slot for each of its own
 */
public record Part(LinkedModel model, int[] slots, Pasts pasts) {
  /** Returns its own slot for one of the whole model's, or a negative number. */
  public int own(int slot) {
    return Arrays.binarySearch(slots, slot);
  }

  /** Returns the whole model's slot to which each of its outputs adds. */
  public int[] targets() {
    return model.tables().outputs().stream().mapToInt(output -> slots[output.slot()]).toArray();
  }

  /** Returns the whole model's number for one of its parameters. */
  public int parameterOf(LinkedModel whole, int parameter) {
    return slots[model.slots().firstParameter() + parameter] - whole.slots().firstParameter();
  }

  /** Returns, under its own numbers, those of some values by parameter number that it reads. */
  public Map<Integer, Double> own(LinkedModel whole, Map<Integer, Double> values) {
    Map<Integer, Double> own = new HashMap<>();
    int first = model.slots().firstParameter();
    for (int slot = first; slot < model.slots().firstLiteral() && !values.isEmpty(); slot++) {
      Double value = values.get(slots[slot] - whole.slots().firstParameter());
      if (value != null) {
        own.put(slot - first, value);
      }
    }
    return own;
  }
}
