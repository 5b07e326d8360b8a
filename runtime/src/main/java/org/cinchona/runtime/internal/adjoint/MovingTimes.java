package org.cinchona.runtime.internal.adjoint;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.time.Instants;
import org.jspecify.annotations.Nullable;

/** Finds the slots that the time of a stop follows, where a schedule or an event is fitted. */
final class MovingTimes {
  /**
   * A time as a sum of slots.
   *
   * @param program what computes those that change during a run
   */
  record Sum(int[] slots, double[] factors, int[] program) {}

  private final List<ModelTables.Switch> switches;
  private final List<int[]> programs = new ArrayList<>();
  private final List<EventTables.Event> events;
  private final Instants instants;

  MovingTimes(Activity activity) {
    LinkedModel model = activity.model;
    instants = model.instants();
    switches =
        model.tables().switches().stream()
            .filter(entry -> activity.anyVaries(entry.times()))
            .toList();
    for (ModelTables.Switch entry : switches) {
      BitSet times = new BitSet();
      Arrays.stream(entry.times()).forEach(times::set);
      programs.add(model.program(times));
    }
    events =
        model.eventTables().events().stream()
            .filter(event -> activity.anyVaries(event.at().slot(), event.every().slot()))
            .toList();
  }

  /** Returns what an instant is made of, if it moves. The switches must not have passed it yet. */
  @Nullable Sum at(double time, double[] v) {
    for (int i = 0; i < switches.size(); i++) {
      int[] times = switches.get(i).times();
      double[] factors =
          switch (switches.get(i).kind()) {
            case SCHEDULE -> ofSchedule(time, times, v);
            case ROUNDS -> ofRounds(time, v[times[0]], v[times[1]]);
            case CORNERS ->
                Arrays.stream(times)
                    .mapToDouble(slot -> instants.areSame(time, v[slot]) ? 1 : 0)
                    .toArray();
          };
      if (Arrays.stream(factors).anyMatch(factor -> factor != 0)) {
        return new Sum(times, factors, programs.get(i));
      }
    }
    for (EventTables.Event event : events) {
      int[] times = {event.at().slot(), event.every().slot()};
      double[] factors = ofRounds(time, v[times[0]], v[times[1]]);
      if (factors[0] != 0 && factors[1] >= 0) {
        return new Sum(times, factors, event.at().program());
      }
    }
    return null;
  }

  private double[] ofSchedule(double time, int[] times, double[] v) {
    double[] on = ofRounds(time, v[times[0]], v[times[2]]);
    double[] off = ofRounds(time, v[times[0]] + v[times[1]], v[times[2]]);
    return on[0] != 0 ? new double[] {1, 0, on[1]} : new double[] {off[0], off[0], off[1]};
  }

  /** Returns the factors of a start and a period, which are 0 unless a round falls at the time. */
  private double[] ofRounds(double time, double start, double every) {
    double rounds = Double.isFinite(every) ? Math.rint((time - start) / every) : 0;
    return instants.areSame(time, rounds == 0 ? start : start + rounds * every)
        ? new double[] {1, rounds}
        : new double[2];
  }
}
