package org.cinchona.formats.internal;

import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.format.TextStyle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.time.Period;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a table's times are, from their header, the model's options and all of their cells.
 */
final class Times {
  /**
   * A time as it is written, with the first cell that has it and its number among those written.
   */
  record Written(String text, Sheet.Row row, int column, int number) {}

  final Answer.Scale scale;
  private final Query query;
  private final DataTable table;
  private final TimeHeader says;
  private final Period.@Nullable Kind declared;
  private final DayOfWeek firstDay;
  private final String firstMonth;
  private final String part;
  private final String header;

  /** Whether each time is a year and a part of it from another cell. */
  final boolean joined;

  private final Map<String, Period> periods = new HashMap<>();

  /**
   * If {@code side} is a column, each text joins its cell to another, as a year and a part of it.
   */
  Times(
      Query query,
      DataTable table,
      Optional<TimeColumns> columns,
      int side,
      Collection<Written> cells) {
    this.query = query;
    this.table = table;
    joined = side >= 0;
    part = columns.map(found -> NameIndex.fold(table.header.cell(found.last()))).orElse("");
    says = columns.map(TimeColumns::says).orElse(TimeHeader.OTHER);
    header =
        columns
            .map(
                found ->
                    Arrays.stream(found.columns())
                        .mapToObj(column -> NameIndex.fold(table.header.cell(column)))
                        .collect(Collectors.joining(" ")))
            .orElse("");
    declared =
        Optional.ofNullable(query.options().get("period"))
            .map(word -> Period.Kind.valueOf(word.toUpperCase(Locale.ROOT)))
            .orElse(null);
    firstDay =
        DayOfWeek.valueOf(
            query
                .options()
                .getOrDefault(
                    "weeks",
                    header.contains("mmwr")
                        ? "sunday"
                        : header.matches("(.* )?iso.*|.*iso")
                            ? "monday"
                            : query.options().getOrDefault("model_weeks", "monday"))
                .toUpperCase(Locale.ROOT));
    firstMonth = query.options().getOrDefault("years", "january");
    List<String> texts = cells.stream().map(Written::text).toList();
    if (!texts.isEmpty()) {
      checkYears(texts, side);
    }
    scale =
        columns.filter(found -> table.sheet.durations().contains(found.last())).isPresent()
            ? Answer.Scale.DAY
            : scaleOf(texts, columns.isEmpty());
    if (scale == Answer.Scale.CALENDAR) {
      readCalendar(cells);
      doubtCalendar(texts);
    } else {
      readNumbers(cells);
    }
  }

  boolean saysItsWeeks() {
    return query.options().containsKey("weeks") || query.options().containsKey("model_weeks");
  }

  private void doubtCalendar(List<String> texts) {
    if (query.kind() == Query.Kind.OBSERVED
        && !query.options().containsKey("over")
        && header.matches(".*(start|begin|commenc|debut|inicio).*|weeks?|semaine|semana")
        && periods.values().stream().anyMatch(Period::isInstant)) {
      table.account.doubt(
          "",
          "these dates are read as instants, so a count is taken for the time before its date",
          "add { period = week } or { period = month } if each stands for the period that it"
              + " starts, or else give { over = ... }");
    }
    if (says == TimeHeader.WEEK
        && header.matches(".*epi.*|(.* )?(se|ew|semnot)")
        && !saysItsWeeks()
        && periods.values().stream().noneMatch(Period::isInstant)) {
      table.account.doubt(
          "",
          "these epidemiological weeks are read as ISO weeks, which start on Monday",
          "add { weeks = monday } to confirm that, or { weeks = sunday } for those of the US CDC"
              + " and PAHO");
    }
    if (says == TimeHeader.PERIOD
        && firstDay != DayOfWeek.MONDAY
        && !query.options().containsKey("weeks")
        && texts.stream().anyMatch(text -> text.matches("\\d{4}W\\d+"))) {
      table.account.doubt(
          "",
          "these weeks are read as starting on the day that 'simulate' names, but in DHIS2 they"
              + " start on Monday",
          "add { weeks = monday }, or the other day, after the file's name");
    }
    Query.TimeAxis timeAxis = query.timeAxis();
    if (timeAxis != null
        && says == TimeHeader.PERIOD
        && periods.values().stream()
            .allMatch(
                period ->
                    period.start() > timeAxis.origin() + 45 * 365
                        && period.firstDay().getYear() < 2095)) {
      table.account.doubt(
          "",
          "these periods are decades after the start, and may be of the Nepali calendar, which is"
              + " not converted",
          "if so, give each period's Gregorian days, as in 2023-04-14/2023-05-14");
    }
    Period.Kind wanted = declared;
    periods.values().stream()
        .filter(
            period ->
                wanted != null
                    && !period.isInstant()
                    && 2 * (period.end() - period.start())
                        < Period.holding(period.firstDay(), wanted, firstDay).end()
                            - Period.holding(period.firstDay(), wanted, firstDay).start())
        .min(Comparator.naturalOrder())
        .ifPresent(
            period ->
                table.account.doubt(
                    "",
                    "'period' changes only dates, so " + period.label() + " stays as it is",
                    "remove the option; to add up a year's rows, name their years with 'time'"));
    if (says == TimeHeader.OTHER
        && declared == null
        && !header.isEmpty()
        && texts.stream().allMatch(text -> text.matches("\\d{6}"))
        && texts.stream()
            .noneMatch(
                text ->
                    text.endsWith("12")
                        && texts.contains(String.valueOf(Integer.parseInt(text) + 89)))) {
      table.account.doubt(
          "",
          "'" + texts.get(0) + "' is read as a month, but may be a week",
          "add { period = month } or { period = week } after the file's name");
    }
  }

