package org.cinchona.cli.internal.crossed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/**
 * Solves a design with no code of the compiler or the runtime: the mean field by small Runge-Kutta
 * steps, and the random process by the direct method, thinned where a rate follows the time.
 */
public final class Oracle {
  private static final int MAX_STAGES = 3;
  private static final int PER_AXIS = Design.STATES * MAX_STAGES;
  private static final double ROUND = 1.0 / 2048;
  private static final int NOWHERE = -1;

  /**
   * One way to move. {@code rule} is the transition whose factors it has, and {@code counter}
   * counts it.
   */
  private record Channel(int from, int to, double rate, int rule, int counter) {}

  private final Design design;
  private final int perAge;
  private final int cells;
  private final List<Channel> channels = new ArrayList<>();

  public Oracle(Design design) {
    this.design = design;
    perAge = design.axes() == 1 ? PER_AXIS : PER_AXIS * PER_AXIS;
    cells = design.ages() * perAge;
    for (int cell = 0; cell < cells; cell++) {
      if (exists(cell)) {
        addChannels(cell);
      }
    }
    for (int age = 0; design.vital() && age < design.ages(); age++) {
      channels.add(
          new Channel(
              NOWHERE,
              age * perAge,
              20 * design.parameter(Design.BIRTHS, factors(age, -1)),
              NOWHERE,
              NOWHERE));
    }
  }

  private static int place(int cell, int axis) {
    return cell / (axis == 0 ? 1 : PER_AXIS) % PER_AXIS;
  }

  private int state(int cell, int axis) {
    return place(cell % perAge, axis) / MAX_STAGES;
  }

  private int stage(int cell, int axis) {
    return place(cell % perAge, axis) % MAX_STAGES;
  }

  private int moved(int cell, int axis, int state, int stage) {
    return cell
        + (state * MAX_STAGES + stage - place(cell % perAge, axis)) * (axis == 0 ? 1 : PER_AXIS);
  }

  private boolean exists(int cell) {
    return IntStream.range(0, design.axes())
        .allMatch(
            axis ->
                stage(cell, axis) == 0
                    || design.transitions().stream()
                        .anyMatch(
                            move ->
                                move.axis() == axis
                                    && move.from() == state(cell, axis)
                                    && move.stages() > stage(cell, axis)));
  }

  private double[] factors(int age, int state) {
    double[] factors = {1, 1, 1, 1, 1};
    design.interactions().stream()
        .filter(rule -> rule.age() >= 0 ? rule.age() == age : rule.state() == state)
        .forEach(rule -> factors[rule.parameter()] *= rule.factor());
    return factors;
  }

  private void addChannels(int cell) {
    double[] factors = factors(cell / perAge, state(cell, design.axes() - 1));
    for (int rule = 0; rule < design.transitions().size(); rule++) {
      Design.Transition move = design.transitions().get(rule);
      int axis = move.axis();
      double rate = design.parameter(move.parameter(), factors) * move.stages();
      if (state(cell, axis) != move.from()) {
        continue;
      }
      if (stage(cell, axis) < move.stages() - 1) {
        channels.add(
            new Channel(
                cell, moved(cell, axis, move.from(), stage(cell, axis) + 1), rate, rule, NOWHERE));
        continue;
      }
      for (int target = 0; target < Design.STATES; target++) {
        channels.add(
            new Channel(
                cell,
                moved(cell, axis, target, 0),
                rate * move.chances()[target],
                rule,
                cells + rule));
      }
      if (move.stages() > 1) {
        channels.add(
            new Channel(
                cell,
                moved(cell, axis, move.from(), 0),
                rate * (1 - Arrays.stream(move.chances()).sum()),
                rule,
                NOWHERE));
      }
    }
    if (design.vital()) {
      channels.add(new Channel(cell, NOWHERE, design.parameter(2, factors) / 10, NOWHERE, NOWHERE));
    }
    if (design.ageing() && cell + perAge < cells) {
      channels.add(new Channel(cell, cell + perAge, 0.2, NOWHERE, NOWHERE));
    }
    channels.removeIf(channel -> channel.rate() == 0);
  }

