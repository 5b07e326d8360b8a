package org.cinchona.analysis.internal.optimise;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.PieceResult;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.request.RunSpecification;
import org.cinchona.runtime.internal.request.Work;
import org.cinchona.runtime.internal.setup.Setup;

/**
 * Where groups of decisions reach parts that do not touch, and the measures are sums over those,
 * each option is run once in its own part. A knapsack then chooses among them.
 */
@SuppressWarnings("serial") // Its lambdas go only to this command's own workers.
final class SeparateSearch implements Search {
  /** Every option of a group is run, so with more the search for coupled plans takes over. */
  private static final int MAX_OPTIONS = 4096;

  /**
   * A range is first tried at about so many values in a group, or fewer in a part that is dear to
   * run.
   */
  private static final int LEVELS = 25;

  /**
   * A group with more variables than the next constant is dear to run, and starts with fewer
   * levels.
   */
  private static final int LEVELS_IF_LARGE = 5;

  private static final int LARGE = 200;

  /** The values around those chosen are tried at half the spacing, at least so many times. */
  private static final int REFINEMENTS = 4;

  /**
   * Among so few groups the next option past a limit may be far, so one is run this share of each
   * range away.
   */
  private static final int FEW_GROUPS = 8;

  private static final double LAST_UNIT = 1e-3;

  /** The grid's choice lies within this share of each range of any kink that holds it. */
  private static final double NEAR_A_KINK = 0.02;

  /**
   * A group with a kink is offered less and more of the first limit, by a share that halves so
   * often.
   */
  private static final int ROUNDS_ALONG_A_KINK = 7;

  /** Endings that differ by less than this share are the same, as a conserved total is. */
  private static final double ROUNDING = 1e-10;

  /** Some values of a group, with its parts' ending and the change in the outcome at each draw. */
  private record Option(double[] values, double[][] endings, double[][] changes) {}

  private final Evaluations evaluations;
  private final DistrictOutcomes endings;
  private final RunSpecification base;
  private final BitSet free;
  private final List<DistrictOutcomes.Join> joins = new ArrayList<>();
  private final List<Option> present = new ArrayList<>();
  private final List<Map<DoubleBuffer, Option>> options = new ArrayList<>();
  private final List<Set<DoubleBuffer>> tried = new ArrayList<>();
  private final int groups;
  private final int[] groupOf;

  private SeparateSearch(
      Evaluations evaluations, RunSpecification base, BitSet free, DistrictOutcomes endings) {
    this.evaluations = evaluations;
    this.base = base;
    this.free = free;
    this.endings = endings;
    groups = endings.groups().size() - 1;
    groupOf = new int[evaluations.decisions.size()];
    IntStream.range(0, groups)
        .forEach(
            group ->
                Arrays.stream(endings.groups().get(group).places())
                    .forEach(place -> groupOf[place] = group));
  }

  /** Returns nothing unless the problem falls apart in this way. */
  static Optional<Search> of(Evaluations evaluations) {
    Request first = evaluations.draws.get(0);
    BitSet free = new BitSet();
    Arrays.stream(evaluations.varied()).forEach(free::set);
    evaluations.draws.forEach(
        draw ->
            draw.settings.forEach(
                (parameter, value) ->
                    free.set(
                        parameter,
                        free.get(parameter) || !value.equals(first.settings.get(parameter)))));
    RunSpecification base = first.specification();
    SeparateSearch search =
        new SeparateSearch(
            evaluations, base, free, new DistrictOutcomes(first, evaluations.varied(), free));
    return search.groups > 1 && search.prepare() ? Optional.of(search) : Optional.empty();
  }

  private List<Decision> decisionsOf(int group) {
    return Arrays.stream(endings.groups().get(group).places())
        .mapToObj(evaluations.decisions::get)
        .toList();
  }

  private int levelsOf(int group) {
    long ranges = decisionsOf(group).stream().filter(Decision::isContinuous).count();
    return (int)
        Math.max(
            3,
            Math.pow(
                    endings.sizeOf(group) > LARGE
                        ? LEVELS_IF_LARGE
                        : ranges > 1 ? 3 * LEVELS : LEVELS,
                    1.0 / Math.max(1, ranges))
                + 0.5);
  }

  private List<double[]> firstLevels(int group) {
    return decisionsOf(group).stream()
        .map(decision -> decision.levels(levelsOf(group), decision.present()))
        .toList();
  }

