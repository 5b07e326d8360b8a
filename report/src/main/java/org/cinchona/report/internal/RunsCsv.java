package org.cinchona.report.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.stream.Collectors;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.output.Trajectory;
import org.cinchona.runtime.internal.setup.Setup;

/** The format of runs.csv. No name of the language starts a spreadsheet formula. */
public final class RunsCsv {
  private RunsCsv() {}

  public static byte[] header(Setup setup) {
    return setup.model().tables().outputs().stream()
        .map(output -> "," + cell(output.name()))
        .collect(Collectors.joining("", "scenario,run," + timeHeader(setup), "\n"))
        .getBytes(StandardCharsets.UTF_8);
  }

  /** Returns the header of the time and, if rows follow the calendar, of the period after it. */
  static String timeHeader(Setup setup) {
    return setup.options().calendar() == null ? "time" : "time,period";
  }

  /** Writes the rows of a run, a few at a time. */
  public static void write(Trajectory run, OutputStream out) throws IOException {
    String start = cell(run.setup().scenarioName()) + "," + run.run() + ",";
    double[] times = run.times();
    int columns = run.columns();
    List<String> periods = run.periods();
    StringBuilder text = new StringBuilder();
    for (int row = 0; row < times.length; row++) {
      Numbers.append(text.append(start), times[row]);
      if (!periods.isEmpty()) {
        text.append(',').append(periods.get(row));
      }
      for (int column = 0; column < columns; column++) {
        Numbers.append(text.append(','), run.values()[row * columns + column]);
      }
      text.append('\n');
      if (text.length() > 1 << 14 || row == times.length - 1) {
        out.write(text.toString().getBytes(StandardCharsets.UTF_8));
        text.setLength(0);
      }
    }
  }

  /** Returns text as one cell of a CSV file. */
  public static String cell(String text) {
    return text.indexOf(',') >= 0 || text.indexOf('"') >= 0
        ? '"' + text.replace("\"", "\"\"") + '"'
        : text;
  }
}
