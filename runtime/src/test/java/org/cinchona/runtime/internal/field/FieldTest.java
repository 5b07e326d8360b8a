package org.cinchona.runtime.internal.field;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.cinchona.runtime.internal.testing.NetworkBuilder.gain;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.util.MathArrays;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.testing.NetworkBuilder;
import org.cinchona.runtime.internal.testing.NetworkBuilder.Value;

/** Random networks, against their slopes written out one transition at a time. */
class FieldTest {
  private static final int SIZE = 6;

  /**
   * From a source to a target, at a rate times the product of two counts, of which -1 stands for 1.
   */
  private record Move(int source, int target, double rate, int first, int second) {
    double flux(double[] y) {
      return rate * y[source] * (first < 0 ? 1 : y[first]) * (second < 0 ? 1 : y[second]);
    }
  }

  private record Case(List<Move> moves, Network network, double[] v) {
    double[] slopes(double[] y) {
      double[] slopes = new double[SIZE];
      for (Move move : moves) {
        slopes[move.source()] -= move.flux(y);
        slopes[move.target()] += move.flux(y);
      }
      return slopes;
    }

    /** Returns the Jacobian times a direction. */
    double[] along(double[] direction) {
      double[] above =
          slopes(IntStream.range(0, SIZE).mapToDouble(i -> v[i] + 1e-6 * direction[i]).toArray());
      double[] below =
          slopes(IntStream.range(0, SIZE).mapToDouble(i -> v[i] - 1e-6 * direction[i]).toArray());
      return IntStream.range(0, SIZE).mapToDouble(i -> (above[i] - below[i]) / 2e-6).toArray();
    }
  }

  private static Case random(SplittableRandom random) {
    NetworkBuilder net = new NetworkBuilder();
    List<Value> pools =
        IntStream.range(0, SIZE)
            .mapToObj(i -> net.amount("x" + i, random.nextDouble(0.5, 2)))
            .toList();
    List<Move> moves = new ArrayList<>();
    for (int left = random.nextInt(1, 20); left > 0; left--) {
      int source = random.nextInt(SIZE);
      int first = random.nextInt(-SIZE, SIZE);
      Move move =
          new Move(
              source,
              (source + random.nextInt(1, SIZE)) % SIZE,
              random.nextDouble(),
              first,
              first < 0 || random.nextBoolean() ? -1 : (first + 1) % SIZE);
      moves.add(move);
      Value driver =
          first < 0
              ? net.one
              : move.second() < 0
                  ? pools.get(first)
                  : net.formula(x -> x[0] * x[1], pools.get(first), pools.get(move.second()));
      net.leave(pools.get(source), net.number(move.rate()), driver, gain(pools.get(move.target())));
    }
    Network network = new Setup(net.until(1, EngineKind.ODE)).network();
    double[] v = network.start().clone();
    network.evaluateRates(v);
    return new Case(moves, network, v);
  }

  private static Field fieldOf(Case made) {
    Field field = Field.whole(made.network());
    field.setWeights(made.network().weights(), made.v());
    return field;
  }

  @Property(tries = 100, seed = "31")
  void theSlopesAreTheSumOfTheFluxes(@ForAll long seed) {
    Case made = random(new SplittableRandom(seed));
    double[] slopes = new double[SIZE];
    fieldOf(made).slopes(made.v(), slopes);
    assertThat(slopes).containsExactly(made.slopes(made.v()), within(1e-12));
  }

  @Property(tries = 100, seed = "32")
  void theJacobianSolvesAnImplicitStepAndItsTranspose(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Case made = random(random);
    Jacobian jacobian = new Jacobian(fieldOf(made), SIZE, made::v, null);
    jacobian.factor(0.02);
    double[] b = random.doubles(SIZE).toArray();
    double[] x = b.clone();
    jacobian.solve(x);
    double[] moved = made.along(x);
    assertThat(IntStream.range(0, SIZE).mapToDouble(i -> x[i] - 0.02 * moved[i]).toArray())
        .containsExactly(b, within(1e-6));
    double[] c = random.doubles(SIZE).toArray();
    double[] y = c.clone();
    jacobian.solveTransposed(y);
    assertThat(MathArrays.linearCombination(y, b))
        .isCloseTo(MathArrays.linearCombination(c, x), within(1e-10));
  }

  @Property(tries = 100, seed = "33")
  void aSparseProductAddsUpTermsInOnePlace(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int terms = random.nextInt(60);
    int[] rows = random.ints(terms, 0, 5).toArray();
    int[] columns = random.ints(terms, 0, 9).toArray();
    double[] weights = random.doubles(terms).toArray();
    double[] x = random.doubles(9).toArray();
    double[] expected = random.doubles(5).toArray();
    double[] found = expected.clone();
    IntStream.range(0, terms).forEach(i -> expected[rows[i]] += weights[i] * x[columns[i]]);
    SparseProduct product = new SparseProduct(5, rows, columns);
    product.setWeights(weights);
    product.addTo(x, found);
    assertThat(found).containsExactly(expected, within(1e-12));
  }
}
