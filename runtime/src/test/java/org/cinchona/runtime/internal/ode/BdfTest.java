package org.cinchona.runtime.internal.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BdfTest {
  /** The error at the end, the largest within any step, and the steps that it took. */
  private record Solved(double error, double within, int steps) {}

  /** Solves Prothero and Robinson's equation, whose solution is sin t + 2 at any stiffness. */
  private static Solved solve(double stiffness, double tolerance) {
    Bdf bdf =
        new Bdf(
            new DenseEquations(
                (t, y) -> new double[] {Math.cos(t) - stiffness * (y[0] - Math.sin(t) - 2)}),
            1);
    double[] weights = {1 / tolerance};
    double[] between = new double[1];
    bdf.start(0, new double[] {2}, weights, 1);
    double time = 0;
    double within = 0;
    int steps = 0;
    while (time < 200) {
      double h = bdf.planned();
      if (bdf.attempt(time, h, weights)) {
        time += h;
        steps++;
        bdf.interpolate(time - h / 3, time, between);
        within = Math.max(within, Math.abs(between[0] - Math.sin(time - h / 3) - 2));
      }
    }
    return new Solved(Math.abs(bdf.values()[0] - Math.sin(time) - 2), within, steps);
  }

  @ParameterizedTest
  @CsvSource({"1, 1e-4", "1, 1e-9", "1e3, 1e-6", "1e9, 1e-4", "1e9, 1e-9"})
  void itKeepsItsToleranceAtAnyStiffness(double stiffness, double tolerance) {
    Solved solved = solve(stiffness, tolerance);
    assertThat(solved.error()).isLessThan(5 * tolerance);
    assertThat(solved.within()).isLessThan(10 * tolerance);
  }

  /** At order p a step's error goes with its power p + 1, and so does the tolerance. */
  @Test
  void itRisesToItsHighestOrder() {
    double growth = (double) solve(1e3, 1e-11).steps() / solve(1e3, 1e-7).steps();
    assertThat(Math.log(1e4) / Math.log(growth) - 1).isCloseTo(6, within(0.7));
  }

  @Test
  void stiffnessCostsNoSteps() {
    assertThat(solve(1e9, 1e-7).steps()).isLessThan(solve(1, 1e-7).steps() * 5 / 4);
  }

  @Test
  void aStepThatIsTooLongIsRefusedAndChangesNothing() {
    Bdf bdf = new Bdf(new DenseEquations((t, y) -> new double[] {-y[0]}), 1);
    double[] weights = {1e8};
    bdf.start(0, new double[] {1}, weights, 1);
    assertThat(bdf.attempt(0, 1, weights)).isFalse();
    assertThat(bdf.values()).containsExactly(1);
    assertThat(bdf.planned()).isLessThan(1);
  }
}