  /** Returns a forcing at a time, in the stretch between edges that has the given middle. */
  private static double forcing(Design.Forcing kind, double time, double middle) {
    return switch (kind) {
      case NONE -> 1;
      case SCHEDULE -> middle > 1 && (middle - 1) % 4 < 1.5 ? 2 : 0;
      case SHORT_ROUNDS -> (middle + 2) % 3 < ROUND ? 2048 : 0;
      case STAIRS -> Math.floor(middle / 3);
      case LINEAR_SERIES ->
          middle < 2 || middle > 6
              ? 0
              : middle < 4 ? 0.25 + 0.375 * (time - 2) : 1 + 0.625 * (time - 4);
      case STEPPED_SERIES -> middle < 4 ? 2 : middle < 6 ? 1 : 2.0 / 3;
      case SEASON -> 1 + Math.sin(time);
    };
  }

  /** Returns each channel's rate in all, without its forcing. */
  private double[] rates(double[] y) {
    double[][] counts = new double[design.ages() + 1][Design.STATES + 1];
    for (int cell = 0; cell < cells; cell++) {
      for (int age = cell / perAge;
          y[cell] != 0 && age <= design.ages();
          age = age < design.ages() ? design.ages() : age + 1) {
        counts[age][state(cell, 0)] += y[cell];
        counts[age][Design.STATES] += y[cell];
      }
    }
    double[][] bends = new double[design.transitions().size()][design.ages()];
    for (int rule = 0; rule < bends.length; rule++) {
      for (int age = 0; age < design.ages(); age++) {
        bends[rule][age] = bend(design.transitions().get(rule), counts[design.ages()], counts[age]);
      }
    }
    double[] rates = new double[channels.size()];
    for (int i = 0; i < rates.length; i++) {
      Channel channel = channels.get(i);
      rates[i] =
          channel.rate()
              * (channel.from() < 0 ? 1 : y[channel.from()])
              * (channel.rule() < 0 ? 1 : bends[channel.rule()][channel.from() / perAge]);
    }
    return rates;
  }

  private static double bend(Design.Transition move, double[] all, double[] own) {
    double count = all[move.read()];
    return switch (move.bend()) {
      case NONE -> 1;
      case SHARE -> 3 * count / (1 + all[Design.STATES]);
      case OWN_SHARE -> 3 * own[move.read()] / (1 + own[Design.STATES]);
      case EXCESS -> Math.min(2, Math.max(0, count - move.level()) / 20);
      case LOGISTIC -> 1 / (1 + Math.exp((move.level() - count) / 3));
      case THRESHOLD -> count > move.level() ? 2 : 0;
    };
  }

  private double[] forcings(double time, double middle) {
    double[] byRule =
        design.transitions().stream()
            .mapToDouble(move -> forcing(move.forcing(), time, middle))
            .toArray();
    return channels.stream()
        .mapToDouble(channel -> channel.rule() < 0 ? 1 : byRule[channel.rule()])
        .toArray();
  }

  private static void fire(Channel channel, double amount, double[] y) {
    if (channel.from() >= 0) {
      y[channel.from()] -= amount;
    }
    if (channel.to() >= 0) {
      y[channel.to()] += amount;
    }
    if (channel.counter() >= 0) {
      y[channel.counter()] += amount;
    }
  }

  private double[] slopes(double[] y, double[] along, double length, double time, double middle) {
    double[] at = new double[y.length];
    Arrays.setAll(at, i -> y[i] + length * along[i]);
    double[] rates = rates(at);
    double[] forcings = forcings(time, middle);
    double[] slopes = new double[y.length];
    for (int i = 0; i < rates.length; i++) {
      fire(channels.get(i), rates[i] * forcings[i], slopes);
    }
    return slopes;
  }