  /** Returns a time's days of the calendar, if the table itself tells them. */
  Optional<Period> days(Written time) {
    Period period = of(time.text());
    if (scale == Answer.Scale.YEAR && period.start() >= 1000 && period.start() < 3000) {
      Period year = Period.months((int) period.start(), 1, 12);
      return Optional.of(
          period.start() % 1 == 0
              ? year
              : Period.instant(year.start() + period.start() % 1 * (year.end() - year.start())));
    }
    return scale == Answer.Scale.CALENDAR ? Optional.of(period) : Optional.empty();
  }

  Period of(String text) {
    return Objects.requireNonNull(periods.get(text));
  }

  private Answer.Scale scaleOf(List<String> texts, boolean across) {
    boolean dated = says == TimeHeader.DATE || says == TimeHeader.PERIOD || declared != null;
    boolean counted = query.options().containsKey("time_unit");
    boolean words = texts.stream().anyMatch(text -> !Notation.isNumber(text));
    if ((words
            && (texts.stream().noneMatch(Notation::isNumber)
                || dated
                || texts.stream().anyMatch(TimeNotation::isCalendar)))
        || ((dated || says == TimeHeader.MONTH) && texts.stream().anyMatch(TimeNotation::isSerial))
        || (!counted
            && query.timeAxis() != null
            && says != TimeHeader.TIME
            && says != TimeHeader.DAY
            && says != TimeHeader.HOUR
            && TimeLook.areSerialDates(texts))
        || ((dated || says.period().isPresent())
            && texts.stream().anyMatch(text -> text.matches(dated ? "\\d{6,8}" : "\\d{6}|\\d{8}")))
        || (!firstMonth.equals("january") && texts.stream().allMatch(TimeNotation::isYear))
        || (!counted && !texts.isEmpty() && texts.stream().allMatch(TimeNotation::isCalendar))) {
      return Answer.Scale.CALENDAR;
    }
    if (counted) {
      return Answer.Scale.PLAIN;
    }
    if ((dated || across)
        && query.timeAxis() != null
        && texts.stream().allMatch(TimeNotation::isYear)) {
      return Answer.Scale.YEAR;
    }
    return switch (says) {
      case YEAR, QUARTER, MONTH, WEEK, DAY, HOUR -> Answer.Scale.valueOf(says.name());
      case TIME, DATE, PERIOD, OTHER -> Answer.Scale.PLAIN;
    };
  }

  private void readNumbers(Collection<Written> cells) {
    boolean years =
        scale == Answer.Scale.YEAR
            && query.timeAxis() != null
            && cells.stream().allMatch(cell -> cell.text().matches("[12]\\d{3}([.,]0+)?"));
    for (Written cell : cells) {
      double time = table.notation.number(cell.text(), cell.row(), cell.column());
      if (says != TimeHeader.YEAR
          && says.period().isPresent()
          && scale != Answer.Scale.PLAIN
          && cell.text().matches("(19|20)\\d\\d[.,]\\d\\d?")) {
        throw table.fault(
            cell.row(),
            cell.column(),
            "'" + cell.text() + "' may be a number, or a year and a part of it",
            "write a month as 2021-03 and a week as 2021-W12");
      }
      if (says == TimeHeader.PERIOD
          && scale == Answer.Scale.PLAIN
          && (time % 1 != 0 || time > 1900)
          && query.timeAxis() != null
          && !query.options().containsKey("time")) {
        throw table.fault(
            cell.row(),
            cell.column(),
            "'" + cell.text() + "' is no period",
            "write it as 2021-W12, 2021-03, 2021-Q1 or 2021");
      }
      periods.put(cell.text(), new Period(time, years ? time + 1 : time));
    }
  }

