package org.cinchona.runtime.internal.exact;

import java.util.Arrays;
import java.util.BitSet;
import org.cinchona.runtime.internal.engine.Coupler;
import org.cinchona.runtime.internal.engine.RunState;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.network.JumpProcess;

/**
 * Bounds on the discrete drivers through a window of time. A driver that moves between events, with
 * the time or a continuous variable, is bounded from its values at the window's start, middle and
 * end; the window is kept short enough for it to be nearly straight.
 */
final class PropensityBounds {
  /** The largest second difference of a driver in a window, as a share of its value. */
  private static final double CURVATURE = 0.02;

  /** A driver's least and greatest value, until the next event that changes it. */
  final double[] low;

  final double[] high;

  private final JumpProcess process;
  private final LinkedModel model;
  private final RunState state;
  private final Coupler coupler;
  private final int[] slotOf;
  private final int[] driverOfSlot;
  private final BitSet needed;
  private final BitSet readsCounts;
  private final BitSet varyingSlots;
  private final boolean[] varies;
  private final int[] varyingProgram;
  private final int continuousRead;
  private final boolean anyVaries;
  private final double[][] nodes;
  private final double[] peak;
  private double length;
  private double roughness;

  PropensityBounds(JumpProcess process, RunState state, Coupler coupler) {
    this.process = process;
    this.model = process.model();
    this.state = state;
    this.coupler = coupler;
    Slots slots = model.slots();
    slotOf =
        Arrays.stream(process.jumpTable().transition())
            .map(transition -> model.transitions().driver()[transition])
            .distinct()
            .toArray();
    driverOfSlot = new int[slots.size()];
    Arrays.fill(driverOfSlot, -1);
    BitSet roots = new BitSet();
    for (int driver = 0; driver < slotOf.length; driver++) {
      driverOfSlot[slotOf[driver]] = driver;
      roots.set(slotOf[driver]);
    }
    needed = slots.withInputs(roots);
    readsCounts = slots.withReaders(slots.continuous(), slots.active());
    varyingSlots = slots.withReaders(0, slots.continuous());
    varyingSlots.or(slots.withReaders(slots.time(), slots.time() + 1));
    varies = new boolean[slotOf.length];
    for (int driver = 0; driver < slotOf.length; driver++) {
      varies[driver] = varyingSlots.get(slotOf[driver]);
    }
    anyVaries = roots.intersects(varyingSlots);
    varyingProgram = slots.program(roots, varyingSlots);
    continuousRead = needed.get(0, slots.continuous()).isEmpty() ? 0 : slots.continuous();
    nodes = new double[3][anyVaries ? slots.size() : 0];
    low = new double[slotOf.length];
    high = new double[slotOf.length];
    peak = new double[slotOf.length];
  }

  DependencyGraph dependencies() {
    return new DependencyGraph(process, needed, varyingSlots, driverOfSlot);
  }

  int drivers() {
    return slotOf.length;
  }

  int driverOfTerm(int transition) {
    return driverOfSlot[model.transitions().driver()[transition]];
  }

  /** Tells whether an event can change a driver. */
  boolean followsCounts(int driver) {
    return readsCounts.get(slotOf[driver]);
  }

  boolean varies() {
    return anyVaries;
  }

  boolean readsContinuous() {
    return continuousRead > 0;
  }

  /** Returns the worst curvature since the window opened, as a multiple of what is allowed. */
  double roughness() {
    return roughness;
  }

  void reset() {
    Arrays.fill(peak, 0);
  }

  /** Bounds every driver over a window from the present. The slots must be up to date. */
  void open(double windowLength) {
    length = windowLength;
    roughness = 0;
    if (anyVaries) {
      System.arraycopy(state.v, 0, nodes[0], 0, state.v.length);
      if (readsContinuous()) {
        coupler.start(state.v, length / 2);
      }
      for (int node = 1; node < 3; node++) {
        System.arraycopy(state.v, 0, nodes[node], 0, state.v.length);
        if (readsContinuous()) {
          coupler.advance(length / 2, nodes[node]);
        }
        nodes[node][model.slots().time()] = state.time + node * length / 2;
        model.evaluate(varyingProgram, nodes[node]);
      }
    }
    for (int driver = 0; driver < slotOf.length; driver++) {
      bound(driver);
    }
  }

  /** Follows a jump. Returns false if it has left a driver that is no valid rate. */
  boolean follow(DependencyGraph.Ripple ripple) {
    double[] v = state.v;
    int[] sums = ripple.sums();
    for (int i = 0; i < sums.length; i += 2) {
      v[sums[i]] += sums[i + 1];
    }
    model.evaluate(ripple.steady(), v);
    if (ripple.varying().length > 0) {
      for (double[] node : nodes) {
        for (int input : ripple.inputs()) {
          node[input] = v[input];
        }
        model.evaluate(ripple.varying(), node);
      }
    }
    boolean valid = true;
    for (int driver : ripple.drivers()) {
      valid &= bound(driver);
    }
    return valid;
  }

  private boolean bound(int driver) {
    int slot = slotOf[driver];
    if (!varies[driver]) {
      low[driver] = Functions.usable(state.v[slot]);
      high[driver] = low[driver];
      return low[driver] == state.v[slot];
    }
    double first = Functions.usable(nodes[0][slot]);
    double middle = Functions.usable(nodes[1][slot]);
    double last = Functions.usable(nodes[2][slot]);
    double most = Math.max(middle, Math.max(first, last));
    // A parabola passes its three points by at most an eighth of this.
    double bend = Math.abs(first - 2 * middle + last);
    low[driver] = Math.min(middle, Math.min(first, last)) - bend;
    high[driver] = most + bend;
    peak[driver] = Math.max(peak[driver], most);
    // A solver's rounding noise about zero has no shape to resolve.
    if (bend > 1e-100) {
      roughness = Math.max(roughness, bend / (CURVATURE * Math.max(most, 1e-3 * peak[driver])));
    }
    return middle == nodes[1][slot];
  }

  /** Returns a driver's true value at a time into the window. */
  double valueAt(int driver, double offset) {
    if (varies[driver]) {
      moveTo(offset);
      model.evaluate(varyingProgram, state.v);
    }
    return state.v[slotOf[driver]];
  }

  /** Puts the time, and the continuous variables as they then are, in the slots. */
  void moveTo(double offset) {
    double x = offset / length;
    double first = (1 - x) * (1 - 2 * x);
    double last = x * (2 * x - 1);
    for (int i = 0; i < continuousRead; i++) {
      state.v[i] =
          model.floor(
              i, first * nodes[0][i] + (1 - first - last) * nodes[1][i] + last * nodes[2][i]);
    }
    state.v[model.slots().time()] = state.time + offset;
  }

  /** Puts the continuous variables back to the window's start. */
  void rewind() {
    System.arraycopy(nodes[0], 0, state.v, 0, continuousRead);
  }
}
