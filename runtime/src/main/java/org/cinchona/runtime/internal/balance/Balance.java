package org.cinchona.runtime.internal.balance;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.cinchona.runtime.internal.network.CountGroup;
import org.cinchona.runtime.internal.network.JumpProcess;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.random.RandomStream;
import org.jspecify.annotations.Nullable;

/** A process with its fast cycles at their balance, and the states at which that is right. */
public final class Balance {
  /** A count that a rate is curved in must be this large for its swings to cancel. */
  private static final double STEADY = 400;

  /** A stretch must last so many mixing times for a cycle to forget its start. */
  private static final double MIXED = 10;

  public final JumpProcess lumped;

  private final JumpProcess whole;
  private final List<FastCycles.Cycle> cycles;
  private final BitSet fast = new BitSet();

  /** For each variable, the mixing rate of its cycle, or 0. */
  private final double[] mixing;

  private final double slowest;

  /** The slots that feel the swings within a cycle. */
  private final BitSet swinging;

  /** The groups that hold part of a cycle. */
  private final List<CountGroup> parts;

  /** Those of them whose swings do not cancel in a rate. */
  private final List<CountGroup> delicate;

  private Balance(JumpProcess whole, List<FastCycles.Cycle> cycles) {
    this.whole = whole;
    this.cycles = cycles;
    LumpedModel model = new LumpedModel(whole.network(), cycles);
    lumped = JumpProcess.of(model.network, whole.span());
    Slots slots = whole.slots();
    mixing = new double[slots.active()];
    int[] cycleOf = new int[slots.active()];
    for (int i = 0; i < cycles.size(); i++) {
      fast.or(cycles.get(i).transitions());
      for (int state : cycles.get(i).states()) {
        mixing[state] = cycles.get(i).mixing();
        cycleOf[state] = i;
      }
    }
    slowest = cycles.stream().mapToDouble(FastCycles.Cycle::mixing).min().orElseThrow();
    swinging = (BitSet) model.partial.clone();
    for (int slot = slots.firstComputed(); slot < slots.size(); slot++) {
      if (!slots.is(Slots.COUNT, slot)
          && Arrays.stream(slots.inputsOf(slot)).anyMatch(swinging::get)) {
        swinging.set(slot);
      }
    }
    // Those who leave a cycle at a rate that swings with it are more likely to when they are
    // counted.
    BitSet drawnOn = new BitSet();
    TransitionTable transitions = whole.model().transitions();
    Arrays.stream(whole.network().live())
        .filter(each -> swinging.get(transitions.driver()[each]))
        .map(each -> transitions.source()[each])
        .filter(source -> source >= 0 && mixing[source] > 0)
        .forEach(source -> drawnOn.set(cycleOf[source]));
    Function<CountGroup, IntStream> split =
        group ->
            Arrays.stream(group.members())
                .filter(member -> mixing[member] > 0)
                .map(member -> cycleOf[member])
                .filter(
                    cycle ->
                        Arrays.stream(cycles.get(cycle).states())
                            .anyMatch(state -> Arrays.binarySearch(group.members(), state) < 0));
    parts =
        Arrays.stream(whole.watches())
            .filter(group -> split.apply(group).findAny().isPresent())
            .toList();
    delicate =
        parts.stream()
            .filter(group -> !group.linear() || split.apply(group).anyMatch(drawnOn::get))
            .toList();
  }

  /** Returns nothing unless a process has fast cycles, and no event or delay looks into them. */
  public static @Nullable Balance of(JumpProcess process) {
    LinkedModel model = process.model();
    List<FastCycles.Cycle> cycles =
        model.eventTables().margins().length > 0 || !model.tables().delayTables().isEmpty()
            ? List.of()
            : FastCycles.of(process);
    return cycles.isEmpty() ? null : new Balance(process, cycles);
  }

  /** Puts everyone in a cycle in the slot of its first state. */
  public void gather(double[] v) {
    LumpedModel.gather(cycles, v);
  }

  /** Shares them out over its states again, at random. */
  public void scatter(double[] v, RandomStream draws) {
    for (FastCycles.Cycle cycle : cycles) {
      int[] states = cycle.states();
      double rest = 1;
      for (int i = states.length - 1; i > 0; i--) {
        v[states[i]] = draws.binomial(v[states[0]], cycle.shares()[i] / rest);
        v[states[0]] -= v[states[i]];
        rest -= cycle.shares()[i];
      }
    }
  }

  /**
   * Returns how long to wait before a state at which the balance does not hold is looked at again.
   */
  public double mixingTime() {
    return MIXED / slowest;
  }

  /** Tells whether the balance holds at some slots. It brings their drivers up to date. */
  public boolean holds(double[] v) {
    for (CountGroup group : delicate) {
      if (group.size(v) < STEADY) {
        return false;
      }
    }
    Network network = whole.network();
    network.evaluateRates(v);
    TransitionTable transitions = whole.model().transitions();
    double[] leaving = new double[mixing.length];
    double caused = 0;
    for (int transition : network.live()) {
      int source = transitions.source()[transition];
      int driver = transitions.driver()[transition];
      double rate = network.coefficient(transition) * Functions.usable(v[driver]);
      if (source >= 0 && !fast.get(transition)) {
        leaving[source] += rate;
      }
      if (swinging.get(driver) && network.isDiscrete(transition)) {
        caused += source < 0 ? rate : rate * v[source];
      }
    }
    for (int variable = 0; variable < leaving.length; variable++) {
      if (mixing[variable] > 0 && leaving[variable] * FastCycles.SEPARATION > mixing[variable]) {
        return false;
      }
    }
    // One individual may cause only a small part of an event in one stay.
    double counted = 0;
    for (CountGroup group : parts) {
      counted += group.size(v);
    }
    return caused * FastCycles.SEPARATION / 2 <= slowest * counted;
  }
}