  private void readCalendar(Collection<Written> cells) {
    // DHIS2 writes a day as eight digits.
    boolean days =
        declared == Period.Kind.DAY
            || (declared == null
                && says == TimeHeader.PERIOD
                && cells.stream().allMatch(cell -> cell.text().matches("\\d{8}")));
    Period.Kind kind = days ? null : declared != null ? declared : says.period().orElse(null);
    TimeNotation notation =
        new TimeNotation(
            cells.stream().map(Written::text).toList(),
            kind,
            firstDay,
            query.options().get("dates"),
            table.sheet.from1904());
    FinancialYears years =
        new FinancialYears(
            firstMonth, cells.stream().map(Written::text).toList(), joined, part, kind);
    for (Written cell : cells) {
      try {
        Period period = years.read(cell.text(), notation);
        periods.put(
            cell.text(),
            days && period.isInstant()
                ? Period.holding(period.firstDay(), Period.Kind.DAY, firstDay)
                : period);
      } catch (TimeNotation.Unreadable fault) {
        throw table.fault(
            cell.row(), cell.column(), "'" + cell.text() + "' " + fault.getMessage(), fault.fix);
      }
    }
    List<Period> dates = periods.values().stream().filter(Period::isInstant).toList();
    if (declared == Period.Kind.WEEK
        && !saysItsWeeks()
        && dates.size() > 1
        && dates.stream().allMatch(date -> date.firstDay().getDayOfWeek() == DayOfWeek.SUNDAY)) {
      throw new TableException(
          table.sheet.name(),
          "each date is a Sunday, which may start its week or end it",
          "add { weeks = sunday } if weeks start then, or { weeks = monday } if they end then");
    }
    // A spreadsheet turns 2023-02 into the first of February, but the header still says what it is.
    if (kind != null
        && (declared != null
            || (kind != Period.Kind.WEEK
                && dates.stream()
                    .allMatch(
                        date ->
                            Period.holding(date.firstDay(), kind, firstDay).start()
                                == date.start())))) {
      periods.replaceAll(
          (text, period) ->
              period.isInstant() ? Period.holding(period.firstDay(), kind, firstDay) : period);
    }
  }

  /** A year that may not be the calendar's must say when it starts. */
  private void checkYears(List<String> texts, int years) {
    boolean seasons = TimeNotation.areSeasons(years < 0 ? texts : table.sample(years, 30));
    boolean named =
        (years >= 0 && FinancialYears.isNamedSo(table.header.cell(years)))
            || (FinancialYears.isNamedSo(header)
                && (years >= 0 || texts.stream().allMatch(TimeNotation::isYear)));
    String cause = "its years may not start in January";
    String fix = "add { years = july }, or another month, after the file's name";
    if (!query.options().containsKey("years")
        && named
        && !seasons
        && query.options().containsKey("time")) {
      table.account.doubt("", cause, fix);
    } else if (!query.options().containsKey("years") && (seasons || named)) {
      throw new TableException(table.sheet.name(), cause, fix);
    }
  }

  String label(Period period) {
    return scale == Answer.Scale.CALENDAR
        ? period.label()
        : BigDecimal.valueOf(period.start()).stripTrailingZeros().toPlainString();
  }

  /**
   * Says what the times are, and returns them in order, with the periods that are absent between
   * them.
   */
  List<Period> describe(Stream<Written> used) {
    List<Period> all = used.map(time -> of(time.text())).sorted().distinct().toList();
    if (all.isEmpty()) {
      return all;
    }
    Period first = all.get(0);
    boolean calendar = scale == Answer.Scale.CALENDAR;
    String word =
        calendar
            ? (all.stream().allMatch(period -> period.word().equals(first.word()))
                ? first.word()
                : "period")
            : first.isInstant() ? "instant" : "year";
    String reading =
        word.equals("week")
            ? ", from "
                + first.firstDay().getDayOfWeek().getDisplayName(TextStyle.FULL, Locale.ENGLISH)
                + " "
                + first.firstDay()
            : word.equals("date")
                ? ", each an instant"
                : !word.equals("instant")
                    ? ""
                    : scale == Answer.Scale.PLAIN
                        ? (query.options().containsKey("time_unit")
                            ? ", in 'time_unit'"
                            : ", as the results count time")
                        : ", in " + scale.name().toLowerCase(Locale.ROOT) + "s";
    table.account.say(
        "times",
        all.size()
            + " "
            + word
            + (all.size() == 1 ? ", " : "s, ")
            + label(first)
            + (all.size() == 1 ? "" : " to " + label(all.get(all.size() - 1)))
            + reading);
    List<Period> grid = new ArrayList<>(all);
    Optional<Period.Kind> kind =
        word.equals("day") ? Optional.of(Period.Kind.DAY) : TimeHeader.of(word).period();
    for (int i = 1; kind.isPresent() && i < all.size(); i++) {
      for (double next = all.get(i - 1).end();
          next < all.get(i).start();
          next = grid.get(grid.size() - 1).end()) {
        grid.add(
            calendar
                ? Period.holding(
                    LocalDate.ofEpochDay((long) next), kind.get(), first.firstDay().getDayOfWeek())
                : new Period(next, next + 1));
      }
    }
    Collections.sort(grid);
    return grid;
  }
}
