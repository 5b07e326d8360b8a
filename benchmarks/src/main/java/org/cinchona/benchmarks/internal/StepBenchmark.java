package org.cinchona.benchmarks.internal;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.DormandPrince54Integrator;
import org.cinchona.runtime.internal.field.Field;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.ode.Equations;
import org.cinchona.runtime.internal.ode.ShiftedLu;
import org.cinchona.runtime.internal.ode.Solver;
import org.cinchona.runtime.internal.ode.Tolerance;
import org.cinchona.runtime.internal.run.Runner;
import org.cinchona.runtime.internal.run.Setup;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The parts of a step, with the project's own solver and LU beside those of Commons Math. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 300, timeUnit = TimeUnit.MILLISECONDS)
public class StepBenchmark {
  private static final int CHAIN = 300;
  private static final double WINDOW = 0.5;

  private final Setup setup = new Setup(Subjects.request(Subjects.CAMBODIA, EngineKind.LEAP));
  private final Network network = setup.network();
  private final Runner runner = setup.newRunner();
  private final int size = network.model().slots().continuous();
  private final double[] v = network.start().clone();
  private final double[] start = Arrays.copyOf(v, size);
  private final double[] out = new double[v.length + network.model().stoichiometry().discrete()];
  private final Mosquitoes mosquitoes = new Mosquitoes();
  private final Field field = Field.continuous(network);
  private final Field counting = Field.counting(network);
  private final Solver solver;
  private final DormandPrince54Integrator commons =
      new DormandPrince54Integrator(0, WINDOW, 1e-9, 1e-6);
  private final double[][] jacobian = new double[CHAIN][CHAIN];
  private final ShiftedLu lu = new ShiftedLu(CHAIN);

  private final class Mosquitoes implements Equations, FirstOrderDifferentialEquations {
    @Override
    public void slopes(double time, double[] y, double[] slopes) {
      System.arraycopy(y, 0, v, 0, size);
      network.evaluateRates(v);
      field.slopes(v, slopes);
    }

    @Override
    public int getDimension() {
      return size;
    }

    @Override
    public void computeDerivatives(double time, double[] y, double[] slopes) {
      slopes(time, y, slopes);
    }
  }

  public StepBenchmark() {
    Tolerance tolerance = new Tolerance(size);
    IntStream.range(0, size).forEach(i -> tolerance.set(i, 1e-9, 1e-6));
    solver = new Solver(mosquitoes, tolerance, size, size, size);
    commons.setInitialStepSize(WINDOW);
    for (int i = 1; i < CHAIN; i++) {
      jacobian[i - 1][i - 1] = -1;
      jacobian[i][i - 1] = 1;
    }
  }

  /** Ten years of the Cambodia model. With -prof gc it shows what a run allocates. */
  @Benchmark
  public void leapRun() {
    runner.run(1, 1, (row, values) -> {});
  }

  @Benchmark
  public double[] allSlopes() {
    network.evaluateRates(v);
    counting.slopes(v, out);
    return out;
  }

  @Benchmark
  public double[] couplerWindow() {
    solver.start(0, start);
    solver.advance(0, WINDOW, WINDOW);
    return solver.values();
  }

  @Benchmark
  public double couplerWindowCommons() {
    return commons.integrate(mosquitoes, 0, start, WINDOW, new double[size]);
  }

  @Benchmark
  public ShiftedLu factor() {
    lu.factor(jacobian, 1);
    return lu;
  }

  @Benchmark
  public LUDecomposition factorCommons() {
    return new LUDecomposition(
        MatrixUtils.createRealIdentityMatrix(CHAIN)
            .subtract(new Array2DRowRealMatrix(jacobian, false)));
  }
}
