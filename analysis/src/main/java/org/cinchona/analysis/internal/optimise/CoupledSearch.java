package org.cinchona.analysis.internal.optimise;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.IndexedName;

/**
 * Searches where decisions act on each other. Each round runs the whole model with one group of
 * decisions changed at a time, and lets a knapsack combine those changes. Wide rounds try every
 * choice and the whole of each range, from several starts. Narrow ones then follow parabolas
 * through nearby values, within limits on each move that shrink where it turns back.
 */
@SuppressWarnings(
    "ReferenceEquality") // A round that gains nothing returns the plan that it was given.
final class CoupledSearch implements Search {
  /** With no more plans than this, all are run. */
  private static final int FEW_PLANS = 2000;

  /** The decisions of one member are tried in every combination, up to so many. */
  private static final int MAX_OPTIONS = 64;

  /** The values tried across a range. More find narrower optima, at one run each. */
  private static final int LEVELS = 6;

  /** Each such round runs every option again, so there are few. */
  private static final int WIDE_ROUNDS = 6;

  /** These are cheap, and as a rule end sooner for lack of gain. */
  private static final int NARROW_ROUNDS = 60;

  /** The steps on each side at which a parabola is offered to the knapsack. */
  private static final int STEPS = 12;

  /** It stops where rounds gain less than this share of what has been gained. */
  private static final double SETTLED = 1e-5;

  /** Each draw that is searched alone is a search of its own, so only so many are. */
  private static final int DRAWS_ALONE = 12;

  /** Narrow rounds stall within this share of each range of a kink. */
  private static final double NEAR_A_KINK = 2e-3;

  /**
   * The last unit is measured over this share of the limit, or ten times that where there is
   * chance.
   */
  private static final double LITTLE_MORE = 0.005;

  /** New values at some places, and the change in the outcome that they make alone. */
  private record Move(int[] places, double[] values, double[] change) {}

  private final Evaluations evaluations;
  private final List<Decision> decisions;
  private final List<int[]> groups = new ArrayList<>();
  private final List<double[]> all;
  private final List<double[]> earlier = new ArrayList<>();

  private int objective;
  private int draw = -1;
  private double[] limits = {};
  private double price = Double.NaN;
  private double worst;

  CoupledSearch(Evaluations evaluations) {
    this.evaluations = evaluations;
    decisions = evaluations.decisions;
    List<IndexedName> names = evaluations.draws.get(0).model.tables().parameterIds();
    // The decisions of one member, such as a district's tools, act most on each other.
    IntStream.range(0, decisions.size())
        .boxed()
        .collect(
            Collectors.groupingBy(
                i -> names.get(decisions.get(i).parameter()).members(),
                LinkedHashMap::new,
                Collectors.toList()))
        .values()
        .forEach(
            places ->
                groups.addAll(
                    count(places.stream()) <= MAX_OPTIONS
                        ? List.of(places.stream().mapToInt(Integer::intValue).toArray())
                        : places.stream().map(place -> new int[] {place}).toList()));
    boolean few =
        decisions.stream().noneMatch(Decision::isContinuous)
            && count(IntStream.range(0, decisions.size()).boxed()) <= FEW_PLANS;
    all =
        few
            ? Decision.combinations(
                decisions.stream().map(decision -> decision.levels(LEVELS, 0)).toList())
            : List.of();
  }

  private double count(Stream<Integer> places) {
    return places
        .mapToDouble(place -> decisions.get(place).levels(LEVELS, Double.NaN).length)
        .reduce(1, (a, b) -> a * b);
  }

  private List<Plan> run(List<double[]> plans) {
    return evaluations.of(plans, draw);
  }

  private Comparator<Plan> order() {
    return Plan.order(objective, limits);
  }

  @Override
  public Plan best(int objective, double[] limits) {
    this.objective = objective;
    this.limits = limits;
    price = Double.NaN;
    if (!all.isEmpty()) {
      Plan best = Collections.min(run(all), order());
      return new Plan(best.values(), best.outcome(), best.outcome()[objective], price);
    }
    List<Plan> even =
        run(
            IntStream.rangeClosed(0, 12)
                .mapToObj(
                    i ->
                        decisions.stream().mapToDouble(decision -> decision.at(i / 12.0)).toArray())
                .toList());
    List<double[]> starts =
        new ArrayList<>(
            earlier.isEmpty()
                ? List.of(
                    decisions.stream()
                        .mapToDouble(decision -> decision.nearest(decision.present()))
                        .toArray(),
                    even.get(12).values())
                : List.of(earlier.get(earlier.size() - 1)));
    starts.add(Collections.min(even, order()).values());
    worst = run(starts).get(0).outcome()[objective];
    List<Plan> found =
        run(starts.stream().map(DoubleBuffer::wrap).distinct().map(DoubleBuffer::array).toList())
            .stream()
            .map(this::widen)
            .sorted(order())
            .toList();
    // The starts are compared after a few narrow rounds each, since wide ones leave money unspent.
    Plan best =
        found.stream()
            .filter(distinct())
            .map(plan -> narrow(plan, 0.5 / (LEVELS - 1), 3))
            .min(order())
            .orElseThrow();
    best = narrow(best, 0.25 / (LEVELS - 1), NARROW_ROUNDS);
    Plan wider = widen(best);
    best = wider == best ? best : narrow(wider, 0.25 / (LEVELS - 1), NARROW_ROUNDS);
    best = atLowEnds(exchange(best));
    earlier.add(best.values());
    return new Plan(best.values(), best.outcome(), Double.NaN, price);
  }