  private boolean prepare() {
    if (IntStream.range(0, groups)
        .anyMatch(
            group ->
                firstLevels(group).stream()
                        .mapToDouble(levels -> levels.length)
                        .reduce(1, (a, b) -> a * b)
                    > MAX_OPTIONS)) {
      return false;
    }
    run(
            0,
            IntStream.rangeClosed(0, groups)
                .mapToObj(
                    group ->
                        List.of(
                            decisionsOf(group).stream().mapToDouble(Decision::present).toArray()))
                .toList())
        .forEach(present::addAll);
    if (present.size() <= groups) {
      return false;
    }
    for (int draw = 0; draw < evaluations.draws.size(); draw++) {
      int own = draw;
      joins.add(
          endings
          .new Join(
              new Setup(evaluations.draws.get(draw)),
              present.stream().map(option -> option.endings()[own]).toArray(double[][]::new)));
    }
    IntStream.range(0, groups)
        .forEach(
            group -> {
              options.add(new LinkedHashMap<>());
              tried.add(new HashSet<>());
            });
    add(group -> Decision.combinations(firstLevels(group)));
    return options.stream().noneMatch(Map::isEmpty) && addsUp();
  }

  /**
   * Runs some values of each group from one on, at each draw. Returns those that ended with finite
   * rows at all.
   */
  private List<List<Option>> run(int from, List<List<double[]>> values) {
    RunSpecification first = base;
    BitSet open = free;
    int[] varied = evaluations.varied();
    List<Work<PieceResult>> work = new ArrayList<>();
    for (Request draw : evaluations.draws) {
      RunSpecification own = draw.specification();
      for (int i = 0; i < values.size(); i++) {
        int group = from + i;
        double[][] some = values.get(i).toArray(double[][]::new);
        work.add(
            model ->
                Evaluations.each(
                    some,
                    each ->
                        DistrictOutcomes.run(
                            own.request(model), first, varied, open, group, each)));
      }
    }
    List<double[][]> done = evaluations.run(work);
    return IntStream.range(0, values.size())
        .mapToObj(
            group ->
                IntStream.range(0, values.get(group).size())
                    .mapToObj(
                        i ->
                            new Option(
                                values.get(group).get(i),
                                IntStream.range(0, evaluations.draws.size())
                                    .mapToObj(draw -> done.get(draw * values.size() + group)[i])
                                    .toArray(double[][]::new),
                                new double[evaluations.draws.size()][]))
                    .filter(
                        option ->
                            Arrays.stream(option.endings())
                                .allMatch(ending -> ending.length == endings.widthOf(from + group)))
                    .toList())
        .toList();
  }

  private void add(IntFunction<List<double[]>> wanted) {
    add(0, groups, wanted);
  }

  private void add(int from, int to, IntFunction<List<double[]>> wanted) {
    List<List<Option>> found =
        run(
            from,
            IntStream.range(from, to)
                .mapToObj(
                    group ->
                        wanted.apply(group).stream()
                            .filter(values -> tried.get(group).add(DoubleBuffer.wrap(values)))
                            .toList())
                .toList());
    for (int group = from; group < to; group++) {
      for (Option option : found.get(group - from)) {
        boolean valid = true;
        for (int draw = 0; draw < joins.size(); draw++) {
          double[] before = outcome(draw);
          valid &= set(draw, group, option);
          double[] after = outcome(draw);
          set(draw, group, present.get(group));
          option.changes()[draw] =
              IntStream.range(0, after.length).mapToDouble(k -> after[k] - before[k]).toArray();
        }
        if (valid && !Double.isNaN(change(option, -1)[0])) {
          options.get(group).put(DoubleBuffer.wrap(option.values()), option);
        }
      }
    }
  }

  private boolean set(int draw, int group, Option option) {
    return joins.get(draw).set(group, option.values(), option.endings()[draw]);
  }

  private double[] outcome(int draw) {
    return evaluations.measures.stream()
        .mapToDouble(measure -> measure.of(joins.get(draw)::output))
        .toArray();
  }

  private double[] change(Option option, int draw) {
    return draw < 0 ? evaluations.mean(Arrays.asList(option.changes())) : option.changes()[draw];
  }

  /**
   * Returns the mean outcome of one option for each of the first groups, joined as a run would join
   * them.
   */
  private double[] outcomeOf(List<Option> chosen, int only) {
    List<double[]> outcomes = new ArrayList<>();
    for (int draw : only < 0 ? IntStream.range(0, joins.size()).toArray() : new int[] {only}) {
      IntStream.range(0, chosen.size()).forEach(group -> set(draw, group, chosen.get(group)));
      outcomes.add(outcome(draw));
      IntStream.range(0, chosen.size()).forEach(group -> set(draw, group, present.get(group)));
    }
    return evaluations.mean(outcomes);
  }

