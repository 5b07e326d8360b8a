package org.cinchona.runtime.internal.link;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Slots;

/**
 * Where each instance of a block's slots stands, in a model of some members. A slot's instances are
 * neighbours, in the order of the set. So one member of a block with one class has the block's own
 * slots, and runs on its straight-line code.
 */
public final class Placement {
  /**
   * The most values in one linked model. At a hundred bytes or so each, they fill a heap of 2 GB.
   */
  public static final int MAX_SLOTS = 12_000_000;

  static final int[] NOWHERE = {-1, -1};

  /** What a linked model is for. */
  public enum View {
    /** Runs, of all members or of some. */
    RUNS,
    /**
     * All the parameters and outputs, and no rule. What the members hand over are its variables.
     */
    SHELL,
    /** The variables and their starts alone. */
    START
  }

  public final Block block;
  public final View view;

  /** They rise. Callers do not change them. */
  public final int[] members;

  /** The declared parameters, in their order. */
  final List<NameOrder.Instance> parameters;

  private final MemberClasses classes;
  private final int[][] byClass;

  /** For each of the block's slots, where its instances begin, and whether it has any. */
  private final int[] first;

  private final BitSet placed;
  private final int[] parameterPlaces;
  private final int size;

  /** {@code wanted} are the block's slots that it has. */
  Placement(Block block, View view, int[] members, BitSet wanted) {
    this.block = block;
    this.view = view;
    this.members = members;
    classes = block.members;
    byClass = Buckets.of(classes.classes(), members, classes::classOf);
    Slots slots = block.slots;
    placed = (BitSet) wanted.clone();
    block
        .shape
        .crossings()
        .forEach(
            crossing ->
                placed.set(
                    crossing.slot(),
                    placed.get(crossing.slot()) && (isBlock() || !block.isAlias(crossing.slot()))));
    first = new int[slots.size() + 1];
    long next = 0;
    BitSet leading = view == View.SHELL ? block.exports.given : new BitSet();
    for (int slot : leading.stream().toArray()) {
      first[slot] = (int) next;
      next += count(slot);
    }
    // The shell has a time of its own, whether or not the members hand theirs over.
    next += view == View.SHELL ? 1 : 0;
    for (int slot = 0; slot < slots.size(); slot++) {
      if (!leading.get(slot)) {
        first[slot] = (int) next;
        next += count(slot);
      }
      if (next > MAX_SLOTS) {
        throw block.tooLarge(members.length, "values", MAX_SLOTS);
      }
    }
    size = (int) next;
    first[slots.size()] = size;
    parameters =
        inOrder(
            block.tables.parameterIds(), number -> block.homeOf(slots.firstParameter() + number));
    parameterPlaces = new int[parameters.size()];
    for (int i = 0; i < parameterPlaces.length; i++) {
      parameterPlaces[
              plain(slots.firstParameter() + parameters.get(i).entry(), parameters.get(i).at())
                  - first[slots.firstParameter()]] =
          i;
    }
  }

  /** Returns the placement of all that some members need for a run. */
  public static Placement ofRuns(Block block, int[] members) {
    BitSet all = new BitSet();
    all.set(0, block.slots.size());
    return new Placement(block, View.RUNS, members, all);
  }

  /**
   * Returns the placement of some slots, with all parameters and all fixed slots that they read,
   * for every member.
   */
  static Placement ofFixed(Block block, View view, BitSet moving, IntStream fixed) {
    Slots slots = block.slots;
    BitSet wanted = new BitSet();
    ModelTables tables = block.tables;
    Stream.of(
            fixed,
            IntStream.of(block.shape.zero(), block.shape.one()),
            IntStream.range(slots.firstParameter(), slots.firstLiteral()),
            Arrays.stream(tables.definitions()),
            tables.scenarios().stream()
                .map(ModelTables.Scenario::definitions)
                .flatMapToInt(Arrays::stream))
        .flatMapToInt(some -> some)
        .filter(slot -> slot >= 0 && !block.dynamic.get(slot))
        .forEach(wanted::set);
    BitSet all = slots.withInputs(wanted);
    all.or(moving);
    return new Placement(block, view, IntStream.range(0, block.members.size()).toArray(), all);
  }

  public boolean hasAll() {
    return members.length == classes.size();
  }

  /** Tells whether its slots are the block's own. */
  boolean isBlock() {
    return view == View.RUNS && members.length == 1 && classes.classes() == 1;
  }

  public int size() {
    return size;
  }

  public int variables() {
    return first[block.slots.variables()];
  }

