package org.cinchona.api;

import java.util.List;
import org.cinchona.runtime.internal.output.Trajectory;
import org.cinchona.runtime.internal.setup.Setup;

/**
 * The rows of one run, as runs.csv has them. The arrays are not copies, and are not to be changed.
 *
 * @param scenario its name
 * @param run its number, from 1
 * @param outputs the names of the columns
 * @param times the time of each row
 * @param periods the period that ends at each row; none at all unless rows follow the calendar
 * @param values the outputs, row after row
 */
public record Rows(
    String scenario,
    int run,
    List<String> outputs,
    double[] times,
    List<String> periods,
    double[] values) {
  static Rows of(Trajectory run) {
    Setup setup = run.setup();
    return new Rows(
        setup.scenarioName(),
        run.run(),
        setup.model().tables().outputNames(),
        run.times(),
        run.periods(),
        run.values());
  }
}
