package org.cinchona.cli.internal.crossed;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A small random model that crosses the language's features, as plain data. {@link ModelText}
 * writes it as text, and {@link Oracle} solves it without the compiler.
 *
 * @param rates the free parameters; two more are computed from them, as {@link #parameter} says
 * @param start for each age, the count in each state of the first axis
 * @param birthday the period of an event that ages everyone and moves some, or 0
 */
public record Design(
    int ages,
    int axes,
    Calendar calendar,
    double[] rates,
    int[][] start,
    List<Transition> transitions,
    List<Interaction> interactions,
    boolean vital,
    boolean ageing,
    double birthday) {
  public static final int STATES = 3;
  public static final int PARAMETERS = 5;
  public static final double UNTIL = 8;

  /** The parameter that births read, for each 20 individuals, and the chances on a birthday. */
  static final int BIRTHS = 3;

  static final double[] BIRTHDAY_CHANCES = {0.5, 0.25};

  /** Where the run starts. */
  enum Calendar {
    NONE,
    YEAR,
    DATE
  }

  /** How a rate follows the time. */
  enum Forcing {
    NONE,
    SCHEDULE,
    SHORT_ROUNDS,
    STAIRS,
    LINEAR_SERIES,
    STEPPED_SERIES,
    SEASON
  }

  /** The length of a fixed stay. Those of the last kind overtake each other. */
  enum Stay {
    NONE,
    SHORT,
    LONG,
    SEASONAL,
    OVERTAKING;

    double lengthAt(double time) {
      return this == SHORT ? 0.875 : this == LONG ? 1.625 : 1.25 + swing() * Math.sin(2 * time);
    }

    double swing() {
      return this == SEASONAL ? 0.2 : this == OVERTAKING ? 0.75 : 0;
    }
  }

  /** How a rate follows the count in a state. */
  enum Bend {
    NONE,
    SHARE,
    OWN_SHARE,
    EXCESS,
    LOGISTIC,
    THRESHOLD
  }

  /**
   * A transition on one axis.
   *
   * @param chances of ending in each state; what is left stays as it is
   * @param read the state whose count it follows
   * @param level the count at which it bends
   * @param lag how long ago that count is read
   * @param stay whether it ends a fixed stay, and has no rate
   */
  record Transition(
      int axis,
      int from,
      double[] chances,
      int stages,
      int parameter,
      Forcing forcing,
      Bend bend,
      int read,
      int level,
      double lag,
      Stay stay) {}

  /** A factor on a parameter, for one age or, where that is -1, for one state of the last axis. */
  record Interaction(int age, int state, int parameter, double factor) {}

  public static Design of(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int ages = random.nextInt(1, 4);
    int axes = random.nextInt(1, 3);
    int size = random.nextBoolean() ? 20 : 600 / ages;
    int[][] start = new int[ages][];
    Arrays.setAll(
        start,
        age ->
            new int[] {
              random.nextInt(size, 2 * size),
              random.nextBoolean() ? 1 : size,
              random.nextInt(2) * size / 2
            });
    List<Transition> transitions = new ArrayList<>();
    for (int i = random.nextInt(2, 6); i > 0; i--) {
      transitions.add(transition(random, axes, start, transitions));
    }
    int timed = random.nextInt(STATES);
    if (random.nextInt(3) == 0
        && transitions.stream().noneMatch(other -> other.from() == timed && other.stages() > 1)) {
      transitions.add(
          new Transition(
              random.nextInt(axes),
              timed,
              chances(random, timed),
              1,
              0,
              Forcing.NONE,
              Bend.NONE,
              0,
              0,
              0,
              Stay.values()[random.nextInt(1, Stay.values().length)]));
    }
    return new Design(
        ages,
        axes,
        pick(random, Calendar.values()),
        random.ints(3, 1, 9).mapToDouble(tenths -> tenths / 20.0).toArray(),
        start,
        transitions,
        Stream.generate(
                () ->
                    new Interaction(
                        random.nextInt(-1, ages),
                        random.nextInt(STATES),
                        random.nextInt(PARAMETERS),
                        random.nextBoolean() ? 0.25 : 2))
            .limit(random.nextInt(3))
            .toList(),
        random.nextBoolean(),
        random.nextInt(3) == 0,
        random.nextInt(3) == 0 ? 2.5 : 0);
  }

  private static <T> T pick(SplittableRandom random, T[] values) {
    return values[random.nextInt(values.length)];
  }

  private static Transition transition(
      SplittableRandom random, int axes, int[][] start, List<Transition> earlier) {
    int from = random.nextInt(STATES);
    double[] chances = chances(random, from);
    boolean staged =
        random.nextInt(3) == 0
            && earlier.stream().noneMatch(other -> other.from() == from && other.stages() > 1);
    int read = random.nextInt(STATES);
    int count = Arrays.stream(start).mapToInt(counts -> counts[read]).sum();
    return new Transition(
        random.nextInt(axes),
        from,
        chances,
        staged ? random.nextInt(2, 4) : 1,
        random.nextInt(PARAMETERS),
        staged || random.nextBoolean() ? Forcing.NONE : pick(random, Forcing.values()),
        staged || random.nextInt(3) == 0 ? Bend.NONE : pick(random, Bend.values()),
        read,
        count + (int) (random.nextDouble(-1, 2) * Math.sqrt(count + 20.0)),
        random.nextInt(4) > 0 ? 0 : random.nextBoolean() ? 0.375 : 1.5,
        Stay.NONE);
  }

  private static double[] chances(SplittableRandom random, int from) {
    double[] chances = new double[STATES];
    chances[(from + random.nextInt(1, STATES)) % STATES] = random.nextBoolean() ? 1 : 0.5;
    if (Arrays.stream(chances).sum() < 1 && random.nextBoolean()) {
      chances[random.nextInt(STATES)] += 0.25;
    }
    return chances;
  }

  /**
   * Returns this design with nothing that follows the time or jumps. If nobody dies, all move
   * slowly round the states, so that it comes to rest at an exponential rate.
   */
  public Design unforced() {
    List<Transition> level = new ArrayList<>();
    for (Transition move : transitions) {
      level.add(
          with(
              move,
              Forcing.NONE,
              move.bend() == Bend.THRESHOLD ? Bend.SHARE : move.bend(),
              move.stay().swing() > 0 ? Stay.LONG : move.stay()));
    }
    for (int i = 0; !vital && i < axes * STATES; i++) {
      double[] next = new double[STATES];
      next[(i + 1) % STATES] = 0.5;
      level.add(
          new Transition(
              i / STATES, i % STATES, next, 1, 0, Forcing.NONE, Bend.NONE, 0, 0, 0, Stay.NONE));
    }
    return new Design(ages, axes, calendar, rates, start, level, interactions, vital, ageing, 0);
  }

  /** Returns this design with ages that nobody leaves, which then stand for districts. */
  public Design inDistricts() {
    int[][] three =
        IntStream.range(0, 3)
            .mapToObj(
                age ->
                    Arrays.stream(start[age % ages])
                        .map(count -> (count + 1) * (2 + age) / 2)
                        .toArray())
            .toArray(int[][]::new);
    List<Transition> own =
        transitions.stream()
            .map(
                move ->
                    with(
                        move,
                        move.forcing(),
                        move.bend() == Bend.NONE ? Bend.NONE : Bend.OWN_SHARE,
                        move.stay()))
            .toList();
    return new Design(3, axes, calendar, rates, three, own, interactions, vital, false, 0);
  }

  private static Transition with(Transition move, Forcing forcing, Bend bend, Stay stay) {
    return new Transition(
        move.axis(),
        move.from(),
        move.chances(),
        move.stages(),
        move.parameter(),
        forcing,
        bend,
        move.read(),
        move.level(),
        move.lag(),
        stay);
  }

  Optional<Transition> stay() {
    return transitions.stream().filter(move -> move.stay() != Stay.NONE).findFirst();
  }

  /** Returns the lags that any rate reads, each once. */
  double[] lags() {
    return transitions.stream()
        .filter(move -> move.bend() != Bend.NONE && move.lag() > 0)
        .mapToDouble(Transition::lag)
        .distinct()
        .toArray();
  }

  /**
   * Returns how far two right solutions may differ because of the past, which is of second order in
   * the oracle. Where stays overtake each other the flow out is unbounded, and the order is lower.
   */
  public double slack() {
    double people = Arrays.stream(start).flatMapToInt(Arrays::stream).sum();
    return people
        * (stay().filter(move -> move.stay() == Stay.OVERTAKING).isPresent()
            ? 0.015
            : hasStay() || lags().length > 0 ? 3e-4 : 0);
  }

  public boolean hasStay() {
    return stay().isPresent();
  }

  /** Tells whether a rate jumps with a count, where the mean field may have no solution. */
  public boolean jumps() {
    return transitions.stream().anyMatch(transition -> transition.bend() == Bend.THRESHOLD);
  }

  public boolean hasEvents() {
    return birthday > 0;
  }

  /** Returns a parameter, after the factors on each. */
  double parameter(int number, double[] factors) {
    return factors[number]
        * switch (number) {
          case 3 -> parameter(0, factors) / 2 + parameter(1, factors);
          case 4 -> 1.5 * parameter(3, factors);
          default -> rates[number];
        };
  }

  /**
   * Returns how many columns the model has: each state of each axis at each age, then each
   * transition's events.
   */
  public int columns() {
    return counts() + transitions.size();
  }

  /** Returns how many of the columns are counts. */
  public int counts() {
    return ages * axes * STATES;
  }
}
