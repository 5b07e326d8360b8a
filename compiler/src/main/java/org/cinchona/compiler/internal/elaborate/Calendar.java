package org.cinchona.compiler.internal.elaborate;

import java.time.LocalDate;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.cinchona.compiler.internal.resolve.BuiltIns;
import org.cinchona.compiler.internal.resolve.Symbols;
import org.cinchona.formats.internal.Answer;
import org.cinchona.formats.internal.Query;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Unit;
import org.cinchona.runtime.internal.time.Period;

/**
 * Where a run starts, and how its time column counts. A calendar year is the days since {@link
 * Period#YEAR_ZERO} over those of a year.
 *
 * @param origin the start, in days since year 0; 0 without a calendar
 */
public record Calendar(double origin, ModelTables.TimeAxis axis) {
  private static final double YEAR = Period.YEAR;

  /** In a historical calendar, a time below this is a duration since the start. */
  static final double LONGEST_DURATION = 500 * YEAR;

  static double ofEpochDay(double day) {
    return day - Period.YEAR_ZERO;
  }

  Query.TimeAxis timeAxis() {
    return new Query.TimeAxis(origin - ofEpochDay(0), axis.days(), axis.first());
  }

  /**
   * Tells whether the run starts in a year of history, so that small times can only be durations.
   */
  boolean isHistorical() {
    return origin >= 2 * LONGEST_DURATION;
  }

  /** Tells whether a period is a year, in a run that starts with one. */
  boolean isYearly(double period) {
    return period == YEAR && origin % YEAR < 1;
  }

  /**
   * Returns what turns a table's times into days since the start, or nothing if they need a
   * calendar.
   *
   * @param trueYears whether a whole year starts on its first of January, and not at its decimal
   *     year
   */
  Optional<DoubleUnaryOperator> elapsed(Answer.Series table, boolean trueYears) {
    Answer.Scale scale = table.scale();
    boolean late =
        table.points().stream().anyMatch(point -> point.start() * YEAR >= 2 * LONGEST_DURATION);
    if (scale == Answer.Scale.CALENDAR) {
      return origin == 0 ? Optional.empty() : Optional.of(day -> ofEpochDay(day) - origin);
    }
    if (scale == Answer.Scale.PLAIN
        || (scale == Answer.Scale.YEAR && axis.unit().equals("year") && !isHistorical())) {
      return Optional.of(axis::elapsed);
    }
    if (scale == Answer.Scale.YEAR && late) {
      return origin == 0
          ? Optional.empty()
          : Optional.of(
              table.hasPeriods() && trueYears
                  ? year ->
                      ofEpochDay((double) LocalDate.of((int) year, 1, 1).toEpochDay()) - origin
                  : year -> (year - origin / YEAR) * YEAR);
    }
    return Optional.of(time -> time * scale.days);
  }

  /** Reads {@code from} and {@code unit}, which all else about time depends on. */
  static Calendar of(Symbols symbols, Diagnostics diagnostics) {
    Expr from = symbols.setting("from").orElse(null);
    boolean year = from instanceof Expr.Literal number && number.unit() == null;
    if (from != null && !year && !(from instanceof Expr.Date)) {
      diagnostics.report(
          Code.BAD_SETTING,
          from.span(),
          "'from' is neither a year nor a date",
          "write 'from = 1995' or 'from = 2021-01-01'");
    }
    double origin =
        from instanceof Expr.Date date
            ? ofEpochDay((double) date.epochDay())
            : from instanceof Expr.Literal number ? number.value() * YEAR : 0;
    String unit =
        symbols
            .setting("unit")
            .map(
                written -> {
                  String word =
                      written instanceof Expr.Reference name
                          ? name.name().text().replaceAll("s$", "")
                          : "";
                  if (days(word).isEmpty()) {
                    diagnostics.report(
                        Code.BAD_SETTING,
                        written.span(),
                        "this is no unit of time",
                        "write hour, day, week, month or year");
                  }
                  return word;
                })
            .orElse(year ? "year" : "day");
    return new Calendar(
        origin,
        new ModelTables.TimeAxis(
            unit, days(unit).orElse(1.0), unit.equals("year") ? origin / YEAR : 0, origin));
  }

  private static Optional<Double> days(String word) {
    return BuiltIns.unit(word).filter(size -> size.unit().is(Unit.TIME)).map(BuiltIns.Size::factor);
  }
}
