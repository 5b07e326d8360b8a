package org.cinchona.benchmarks.internal;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.cinchona.analysis.internal.optimise.Knapsack;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Variable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * One of twelve packages for each of sixty districts, by the knapsack and by ojAlgo's integer
 * solver.
 */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
public class KnapsackBenchmark {
  private final double[][][] table = new double[60][][];
  private final double budget;

  public KnapsackBenchmark() {
    SplittableRandom random = new SplittableRandom(1);
    Arrays.setAll(
        table,
        district -> {
          double people = random.nextDouble(1, 10);
          double burden = random.nextDouble(1, 5);
          return IntStream.range(0, 12)
              .mapToObj(
                  effort ->
                      new double[] {
                        people * burden * Math.exp(-effort * random.nextDouble(0.1, 0.3)),
                        people * effort
                      })
              .toArray(double[][]::new);
        });
    budget = Arrays.stream(table).mapToDouble(options -> options[4][1]).sum();
  }

  @Benchmark
  public double knapsack() {
    return Knapsack.solve(table, new double[] {budget}).bound();
  }

  @Benchmark
  public double ojAlgo() {
    ExpressionsBasedModel model = new ExpressionsBasedModel();
    model.options.time_abort = 10_000;
    Expression spending = model.addExpression().upper(budget);
    for (double[][] options : table) {
      Expression one = model.addExpression().level(1);
      for (double[] option : options) {
        Variable chosen = model.addVariable().binary().weight(option[0]);
        one.set(chosen, 1);
        spending.set(chosen, option[1]);
      }
    }
    return model.minimise().getValue();
  }
}
