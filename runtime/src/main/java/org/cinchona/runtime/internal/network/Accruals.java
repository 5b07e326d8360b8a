package org.cinchona.runtime.internal.network;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;

/** Adds up costs and health losses, discounted to the start of the run. */
public final class Accruals {
  /** Discounting may change by this share within one step. */
  private static final double DISCOUNT_IN_A_STEP = 0.002;

  private final LinkedModel model;
  private final List<ModelTables.Accrual> accruals;
  private final int[] program;
  private final double rate;
  private final double[] slots;
  private final double[] counted;

  public Accruals(Network network) {
    model = network.model();
    accruals = model.tables().accruals();
    program = model.program(rootsOf(model));
    int discount = model.tables().defaults().discount();
    rate = discount < 0 ? 0 : network.start()[discount];
    slots = accruals.isEmpty() ? new double[0] : network.start().clone();
    counted = new double[accruals.size()];
  }

  /** Returns the slots of the prices, and of the counts whose time is priced. */
  public static BitSet rootsOf(LinkedModel model) {
    BitSet roots = new BitSet();
    for (ModelTables.Accrual accrual : model.tables().accruals()) {
      roots.set(accrual.price());
      if (!accrual.perEvent()) {
        roots.set(accrual.quantity());
      }
    }
    return roots;
  }

  public boolean isEmpty() {
    return accruals.isEmpty();
  }

  /** Returns the longest step over which the prices and the discount may be taken as level. */
  public double longestStep(double span) {
    boolean varies = accruals.stream().anyMatch(accrual -> model.isDynamic(accrual.price()));
    return isEmpty()
        ? Double.POSITIVE_INFINITY
        : Math.min(
            varies ? span / JumpProcess.LEAST_STEPS : Double.POSITIVE_INFINITY,
            DISCOUNT_IN_A_STEP / rate);
  }

  public void reset() {
    Arrays.fill(counted, 0);
  }

  /** Adds one step of a stochastic run, from the active variables' means and the counters now. */
  public void add(double[] v, double[] means, double from, double length) {
    System.arraycopy(v, 0, slots, 0, model.slots().firstParameter());
    System.arraycopy(means, 0, slots, 0, model.slots().active());
    slots[model.slots().time()] = from + length / 2;
    model.evaluate(program, slots);
    double discount = Math.exp(-rate * (from + length / 2));
    for (int i = 0; i < counted.length; i++) {
      ModelTables.Accrual accrual = accruals.get(i);
      double amount =
          accrual.perEvent()
              ? v[accrual.quantity()] - counted[i]
              : slots[accrual.quantity()] * length;
      counted[i] += amount;
      v[accrual.total()] += amount == 0 ? 0 : discount * slots[accrual.price()] * amount;
    }
  }

  /** Prices the transitions of one instant in the mean field, given the variables before them. */
  public void jump(double[] before, double[] v, double time) {
    model.evaluate(program, v);
    for (ModelTables.Accrual accrual : accruals) {
      double amount = accrual.perEvent() ? v[accrual.quantity()] - before[accrual.quantity()] : 0;
      v[accrual.total()] += amount == 0 ? 0 : Math.exp(-rate * time) * v[accrual.price()] * amount;
    }
  }

  /** Takes up a run at a point where its counters have all been priced. */
  public void resume(double[] v) {
    Arrays.setAll(counted, i -> accruals.get(i).perEvent() ? v[accruals.get(i).quantity()] : 0);
  }

  /** Writes the slopes of the totals in the mean field, given those of the counters. */
  public void slopes(double time, double[] v, double[] out) {
    model.evaluate(program, v);
    for (ModelTables.Accrual accrual : accruals) {
      double amount = accrual.perEvent() ? out[accrual.quantity()] : v[accrual.quantity()];
      out[accrual.total()] = amount == 0 ? 0 : Math.exp(-rate * time) * v[accrual.price()] * amount;
    }
  }
}
