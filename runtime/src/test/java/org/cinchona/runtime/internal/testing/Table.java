package org.cinchona.runtime.internal.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.statistics.Sample;

/** A CSV file that Cinchona wrote. */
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
}
