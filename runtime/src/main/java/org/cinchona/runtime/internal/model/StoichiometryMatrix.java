package org.cinchona.runtime.internal.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * The mean field as a sparse matrix. A channel is a source times a driver, shared by all the
 * transitions that have both; an entry is a channel's effect on one variable.
 *
 * @param discrete the number of discrete channels, which come first
 * @param channelOf each transition's channel
 * @param firstEntry where each channel's entries start, and where the last ends
 * @param entryVariable each entry's variable, ascending within a channel
 */
public record StoichiometryMatrix(
    int discrete,
    int[] source,
    int[] driver,
    int[] channelOf,
    int[] firstEntry,
    int[] entryVariable) {

  public static StoichiometryMatrix of(ModelTables tables) {
    TransitionTable transitions = tables.transitions();
    int[] channelOf = new int[transitions.size()];
    List<List<Integer>> members = new ArrayList<>();
    int discrete = 0;
    for (boolean continuous : new boolean[] {false, true}) {
      discrete = members.size();
      Map<Long, Integer> channels = new HashMap<>();
      for (int transition = 0; transition < transitions.size(); transition++) {
        if (tables.declarations().get(transitions.declaration()[transition]).continuous()
            == continuous) {
          long key =
              (long) transitions.source()[transition] * tables.slots().size()
                  + transitions.driver()[transition];
          channelOf[transition] = channels.computeIfAbsent(key, unused -> members.size());
          if (channelOf[transition] == members.size()) {
            members.add(new ArrayList<>());
          }
          members.get(channelOf[transition]).add(transition);
        }
      }
    }
    int[] source = new int[members.size()];
    int[] driver = new int[members.size()];
    int[] firstEntry = new int[members.size() + 1];
    IntStream.Builder entries = IntStream.builder();
    for (int channel = 0; channel < members.size(); channel++) {
      source[channel] = transitions.source()[members.get(channel).get(0)];
      driver[channel] = transitions.driver()[members.get(channel).get(0)];
      Set<Integer> changed = new TreeSet<>();
      for (int transition : members.get(channel)) {
        int[] changes = transitions.changesOf(transition);
        for (int i = 0; i < changes.length; i += 2) {
          changed.add(changes[i]);
        }
      }
      changed.forEach(entries::add);
      firstEntry[channel + 1] = firstEntry[channel] + changed.size();
    }
    return new StoichiometryMatrix(
        discrete, source, driver, channelOf, firstEntry, entries.build().toArray());
  }

  public int channels() {
    return source.length;
  }

  /** Returns the slots that the continuous channels need and that read continuous variables. */
  public int[] responseProgram(Slots slots) {
    BitSet drivers = new BitSet();
    Arrays.stream(driver, discrete, driver.length).forEach(drivers::set);
    return slots.program(drivers, slots.withReaders(0, slots.continuous()));
  }

  /** Returns a channel's flux, before its transitions' coefficients. */
  public double flux(int channel, double[] v) {
    double rate = Functions.usable(v[driver[channel]]);
    return source[channel] < 0 ? rate : rate * v[source[channel]];
  }

  /** Returns the entry of a channel's effect on a variable, or a negative number if it has none. */
  public int entry(int channel, int variable) {
    return Arrays.binarySearch(
        entryVariable, firstEntry[channel], firstEntry[channel + 1], variable);
  }
}