  /** Tells whether the formulas show that the groups' changes add up, in all the options so far. */
  private boolean addsUp() {
    List<BitSet> moves = new ArrayList<>();
    for (int group = 0; group < groups; group++) {
      BitSet moved = new BitSet();
      double[][] now = present.get(group).endings();
      for (Option option : options.get(group).values()) {
        for (int draw = 0; draw < now.length; draw++) {
          for (int i = 0; i < now[draw].length; i++) {
            if (!(Math.abs(option.endings()[draw][i] - now[draw][i])
                <= ROUNDING * Math.abs(now[draw][i]))) {
              moved.set(i);
            }
          }
        }
      }
      moves.add(moved);
    }
    return endings.areSums(
        evaluations.measures.stream()
            .flatMapToInt(measure -> Arrays.stream(measure.columns()))
            .toArray(),
        moves);
  }

  private double[][][] table(int objective, int draw) {
    return options.stream()
        .map(
            own ->
                own.values().stream()
                    .map(option -> Search.option(change(option, draw), objective))
                    .toArray(double[][]::new))
        .toArray(double[][][]::new);
  }

  private Plan choose(int objective, double[] limits, int draw) {
    List<List<Option>> all = options.stream().map(own -> List.copyOf(own.values())).toList();
    double[] start = outcomeOf(List.of(), draw);
    double[][][] table = table(objective, draw);
    // A plan that just meets a limit must not be lost to rounding.
    Knapsack.Solution solution =
        Knapsack.solve(table, Search.room(limits, start, -Plan.ROUNDING / 2));
    List<Option> chosen =
        IntStream.range(0, groups)
            .mapToObj(group -> all.get(group).get(solution.options()[group]))
            .toList();
    double[] values = new double[evaluations.decisions.size()];
    for (int group = 0; group < groups; group++) {
      int[] places = endings.groups().get(group).places();
      for (int i = 0; i < places.length; i++) {
        values[places[i]] = chosen.get(group).values()[i];
      }
    }
    return new Plan(
        values,
        outcomeOf(chosen, draw),
        start[objective] + solution.bound(),
        limits.length > 0 ? solution.prices()[0] : Double.NaN);
  }

  @Override
  public Plan best(int objective, double[] limits) {
    if (evaluations.decisions.stream().noneMatch(Decision::isContinuous)) {

      return choose(objective, limits, -1);
    }
    double[] inside = Search.room(limits, new double[limits.length + 1], Plan.MARGIN);
    Plan plan = choose(objective, inside, -1);
    double start = outcomeOf(List.of(), -1)[objective];
    for (int round = 1;
        round <= REFINEMENTS
            || (round <= 3 * REFINEMENTS
                && leavesMoney(plan, inside, start - plan.outcome()[objective]));
        round++) {
      double[] centre = plan.values();
      double share = Math.scalb(1.0, -round);
      add(group -> neighbours(group, centre, share / (levelsOf(group) - 1)));
      double price = plan.price();
      // A grid may leave so much unspent that a corner wins. The best plan is near the
      // relaxation's.
      add(
          group ->
              price > 0
                  ? neighbours(
                      group,
                      withBestAt(price, group, centre, objective),
                      share / (levelsOf(group) - 1))
                  : List.of());
      plan = choose(objective, inside, -1);
    }
    return plan.excess(limits) > 0 ? choose(objective, limits, -1) : plan;
  }

  /**
   * Returns a plan's values, with those that a group would choose if it paid a price for the first
   * limit.
   */
  private double[] withBestAt(double price, int group, double[] plan, int objective) {
    Option best =
        Collections.min(
            options.get(group).values(),
            Comparator.comparingDouble(
                option -> change(option, -1)[objective] + price * change(option, -1)[1]));
    double[] values = plan.clone();
    int[] places = endings.groups().get(group).places();
    IntStream.range(0, places.length).forEach(i -> values[places[i]] = best.values()[i]);
    return values;
  }

