package org.cinchona.runtime.internal.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.HashSet;
import java.util.Set;
import org.junit.jupiter.api.Test;

class IntegratorTest {
  /**
   * Prothero and Robinson's equation, whose solution is sin t + 2. It is stiff only from 100 to
   * 200.
   */
  private static final class Relaxation implements Equations, LinearSolver {
    private double rate;
    private double inverse;

    @Override
    public void slopes(double time, double[] y, double[] out) {
      rate = 0.01 + 1e4 / (1 + Math.exp(Math.abs(time - 150) - 50));
      out[0] = Math.cos(time) - rate * (y[0] - Math.sin(time) - 2);
    }

    @Override
    public void factor(double c) {
      inverse = 1 / (1 + c * rate);
    }

    @Override
    public void solve(double[] b) {
      b[0] *= inverse;
    }

    @Override
    public double slopeCost() {
      return 50;
    }

    @Override
    public double cost() {
      return 50;
    }

    @Override
    public void solveTransposed(double[] b) {
      solve(b);
    }

    @Override
    public LinearSolver linearSolver() {
      return this;
    }
  }

  private final Integrator integrator =
      new Integrator(
          new Relaxation(),
          new Integrator.Problem(1, 1, 1, 300, 300, false),
          Scheme.highOrder(1, 0.01, 1e-10, 1e-9));

  @Test
  void itChangesMethodInBothDirectionsAndInterpolates() {
    integrator.start(0, new double[] {2}, 300);
    Set<Integer> implicitAt = new HashSet<>();
    int steps = 0;
    for (; integrator.time() < 300; steps++) {
      double from = integrator.time();
      assertThat(integrator.step(300, 300)).isTrue();
      double within = from + 0.3 * (integrator.time() - from);
      assertThat(integrator.at(within)[0]).isCloseTo(Math.sin(within) + 2, within(1e-6));
      if (integrator.isImplicit()) {
        implicitAt.add((int) within);
      }
    }
    assertThat(implicitAt).contains(110, 150, 190).doesNotContain(20, 60, 260, 290);
    assertThat(steps).isLessThan(10_000);
  }

  @Test
  void aStepAllocatesNothing() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    double[] start = {2};
    long allocated = 0;
    for (int run = 0; run < 2; run++) {
      integrator.reset();
      integrator.start(0, start, 300);
      long before = threads.getCurrentThreadAllocatedBytes();
      while (integrator.time() < 300 && integrator.step(300, 300)) {
        integrator.at(integrator.time() - 1e-9);
      }
      allocated = threads.getCurrentThreadAllocatedBytes() - before;
    }
    assertThat(allocated).isLessThan(1000);
  }
}
