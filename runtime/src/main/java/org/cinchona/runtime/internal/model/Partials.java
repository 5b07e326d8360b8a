package org.cinchona.runtime.internal.model;

import java.util.Arrays;
import java.util.BitSet;

/**
 * The derivatives of one slot by each of its inputs. They weigh the edges of the graph of formulas,
 * so that a sweep forwards gives tangents and a sweep backwards gives adjoints.
 */
public final class Partials {
  private final LinkedModel model;
  private final double[] slopes;

  public Partials(LinkedModel model) {
    this.model = model;
    slopes =
        new double
            [Arrays.stream(model.slots().inputs())
                .mapToInt(inputs -> inputs.length)
                .max()
                .orElse(0)];
  }

  /**
   * Returns those by the {@code wanted} inputs, in the order of the inputs. The array is valid
   * until the next call.
   */
  public double[] of(int slot, double[] v, BitSet wanted) {
    Slots slots = model.slots();
    int[] inputs = slots.inputsOf(slot);
    int shape = slots.derivatives()[slot - slots.firstComputed()];
    if (shape >= 0) {
      model.kernel().partials(shape, inputs, v, slopes);
    } else if (slots.is(Slots.COUNT, slot) || slots.is(Slots.PROBABILITY, slot)) {
      Arrays.fill(slopes, 0, inputs.length, 1);
    } else {
      byDifferences(slot, inputs, v, wanted);
    }
    return slopes;
  }

  /**
   * A formula with no generated derivative, such as a root that is solved for, is nudged instead.
   */
  private void byDifferences(int slot, int[] inputs, double[] v, BitSet wanted) {
    double value = v[slot];
    for (int i = 0; i < inputs.length; i++) {
      if (wanted.get(inputs[i])) {
        double input = v[inputs[i]];
        v[inputs[i]] += Math.max(1e-7 * Math.abs(input), 1e-14);
        model.evaluate(slot, v);
        slopes[i] = (v[slot] - value) / (v[inputs[i]] - input);
        v[inputs[i]] = input;
      }
    }
    v[slot] = value;
  }
}
