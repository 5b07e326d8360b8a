package org.cinchona.runtime.internal.run;

import java.math.BigDecimal;
import java.util.Arrays;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.ModelTables;

/**
 * How to run a model. Times are in days.
 *
 * @param step the longest step, or infinity to leave it to the engine; or the length of fixed steps
 */
public record Options(
    EngineKind engine, int runs, long seed, double until, double every, double step) {
  /** The most rows in one run, and the most values in them. */
  public static final int MAX_ROWS = 2_000_000;

  public static final int MAX_VALUES = 20_000_000;

  void checkSize(ModelTables tables) {
    double rows = Math.ceil(until / every) + 1;
    if (rows > MAX_ROWS || rows * tables.outputs().size() > MAX_VALUES) {
      throw tables
          .defaults()
          .site()
          .fault(
              "C505",
              "a run would have "
                  + Numbers.brief(rows)
                  + " rows of "
                  + tables.outputs().size()
                  + " outputs; the limits are "
                  + MAX_ROWS
                  + " rows and "
                  + MAX_VALUES
                  + " values",
              "give a longer 'every' or a shorter 'until'");
    }
    if (until / step > 1e9) {
      throw tables
          .defaults()
          .site()
          .fault(
              "C505",
              "a run would take more than 1e9 steps of " + Numbers.brief(step),
              "give a longer step, or none");
    }
  }

  /** Returns the times of the rows: the start, each {@code every}, and {@code until}. */
  public double[] times() {
    // However until / every was rounded, a last row that is a hair early is the one at until.
    double quotient = until / every;
    double hair =
        Math.max(1e-9 * quotient, every == Math.rint(every) ? 0 : Math.min(1e-3, 1e-5 * quotient));
    int intervals = until == 0 ? 0 : Math.max(1, (int) Math.ceil(quotient - hair));
    BigDecimal decimal = BigDecimal.valueOf(every);
    // Three times 0.1 should be 0.3.
    boolean shortDecimal = every != Math.rint(every) && decimal.precision() <= 10;
    double[] times = new double[intervals + 1];
    Arrays.setAll(
        times,
        row ->
            shortDecimal ? decimal.multiply(BigDecimal.valueOf(row)).doubleValue() : row * every);
    times[intervals] = until;
    return times;
  }
}
