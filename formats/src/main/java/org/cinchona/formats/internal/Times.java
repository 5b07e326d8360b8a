package org.cinchona.formats.internal;

import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.format.TextStyle;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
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
  private final Map<String, Period> periods = new HashMap<>();

  Times(Query query, DataTable table, Optional<TimeColumns> columns, Collection<Written> cells) {
    this.query = query;
    this.table = table;
    says = columns.map(TimeColumns::says).orElse(TimeHeader.OTHER);
    String header =
        columns.map(found -> NameIndex.fold(table.header.cell(found.last()))).orElse("");
    declared =
        Optional.ofNullable(query.options().get("period"))
            .map(word -> Period.Kind.valueOf(word.toUpperCase(Locale.ROOT)))
            .orElse(null);
    firstDay =
        DayOfWeek.valueOf(
            query
                .options()
                .getOrDefault("weeks", header.contains("mmwr") ? "sunday" : "monday")
                .toUpperCase(Locale.ROOT));
    scale = scaleOf(cells.stream().map(Written::text).toList(), columns.isEmpty());
    if (scale == Answer.Scale.CALENDAR) {
      readCalendar(cells);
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
          && header.contains("epi")
          && !query.options().containsKey("weeks")
          && periods.values().stream().noneMatch(Period::isInstant)) {
        table.account.doubt(
            "",
            "these epidemiological weeks are read as ISO weeks, which start on Monday",
            "add { weeks = monday } to confirm that, or { weeks = sunday } for those of the US CDC"
                + " and PAHO");
      }
    } else {
      readNumbers(cells);
    }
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
        || ((dated || says.period().isPresent())
            && texts.stream().anyMatch(text -> text.matches("\\d{6}|\\d{8}")))
        || (!counted && !texts.isEmpty() && texts.stream().allMatch(TimeNotation::isCalendar))) {
      return Answer.Scale.CALENDAR;
    }
    if (counted) {
      return Answer.Scale.PLAIN;
    }
    if ((dated || across)
        && query.options().containsKey("calendar")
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
            && query.options().containsKey("calendar")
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
          && query.options().containsKey("calendar")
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
    Period.Kind kind = declared != null ? declared : says.period().orElse(null);
    TimeNotation notation =
        new TimeNotation(
            cells.stream().map(Written::text).toList(),
            kind,
            firstDay,
            query.options().get("dates"));
    for (Written cell : cells) {
      try {
        periods.put(cell.text(), notation.read(cell.text()));
      } catch (TimeNotation.Unreadable fault) {
        throw table.fault(
            cell.row(), cell.column(), "'" + cell.text() + "' " + fault.getMessage(), fault.fix);
      }
    }
    List<Period> dates = periods.values().stream().filter(Period::isInstant).toList();
    if (declared == Period.Kind.WEEK
        && !query.options().containsKey("weeks")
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

  String label(Period period) {
    return scale == Answer.Scale.CALENDAR
        ? period.label()
        : BigDecimal.valueOf(period.start()).stripTrailingZeros().toPlainString();
  }

  /**
   * Says what the times are, and returns them in order, with the periods that are absent between
   * them.
   */
  List<Period> describe() {
    List<Period> all = periods.values().stream().sorted().distinct().toList();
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
    Optional<Period.Kind> kind = TimeHeader.of(word).period();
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
