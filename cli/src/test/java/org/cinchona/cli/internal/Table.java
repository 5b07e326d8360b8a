package org.cinchona.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.statistics.Sample;

/** A CSV file that Cinchona wrote. */
record Table(List<String> header, List<String[]> rows) {
  Table(String csv) {
    this(
        List.of(csv.lines().findFirst().orElseThrow().split(",")),
        csv.lines().skip(1).map(line -> line.split(",", -1)).toList());
  }

  Table where(String column, String value) {
    return new Table(
        header, rows.stream().filter(row -> row[header.indexOf(column)].equals(value)).toList());
  }

  Table at(double time) {
    return where("time", Numbers.exact(time));
  }

  /** Returns the rows at the last time. */
  Table end() {
    return at(last("time"));
  }

  List<String> text(String column) {
    assertThat(header).contains(column);
    return rows.stream().map(row -> row[header.indexOf(column)]).toList();
  }

  double[] column(String name) {
    return text(name).stream().mapToDouble(Numbers::parse).toArray();
  }

  double last(String name) {
    return column(name)[rows.size() - 1];
  }

  Sample sample(String name) {
    return new Sample(column(name));
  }
}
