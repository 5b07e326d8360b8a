package org.cinchona.benchmarks.internal;

import java.util.concurrent.TimeUnit;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;
import org.apache.commons.rng.sampling.distribution.MarsagliaTsangWangDiscreteSampler;
import org.apache.commons.rng.sampling.distribution.PoissonSampler;
import org.cinchona.runtime.internal.random.QuickExp;
import org.cinchona.runtime.internal.random.RandomStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The samplers beside those of Commons RNG, with a mean that changes at each draw as in a leap. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Fork(1)
@Warmup(iterations = 2, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 300, timeUnit = TimeUnit.MILLISECONDS)
public class SamplerBenchmark {
  private static final int TRIALS = 1000;

  @Param({"0.3", "5", "200"})
  public double mean;

  private final RandomStream draws = new RandomStream(1, 1);
  private final UniformRandomProvider commons = new XoShiRo256PlusPlus(1, 2, 3, 4);
  private int calls;

  private double nextMean() {
    return mean * (1 + (calls++ & 63) / 640.0);
  }

  @Benchmark
  public double exp() {
    return QuickExp.ofMinus(nextMean());
  }

  @Benchmark
  public double expMath() {
    return Math.exp(-nextMean());
  }

  @Benchmark
  public double poisson() {
    return draws.poisson(nextMean());
  }

  @Benchmark
  public int poissonCommons() {
    return PoissonSampler.of(commons, nextMean()).sample();
  }

  @Benchmark
  public double binomial() {
    return draws.binomial(TRIALS, nextMean() / TRIALS);
  }

  @Benchmark
  public int binomialCommons() {
    return MarsagliaTsangWangDiscreteSampler.Binomial.of(commons, TRIALS, nextMean() / TRIALS)
        .sample();
  }
}
