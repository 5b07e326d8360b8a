package org.cinchona.formats.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.Month;
import java.time.format.TextStyle;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.time.Period;
import org.junit.jupiter.api.Test;

/**
 * Writes one set of counts as many people would. Each table is read right or refused, and none is
 * misread.
 */
class RandomLayoutsTest {
  private static final int TABLES = 3000;
  private static final List<String> PLACES = List.of("Kep", "Koh Kong");
  private static final Map<String, List<String>> HEADERS =
      Map.of(
          "year", List.of("year", "Année", "ano", "Reporting year", "Jahr", "tahun"),
          "week", List.of("week", "Semaine", "SE", "EW", "Reporting week", "KW", "minggu"),
          "month", List.of("month", "Mois", "mes", "Reporting month", "Monat", "bulan"),
          "quarter", List.of("quarter", "Trimestre", "Reporting quarter"),
          "period", List.of("period", "Période", "pe", "Zeitraum"),
          "date", List.of("Week ending", "End date", "Fin", "Datum"),
          "place", List.of("home_district", "Distrito", "huyện"));

  /** A column, and the cell of each place and period. */
  private record Column(String header, BiFunction<Integer, Integer, String> cell) {}

  /** One random table. */
  private static final class Drawn {
    private final SplittableRandom random;
    private final Period.Kind kind;
    private final List<Period> periods = new ArrayList<>();
    private final List<Column> columns = new ArrayList<>();
    private final List<String> options = new ArrayList<>();
    private final char separator;

    Drawn(long seed) {
      random = new SplittableRandom(seed);
      kind = pick(List.of(Period.Kind.WEEK, Period.Kind.MONTH, Period.Kind.QUARTER));
      separator = pick(List.of(',', ';', '\t'));
      // The model starts in 2021, so a week since the start is never the week of a year here.
      LocalDate day = LocalDate.of(2023, 1, 2).plusDays(random.nextInt(700));
      for (int left = random.nextInt(3, 30); left > 0; left--) {
        periods.add(Period.holding(day, kind, DayOfWeek.MONDAY));
        day = LocalDate.ofEpochDay((long) periods.get(periods.size() - 1).end());
      }
      columns.add(new Column(header("place"), (place, period) -> PLACES.get(place)));
      columns.add(new Column("nets", (place, period) -> String.valueOf(count(place, period))));
      addTimes();
      addSpares();
      Collections.shuffle(columns, new Random(seed));
    }

    private <T> T pick(List<T> choices) {
      return choices.get(random.nextInt(choices.size()));
    }

    private String header(String role) {
      return random.nextInt(4) == 0 ? "V" + (columns.size() + 1) : pick(HEADERS.get(role));
    }

    private void add(String header, Function<Period, Object> cell) {
      columns.add(
          new Column(header, (place, period) -> String.valueOf(cell.apply(periods.get(period)))));
    }

    private static int year(Period period) {
      return Integer.parseInt(period.label().substring(0, 4));
    }

    private static int number(Period period) {
      return Integer.parseInt(period.label().substring(5).replaceAll("\\D", ""));
    }

    private void addTimes() {
      String word = kind.name().toLowerCase(Locale.ROOT);
      int form = random.nextInt(5);
      if (form == 0) {
        add(header("period"), Period::label);
      } else if (form == 1) {
        add(
            header("period"),
            period -> period.firstDay() + " - " + LocalDate.ofEpochDay((long) period.end() - 1));
      } else if (form == 2) {
        // Under a header that says nothing, six digits of weeks would be those of months too.
        add(
            kind == Period.Kind.MONTH ? header(word) : pick(HEADERS.get(word)),
            period -> 100 * year(period) + number(period));
      } else {
        boolean merged = random.nextInt(4) == 0;
        columns.add(
            new Column(
                header("year"),
                (place, period) ->
                    merged
                            && period > 0
                            && year(periods.get(period - 1)) == year(periods.get(period))
                        ? ""
                        : String.valueOf(year(periods.get(period)))));
        Locale language = pick(List.of(Locale.ENGLISH, Locale.FRENCH));
        add(
            header(word),
            period ->
                form == 3
                    ? number(period)
                    : kind == Period.Kind.MONTH
                        ? Month.of(number(period)).getDisplayName(TextStyle.FULL, language)
                        : period.label().substring(5));
        options.add(merged ? "merged" : "");
      }
    }

