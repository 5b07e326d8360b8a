package org.cinchona.runtime.internal.link;

import org.cinchona.runtime.internal.model.Kernel;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;

/**
 * A block's generated code, over the slots of some members. Its loops work on any slots, and the
 * rest only on the block's own.
 */
final class LinkedKernel extends Kernel {
  private final Kernel code;
  private final ModelTables tables;
  private final Slots block;
  private final int[] origins;
  private final boolean isBlock;
  private final ThreadLocal<double[]> lent;

  LinkedKernel(Placement placement, ModelTables tables, int[] origins) {
    code = placement.block.kernel;
    block = placement.block.slots;
    isBlock = placement.isBlock();
    this.tables = tables;
    this.origins = origins;
    int size = block.size();
    lent = ThreadLocal.withInitial(() -> new double[size]);
  }

  @Override
  public ModelTables tables() {
    return tables;
  }

  @Override
  public double formula(int slot, double[] v) {
    if (isBlock) {
      return code.formula(slot, v);
    }
    int origin = origins[slot - tables.slots().firstComputed()];
    int[] from = tables.slots().inputsOf(slot);
    int[] to = block.inputsOf(origin);
    double[] own = lent.get();
    for (int i = 0; i < from.length; i++) {
      own[to[i]] = v[from[i]];
    }
    return code.formula(origin, own);
  }

  @Override
  public boolean routine(int number, double[] v, LinkedModel model) {
    return isBlock && code.routine(number, v, model);
  }

  @Override
  public void values(int shape, int[] rows, double[] v) {
    code.values(shape, rows, v);
  }

  @Override
  public boolean adjoints(int shape, int[] rows, double[] v, double[] out) {
    return code.adjoints(shape, rows, v, out);
  }

  @Override
  public boolean isStraightLine() {
    return isBlock && code.isStraightLine();
  }

  @Override
  public void rates(double[] v) {
    code.rates(v);
  }

  @Override
  public void response(double[] v) {
    code.response(v);
  }

  @Override
  public void continuousSlopes(double[] v, double[] k, double[] out) {
    code.continuousSlopes(v, k, out);
  }

  @Override
  public void discreteSlopes(double[] v, double[] k, double[] out) {
    code.discreteSlopes(v, k, out);
  }
}
