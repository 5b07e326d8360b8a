package org.cinchona.runtime.internal.link;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.BlockTables;
import org.cinchona.runtime.internal.model.Slots;

/** Lays the slots of some members out, each with its inputs. */
final class SlotLinker {
  private final Placement placement;
  private final Block block;
  private final Zeros zeros;

  private final int[][] inputs;
  private final int[] kinds;

  /** The block's slot for each computed one. */
  final int[] origins;

  final Slots slots;

  SlotLinker(Placement placement, Zeros zeros) {
    this.placement = placement;
    this.zeros = zeros;
    block = placement.block;
    Slots own = block.slots;
    boolean shell = placement.view == Placement.View.SHELL;
    int firstParameter = placement.first(own.firstParameter());
    int firstLiteral = placement.first(own.firstLiteral());
    DoubleStream.Builder literals = DoubleStream.builder();
    IntStream.range(own.firstLiteral(), own.firstComputed())
        .forEach(
            slot ->
                placement.instancesOf(slot).forEach(at -> literals.add(block.literal(slot, at))));
    double[] values = literals.build().toArray();
    inputs = new int[placement.size() - firstLiteral - values.length][];
    kinds = new int[inputs.length];
    origins = new int[inputs.length];
    int row = 0;
    for (int slot = own.firstComputed(); slot < own.size(); slot++) {
      for (int[] at :
          shell && block.exports.given.get(slot) ? List.<int[]>of() : placement.instancesOf(slot)) {
        origins[row] = slot;
        link(slot, at, row++);
      }
    }
    slots =
        shell
            ? new Slots(
                0,
                0,
                firstParameter - 1,
                firstParameter,
                firstParameter,
                firstLiteral,
                values,
                inputs,
                kinds)
            : new Slots(
                placement.first(own.continuous()),
                placement.first(own.active()),
                placement.first(own.variables()),
                placement.first(own.firstDelayed()),
                firstParameter,
                firstLiteral,
                values,
                inputs,
                kinds);
  }

  private void link(int slot, int[] at, int row) {
    BlockTables.Crossing crossing = block.crossingAt(slot);
    kinds[row] = block.slots.kindOf(slot);
    if (crossing == null) {
      inputs[row] = placement.at(block.slots.inputsOf(slot), at);
      if (kinds[row] == Slots.COUNT) {
        add(inputs[row], row);
      } else if (kinds[row] == Slots.FORMULA || kinds[row] >= Slots.FIRST_SHAPE) {
        cutAtGates(block.slots.inputsOf(slot), inputs[row]);
      }
    } else if (crossing.standIn() >= 0 && !placement.hasAll()) {
      inputs[row] = new int[] {placement.one(), placement.at(crossing.standIn(), at)};
    } else if (!crossing.isSum()) {
      inputs[row] = new int[] {placement.one(), placement.behind(slot, at)};
    } else {
      sum(crossing, at, row);
    }
  }

  /**
   * What a gate of 0 cuts off is still computed, and 0 times what has no value has none. So it is
   * computed from ones.
   */
  private void cutAtGates(int[] read, int[] linked) {
    for (int i = 0; i < read.length && !placement.hasAll(); i++) {
      BlockTables.Crossing crossing = block.crossingAt(read[i]);
      if (crossing != null && crossing.reachesOut() && zeros.closes(block, crossing)) {
        linked[i] = placement.one();
      }
    }
  }

  private void sum(BlockTables.Crossing crossing, int[] at, int row) {
    int[] factors = block.slots.inputsOf(crossing.slot());
    int[] members = placement.membersOf(crossing.over());
    int[] terms = new int[factors.length * members.length];
    int[] there = at.clone();
    int filled = 0;
    for (int member : members) {
      there[crossing.index()] = member;
      if (factors.length == 1 || !zeros.has(block, factors[0], there)) {
        for (int factor : factors) {
          terms[filled++] = placement.at(factor, there);
        }
      }
    }
    inputs[row] = filled == terms.length ? terms : Arrays.copyOf(terms, filled);
    if (factors.length == 1) {
      add(inputs[row], row);
    }
  }

  /** A sum of counts is a count, which the engines keep up to date and watch as a whole. */
  private void add(int[] given, int row) {
    int[] terms = Arrays.stream(given).filter(term -> term != placement.zero()).toArray();
    boolean counts = block.isCount(origins[row]);
    kinds[row] = counts ? Slots.COUNT : Slots.PRODUCTS;
    inputs[row] =
        counts
            ? terms
            : Arrays.stream(terms).flatMap(term -> IntStream.of(placement.one(), term)).toArray();
  }
}