    private void addSpares() {
      if (random.nextBoolean()) {
        columns.add(
            new Column("tested", (place, period) -> String.valueOf(2 * count(place, period) + 1)));
      }
      if (random.nextBoolean()) {
        columns.add(
            new Column(
                pick(List.of("comment", "x")),
                (place, period) ->
                    List.of("", "All registers checked", "It was 1,200;\nsee \"total\"", "")
                        .get((place + period) % 4)));
      }
      if (random.nextBoolean()) {
        columns.add(
            new Column(
                "lastupdated",
                (place, period) -> "2031-04-0" + (1 + period % 9) + "T10:11:1" + place));
      }
      if (random.nextInt(3) == 0) {
        add(header("date"), period -> LocalDate.ofEpochDay((long) period.end() - 1));
      }
      if (random.nextInt(4) == 0) {
        columns.add(
            new Column(
                "share", (place, period) -> separator == ';' ? "0," + period : "0." + period));
      }
    }

    private String line(Stream<String> cells) {
      return cells
          .map(
              cell ->
                  cell.matches("[^\"\\n" + separator + "]*")
                      ? cell
                      : "\"" + cell.replace("\"", "\"\"") + "\"")
          .collect(Collectors.joining(String.valueOf(separator), "", "\n"));
    }

    String text() {
      List<String> rows = new ArrayList<>();
      for (int place = 0; place < PLACES.size(); place++) {
        for (int period = 0; period < periods.size(); period++) {
          int[] at = {place, period};
          rows.add(line(columns.stream().map(column -> column.cell().apply(at[0], at[1]))));
        }
      }
      int order = options.contains("merged") ? 0 : random.nextInt(3);
      if (order == 1) {
        Collections.reverse(rows);
      } else if (order == 2) {
        Collections.shuffle(rows, new Random(random.nextLong()));
      }
      return (random.nextInt(4) == 0 ? "Nets given out\n\n" : "")
          + line(columns.stream().map(Column::header))
          + String.join("", rows);
    }

    /** A table may be read by the last days that it gives, which are then instants. */
    List<String> expected(boolean instants) {
      return IntStream.range(0, PLACES.size())
          .boxed()
          .flatMap(
              place ->
                  IntStream.range(0, periods.size())
                      .mapToObj(
                          i ->
                              (instants ? Period.instant(periods.get(i).end() - 1) : periods.get(i))
                                      .label()
                                  + "="
                                  + (double) count(place, i)))
          .toList();
    }
  }

  private static int count(int place, int period) {
    return 400 + 1000 * place + 37 * period * period % 900;
  }

  @Test
  void noLayoutIsMisread() {
    int read = 0;
    for (int seed = 0; seed < TABLES; seed++) {
      Drawn table = new Drawn(seed);
      String text = table.text();
      try {
        Answer answer =
            Tables.ask(
                seed % 2 == 0 ? Query.Kind.SERIES : Query.Kind.OBSERVED,
                Tables.PLACES,
                DelimitedText.read("t.csv", text));
        assertThat(Tables.points(answer))
            .as("seed %d:%n%s", seed, text)
            .isEqualTo(table.expected(!((Answer.Series) answer).hasPeriods()));
        read++;
      } catch (TableException refused) {
        assertThat(refused.fix()).as(text).isNotBlank();
      }
    }
    assertThat(read).as("the tables that were read").isGreaterThan(TABLES * 2 / 3);
  }
}