  boolean has(int member) {
    return hasAll() || Arrays.binarySearch(members, member) >= 0;
  }

  int[] membersOf(int memberClass) {
    return byClass[memberClass];
  }

  private int sizeOf(int memberClass) {
    return memberClass == Home.NONE ? 1 : byClass[memberClass].length;
  }

  /** Returns how many instances a slot has here. */
  long count(int slot) {
    Home home = block.homeOf(slot);
    return placed.get(slot) ? (long) sizeOf(home.own()) * sizeOf(home.other()) : 0;
  }

  /** Returns where a slot's instances begin, or would. */
  int first(int slot) {
    return first[slot];
  }

  private int rankOf(int memberClass, int member) {
    return memberClass == Home.NONE
        ? 0
        : hasAll() ? classes.rankOf(member) : Arrays.binarySearch(byClass[memberClass], member);
  }

  private int plain(int slot, int[] at) {
    Home home = block.homeOf(slot);
    return first[slot]
        + rankOf(home.own(), at[0]) * sizeOf(home.other())
        + rankOf(home.other(), at[1]);
  }

  /** Returns the place of a slot's own instance, even if nothing reads it there. */
  public int placeOf(int slot, int[] at) {
    int parameter = slot - block.slots.firstParameter();
    int offset = first[block.slots.firstParameter()];
    return parameter >= 0 && parameter < block.tables.parameters().size()
        ? offset + parameterPlaces[plain(slot, at) - offset]
        : plain(slot, at);
  }

  /** Returns where a slot is read at some members. A slot of -1 stays so. */
  public int at(int slot, int[] at) {
    if (slot >= 0 && block.isAlias(slot)) {
      return behind(slot, at);
    }
    return slot < 0 || !placed.get(slot) ? -1 : placeOf(slot, at);
  }

  /** Returns where a slot that reads other members finds its value. */
  int behind(int slot, int[] at) {
    int[] there = classes.follow(Objects.requireNonNull(block.crossingAt(slot)).subscripts(), at);
    boolean absent =
        there == null || (there[0] >= 0 && !has(there[0])) || (there[1] >= 0 && !has(there[1]));
    return there == null || absent ? zero() : at(block.slots.inputsOf(slot)[0], there);
  }

  int[] at(int[] slots, int[] at) {
    int[] found = new int[slots.length];
    for (int i = 0; i < slots.length; i++) {
      found[i] = at(slots[i], at);
    }
    return found;
  }

  int zero() {
    return first[block.shape.zero()];
  }

  int one() {
    return first[block.shape.one()];
  }

  /** Returns the number of a parameter's instance. */
  int parameterAt(int number, int[] at) {
    return number < 0
        ? -1
        : at(block.slots.firstParameter() + number, at) - first[block.slots.firstParameter()];
  }

  /**
   * Returns the members of each instance of a home. Where {@code bound} has a member for an index,
   * that stays.
   */
  List<int[]> instances(Home home, int[] bound) {
    int[] owns =
        home.own() == Home.NONE || bound[0] >= 0 ? new int[] {bound[0]} : byClass[home.own()];
    int[] others =
        home.other() == Home.NONE || bound[1] >= 0 ? new int[] {bound[1]} : byClass[home.other()];
    return MemberClasses.pairs(owns, others);
  }

  /** Returns those of a slot's own instances. */
  public List<int[]> instancesOf(int slot) {
    return placed.get(slot) ? instances(block.homeOf(slot), NOWHERE) : List.of();
  }

  /** Returns something for each instance of each of the block's entries. */
  <T, R> List<R> each(List<T> entries, Function<T, Home> home, BiFunction<T, int[], R> instance) {
    List<R> all = new ArrayList<>();
    entries.forEach(
        entry ->
            instances(home.apply(entry), NOWHERE)
                .forEach(at -> all.add(instance.apply(entry, at))));
    return all;
  }

  /** Returns where all instances of some slots are read. */
  int[] everywhere(int[] slots) {
    IntStream.Builder all = IntStream.builder();
    for (int slot : slots) {
      instances(block.homeOf(slot), NOWHERE).forEach(at -> all.add(at(slot, at)));
    }
    return all.build().filter(slot -> slot >= 0 && slot != zero()).distinct().toArray();
  }

  List<NameOrder.Instance> inOrder(List<IndexedName> names, IntFunction<Home> homes) {
    return NameOrder.of(names, homes, classes, members);
  }

  String named(String text, Home home, int[] at) {
    return classes.filledIn(text, home, at, classes.names());
  }
}
