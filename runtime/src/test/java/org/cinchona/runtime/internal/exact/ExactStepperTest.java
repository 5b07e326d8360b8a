package org.cinchona.runtime.internal.exact;

import static org.assertj.core.api.Assertions.assertThat;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.apache.commons.math3.distribution.EnumeratedIntegerDistribution;
import org.apache.commons.math3.distribution.PascalDistribution;
import org.apache.commons.math3.distribution.PoissonDistribution;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.testing.GoodnessOfFit;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;
import org.cinchona.runtime.internal.testing.Table;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Whole distributions, against the master equation or a closed form. With 6 tests of fit, a false
 * alarm has a chance of 1 in 1,600.
 */
class ExactStepperTest {
  private static final int RUNS = 8000;

  private final NetworkBuilder net = new NetworkBuilder();

  private double[] endOf(String output, double until, EngineKind engine) {
    return Table.of(net.until(until, engine).withRuns(RUNS)).end().column(output);
  }

  /** Returns the chance of each final size of an epidemic, by following its embedded chain. */
  private static double[] finalSizes(int susceptible, double transmission) {
    double[][] reached = new double[susceptible + 1][susceptible + 3];
    reached[susceptible][1] = 1;
    for (int well = susceptible; well >= 0; well--) {
      double infects = transmission * well / (transmission * well + 1);
      for (int ill = susceptible + 1; ill > 0; ill--) {
        reached[well][ill - 1] += (1 - infects) * reached[well][ill];
        if (well > 0) {
          reached[well - 1][ill + 1] += infects * reached[well][ill];
        }
      }
    }
    return Arrays.stream(reached).mapToDouble(row -> row[0]).toArray();
  }

  /** With so few people, the leap takes single events too. */
  @ParameterizedTest
  @EnumSource(names = {"EXACT", "LEAP"})
  void anEpidemicHasItsFinalSizes(EngineKind engine) {
    Value ill = net.count("ill", 1);
    net.leave(net.count("well", 30), net.number(0.06), ill, gain(ill));
    net.leave(ill, 1);
    GoodnessOfFit.assertFits(
        new EnumeratedIntegerDistribution(
            IntStream.rangeClosed(0, 30).toArray(), finalSizes(30, 0.06)),
        endOf("well", 200, engine));
  }

  @Test
  void aRateThatFollowsTheTimeIsThinnedRightly() {
    net.arrive(
        net.number(2),
        net.formula(x -> 1 + Math.sin(3 * x[0]), net.time),
        gain(net.count("come", 0)));
    GoodnessOfFit.assertFits(
        new PoissonDistribution(2 * (5 + (1 - Math.cos(15)) / 3)),
        endOf("come", 5, EngineKind.EXACT));
  }

  @Test
  void aRateThatFollowsAnOdeIsToo() {
    Value drug = net.amount("drug", 1);
    net.leave(drug, 0.5);
    net.leave(net.count("alive", 40), net.one, drug);
    GoodnessOfFit.assertFits(
        new BinomialDistribution(40, Math.exp(2 * Math.expm1(-1))),
        endOf("alive", 2, EngineKind.EXACT));
  }

  @Test
  void aPureBirthProcessIsNegativeBinomial() {
    Value alive = net.count("alive", 3);
    net.arrive(net.one, alive, gain(alive), gain(net.tally("born")));
    GoodnessOfFit.assertFits(
        new PascalDistribution(3, Math.exp(-2)), endOf("born", 2, EngineKind.EXACT));
  }

  /** They are more than the top of the tree holds. */
  @Test
  void manyStatesAreChosenAmongRightly() {
    Value gone = net.tally("gone");
    IntStream.range(0, 70).forEach(i -> net.leave(net.count("one" + i, 1), 0.7, gain(gone)));
    GoodnessOfFit.assertFits(
        new BinomialDistribution(70, -Math.expm1(-0.7)), endOf("gone", 1, EngineKind.EXACT));
  }

  @Property(tries = 100, seed = "31")
  void theTreePicksWhatAScanPicks(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double[] weights = new double[random.nextInt(1, 3000)];
    WeightTree tree = new WeightTree(weights.length);
    random
        .ints(2L * weights.length, 0, weights.length)
        .forEach(
            leaf -> {
              weights[leaf] = random.nextInt(5);
              tree.set(leaf, weights[leaf]);
            });
    assertThat(tree.total()).isEqualTo(Arrays.stream(weights).sum());
    double below = 0;
    for (int leaf = 0; leaf < weights.length; below += weights[leaf++]) {
      if (weights[leaf] > 0) {
        assertThat(tree.pick(below + 0.5)).isEqualTo(leaf);
      }
    }
  }
}
