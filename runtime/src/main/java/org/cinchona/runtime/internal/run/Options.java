package org.cinchona.runtime.internal.run;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.time.CalendarRows;
import org.cinchona.runtime.internal.time.RowPeriod;
import org.jspecify.annotations.Nullable;

/**
 * How to run a model. Times are in days.
 *
 * @param every the time between rows, or its mean if they follow the calendar
 * @param step the longest step, or infinity to leave it to the engine; or the length of fixed steps
 */
public record Options(
    EngineKind engine,
    int runs,
    long seed,
    double until,
    double every,
    double step,
    @Nullable CalendarRows calendar) {
  /** The most rows in one run, and the most values in them. */
  public static final int MAX_ROWS = 2_000_000;

  public static final int MAX_VALUES = 20_000_000;

  public void checkSize(ModelTables tables) {
    double rows = Math.ceil(until / every) + 1;
    if (rows > MAX_ROWS || rows * tables.outputs().size() > MAX_VALUES) {
      throw tables
          .defaults()
          .site()
          .fault(
              Code.TOO_MANY_ROWS,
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
              Code.TOO_MANY_ROWS,
              "a run would take more than 1e9 steps of " + Numbers.brief(step),
              "give a longer step, or none");
    }
  }

  public RowPeriod by() {
    return calendar == null ? RowPeriod.NONE : calendar.by();
  }

  /** Returns the period that ends at each row, or none at all unless rows follow the calendar. */
  public List<String> periods() {
    return calendar == null ? List.of() : Arrays.stream(times()).mapToObj(calendar::label).toList();
  }

  /** Returns the times of the rows: the start, each {@code every} or period, and {@code until}. */
  public double[] times() {
    if (calendar != null) {
      return calendar.times(until);
    }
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
