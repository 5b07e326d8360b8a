package org.cinchona.runtime.internal.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;

/**
 * The slopes that some channels give, for a model with no straight-line code. It has one flat loop
 * for the fluxes and one for the entries, since a loop for each channel would spend its time on
 * branches. Threads share it.
 */
final class ChannelSlopes {
  /** For each channel that has a source: its flux's place, its driver and that source. */
  private final int[] sourced;

  /** For each total: its flux's place and its driver. */
  private final int[] totals;

  /**
   * For each entry that changes an active variable: that variable, the entry and its flux's place.
   */
  private final int[] entries;

  /** The fluxes go {@code offset} places after their channels' numbers. */
  ChannelSlopes(LinkedModel model, int[] channels, int offset) {
    StoichiometryMatrix matrix = model.stoichiometry();
    sourced =
        Arrays.stream(channels)
            .filter(channel -> matrix.source()[channel] >= 0)
            .flatMap(
                each -> IntStream.of(offset + each, matrix.driver()[each], matrix.source()[each]))
            .toArray();
    totals =
        Arrays.stream(channels)
            .filter(channel -> matrix.source()[channel] < 0)
            .flatMap(channel -> IntStream.of(offset + channel, matrix.driver()[channel]))
            .toArray();
    IntStream.Builder all = IntStream.builder();
    for (int channel : channels) {
      for (int entry = matrix.firstEntry()[channel];
          entry < matrix.firstEntry()[channel + 1];
          entry++) {
        if (matrix.entryVariable()[entry] < model.slots().active()) {
          all.add(matrix.entryVariable()[entry]).add(entry).add(offset + channel);
        }
      }
    }
    entries = all.build().toArray();
  }

  /** Writes the fluxes, and adds to the slopes in the same array. */
  void addTo(double[] v, double[] weights, double[] out) {
    for (int i = 0; i < sourced.length; i += 3) {
      out[sourced[i]] = Functions.usable(v[sourced[i + 1]]) * v[sourced[i + 2]];
    }
    for (int i = 0; i < totals.length; i += 2) {
      out[totals[i]] = Functions.usable(v[totals[i + 1]]);
    }
    for (int i = 0; i < entries.length; i += 3) {
      out[entries[i]] += weights[entries[i + 1]] * out[entries[i + 2]];
    }
  }
}