  @Override
  public Plan refined(Plan plan, int objective, double[] limits) {
    CuttingPlanes planes = new CuttingPlanes(decisions, this::run);
    // Chance would be taken for slopes.
    return evaluations.draws.get(0).hasChance() || !planes.isKinked(plan, NEAR_A_KINK)
        ? plan
        : planes.refine(plan, objective, limits);
  }

  @Override
  public Plan with(Plan plan, int place, double value) {
    return run(List.of(with(plan.values(), new int[] {place}, new double[] {value}))).get(0);
  }

  /** With ranges, it is what the search gains from a little more. */
  @Override
  public double lastUnit(Plan best, double[] limits) {
    objective = 0;
    this.limits = limits;
    if (decisions.stream().noneMatch(Decision::isContinuous)) {
      return all.isEmpty()
          ? Knapsack.lastUnit(table(wideMoves(best)), Search.room(limits, best.outcome(), 0))
          : Double.NaN;
    }
    List<Plan> ends =
        run(
            Stream.of(0, 1)
                .map(end -> decisions.stream().mapToDouble(decision -> decision.at(end)).toArray())
                .toList());
    double spread = Functions.finite(Math.abs(ends.get(1).outcome()[1] - ends.get(0).outcome()[1]));
    double more =
        (evaluations.draws.get(0).hasChance() ? 10 : 1)
            * LITTLE_MORE
            * (limits[0] != 0 ? Math.abs(limits[0]) : spread / 10);
    this.limits = Search.eased(limits, more);
    Plan eased = refined(narrow(best, 2 * LITTLE_MORE, 6), 0, this.limits);
    double used = eased.outcome()[1] - best.outcome()[1];
    return eased.outcome()[1] <= limits[0]
        ? 0
        : (best.outcome()[0] - eased.outcome()[0]) / Math.max(used, more / 2);
  }

  private static Predicate<Plan> distinct() {
    Set<DoubleBuffer> seen = new HashSet<>();
    return plan -> seen.add(DoubleBuffer.wrap(plan.values()));
  }

  private static double[] with(double[] plan, int[] places, double[] values) {
    double[] changed = plan.clone();
    IntStream.range(0, places.length).forEach(i -> changed[places[i]] = values[i]);
    return changed;
  }

  /**
   * Runs some values of each of some groups, and returns those at which the model has an outcome.
   */
  private List<List<Move>> moves(
      Plan from, List<int[]> places, Function<int[], List<double[]>> values) {
    List<List<double[]>> wanted = places.stream().map(values).toList();
    Iterator<Plan> done =
        run(IntStream.range(0, places.size())
                .boxed()
                .flatMap(
                    i -> wanted.get(i).stream().map(own -> with(from.values(), places.get(i), own)))
                .toList())
            .iterator();
    List<List<Move>> moves = new ArrayList<>();
    for (int i = 0; i < places.size(); i++) {
      moves.add(new ArrayList<>());
      for (double[] own : wanted.get(i)) {
        double[] outcome = done.next().outcome();
        if (!Double.isNaN(outcome[0])) {
          moves
              .get(i)
              .add(
                  new Move(
                      places.get(i),
                      own,
                      IntStream.range(0, outcome.length)
                          .mapToDouble(k -> outcome[k] - from.outcome()[k])
                          .toArray()));
        }
      }
    }
    return moves;
  }

  private List<List<Move>> wideMoves(Plan from) {
    return moves(
        from,
        groups,
        places ->
            Decision.combinations(
                Arrays.stream(places)
                    .mapToObj(place -> decisions.get(place).levels(LEVELS, from.values()[place]))
                    .toList()));
  }

