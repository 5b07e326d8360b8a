package org.cinchona.formats.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.cinchona.formats.internal.Tables.ask;
import static org.cinchona.formats.internal.Tables.csv;
import static org.cinchona.formats.internal.Tables.points;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.WeekFields;
import java.util.List;
import java.util.Locale;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.cinchona.runtime.internal.time.Period;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PeriodTest {
  private static Answer.Series series(String table, String options) {
    return (Answer.Series)
        ask(
            Query.Kind.SERIES,
            List.of(),
            csv(table),
            options == null ? new String[0] : options.split(" ", -1));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      textBlock =
          """
          period~202302~~2023-02-01~28
          date~2023-02~~2023-02-01~28
          Month~Feb-23~~2023-02-01~28
          Mois~févr.-24~~2024-02-01~29
          Période~Août 2023~~2023-08-01~31
          Mes~diciembre de 2023~~2023-12-01~31
          Mês~Março/2023~~2023-03-01~31
          Mes~dez/23~~2023-12-01~31
          Reporting month~02/2023~~2023-02-01~28
          month~01/02/2023~~2023-02-01~28
          month~44958~~2023-02-01~28
          date~2023-02-17~period=month~2023-02-01~28
          time~2023M02~~2023-02-01~28
          period~2023W5~~2023-01-30~7
          period~2020-W53~~2020-12-28~7
          period~W1 2021~~2021-01-04~7
          period~Week 5 2023-01-30 - 2023-02-05~~2023-01-30~7
          period~2023SunW5~~2023-01-29~7
          period~2023BiW2~~2023-01-16~14
          semaine~2023-S01~~2023-01-02~7
          period~2023-S05~~2023-01-30~7
          epiweek~202305~weeks=sunday~2023-01-29~7
          MMWR week~2014-53~~2014-12-28~7
          period~2023Q2~~2023-04-01~91
          yearweek~202305~~2023-01-30~7
          Quarter~Q2-23~~2023-04-01~91
          Month~23-Feb~~2023-02-01~28
          trimestre~T3 2023~~2023-07-01~92
          period~January - March 2023~~2023-01-01~90
          period~April 2023 - March 2024~~2023-04-01~366
          period~2023April~period=year~2023-04-01~366
          period~2023S2~~2023-07-01~184
          period~202302B~~2023-03-01~61
          date~20230111~~2023-01-11~0
          date~25-Apr-20~~2020-04-25~0
          Fecha~3 de abril de 2020~~2020-04-03~0
          Data~25/04/2020~~2020-04-25~0
          year;month~2023;2~~2023-02-01~28
          Année;Mois~2023;Février~~2023-02-01~28
          week;year~W53;2020~~2020-12-28~7
          year;quarter~2023;Q4~~2023-10-01~92
          year;month;day~2023;2;15~~2023-02-15~0
          """)
  void aCellStandsForItsPeriod(
      String header, String cell, String options, LocalDate start, int days) {
    Answer.Point point = series(header + ";nets|" + cell + ";1", options).points().get(0);
    assertThat(point.start()).isEqualTo((double) start.toEpochDay());
    assertThat(point.end() - point.start()).isEqualTo(days);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "date,nets|2020-04-03,1|2020-04-25,2",
        "Date,nets|25/04/2020,2|03/04/2020,1",
        "date,nets|4/3/2020,1|4/25/2020,2",
        "date;nets|3.4.2020;1|25.4.2020;2",
        "date,nets|03/04/20,1|25/04/20,2",
        "date,nets|3 Apr 2020,1|\"Saturday, April 25th, 2020\",2",
        "date,nets|2020/04/03 00:00:00,1|25-Apr-2020,2",
        "date,nets|2020-04-03T00:00:00+02:00,1|4/25/2020 12:00 AM,2",
        "2020-04-03,2020-04-25|1,2",
        "X2020.04.03,X2020.04.25|1,2",
        "date,nets|43924,1|43946,2"
      })
  void datesReadTheSameInAnySpelling(String text) {
    assertThat(points(series(text, null))).containsExactly("2020-04-03=1.0", "2020-04-25=2.0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      textBlock =
          """
          date,nets|03/04/2020,1~dates = dmy
          date,nets|20/04/03,1|20/04/25,2~the day or the year first
          period,nets|2021W53,1~'2021W53' is no day or period
          period,nets|202314,1~period = week
          period,nets|2023Oct,1~financial year
          year,nets|2011-12,1~does not say when it starts
          period,nets|early,1~'early' is no date or period
          month,nets|Jan,1|Feb,2~does not say its year
          month,nets|2023.02,1~a year and a part of it
          period,nets|202301,1|2023Q1,5~overlaps
          Jan 2023,Febuary 2023,Mar 2023|1,2,3~'Febuary 2023' is no date or period
          """)
  void whatIsUnclearIsRefused(String table, String words) {
    assertThatThrownBy(() -> series(table, null))
        .hasMessageContaining("t.csv")
        .hasMessageContaining(words);
  }

  @ParameterizedTest
  @CsvSource({"day,DAY", "Week,WEEK", "months,MONTH", "Année,YEAR", "time,PLAIN"})
  void aNumberCountsWhatItsHeaderSays(String header, Answer.Scale scale) {
    assertThat(series(header + ",nets|1,5|2,6", null).scale()).isEqualTo(scale);
  }

  @Test
  void aTimeOfDayIsKept() {
    assertThat(points(series("date,nets|2023-01-01 06:00,1|2023-01-01 6:00 pm,2", null)))
        .containsExactly("2023-01-01T06:00=1.0", "2023-01-01T18:00=2.0");
  }

  @Property(seed = "17", tries = 300)
  void aWeekIsTheOneThatJavaTimeGives(
      @ForAll @IntRange(max = 30_000) int epochDay, @ForAll DayOfWeek firstDay) {
    LocalDate day = LocalDate.ofEpochDay(epochDay);
    WeekFields weeks = WeekFields.of(firstDay, 4);
    String label =
        String.format(
            Locale.ROOT,
            "%d-W%02d",
            day.get(weeks.weekBasedYear()),
            day.get(weeks.weekOfWeekBasedYear()));
    Period read = new TimeNotation(List.of(label), null, firstDay, null, false).read(label);
    assertThat(read).isEqualTo(Period.holding(day, Period.Kind.WEEK, firstDay));
    assertThat(read.label()).isEqualTo(label);
  }
}