  /** A group with a kink is given options along it, each the best use of some amount. */
  @Override
  public Plan refined(Plan plan, int objective, double[] limits) {
    Plan best = plan;
    int[] kinked =
        IntStream.range(0, groups)
            .filter(group -> planesOf(group, plan).isKinked(ownPart(group, plan), NEAR_A_KINK))
            .toArray();
    double[] inside = Search.room(limits, new double[limits.length + 1], Plan.MARGIN);
    for (int round = 0; round < ROUNDS_ALONG_A_KINK && kinked.length > 0; round++) {
      for (int group : kinked) {
        DoubleSummaryStatistics uses =
            options.get(group).values().stream()
                .mapToDouble(option -> change(option, -1)[Math.min(1, limits.length)])
                .summaryStatistics();
        double step = Math.scalb(uses.getMax() - uses.getMin(), -3 - round);
        for (int side = -1; side <= (limits.length > 0 ? 1 : -1); side++) {
          // In the middle, it takes up whatever the others leave.
          planesOf(group, best)
              .refine(
                  ownPart(group, best),
                  objective,
                  limits.length > 0 ? Search.eased(inside, side * step) : inside);
        }
      }
      Plan next = choose(objective, inside, -1);
      best = Plan.order(objective, limits).compare(next, best) <= 0 ? next : best;
    }
    // Later options may move what the first ones left alone.
    return new Plan(
        best.values(), best.outcome(), addsUp() ? best.bound() : Double.NaN, best.price());
  }

  private CuttingPlanes planesOf(int group, Plan plan) {
    return new CuttingPlanes(decisionsOf(group), values -> outcomes(group, plan, values));
  }

  private Plan ownPart(int group, Plan plan) {
    return new Plan(
        Arrays.stream(endings.groups().get(group).places())
            .mapToDouble(place -> plan.values()[place])
            .toArray(),
        plan.outcome());
  }

  /** Returns some values of a group, each with the outcome of a whole plan in which it has them. */
  private List<Plan> outcomes(int group, Plan plan, List<double[]> values) {
    if (!values.stream().map(DoubleBuffer::wrap).allMatch(tried.get(group)::contains)) {
      add(group, group + 1, own -> values);
    }
    double[] before =
        change(
            Objects.requireNonNull(
                options.get(group).get(DoubleBuffer.wrap(ownPart(group, plan).values()))),
            -1);
    return values.stream()
        .map(
            own -> {
              Option option = options.get(group).get(DoubleBuffer.wrap(own));
              double[] after =
                  option == null ? evaluations.mean(List.of(new double[0])) : change(option, -1);
              return new Plan(
                  own,
                  IntStream.range(0, before.length)
                      .mapToDouble(k -> plan.outcome()[k] + (after[k] - before[k]))
                      .toArray());
            })
        .toList();
  }

  @Override
  public Plan with(Plan plan, int place, double value) {
    int group = groupOf[place];
    double[] values = plan.values().clone();
    values[place] = value;
    return new Plan(
        values,
        outcomes(group, plan, List.of(ownPart(group, new Plan(values, plan.outcome())).values()))
            .get(0)
            .outcome());
  }

  @Override
  public double lastUnit(Plan best, double[] limits) {
    if (groups <= FEW_GROUPS) {
      add(group -> neighbours(group, best.values(), LAST_UNIT));
    }
    return Knapsack.lastUnit(table(0, -1), Search.room(limits, outcomeOf(List.of(), -1), 0));
  }

  /** Tells whether what is left of the first limit would buy a share of the gain that matters. */
  private static boolean leavesMoney(Plan plan, double[] limits, double gain) {
    return limits.length > 0
        && plan.price() * (limits[0] - plan.outcome()[1]) > 2e-5 * Math.abs(gain);
  }

  private List<double[]> neighbours(int group, double[] plan, double share) {
    int[] places = endings.groups().get(group).places();
    List<double[]> found = new ArrayList<>();
    for (int i = 0; i < places.length; i++) {
      Decision decision = evaluations.decisions.get(places[i]);
      for (int direction = -1; direction <= 1 && decision.isContinuous(); direction += 2) {
        double[] values = Arrays.stream(places).mapToDouble(place -> plan[place]).toArray();
        values[i] =
            decision.nearest(values[i] + direction * share * (decision.high() - decision.low()));
        found.add(values);
      }
    }
    return found;
  }

  @Override
  public List<Plan> byDraw(Plan best, double[] limits) {
    return IntStream.range(0, joins.size()).mapToObj(draw -> choose(0, limits, draw)).toList();
  }

  @Override
  public String method() {
    return "The decisions fall into "
        + groups
        + " groups that do not touch, so each of "
        + options.stream().mapToInt(Map::size).sum()
        + " options was run in its own group alone.";
  }
}
