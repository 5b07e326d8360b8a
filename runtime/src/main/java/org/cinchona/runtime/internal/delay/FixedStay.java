package org.cinchona.runtime.internal.delay;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.DelayTables;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.LinkedModel;
import org.cinchona.runtime.internal.random.RandomStream;
import org.jspecify.annotations.Nullable;

/** One fixed stay in a run: its lengths, what its counters have counted, and how it ends. */
final class FixedStay {
  final DelayTables.Stay table;
  final int size;

  /** A run may be at most so many stays long, since each takes several steps. */
  private static final double MAX_STAYS = 1e7;

  /**
   * The lengths, each once: the constant ones, rising, and then those that change, as last
   * measured.
   */
  final double[] lengths;

  /** The place among the lengths of each state's, and that of the first that changes. */
  final int[] lengthOf;

  final int firstChanging;
  private final int[] changing;
  private final int[] program;
  private final double shortestAllowed;
  final boolean continuous;
  private final LinkedModel model;
  private final int[] stateOfExit;

  /** The counts and counters when they were last marked. */
  final double[] counts;

  private final double[] entries;
  private final double[] passages;

  FixedStay(LinkedModel model, DelayTables.Stay table, double[] fixed, double span) {
    this.model = model;
    this.table = table;
    size = table.states().length;
    continuous = table.states()[0] < model.slots().continuous();
    double[] constant =
        Arrays.stream(table.lengths())
            .filter(slot -> !model.isDynamic(slot))
            .mapToDouble(slot -> fixed[slot])
            .distinct()
            .sorted()
            .toArray();
    BitSet roots = new BitSet();
    Arrays.stream(table.lengths()).filter(model::isDynamic).forEach(roots::set);
    changing = roots.stream().toArray();
    program = model.program(roots);
    firstChanging = constant.length;
    lengths = Arrays.copyOf(constant, constant.length + changing.length);
    Arrays.fill(lengths, firstChanging, lengths.length, Double.POSITIVE_INFINITY);
    lengthOf =
        Arrays.stream(table.lengths())
            .map(
                slot ->
                    model.isDynamic(slot)
                        ? firstChanging + Arrays.binarySearch(changing, slot)
                        : Arrays.binarySearch(constant, fixed[slot]))
            .toArray();
    // Fixed steps round a stay up to a whole step.
    shortestAllowed = model.eventTables().steps().fixed() ? 0 : span / MAX_STAYS;
    check(shortest(), "");
    List<Integer> states = Arrays.stream(table.states()).boxed().toList();
    stateOfExit =
        table.exits().groups().stream().mapToInt(group -> states.indexOf(group.source())).toArray();
    counts = new double[size];
    entries = new double[size];
    passages = new double[table.passages().size()];
  }

  static List<FixedStay> allOf(LinkedModel model, double[] fixed, double span) {
    return model.tables().delayTables().stays().stream()
        .map(stay -> new FixedStay(model, stay, fixed, span))
        .toList();
  }

  boolean changes() {
    return changing.length > 0;
  }

  /** Brings the lengths that change up to date with some slots. */
  void measure(double[] v) {
    model.evaluate(program, v);
    for (int i = 0; i < changing.length; i++) {
      lengths[firstChanging + i] = v[changing[i]];
      if (!(v[changing[i]] > shortestAllowed)) {
        check(
            v[changing[i]],
            " at time " + Numbers.brief(model.axis().shown(v[model.slots().time()])));
      }
    }
  }

  private void check(double length, String when) {
    String cause = "this stay is " + Numbers.brief(length) + " days long" + when;
    if (!(length > 0)) {
      throw table
          .site()
          .fault(Code.BAD_VALUE, cause, "a stay must be longer than 0; write max(1 day, ...)");
    }
    if (length < shortestAllowed) {
      throw table
          .site()
          .fault(
              Code.TOO_MANY_ROWS,
              cause
                  + ", so the run would take the steps of more than "
                  + Numbers.brief(MAX_STAYS)
                  + " stays",
              "check its unit; for a very short stay, write 'after' without 'exactly'");
    }
  }