  /**
   * Tries the wide moves that pay at the price of the first limit. A wide round misses those that
   * free or need less money than any other wide move can take up.
   */
  private Plan exchange(Plan start) {
    Plan plan = start;
    Set<DoubleBuffer> tried = new HashSet<>();
    for (int tries = 0;
        tries < WIDE_ROUNDS && price > 0 && decisions.stream().anyMatch(Decision::isContinuous);
        tries++) {
      Plan from = plan;
      double rate = price;
      ToDoubleFunction<Move> loss = move -> move.change()[objective] + rate * move.change()[1];
      Optional<double[]> next =
          wideMoves(from).stream()
              .flatMap(List::stream)
              .filter(
                  move -> loss.applyAsDouble(move) < -SETTLED * (worst - from.outcome()[objective]))
              .sorted(Comparator.comparingDouble(loss))
              .map(move -> with(from.values(), move.places(), move.values()))
              .filter(values -> !tried.contains(DoubleBuffer.wrap(values)))
              .findFirst();
      if (next.isEmpty()) {
        break;
      }
      tried.add(DoubleBuffer.wrap(next.get()));
      Plan other = narrow(run(List.of(next.get())).get(0), 0.25 / (LEVELS - 1), NARROW_ROUNDS);
      plan = order().compare(other, from) < 0 ? other : from;
      price = plan == from ? rate : price;
    }
    return plan;
  }

  /** Sets values that are all but at their low end to it, unless that matters. */
  private Plan atLowEnds(Plan plan) {
    double[] values =
        IntStream.range(0, decisions.size())
            .mapToDouble(
                i -> {
                  Decision decision = decisions.get(i);
                  boolean near =
                      plan.values()[i] - decision.low()
                          <= 1e-6 * (decision.high() - decision.low());
                  return near && decision.isContinuous() ? decision.low() : plan.values()[i];
                })
            .toArray();
    Plan rounded = run(List.of(values)).get(0);
    return rounded.excess(limits) == 0 && gainsLittle(rounded, plan, SETTLED) ? rounded : plan;
  }

  private Plan widen(Plan start) {
    Plan plan = start;
    for (int round = 0; round < WIDE_ROUNDS && !Double.isNaN(plan.outcome()[0]); round++) {
      Plan from = plan;
      List<List<Move>> moves = wideMoves(from);
      plan = combine(from, moves);
      // Where changes do not add up, fewer of them at once may still gain.
      SplittableRandom random = new SplittableRandom(round);
      for (int tries = 0; tries < 12 && plan == from; tries++) {
        double share = tries < 4 ? 0.5 : tries < 8 ? 0.25 : 3.0 / moves.size();
        plan = combine(from, moves.stream().filter(group -> random.nextDouble() < share).toList());
      }
      if (plan == from
          || (decisions.stream().allMatch(Decision::isContinuous)
              && gainsLittle(from, plan, 3e-3))) {
        break;
      }
    }
    return plan;
  }

  private boolean gainsLittle(Plan from, Plan to, double share) {
    worst = Math.max(worst, from.outcome()[objective]);
    return from.excess(limits) == 0
        && from.outcome()[objective] - to.outcome()[objective]
            <= share * (worst - to.outcome()[objective]);
  }

  /**
   * Returns the best combination of moves, if it is better. Where it misses its forecast of a
   * limit, it aims off.
   */
  private Plan combine(Plan from, List<List<Move>> moves) {
    List<List<Move>> open = moves.stream().filter(group -> !group.isEmpty()).toList();
    double[][][] table = table(open);
    double[] room =
        Search.room(
            limits,
            from.outcome(),
            decisions.stream().anyMatch(Decision::isContinuous) ? Plan.MARGIN : -Plan.ROUNDING / 2);
    double[] aim = room.clone();
    Plan best = from;
    for (int attempt = 0; attempt < 4; attempt++) {
      Knapsack.Solution solution = Knapsack.solve(table, aim);
      List<Move> chosen =
          IntStream.range(0, open.size())
              .mapToObj(group -> open.get(group).get(solution.options()[group]))
              .toList();
      double[] values = from.values().clone();
      chosen.forEach(
          move ->
              IntStream.range(0, move.places().length)
                  .forEach(i -> values[move.places()[i]] = move.values()[i]));
      Plan plan = run(List.of(values)).get(0);
      if (order().compare(plan, best) < 0) {
        best = plan;
        price = limits.length > 0 ? solution.prices()[0] : price;
      }
      double[] misses =
          IntStream.range(0, room.length)
              .mapToDouble(
                  k ->
                      plan.outcome()[k + 1]
                          - from.outcome()[k + 1]
                          - chosen.stream().mapToDouble(move -> move.change()[k + 1]).sum())
              .toArray();
      if (Double.isNaN(plan.outcome()[0])
          || IntStream.range(0, room.length)
              .allMatch(k -> Math.abs(misses[k]) <= Plan.MARGIN * Math.abs(limits[k]))) {
        break;
      }
      double caution = plan.excess(limits) > 0 ? 0.05 * attempt : 0;
      Arrays.setAll(aim, k -> room[k] - misses[k] - caution * Math.abs(misses[k]));
    }
    return best;
  }

