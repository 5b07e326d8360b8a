package org.cinchona.report.internal;

import java.util.ArrayList;
import java.util.List;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.RowFormat;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.statistics.Sample;

/** The format of summary.csv: statistics over the runs, by scenario, time and output. */
public final class SummaryCsv {

  private static final double[] SHARES = {0, 0.025, 0.25, 0.5, 0.75, 0.975, 1};

  private SummaryCsv() {}

  public static String header(Setup setup) {
    List<String> columns =
        new ArrayList<>(new RowFormat<>(ResultRows.Summary.class).columns(List.of()));
    columns.set(columns.indexOf("time"), RunsCsv.timeHeader(setup));
    return String.join(",", columns) + "\n";
  }

  public static String line(Setup setup, int row, String output, Sample sample) {
    StringBuilder text = new StringBuilder(RunsCsv.cell(setup.scenarioName()));
    Numbers.append(text.append(','), setup.shownTimes()[row]);
    if (!setup.periods().isEmpty()) {
      text.append(',').append(setup.periods().get(row));
    }
    text.append(',').append(RunsCsv.cell(output));
    int from = text.length();
    Numbers.append(text.append(','), sample.mean());
    String mean = text.substring(from);
    Numbers.append(text.append(','), sample.sd());
    for (double share : SHARES) {
      // With one run all are the mean, and its digits are dear to find.
      double quantile = sample.quantile(share);
      if (Double.compare(quantile, sample.mean()) == 0) {
        text.append(mean);
      } else {
        Numbers.append(text.append(','), quantile);
      }
    }
    return text.append('\n').toString();
  }
}
