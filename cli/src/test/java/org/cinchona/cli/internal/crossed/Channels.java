package org.cinchona.cli.internal.crossed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A design as cells and the channels between them, with no code of the compiler or the runtime.
 * {@link MeanOracle} and {@link ChanceOracle} solve it.
 */
final class Channels {
  private static final int MAX_STAGES = 3;
  private static final int PER_AXIS = Design.STATES * MAX_STAGES;
  static final double ROUND = 1.0 / 2048;
  static final int NOWHERE = -1;

  /**
   * One way to move. {@code rule} is the transition whose factors it has, and {@code counter}
   * counts it. At the end of a fixed stay, its rate is a chance.
   */
  record Channel(int from, int to, double rate, int rule, int counter) {}

  final Design design;
  final int cells;
  final List<Channel> timed = new ArrayList<>();

  /** For each cell, how its fixed stay ends. */
  final List<List<Channel>> exits = new ArrayList<>();

  private final int perAge;
  private final Design.Transition stay;

  Channels(Design design) {
    this.design = design;
    stay = design.stay().orElse(null);
    perAge = design.axes() == 1 ? PER_AXIS : PER_AXIS * PER_AXIS;
    cells = design.ages() * perAge;
    for (int cell = 0; cell < cells; cell++) {
      exits.add(new ArrayList<>());
      if (exists(cell)) {
        addChannels(cell);
      }
    }
    for (int age = 0; design.vital() && age < design.ages(); age++) {
      timed.add(
          new Channel(
              NOWHERE,
              age * perAge,
              20 * design.parameter(Design.BIRTHS, factors(age, -1)),
              NOWHERE,
              NOWHERE));
    }
    timed.removeIf(channel -> channel.rate() == 0);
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
      if (move.stay() != Design.Stay.NONE) {
        for (int target = 0; target < Design.STATES; target++) {
          exits
              .get(cell)
              .add(
                  new Channel(
                      cell,
                      moved(cell, axis, target, 0),
                      move.chances()[target],
                      rule,
                      cells + rule));
        }
        exits
            .get(cell)
            .add(new Channel(cell, cell, 1 - Arrays.stream(move.chances()).sum(), rule, NOWHERE));
        continue;
      }
      if (stage(cell, axis) < move.stages() - 1) {
        timed.add(
            new Channel(
                cell, moved(cell, axis, move.from(), stage(cell, axis) + 1), rate, rule, NOWHERE));
        continue;
      }
      for (int target = 0; target < Design.STATES; target++) {
        timed.add(
            new Channel(
                cell,
                moved(cell, axis, target, 0),
                rate * move.chances()[target],
                rule,
                cells + rule));
      }
      if (move.stages() > 1) {
        timed.add(
            new Channel(
                cell,
                moved(cell, axis, move.from(), 0),
                rate * (1 - Arrays.stream(move.chances()).sum()),
                rule,
                NOWHERE));
      }
    }
    if (design.vital()) {
      timed.add(new Channel(cell, NOWHERE, design.parameter(2, factors) / 10, NOWHERE, NOWHERE));
    }
    if (design.ageing() && cell + perAge < cells) {
      timed.add(new Channel(cell, cell + perAge, 0.2, NOWHERE, NOWHERE));
    }
  }

  /** Returns a forcing at a time, in the stretch between edges that has the given middle. */
  static double forcing(Design.Forcing kind, double time, double middle) {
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

  /** Tells whether a clock runs in a cell. */
  boolean hasClock(int cell) {
    return stay != null && cell >= 0 && state(cell, stay.axis()) == stay.from();
  }

  /** Tells whether one who takes a channel starts a clock. */
  boolean startsClock(Channel channel) {
    return hasClock(channel.to())
        && (!hasClock(channel.from())
            || (channel.rule() >= 0
                && design.transitions().get(channel.rule()).axis() == stay.axis()));
  }

  double stayAt(double time) {
    return stay.stay().lengthAt(time);
  }

  /** Returns the count in each state of the first axis, and in all: at each age, and at all. */
  double[][] counts(double[] y) {
    double[][] counts = new double[design.ages() + 1][Design.STATES + 1];
    for (int cell = 0; cell < cells; cell++) {
      if (y[cell] != 0) {
        for (double[] row : List.of(counts[cell / perAge], counts[design.ages()])) {
          row[state(cell, 0)] += y[cell];
          row[Design.STATES] += y[cell];
        }
      }
    }
    return counts;
  }

  /**
   * Returns each channel's rate for one individual, without its forcing, given the counts at any
   * lag.
   */
  double[] rates(DoubleFunction<double[][]> countsAgo) {
    double[][] bends = new double[design.transitions().size()][design.ages()];
    for (int rule = 0; rule < bends.length; rule++) {
      Design.Transition move = design.transitions().get(rule);
      double[][] counts = countsAgo.apply(move.bend() == Design.Bend.NONE ? 0 : move.lag());
      Arrays.setAll(bends[rule], age -> bend(move, counts[design.ages()], counts[age]));
    }
    double[] rates = new double[timed.size()];
    for (int i = 0; i < rates.length; i++) {
      Channel channel = timed.get(i);
      rates[i] =
          channel.rate()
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

  double[] forcings(double time, double middle) {
    double[] byRule =
        design.transitions().stream()
            .mapToDouble(move -> forcing(move.forcing(), time, middle))
            .toArray();
    return timed.stream()
        .mapToDouble(channel -> channel.rule() < 0 ? 1 : byRule[channel.rule()])
        .toArray();
  }

  static void fire(Channel channel, double amount, double[] y) {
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

  /** Returns what a birthday does to one in a cell: it ages, or also moves on the first axis. */
  List<Channel> birthday(int cell) {
    int older = cell + perAge < cells ? cell + perAge : cell;
    int state = state(cell, 0);
    double chance = state < 2 ? Design.BIRTHDAY_CHANCES[state] : 0;
    return List.of(
        new Channel(cell, older, 1 - chance, NOWHERE, NOWHERE),
        new Channel(cell, moved(older, 0, Math.min(2, state + 1), 0), chance, NOWHERE, NOWHERE));
  }

  boolean isBirthday(double time) {
    return design.hasEvents() && time > 0 && time % design.birthday() == 0;
  }

  double[] start() {
    double[] y = new double[cells + design.transitions().size()];
    for (int age = 0; age < design.ages(); age++) {
      for (int state = 0; state < Design.STATES; state++) {
        y[moved(age * perAge, 0, state, 0)] = design.start()[age][state];
      }
    }
    return y;
  }

  /** Returns the ends of even steps, and of the short rounds. */
  NavigableSet<Double> edges(double step) {
    NavigableSet<Double> edges = new TreeSet<>(List.of(1 + ROUND, 4 + ROUND, 7 + ROUND));
    DoubleStream.iterate(step, time -> time <= Design.UNTIL, time -> time + step)
        .forEach(edges::add);
    return edges;
  }

  double[] columns(double[] y) {
    double[] columns = new double[design.columns()];
    for (int cell = 0; cell < cells; cell++) {
      for (int axis = 0; axis < design.axes(); axis++) {
        columns[(cell / perAge * design.axes() + axis) * Design.STATES + state(cell, axis)] +=
            y[cell];
      }
    }
    System.arraycopy(y, cells, columns, design.counts(), design.transitions().size());
    return columns;
  }
}