  private double[][][] table(List<List<Move>> moves) {
    return moves.stream()
        .filter(group -> !group.isEmpty())
        .map(
            group ->
                group.stream()
                    .map(move -> Search.option(move.change(), objective))
                    .toArray(double[][]::new))
        .toArray(double[][][]::new);
  }

  private Plan narrow(Plan start, double share, int rounds) {
    List<int[]> ranges =
        IntStream.range(0, decisions.size())
            .filter(place -> decisions.get(place).isContinuous())
            .mapToObj(place -> new int[] {place})
            .toList();
    double[] reach =
        decisions.stream()
            .mapToDouble(decision -> share * (decision.high() - decision.low()))
            .toArray();
    double[] last = new double[reach.length];
    Plan plan = start;
    for (int round = 0, quiet = 0;
        round < rounds && quiet < 4 && !ranges.isEmpty() && !Double.isNaN(plan.outcome()[0]);
        round++) {
      Plan from = plan;
      List<List<Move>> samples =
          moves(from, ranges, place -> sides(place[0], from.values()[place[0]], reach[place[0]]));
      double part = 1;
      for (; part > 0.02 && plan == from; part /= plan == from ? 3 : 1) {
        double scale = part;
        plan =
            combine(
                from,
                samples.stream()
                    .filter(own -> own.size() == 2)
                    .map(own -> parabola(from, own, scale * reach[own.get(0).places()[0]]))
                    .toList());
      }
      for (int place = 0; place < reach.length; place++) {
        double move = plan.values()[place] - from.values()[place];
        Decision decision = decisions.get(place);
        boolean held = Math.abs(move) >= 0.99 * part * reach[place];
        reach[place] *=
            plan == from
                ? 0.25
                : move * last[place] < 0 ? 0.5 : held ? part == 1 ? 1.6 : 0.8 : 0.55;
        reach[place] =
            Math.max(
                1e-7 * (decision.high() - decision.low()),
                Math.min(reach[place], (decision.high() - decision.low()) / 4));
        last[place] = move;
      }
      quiet = plan == from || gainsLittle(from, plan, SETTLED) ? quiet + 1 : 0;
    }
    return plan;
  }

  /** Returns two other values within reach: one on each side, unless an end is too near. */
  private List<double[]> sides(int place, double value, double reach) {
    Decision decision = decisions.get(place);
    double below = decision.nearest(value - reach);
    double above = decision.nearest(value + reach);
    return List.of(
        new double[] {value - below < 1e-3 * reach ? (value + above) / 2 : below},
        new double[] {above - value < 1e-3 * reach ? (value + below) / 2 : above});
  }

  private List<Move> parabola(Plan from, List<Move> samples, double reach) {
    int[] place = samples.get(0).places();
    double centre = from.values()[place[0]];
    double a = samples.get(0).values()[0] - centre;
    double b = samples.get(1).values()[0] - centre;
    return IntStream.rangeClosed(-STEPS, STEPS)
        .mapToDouble(
            step ->
                decisions
                    .get(place[0])
                    .nearest(centre + reach * step * Math.abs(step) / (STEPS * STEPS)))
        .distinct()
        .mapToObj(
            value -> {
              double x = value - centre;
              return new Move(
                  place,
                  new double[] {value},
                  IntStream.range(0, from.outcome().length)
                      .mapToDouble(
                          k ->
                              samples.get(0).change()[k] * x * (x - b) / (a * (a - b))
                                  + samples.get(1).change()[k] * x * (x - a) / (b * (b - a)))
                      .toArray());
            })
        .toList();
  }

  @Override
  public List<Plan> byDraw(Plan best, double[] limits) {
    objective = 0;
    this.limits = limits;
    int count =
        all.isEmpty() ? Math.min(DRAWS_ALONE, evaluations.draws.size()) : evaluations.draws.size();
    List<Plan> plans = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      draw = i * evaluations.draws.size() / count;
      plans.add(
          all.isEmpty()
              ? narrow(widen(run(List.of(best.values())).get(0)), 0.5 / (LEVELS - 1), 6)
              : Collections.min(run(all), order()));
    }
    draw = -1;
    return plans;
  }

  @Override
  public String method() {
    return all.isEmpty()
        ? "The decisions act on each other, so the whole model was searched from several starts."
        : "All " + all.size() + " plans were run.";
  }
}