  double shortest() {
    double shortest = Double.POSITIVE_INFINITY;
    for (double length : lengths) {
      shortest = Math.min(shortest, length);
    }
    return shortest;
  }

  /** Returns the longest length that ends, or 0. */
  double longest() {
    return Arrays.stream(lengths).filter(Double::isFinite).max().orElse(0);
  }

  void mark(double[] v) {
    for (int state = 0; state < size; state++) {
      counts[state] = v[table.states()[state]];
      entries[state] = v[table.entries()[state]];
    }
    for (int way = 0; way < passages.length; way++) {
      passages[way] = v[table.passages().get(way).counter()];
    }
  }

  /** Marks the slots, with everyone who is there as if they had just arrived. */
  void markStart(double[] v) {
    mark(v);
    Arrays.setAll(entries, state -> entries[state] - counts[state]);
  }

  /** Returns how many have taken a passage since the mark. */
  double passed(int way, double[] v) {
    return v[table.passages().get(way).counter()] - passages[way];
  }

  /**
   * Adds a cohort for each length of stay that anyone has begun since the mark, between two times.
   * {@code first} and {@code last} are the lengths at those times.
   */
  void addArrivals(
      double[] v, double from, double to, double[] first, double[] last, List<Cohort> cohorts) {
    for (int length = 0; length < lengths.length; length++) {
      double[] amounts = null;
      for (int state = 0; state < size; state++) {
        double arrived = v[table.entries()[state]] - entries[state];
        if (arrived > 0 && lengthOf[state] == length) {
          amounts = amounts == null ? new double[size] : amounts;
          amounts[state] = arrived;
        }
      }
      if (amounts != null) {
        cohorts.add(
            Cohort.between(from + (from < to ? first : last)[length], to + last[length], amounts));
      }
    }
  }

  /**
   * Ends the stay of some amounts, which are used up.
   *
   * @param v the slots that the outcomes' probabilities are read from
   * @param out the counts, or their slopes, that the outcomes are added to
   * @param draws for whole individuals; without it the outcomes get their means
   */
  void end(double[] amounts, double[] v, double[] out, @Nullable RandomStream draws) {
    model.evaluate(table.exits().program(), v);
    for (int exit = 0; exit < stateOfExit.length; exit++) {
      EventTables.Group group = table.exits().groups().get(exit);
      int state = stateOfExit[exit];
      double rest = 1;
      for (int link = 0; link < group.weights().length && amounts[state] > 0; link++) {
        double weight = probability(v[group.weights()[link]], v);
        double share = weight >= rest - 1e-12 ? 1 : weight / rest;
        double taken =
            draws == null || share == 1
                ? amounts[state] * share
                : draws.binomial(amounts[state], share);
        amounts[state] -= taken;
        rest -= weight;
        int[] changes = group.changes()[link];
        for (int i = 0; i < changes.length; i += 2) {
          out[changes[i]] += taken * changes[i + 1];
        }
      }
    }
    for (int state = 0; state < size; state++) {
      out[table.entries()[state]] += amounts[state];
    }
  }

  private double probability(double weight, double[] v) {
    if (!(weight >= 0)) {
      throw table
          .site()
          .fault(
              Code.BAD_PROBABILITY,
              "a probability at the end of this stay is outside [0, 1] at time "
                  + Numbers.brief(model.axis().shown(v[model.slots().time()])),
              "check the values that it reads, or bound it with min and max");
    }
    return weight;
  }

  /** Keeps amounts that are to leave at once within those who are there. */
  void limit(double[] amounts, double[] v) {
    for (int state = 0; state < size; state++) {
      amounts[state] = Math.max(0, Math.min(amounts[state], v[table.states()[state]]));
    }
  }
}
