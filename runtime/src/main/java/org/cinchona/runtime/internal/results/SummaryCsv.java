package org.cinchona.runtime.internal.results;

import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.run.Sample;

/** The format of summary.csv: statistics over the runs, by scenario, time and output. */
public final class SummaryCsv {
  public static final String HEADER =
      "scenario,time,output,mean,sd,min,q025,q25,median,q75,q975,max\n";

  private static final double[] SHARES = {0, 0.025, 0.25, 0.5, 0.75, 0.975, 1};

  private SummaryCsv() {}

  public static String line(String scenario, double time, String output, Sample sample) {
    StringBuilder text = new StringBuilder(RunsCsv.cell(scenario));
    Numbers.append(text.append(','), time).append(',').append(RunsCsv.cell(output));
    Numbers.append(text.append(','), sample.mean());
    Numbers.append(text.append(','), sample.sd());
    for (double share : SHARES) {
      Numbers.append(text.append(','), sample.quantile(share));
    }
    return text.append('\n').toString();
  }
}
