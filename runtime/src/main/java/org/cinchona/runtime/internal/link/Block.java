package org.cinchona.runtime.internal.link;

import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.model.BlockTables;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.Kernel;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.cinchona.runtime.internal.model.MemberTables;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;
import org.jspecify.annotations.Nullable;

/**
 * A model whose outer set is an index: its generated code and tables, and the members that they are
 * for. Threads share it.
 */
public final class Block {
  public final ModelTables tables;
  public final BlockTables shape;
  public final MemberTables data;
  public final MemberClasses members;

  final Kernel kernel;
  final Slots slots;
  final BitSet dynamic;
  final Exports exports;
  final LinkedModel.Factors factors = new LinkedModel.Factors();

  /** Each transition's home. */
  final Home[] transitionHomes;

  private final Map<Integer, BlockTables.Crossing> crossings = new HashMap<>();
  private final long variables;
  private final BitSet crossed = new BitSet();
  private final Map<Integer, double[]> columns = new HashMap<>();

  public Block(Kernel kernel, BlockTables shape) {
    this.kernel = kernel;
    this.shape = shape;
    tables = kernel.tables();
    data = kernel.members();
    members = new MemberClasses(shape.set(), data.names(), data.classOf());
    slots = tables.slots();
    dynamic = slots.dynamic();
    shape.crossings().forEach(crossing -> crossings.put(crossing.slot(), crossing));
    crossings.keySet().forEach(crossed::set);
    IntStream.range(0, shape.data().length)
        .forEach(i -> columns.put(shape.data()[i], data.values()[i]));
    transitionHomes =
        IntStream.range(0, tables.transitions().size())
            .mapToObj(tables.transitions()::row)
            .map(
                row ->
                    homeOf(row.source(), row.driver())
                        .with(homeOf(row.factors()))
                        .with(homeOf(Buckets.firsts(row.changes()))))
            .toArray(Home[]::new);
    variables =
        IntStream.range(0, slots.variables())
            .mapToLong(slot -> members.instances(homeOf(slot)))
            .sum();
    exports = new Exports(this);
  }

  /** Returns the home of some slots together. A slot of -1 has none. */
  public Home homeOf(int... some) {
    Home home = Home.NATIONAL;
    for (int slot : some) {
      home = slot < 0 ? home : home.with(homeOf(slot));
    }
    return home;
  }

  public Home homeOf(int slot) {
    return shape.homes().get(shape.slotHomes()[slot]);
  }

  BlockTables.@Nullable Crossing crossingAt(int slot) {
    return crossed.get(slot) ? crossings.get(slot) : null;
  }

  /** Tells whether a slot is only another name for some instance of its input. */
  boolean isAlias(int slot) {
    BlockTables.Crossing crossing = crossingAt(slot);
    return crossing != null && !crossing.isSum() && crossing.standIn() < 0;
  }

  /** Tells whether a slot is a variable, or a sum of variables. */
  boolean isCount(int slot) {
    int[] inputs = slots.inputsOf(slot);
    return slot < slots.variables()
        || slots.is(Slots.COUNT, slot)
        || (crossed.get(slot) && inputs.length == 1 && isCount(inputs[0]));
  }

  /** Returns how many variables all members have. */
  public long variables() {
    return variables;
  }

  double literal(int slot, int[] at) {
    double[] column = columns.get(slot);
    return column == null
        ? slots.literals()[slot - slots.firstLiteral()]
        : column[members.instance(homeOf(slot), at)];
  }

  /** Returns the fault of a model that is too large to be linked. */
  RunFault tooLarge(int together, String what, long limit) {
    return tables
        .defaults()
        .site()
        .fault(
            Code.TOO_MANY_TRANSITIONS,
            "with "
                + together
                + " members of '"
                + shape.set()
                + "' in one run, the model has more than "
                + limit
                + " "
                + what,
            "use fewer members, or fewer states in each; members that do not touch are run apart,"
                + " except in a fit and for histories");
  }
}
