package org.cinchona.analysis.internal.optimise;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.BadRequest;
import org.cinchona.analysis.internal.Resolution;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Fault;
import org.cinchona.runtime.internal.fault.RunFault;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.request.Workers;

/** Finds the best plan within some limits, for each of some values of the first limit. */
public final class Optimisation {
  public static final String BEST = "best";

  /** In a range, a draw's own best value is the same if it is within this share of the range. */
  private static final double SAME = 0.05;

  /**
   * What to find.
   *
   * @param measures the objective, and then what each limit is on
   * @param limits for each budget, the limits in the measures' own signs
   */
  public record Problem(List<Decision> decisions, List<Measure> measures, List<double[]> limits) {}

  /**
   * The plan for one budget.
   *
   * @param outcome the measures, in their own signs
   * @param gap how much better another plan may be, or NaN if that is not known
   * @param price how much the objective changes for one more unit of the first limit, or NaN
   */
  public record Found(
      String name, double[] limits, double[] values, double[] outcome, double gap, double price) {}

  /**
   * The plans, of which the first is {@link #BEST}.
   *
   * @param same for each decision, the share of draws that would choose the same on their own; or
   *     nothing
   */
  public record Result(
      List<Decision> decisions,
      List<Found> plans,
      double[] same,
      String method,
      long runs,
      List<String> warnings) {}

  private Optimisation() {}

  public static Result run(Problem problem, List<Request> draws, Journal journal) {
    List<Measure> measures = problem.measures();
    List<double[]> limits = problem.limits().stream().map(own -> signed(own, measures, 1)).toList();
    try (Workers workers = draws.get(0).workers()) {
      List<Decision> decisions =
          withEnds(new Evaluations(draws, problem.decisions(), measures, workers, journal), limits);
      Evaluations evaluations = new Evaluations(draws, decisions, measures, workers, journal);
      Search search =
          SeparateSearch.of(evaluations).orElseGet(() -> new CoupledSearch(evaluations));
      Resolution resolution = Resolution.of(draws.get(0).tolerance);
      List<Plan> plans =
          new ArrayList<>(
              Collections.nCopies(limits.size(), new Plan(new double[0], new double[0])));
      int[] rising =
          IntStream.range(0, limits.size())
              .boxed()
              .sorted(
                  Comparator.comparingDouble(i -> limits.get(i).length == 0 ? 0 : limits.get(i)[0]))
              .mapToInt(Integer::intValue)
              .toArray();
      for (int i = 0; i < rising.length; i++) {
        double[] own = limits.get(rising[i]);
        Plan plan = noWorseThan(search.best(0, own), plans.get(rising[Math.max(0, i - 1)]), own);
        plan =
            plan.excess(own) > 0 && !Double.isNaN(plan.outcome()[0])
                ? search.refined(plan, 0, own)
                : plan;
        if (plan.excess(own) > 0) {
          throw outOfReach(search, evaluations, own, plan);
        }
        plans.set(rising[i], plan);
        evaluations.share = (i + 1) / (limits.size() * 1.3 + 0.5);
      }
      // The first format of checkpoint holds the work up to here, in this order.
      List<Plan> byDraw = draws.size() > 1 ? search.byDraw(plans.get(0), limits.get(0)) : List.of();
      for (int i = 0; i < rising.length; i++) {
        double[] own = limits.get(rising[i]);
        Plan plan = search.refined(plans.get(rising[i]), 0, own);
        plan = i == 0 ? plan : noWorseThan(plan, plans.get(rising[i - 1]), own);
        double lastUnit = own.length > 0 ? search.lastUnit(plan, own) : Double.NaN;
        Plan plain = withoutIdleChanges(search, decisions, plan, own, resolution);
        double gap = Math.max(0, resolution.difference(plan.outcome()[0], plan.bound()));
        plans.set(
            rising[i],
            new Plan(plain.values(), plain.outcome(), plain.outcome()[0] - gap, lastUnit));
      }
      double[] same = byDraw.isEmpty() ? new double[0] : same(decisions, plans.get(0), byDraw);
      return new Result(
          decisions,
          IntStream.range(0, plans.size()).mapToObj(i -> found(i, plans.get(i), problem)).toList(),
          same,
          search.method(),
          evaluations.runs,
          evaluations.failures == 0
              ? List.of()
              : List.of(
                  "the model failed in "
                      + evaluations.failures
                      + " of "
                      + evaluations.runs
                      + " tries, and those plans were left out. The first fault was:\n"
                      + evaluations.fault));
    }
  }

  /** A plan for a tighter limit, if there is one yet, is within this limit too. */
  private static Plan noWorseThan(Plan plan, Plan tighter, double[] limits) {
    return tighter.outcome().length > 0 && Plan.order(0, limits).compare(tighter, plan) < 0
        ? new Plan(tighter.values(), tighter.outcome(), plan.bound(), plan.price())
        : plan;
  }

