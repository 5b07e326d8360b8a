package org.cinchona.runtime.internal.time;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.cinchona.runtime.internal.Numbers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CalendarRowsTest {
  private static CalendarRows from(String date, RowPeriod by) {
    return new CalendarRows(
        by, DayOfWeek.MONDAY, LocalDate.parse(date).toEpochDay() - Period.YEAR_ZERO);
  }

  @ParameterizedTest
  @CsvSource({
    "2020-01-01, MONTH, 91, 0 31 60 91, 2020-01",
    "2021-02-10, MONTH, 40, 0 19 40, 2021-02",
    "2020-12-28, WEEK, 14, 0 7 14, 2020-W53",
    "2019-01-01, YEAR, 731, 0 365 731, 2019"
  })
  void rowsFallOnTheEndsOfPeriods(
      String start, RowPeriod by, double until, String times, String first) {
    CalendarRows rows = from(start, by);
    assertThat(Arrays.stream(rows.times(until)).mapToObj(Numbers::exact))
        .containsExactly(times.split(" "));
    assertThat(rows.label(rows.times(until)[1])).isEqualTo(first);
    assertThat(rows.label(0)).isEmpty();
  }

  @Test
  void aYearOfTheUnitEndsWithTheCalendarYear() {
    assertThat(from("2020-01-01", RowPeriod.MONTH).end(365.25)).isEqualTo(366);
    assertThat(from("2021-01-01", RowPeriod.MONTH).end(365.25)).isEqualTo(365);
    assertThat(from("2021-01-01", RowPeriod.MONTH).end(45)).isEqualTo(45);
  }

  @Property(tries = 300, seed = "31")
  void periodsTileTheCalendar(
      @ForAll @IntRange(min = -40_000, max = 60_000) int day,
      @ForAll Period.Kind kind,
      @ForAll DayOfWeek weeks) {
    Period period = Period.holding(LocalDate.ofEpochDay(day), kind, weeks);
    assertThat(day).isBetween((int) period.start(), (int) period.end() - 1);
    assertThat(Period.holding(LocalDate.ofEpochDay((long) period.end()), kind, weeks).start())
        .isEqualTo(period.end());
    assertThat(period.kind()).contains(kind);
  }

  @Test
  void roundingMakesNoNewInstant() {
    assertThat(Instants.PLAIN.distinct(DoubleStream.of(0.3, 0.1 + 0.2, -0.0, 0, 1e-12)))
        .containsExactly(0, 1e-12, 0.3);
    double lagged = (7305.1 + 0.2) - 7305.1;
    assertThat(Instants.DATED.areSame(lagged, 0.2)).isTrue();
    assertThat(Instants.DATED.isBefore(0.2, 0.2 + 1.0 / 86_400_000)).isTrue();
  }
}
