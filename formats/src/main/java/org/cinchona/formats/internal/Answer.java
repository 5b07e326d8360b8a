package org.cinchona.formats.internal;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.time.Period;

/** What a table says to a {@link Query}. */
public sealed interface Answer {
  /** Returns the values, which can change with no new compile. */
  double[] values();

  /** Returns how the table was read. */
  Account account();

  /** Returns all else that a compiled model depends on, as text to compare. */
  String shape();

  /** The names in a column. */
  record Members(List<String> names, Account account) implements Answer {
    @Override
    public double[] values() {
      return new double[0];
    }

    @Override
    public String shape() {
      return String.join("\n", names);
    }
  }

  /** One value for each combination of members. */
  record Values(double[] values, Account account) implements Answer {
    @Override
    public String shape() {
      return IntStream.range(0, values.length)
          .filter(i -> Double.isNaN(values[i]))
          .boxed()
          .toList()
          .toString();
    }
  }

  /** One row of a table of scenarios. */
  record Setting(int row, String scenario, String parameter, String unit) {}

  /** A value for each setting. */
  record Scenarios(List<Setting> settings, double[] values, Account account) implements Answer {
    @Override
    public String shape() {
      return settings.toString();
    }
  }

  /** What the numbers of some times count. */
  enum Scale {
    /** Days since 1970-01-01. */
    CALENDAR(1),
    /** Whatever the results' time column counts. */
    PLAIN(Double.NaN),
    /** Calendar years, or years since the start. */
    YEAR(Period.YEAR),
    QUARTER(Period.Kind.QUARTER.days),
    MONTH(Period.Kind.MONTH.days),
    WEEK(7),
    DAY(1),
    HOUR(1.0 / 24);

    /** The length of one. */
    public final double days;

    Scale(double days) {
      this.days = days;
    }
  }

  /** The time of a value, and its cell. An instant ends where it starts. */
  record Point(double start, double end, int row, int column) {}

  /**
   * A value for each point.
   *
   * @param first where each combination's points start, and where the last one's end
   */
  record Series(Scale scale, int[] first, List<Point> points, double[] values, Account account)
      implements Answer {
    public boolean hasPeriods() {
      return points.stream().anyMatch(point -> point.end() > point.start());
    }

    @Override
    public String shape() {
      StringBuilder text = new StringBuilder(scale + Arrays.toString(first));
      for (Point point : points) {
        text.append(' ')
            .append(Long.toHexString(Double.doubleToLongBits(point.start())))
            .append(Long.toHexString(Double.doubleToLongBits(point.end())));
      }
      return text.toString();
    }
  }
}
