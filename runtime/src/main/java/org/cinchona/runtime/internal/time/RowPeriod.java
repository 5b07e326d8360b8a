package org.cinchona.runtime.internal.time;

import java.util.Locale;

/** The calendar period that each row of the results ends, if rows follow the calendar. */
public enum RowPeriod {
  NONE(Period.Kind.DAY),
  WEEK(Period.Kind.WEEK),
  MONTH(Period.Kind.MONTH),
  QUARTER(Period.Kind.QUARTER),
  YEAR(Period.Kind.YEAR);

  final Period.Kind kind;

  RowPeriod(Period.Kind kind) {
    this.kind = kind;
  }

  /** Returns the mean length. */
  public double days() {
    return kind.days;
  }

  /** Returns the name that model files and the command line use. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
