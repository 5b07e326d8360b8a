package org.cinchona.benchmarks.internal;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.nonstiff.DormandPrince54Integrator;
import org.cinchona.runtime.internal.field.Field;
import org.cinchona.runtime.internal.field.Jacobian;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.network.Network;
import org.cinchona.runtime.internal.ode.Equations;
import org.cinchona.runtime.internal.ode.Integrator;
import org.cinchona.runtime.internal.ode.LinearSolver;
import org.cinchona.runtime.internal.ode.Scheme;
import org.cinchona.runtime.internal.ode.Tolerance;
import org.cinchona.runtime.internal.run.Runner;
import org.cinchona.runtime.internal.setup.Setup;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The parts of a step, with the project's own solver beside that of Commons Math. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Fork(1)
@Warmup(iterations = 3, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 300, timeUnit = TimeUnit.MILLISECONDS)
public class StepBenchmark {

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
  private final Integrator solver;
  private final DormandPrince54Integrator commons =
      new DormandPrince54Integrator(0, WINDOW, 1e-9, 1e-6);

  private final class Mosquitoes implements Equations, FirstOrderDifferentialEquations {
    @Override
    public void slopes(double time, double[] y, double[] slopes) {
      System.arraycopy(y, 0, v, 0, size);
      network.evaluateRates(v);
      field.slopes(v, slopes);
    }

    @Override
    public double slopeCost() {
      return network.ratesCost() + field.cost();
    }

    @Override
    public LinearSolver linearSolver() {
      return new Jacobian(field, size, () -> v, null);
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
    solver =
        new Integrator(
            mosquitoes,
            new Integrator.Problem(size, size, size, 0, WINDOW, false),
            Scheme.lowOrder(Tolerance.uniform(size, 1e-3, 1e-6)));
    commons.setInitialStepSize(WINDOW);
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
    solver.restart(0, start, WINDOW);
    solver.advance(WINDOW);
    return solver.values();
  }

  @Benchmark
  public double couplerWindowCommons() {
    return commons.integrate(mosquitoes, 0, start, WINDOW, new double[size]);
  }
}
