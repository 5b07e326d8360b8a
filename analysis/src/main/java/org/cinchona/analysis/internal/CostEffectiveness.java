package org.cinchona.analysis.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.statistics.Sample;

/** Compares scenarios by their mean discounted costs and health losses. */
public final class CostEffectiveness {
  private record Option(String name, double cost, double loss) {
    boolean isKnown() {
      return !Double.isNaN(cost + loss);
    }

    boolean dominates(Option other) {
      return cost <= other.cost && loss <= other.loss && (cost < other.cost || loss < other.loss);
    }

    double priceOver(Option cheaper) {
      return (cost - cheaper.cost) / (cheaper.loss - loss);
    }
  }

  private CostEffectiveness() {}

  /** Returns nothing unless the model has both a cost and a loss. */
  public static Optional<ResultTable<ResultRows.Cost>> of(
      Finals finals, String reference, Resolution resolution) {
    int cost = finals.outputs().indexOf("cost");
    int loss = finals.outputs().indexOf("loss");
    if (cost < 0 || loss < 0) {
      return Optional.empty();
    }
    List<String> names = finals.scenarios();
    double[] costs = names.stream().mapToDouble(name -> finals.sample(name, cost).mean()).toArray();
    double[] losses =
        names.stream().mapToDouble(name -> finals.sample(name, loss).mean()).toArray();
    double[] tiedCosts = resolution.tied(costs);
    double[] tiedLosses = resolution.tied(losses);
    List<Option> options =
        IntStream.range(0, names.size())
            .mapToObj(i -> new Option(names.get(i), tiedCosts[i], tiedLosses[i]))
            .toList();
    List<Option> frontier = frontier(options);
    ResultTable<ResultRows.Cost> table = new ResultTable<>("costs", ResultRows.Cost.class);
    for (Option option : options) {
      Sample extra = finals.paired(option.name(), reference, resolution, cost);
      Sample averted = finals.paired(reference, option.name(), resolution, loss);
      int rank =
          IntStream.range(0, frontier.size())
              .filter(
                  i ->
                      frontier.get(i).cost() == option.cost()
                          && frontier.get(i).loss() == option.loss())
              .findFirst()
              .orElse(-1);
      String status =
          !option.isKnown()
              ? ""
              : rank >= 0
                  ? "efficient"
                  : options.stream().anyMatch(other -> other.dominates(option))
                      ? "dominated"
                      : "extendedly dominated";
      table.add(
          new ResultRows.Cost(
              option.name(),
              reference,
              costs[names.indexOf(option.name())],
              losses[names.indexOf(option.name())],
              extra.mean(),
              extra.standardError(),
              averted.mean(),
              averted.standardError(),
              averted.mean() > 0 ? extra.mean() / averted.mean() : Double.NaN,
              status,
              rank > 0 ? option.priceOver(frontier.get(rank - 1)) : Double.NaN));
    }
    return Optional.of(table);
  }

  /** Returns the options on which each further DALY averted costs more than the one before. */
  private static List<Option> frontier(List<Option> options) {
    List<Option> frontier = new ArrayList<>();
    for (Option next :
        options.stream()
            .filter(Option::isKnown)
            .sorted(Comparator.comparingDouble(Option::cost).thenComparingDouble(Option::loss))
            .toList()) {
      if (frontier.isEmpty() || next.loss() < frontier.get(frontier.size() - 1).loss()) {
        for (int last = frontier.size() - 1;
            last > 0
                && next.priceOver(frontier.get(last))
                    < frontier.get(last).priceOver(frontier.get(last - 1));
            last--) {
          frontier.remove(last);
        }
        frontier.add(next);
      }
    }
    return frontier;
  }
}