  /**
   * Takes back each change that makes no difference, since only a solver's error can have chosen
   * it.
   */
  private static Plan withoutIdleChanges(
      Search search, List<Decision> decisions, Plan best, double[] limits, Resolution resolution) {
    Plan plan = best;
    for (int i = 0; i < decisions.size(); i++) {
      double present = decisions.get(i).present();
      if (plan.values()[i] != present && decisions.get(i).nearest(present) == present) {
        Plan back = search.with(plan, i, present);
        boolean isIdle =
            back.excess(limits) == 0
                && resolution.same(back.outcome()[0], best.outcome()[0])
                && IntStream.range(1, back.outcome().length)
                    .allMatch(
                        k -> resolution.difference(back.outcome()[k], best.outcome()[k]) <= 0);
        plan = isIdle ? back : plan;
      }
    }
    return plan;
  }

  private static double[] signed(double[] values, List<Measure> measures, int first) {
    return IntStream.range(0, values.length)
        .mapToDouble(k -> measures.get(first + k).sign() * values[k] + 0.0)
        .toArray();
  }

  private static Found found(int number, Plan plan, Problem problem) {
    List<Measure> measures = problem.measures();
    return new Found(
        number == 0 ? BEST : "budget_" + (number + 1),
        problem.limits().get(number),
        plan.values(),
        signed(plan.outcome(), measures, 0),
        Math.max(0, plan.outcome()[0] - plan.bound()),
        measures.size() > 1
            ? -plan.price() * measures.get(0).sign() * measures.get(1).sign() + 0.0
            : Double.NaN);
  }

  private static double[] same(List<Decision> decisions, Plan best, List<Plan> byDraw) {
    return IntStream.range(0, decisions.size())
        .mapToDouble(
            i -> {
              Decision decision = decisions.get(i);
              double near = decision.isContinuous() ? SAME * (decision.high() - decision.low()) : 0;
              return byDraw.stream()
                      .filter(plan -> Math.abs(plan.values()[i] - best.values()[i]) <= near)
                      .count()
                  / (double) byDraw.size();
            })
        .toArray();
  }

  /** Gives each range with no top the value at which it alone uses up a limit. */
  private static List<Decision> withEnds(Evaluations evaluations, List<double[]> budgets) {
    List<Decision> decisions = new ArrayList<>(evaluations.decisions);
    double[] lows = decisions.stream().mapToDouble(Decision::low).toArray();
    double[] limits =
        IntStream.range(0, budgets.get(0).length)
            .mapToDouble(k -> budgets.stream().mapToDouble(own -> own[k]).max().orElseThrow())
            .toArray();
    for (int i = 0; i < lows.length; i++) {
      Decision open = decisions.get(i);
      double width = Math.max(1, Math.abs(open.nearest(open.present()) - open.low()));
      for (int tries = 0; decisions.get(i).high() == Double.POSITIVE_INFINITY; tries++) {
        double[] plan = lows.clone();
        plan[i] += width;
        List<Plan> ends = evaluations.of(List.of(lows, plan), 0);
        double used =
            IntStream.range(0, limits.length)
                .filter(k -> ends.get(0).outcome()[k + 1] < limits[k])
                .mapToDouble(
                    k ->
                        (ends.get(1).outcome()[k + 1] - ends.get(0).outcome()[k + 1])
                            / (limits[k] - ends.get(0).outcome()[k + 1]))
                .max()
                .orElse(0);
        if (!(used > 0) || tries > 40) {
          throw new BadRequest(
              "'" + open.name() + "' has no upper end, and no limit holds it back",
              "write --vary " + open.name() + "=LOW:HIGH");
        }
        if (used > 1 - 1e-6 && (used < 1.5 || tries > 8)) {
          decisions.set(
              i,
              new Decision(
                  open.parameter(), open.name(), open.present(), open.low(), plan[i], List.of()));
        }
        width /= used;
      }
    }
    return decisions;
  }

  /** Finds how near a broken limit can be brought: within the others if that can be, else alone. */
  private static RunFault outOfReach(
      Search search, Evaluations evaluations, double[] limits, Plan near) {
    if (Double.isNaN(near.outcome()[0])) {
      return new RunFault(
          evaluations.fault == null
              ? Fault.of(
                  "'"
                      + evaluations.measures.get(0).name()
                      + "' or a limit has no finite value in any plan that was tried",
                  "check that output with 'cinchona run'")
              : evaluations.fault.withNote("in every plan that was tried"));
    }
    int broken =
        IntStream.range(0, limits.length)
            .filter(k -> near.outcome()[k + 1] > limits[k])
            .findFirst()
            .orElseThrow();
    double[] others = limits.clone();
    others[broken] = Double.POSITIVE_INFINITY;
    Plan nearest = search.refined(search.best(broken + 1, others), broken + 1, others);
    boolean alone = nearest.excess(others) > 0 || limits.length == 1;
    if (nearest.excess(others) > 0) {
      Arrays.fill(others, Double.POSITIVE_INFINITY);
      nearest = search.refined(search.best(broken + 1, others), broken + 1, others);
    }
    Measure measure = evaluations.measures.get(broken + 1);
    return new RunFault(
        Fault.of(
            "no plan was found with "
                + measure.name()
                + (measure.sign() > 0 ? " <= " : " >= ")
                + Numbers.brief(measure.sign() * limits[broken])
                + (alone ? "" : " within the other limits")
                + "; the nearest that can be reached is "
                + Numbers.brief(measure.sign() * nearest.outcome()[broken + 1] + 0.0),
            "ease "
                + (limits.length > 1 ? "the limits" : "the limit")
                + ", or widen what may vary"));
  }
}
