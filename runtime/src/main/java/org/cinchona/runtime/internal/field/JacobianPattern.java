package org.cinchona.runtime.internal.field;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;
import org.cinchona.runtime.internal.ode.SparseLu;

/**
 * Where a field's Jacobian has terms. Each formula that reads the state is one more unknown, tied
 * to its inputs by its partial derivatives. So a total that every rate reads adds one row and one
 * column, where the Jacobian itself would be dense.
 *
 * @param bySource the entry and the driver of each term by a channel's source
 * @param byDriver the entry, the driver and the source of each term by a driver; these come next
 * @param formulas the slots that are unknowns, after the variables; their terms come last
 * @param moving the slots that change with the unknowns
 */
record JacobianPattern(
    int[] bySource, int[] byDriver, int[] formulas, BitSet moving, SparseLu.Pattern factors) {

  /**
   * Rows of mixing with more terms would fill the factors. Each term is then weak, and an iteration
   * makes up for them.
   */
  private static final int DENSE = 64;

  /**
   * The unknowns are some variables. Unless it is {@code exact}, dense mixing is left out. If it is
   * {@code coupled}, delayed values move with their sources.
   */
  static JacobianPattern of(
      LinkedModel model, Terms terms, int[] variables, boolean coupled, boolean exact) {
    Slots slots = model.slots();
    StoichiometryMatrix channels = model.stoichiometry();
    BitSet leaves = new BitSet();
    Arrays.stream(variables).forEach(leaves::set);
    leaves.set(slots.firstDelayed(), slots.firstParameter(), coupled);
    BitSet moving = slots.withReaders(leaves);
    if (!exact) {
      IntStream.range(slots.firstComputed(), slots.size())
          .filter(slot -> isDenseMixing(slots, slot))
          .forEach(moving::clear);
    }
    int[] formulas = formulas(model, terms, moving, coupled);
    int[] unknown = new int[slots.size()];
    IntStream.range(0, variables.length).forEach(i -> unknown[variables[i]] = i);
    IntStream.range(0, formulas.length).forEach(i -> unknown[formulas[i]] = variables.length + i);
    IntStream.Builder rows = IntStream.builder();
    IntStream.Builder columns = IntStream.builder();
    IntStream.Builder bySource = IntStream.builder();
    IntStream.Builder byDriver = IntStream.builder();
    for (int term = 0; term < terms.size(); term++) {
      int source = channels.source()[terms.channels()[term]];
      if (source >= 0 && moving.get(source)) {
        rows.add(terms.rows()[term]);
        columns.add(unknown[source]);
        bySource.add(terms.entries()[term]).add(channels.driver()[terms.channels()[term]]);
      }
    }
    for (int term = 0; term < terms.size(); term++) {
      int driver = channels.driver()[terms.channels()[term]];
      if (moving.get(driver)) {
        rows.add(terms.rows()[term]);
        columns.add(unknown[driver]);
        byDriver
            .add(terms.entries()[term])
            .add(driver)
            .add(channels.source()[terms.channels()[term]]);
      }
    }
    for (int slot : formulas) {
      for (int input : inputsOf(model, slot)) {
        if (moving.get(input)) {
          rows.add(unknown[slot]);
          columns.add(unknown[input]);
        }
      }
    }
    return new JacobianPattern(
        bySource.build().toArray(),
        byDriver.build().toArray(),
        formulas,
        moving,
        model.factorsOf(
            variables.length + formulas.length, rows.build().toArray(), columns.build().toArray()));
  }

  /** A total has one weight throughout, and adds only a border. */
  private static boolean isDenseMixing(Slots slots, int slot) {
    int[] pairs = slots.inputsOf(slot);
    return slots.is(Slots.PRODUCTS, slot) && pairs.length > 2 * DENSE && pairs[0] != pairs[2];
  }

  private static int[] formulas(LinkedModel model, Terms terms, BitSet moving, boolean coupled) {
    BitSet roots = new BitSet();
    Arrays.stream(terms.channels())
        .forEach(channel -> roots.set(model.stoichiometry().driver()[channel]));
    BitSet read = model.slots().withInputs(roots);
    model.tables().delayTables().delays().stream()
        .filter(delay -> coupled && read.get(delay.value()))
        .forEach(delay -> roots.set(delay.source()));
    BitSet needed = model.slots().withInputs(roots);
    needed.and(moving);
    needed.clear(0, model.slots().variables());
    return needed.stream().toArray();
  }

  /** Returns what a formula reads, or the source of a delayed value. */
  static int[] inputsOf(LinkedModel model, int slot) {
    int delay = slot - model.slots().firstDelayed();
    return slot < model.slots().firstParameter()
        ? new int[] {model.tables().delayTables().delays().get(delay).source()}
        : model.slots().inputsOf(slot);
  }
}
