package org.cinchona.report.internal;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.analysis.internal.Finals;
import org.cinchona.analysis.internal.ResultRows;
import org.cinchona.analysis.internal.RowFormat;
import org.cinchona.report.internal.stored.RunRecord;
import org.cinchona.runtime.internal.time.RowPeriod;

/** What stored runs say: the answer against any reference, and the means by year and by month. */
final class Findings implements AutoCloseable {
  final Columns columns;
  final Finals finals;
  final Comparison comparison;
  final String reference;
  final Map<RowPeriod, PeriodMeans> periods = new LinkedHashMap<>();

  private final RunRecord record;

  Findings(RunRecord record, Path folder) throws IOException {
    this.record = record;
    columns = new Columns(record.description());
    reference = record.invocation().reference();
    for (RowPeriod by : List.of(RowPeriod.YEAR, RowPeriod.MONTH)) {
      PeriodMeans.read(folder, record, columns, by).ifPresent(means -> periods.put(by, means));
    }
    try (BufferedReader in = Files.newBufferedReader(folder.resolve("finals.csv"))) {
      List<String> header = Csv.header(in);
      RowFormat<ResultRows.Final> format = new RowFormat<>(ResultRows.Final.class);
      finals = Finals.withColumns(format.own(header), folder);
      try {
        in.lines().map(Csv::split).map(format.reader(header)).forEach(finals::add);
        comparison = new Comparison(record, columns, finals);
      } catch (RuntimeException damaged) {
        finals.close();
        throw damaged;
      }
    }
  }

  Answer answer(String against) {
    return new Answer(comparison, record, against);
  }

  @Override
  public void close() {
    finals.close();
  }
}
