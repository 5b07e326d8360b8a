package org.cinchona.runtime.internal.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.ensemble.Ensemble;
import org.cinchona.runtime.internal.request.Request;
import org.cinchona.runtime.internal.setup.Setup;
import org.cinchona.runtime.internal.statistics.Sample;

/** Rows of results, by their columns. */
public record Table(List<String> header, List<String[]> rows) {
  public Table(String csv) {
    this(
        List.of(csv.lines().findFirst().orElseThrow().split(",")),
        csv.lines().skip(1).map(line -> line.split(",", -1)).toList());
  }

  public Table where(String column, String value) {
    return new Table(
        header, rows.stream().filter(row -> row[header.indexOf(column)].equals(value)).toList());
  }

  public Table at(double time) {
    return where("time", Numbers.exact(time));
  }

  /** Returns the rows at the last time. */
  public Table end() {
    return at(last("time"));
  }

  public List<String> text(String column) {
    assertThat(header).contains(column);
    return rows.stream().map(row -> row[header.indexOf(column)]).toList();
  }

  public double[] column(String name) {
    return text(name).stream().mapToDouble(Numbers::parse).toArray();
  }

  public double last(String name) {
    return column(name)[rows.size() - 1];
  }

  public Sample sample(String name) {
    return new Sample(column(name));
  }

  /** Makes the runs of some requests, and returns their rows as runs.csv has them. */
  public static Table of(Request... requests) {
    List<String[]> rows = new ArrayList<>();
    Ensemble.run(
        Arrays.stream(requests).map(Setup::new).toList().iterator(),
        requests[0],
        run -> run,
        run -> {
          for (int row = 0; row < run.times().length; row++) {
            DoubleStream numbers =
                DoubleStream.concat(
                    DoubleStream.of(run.run(), run.times()[row]),
                    Arrays.stream(run.values(), row * run.columns(), (row + 1) * run.columns()));
            rows.add(
                Stream.concat(
                        Stream.of(run.setup().scenarioName()), numbers.mapToObj(Numbers::exact))
                    .toArray(String[]::new));
          }
        });
    return new Table(
        Stream.concat(
                Stream.of("scenario", "run", "time"),
                requests[0].model.tables().outputNames().stream())
            .toList(),
        rows);
  }
}
