package org.cinchona.runtime.internal.meanfield;

import java.util.Arrays;
import java.util.BitSet;
import org.cinchona.runtime.internal.model.Program;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.network.Network;

/**
 * Looks at the rates that read the time, with the state held, for a pulse that a step would pass
 * over.
 */
final class Forcing {
  /** A rate may leave a straight line by this share of its size. */
  private static final double BEND = 0.01;

  private final int timeSlot;
  private final Program program;
  private final int[] drivers;
  private final double[] first;
  private final double[] last;

  Forcing(Network network) {
    Slots slots = network.model().slots();
    timeSlot = slots.time();
    BitSet timed = slots.withReaders(timeSlot, timeSlot + 1);
    drivers = Arrays.stream(network.drivers()).filter(timed::get).toArray();
    BitSet roots = new BitSet();
    Arrays.stream(drivers).forEach(roots::set);
    program = new Program(network.model(), slots.program(roots, timed));
    first = new double[drivers.length];
    last = new double[drivers.length];
  }

  boolean isStraight(double[] v, double time, double step, int looks) {
    read(v, time, first);
    read(v, time + step, last);
    for (int look = 1; look < looks; look++) {
      double share = (double) look / looks;
      v[timeSlot] = time + share * step;
      program.run(v);
      for (int i = 0; i < drivers.length; i++) {
        if (Math.abs(v[drivers[i]] - first[i] - share * (last[i] - first[i]))
            > BEND * Math.max(Math.abs(first[i]), Math.abs(last[i]))) {
          return false;
        }
      }
    }
    return true;
  }

  private void read(double[] v, double time, double[] into) {
    v[timeSlot] = time;
    program.run(v);
    for (int i = 0; i < drivers.length; i++) {
      into[i] = v[drivers[i]];
    }
  }
}
