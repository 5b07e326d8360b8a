package org.cinchona.runtime.internal.network;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntFunction;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.TransitionTable;

/**
 * A group of discrete states whose total some rate reads. Chance in that total feeds back into the
 * rates, so it decides how long a step may be.
 *
 * @param direct whether a discrete rate reads it
 * @param coupled whether a continuous rate reads it
 * @param linear whether every rate that reads it is in proportion to it, but for a constant
 * @param channels the channels that change the total, to which the three weights after it belong
 * @param net a channel's mean change of the total for each unit of its flux
 * @param gross as {@code net}, with each change counted by its size
 * @param square as {@code net}, with each change squared
 */
public record CountGroup(
    int[] members,
    boolean direct,
    boolean coupled,
    boolean linear,
    int[] channels,
    double[] net,
    double[] gross,
    double[] square) {
  /** A group smaller than this is scarce: single events matter to the rates that read it. */
  public static final double SCARCE = 100;

  private static final int DIRECT = 1;
  private static final int COUPLED = 2;
  private static final int CURVED = 4;

  public double size(double[] v) {
    double sum = 0;
    for (int member : members) {
      sum += v[member];
    }
    return sum;
  }

  /** Weighs the channels' fluxes, which start at an offset. */
  public double weigh(double[] weights, double[] fluxes, int offset) {
    double sum = 0;
    for (int i = 0; i < channels.length; i++) {
      sum += weights[i] * fluxes[offset + channels[i]];
    }
    return sum;
  }

  /** Finds the groups that the live rates read and the live jumps touch. */
  public static CountGroup[] findAll(
      Network network, JumpTable jumpTable, int[][] jumpsByVariable) {
    Slots slots = network.model().slots();
    List<CountGroup> watches = new ArrayList<>();
    Map<List<Integer>, Integer> groups = new LinkedHashMap<>();
    readSlots(network)
        .forEach((counted, use) -> groups.merge(variablesOf(slots, counted), use, (a, b) -> a | b));
    int[] change = new int[jumpTable.jumpCount()];
    groups.forEach(
        (members, use) -> {
          Set<Integer> touching = new TreeSet<>();
          for (int member : members) {
            for (int jump : jumpsByVariable[member]) {
              touching.add(jump);
              int[] changes = jumpTable.changes()[jump];
              for (int i = 0; i < changes.length; i += 2) {
                change[jump] += changes[i] == member ? changes[i + 1] : 0;
              }
            }
          }
          if (!touching.isEmpty()) {
            watches.add(measure(jumpTable, members, use, touching, change));
          }
        });
    return watches.toArray(CountGroup[]::new);
  }

  private static CountGroup measure(
      JumpTable jumpTable, List<Integer> members, int use, Set<Integer> touching, int[] change) {
    Map<Integer, double[]> weights = new LinkedHashMap<>();
    for (int jump : touching) {
      for (int row = jumpTable.firstTransition()[jump];
          row < jumpTable.firstTransition()[jump + 1] && change[jump] != 0;
          row++) {
        double[] sums = weights.computeIfAbsent(jumpTable.channel()[row], channel -> new double[3]);
        double net = jumpTable.coefficient()[row] * change[jump];
        sums[0] += net;
        sums[1] += Math.abs(net);
        sums[2] += net * change[jump];
      }
      change[jump] = 0;
    }
    IntFunction<double[]> column =
        i -> weights.values().stream().mapToDouble(sums -> sums[i]).toArray();
    return new CountGroup(
        members.stream().mapToInt(Integer::intValue).toArray(),
        (use & DIRECT) != 0,
        (use & COUPLED) != 0,
        (use & CURVED) == 0,
        weights.keySet().stream().mapToInt(Integer::intValue).toArray(),
        column.apply(0),
        column.apply(1),
        column.apply(2));
  }

  /** Returns the sets of counting slots that are read as one, and by which kinds of rate. */
  private static Map<Set<Integer>, Integer> readSlots(Network network) {
    TransitionTable transitions = network.model().transitions();
    Slots slots = network.model().slots();
    int[] uses = new int[slots.size()];
    BitSet seen = new BitSet();
    Map<Integer, Set<Integer>> contacts = new LinkedHashMap<>();
    for (int transition : network.live()) {
      int use = network.isDiscrete(transition) ? DIRECT : COUPLED;
      int partners = transitions.partners()[transition];
      int driver = transitions.driver()[transition];
      if (partners < 0) {
        uses[driver] |= use;
      } else if (!seen.get(2 * driver + use - 1)) {
        // One class of partners may be tiny and matter little; the contact's whole group counts.
        seen.set(2 * driver + use - 1);
        Arrays.stream(slots.inputsOf(driver))
            .filter(input -> input != partners)
            .forEach(input -> uses[input] |= use);
      }
      if (transitions.contact()[transition] >= 0) {
        contacts
            .computeIfAbsent(
                2 * transitions.contact()[transition] + use - 1, key -> new TreeSet<>())
            .add(partners);
      }
      if (transitions.source()[transition] < 0) {
        for (int reactant : Buckets.firsts(transitions.needsOf(transition))) {
          uses[reactant] |= use | CURVED;
        }
      }
    }
    // A price follows the counts' means in a step, as a continuous rate does.
    BitSet prices = Accruals.rootsOf(network.model());
    Arrays.stream(network.model().tables().steep().formulas())
        .filter(prices::get)
        .forEach(price -> uses[price] |= COUPLED);
    BitSet curved = new BitSet();
    Arrays.stream(network.model().tables().steep().curved()).forEach(curved::set);
    Map<Set<Integer>, Integer> read = new LinkedHashMap<>();
    for (int slot = slots.size() - 1; slot >= 0; slot--) {
      if (uses[slot] != 0 && (slot < slots.active() || slots.is(Slots.COUNT, slot))) {
        read.put(Set.of(slot), uses[slot] | (curved.get(slot) ? CURVED : 0));
      } else {
        for (int input : slots.inputsOf(slot)) {
          uses[input] |= uses[slot];
        }
      }
    }
    contacts.forEach(
        (key, counted) ->
            read.merge(
                counted,
                key % 2 + 1 + (counted.stream().anyMatch(curved::get) ? CURVED : 0),
                (a, b) -> a | b));
    return read;
  }

  private static List<Integer> variablesOf(Slots slots, Set<Integer> counted) {
    Set<Integer> variables = new TreeSet<>();
    Deque<Integer> pending = new ArrayDeque<>(counted);
    while (!pending.isEmpty()) {
      int slot = pending.pop();
      if (slot < slots.active()) {
        variables.add(slot);
      }
      for (int input : slots.inputsOf(slot)) {
        pending.push(input);
      }
    }
    return List.copyOf(variables);
  }
}
