package org.cinchona.analysis.internal.optimise;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.Roots;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;

/** The searches, against trying every plan of some random districts. */
class OptimisationTest {
  private static final List<Double> CHOICES = List.of(0.0, 0.4, 1.0);

  /** Each district's burden decays faster with its effort, and with a share of the next one's. */
  private record Country(double[] burdens, double[] effects, double[] prices, double spill) {
    static Country random(SplittableRandom random, int size, double spill) {
      return new Country(
          random.doubles(size, 50, 500).toArray(),
          random.doubles(size, 0.2, 2).toArray(),
          random.doubles(size, 1, 5).toArray(),
          spill);
    }

    int size() {
      return burdens.length;
    }

    double burden(double[] plan) {
      return IntStream.range(0, size())
          .mapToDouble(
              i ->
                  burdens[i]
                      * Math.exp(
                          -effects[i] * (plan[i] + (i + 1 < size() ? spill * plan[i + 1] : 0))))
          .sum();
    }

    double spending(double[] plan) {
      return IntStream.range(0, size()).mapToDouble(i -> prices[i] * plan[i]).sum();
    }

    double least(double budget) {
      return Decision.combinations(
              Collections.nCopies(
                  size(), CHOICES.stream().mapToDouble(Double::doubleValue).toArray()))
          .stream()
          .filter(plan -> spending(plan) <= budget)
          .mapToDouble(this::burden)
          .min()
          .orElseThrow();
    }

    Optimisation.Found search(double budget, List<Double> choices) {
      NetworkBuilder net = NetworkBuilder.ofDistricts(size());
      Value effort = net.parameter("effort", 0);
      Value burden = net.amount("burden", net.column(burdens));
      Value effect = net.column(effects);
      net.leave(burden, net.formula(x -> x[0] * x[1], effect, effort), net.one);
      net.arrive(
          net.formula(x -> x[0] * x[1], net.column(prices), effort),
          net.one,
          gain(net.amount("spent", 0)));
      if (spill > 0) {
        // The next district's effort acts for as long as that has any burden, which is always.
        net.leave(
            burden,
            effect,
            net.formula(
                x -> x[1] > 0 ? spill * x[0] : 0, net.further(effort, 1), net.further(burden, 1)));
      }
      List<Measure> measures =
          List.of(
              new Measure("burden", IntStream.range(0, size()).toArray(), 1),
              new Measure("spent", IntStream.range(size(), 2 * size()).toArray(), 1));
      List<Decision> decisions =
          IntStream.range(0, size())
              .mapToObj(i -> new Decision(i, "effort" + i, 0, 0, 1, choices))
              .toList();
      return Optimisation.run(
              new Optimisation.Problem(
                  decisions, measures, List.<double[]>of(new double[] {budget})),
              List.of(net.until(1, EngineKind.ODE)),
              Journal.none())
          .plans()
          .get(0);
    }
  }

  @Property(tries = 20, seed = "31")
  void districtsThatDoNotTouchGetTheBestPlanAndItsProof(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Country country = Country.random(random, 8, 0);
    double budget = random.nextDouble(1, 15);
    Optimisation.Found found = country.search(budget, CHOICES);
    assertThat(country.spending(found.values())).isLessThanOrEqualTo(budget);
    assertThat(country.burden(found.values()))
        .isCloseTo(country.least(budget), withinPercentage(1e-4));
    assertThat(found.gap()).isZero();
  }

  /**
   * Few plans are all run. Among many, the search may miss by a little, but then claims no proof.
   */
  @Property(tries = 12, seed = "32")
  void districtsThatTouchGetNearlyTheBest(@ForAll long seed, @ForAll boolean many) {
    SplittableRandom random = new SplittableRandom(seed);
    Country country = Country.random(random, many ? 9 : 4, 0.3);
    double budget = random.nextDouble(2, 9);
    Optimisation.Found found = country.search(budget, CHOICES);
    assertThat(country.spending(found.values())).isLessThanOrEqualTo(budget);
    assertThat(found.outcome()[0])
        .isCloseTo(country.burden(found.values()), withinPercentage(1e-4))
        .isCloseTo(country.least(budget), withinPercentage(found.gap() == 0 ? 1e-4 : 2));
  }

  /** At the best plan, each district within its range gains as much from one more unit of money. */
  @Property(tries = 10, seed = "33")
  void rangesMeetLagrangesCondition(@ForAll long seed) {
    Country country = Country.random(new SplittableRandom(seed), 6, 0);
    DoubleFunction<double[]> at =
        price ->
            IntStream.range(0, 6)
                .mapToDouble(
                    i ->
                        Math.max(
                            0,
                            Math.min(
                                1,
                                Math.log(
                                        country.burdens()[i]
                                            * country.effects()[i]
                                            / (price * country.prices()[i]))
                                    / country.effects()[i])))
                .toArray();
    double price = Roots.find(each -> country.spending(at.apply(each)) - 4, 1e-3, 1e4);
    Optimisation.Found found = country.search(4, List.of());
    assertThat(found.outcome()[0])
        .isCloseTo(country.burden(at.apply(price)), withinPercentage(0.05));
    assertThat(found.outcome()[1]).isLessThanOrEqualTo(4 + 1e-9);
    assertThat(found.price()).isCloseTo(-price, withinPercentage(1));
  }
}