  private void solve(double[] y, double from, double to) {
    int steps = 200;
    double h = (to - from) / steps;
    double middle = (from + to) / 2;
    for (int step = 0; step < steps; step++) {
      double time = from + step * h;
      double[] k1 = slopes(y, y, 0, time, middle);
      double[] k2 = slopes(y, k1, h / 2, time + h / 2, middle);
      double[] k3 = slopes(y, k2, h / 2, time + h / 2, middle);
      double[] k4 = slopes(y, k3, h, time + h, middle);
      Arrays.setAll(y, i -> y[i] + h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]));
    }
  }

  private void simulate(double[] y, double from, double to, SplittableRandom random) {
    double middle = (from + to) / 2;
    double[] first = forcings(from, middle);
    double[] last = forcings(to, middle);
    double[] ceilings = new double[first.length];
    // In half a day, a sine passes the higher of its ends by less than this.
    Arrays.setAll(ceilings, i -> Math.max(first[i], last[i]) + (first[i] == last[i] ? 0 : 0.04));
    for (double time = from; ; ) {
      double[] rates = rates(y);
      double total = 0;
      for (int i = 0; i < rates.length; i++) {
        rates[i] *= ceilings[i];
        total += rates[i];
      }
      time += random.nextExponential() / total;
      if (!(time < to)) {
        return;
      }
      int chosen = 0;
      for (double rest = random.nextDouble() * total;
          chosen + 1 < rates.length && rest >= rates[chosen]; ) {
        rest -= rates[chosen++];
      }
      Channel channel = channels.get(chosen);
      if (channel.rule() < 0
          || random.nextDouble() * ceilings[chosen]
              < forcing(design.transitions().get(channel.rule()).forcing(), time, middle)) {
        fire(channel, 1, y);
      }
    }
  }

  /** Everyone ages, and may move on the first axis, from where they were. */
  private void birthday(double[] y, DoubleBinaryOperator take) {
    double[] before = y.clone();
    Arrays.fill(y, 0, cells, 0);
    for (int cell = 0; cell < cells; cell++) {
      int older = cell + perAge < cells ? cell + perAge : cell;
      int state = state(cell, 0);
      double movers =
          state < 2 ? take.applyAsDouble(before[cell], Design.BIRTHDAY_CHANCES[state]) : 0;
      y[older] += before[cell] - movers;
      y[moved(older, 0, Math.min(2, state + 1), 0)] += movers;
    }
  }

  /** Moves the state from one time to another. */
  private interface Stretch {
    void advance(double[] y, double from, double to);
  }

  private double[] run(Stretch stretch, DoubleBinaryOperator take) {
    double[] y = new double[cells + design.transitions().size()];
    for (int age = 0; age < design.ages(); age++) {
      for (int state = 0; state < Design.STATES; state++) {
        y[moved(age * perAge, 0, state, 0)] = design.start()[age][state];
      }
    }
    for (double time = 0; time < Design.UNTIL; time += 0.5) {
      boolean round = time % 3 == 1;
      if (round) {
        stretch.advance(y, time, time + ROUND);
      }
      stretch.advance(y, round ? time + ROUND : time, time + 0.5);
      if (design.hasEvents() && (time + 0.5) % design.birthday() == 0) {
        birthday(y, take);
      }
    }
    double[] columns = new double[design.columns()];
    for (int cell = 0; cell < cells; cell++) {
      for (int axis = 0; axis < design.axes(); axis++) {
        columns[(cell / perAge * design.axes() + axis) * Design.STATES + state(cell, axis)] +=
            y[cell];
      }
    }
    System.arraycopy(
        y,
        cells,
        columns,
        columns.length - design.transitions().size(),
        design.transitions().size());
    return columns;
  }

  /** Returns the last row of the mean field. */
  public double[] meanField() {
    return run(this::solve, (count, chance) -> count * chance);
  }

  /** Returns the last row of one random run. */
  public double[] sample(SplittableRandom random) {
    return run(
        (y, from, to) -> simulate(y, from, to, random),
        (count, chance) -> (double) random.doubles((long) count).filter(u -> u < chance).count());
  }
}
