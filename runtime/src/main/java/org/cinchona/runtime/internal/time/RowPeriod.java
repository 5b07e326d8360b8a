package org.cinchona.runtime.internal.time;

import java.util.Locale;

/** The calendar period that each row of the results ends, if rows follow the calendar. */
public enum RowPeriod {
  NONE(Double.NaN),
  WEEK(7),
  MONTH(365.25 / 12),
  QUARTER(365.25 / 4),
  YEAR(365.25);

  private final double days;

  RowPeriod(double days) {
    this.days = days;
  }

  /** Returns the mean length. */
  public double days() {
    return days;
  }

  /** Returns the name that model files and the command line use. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
