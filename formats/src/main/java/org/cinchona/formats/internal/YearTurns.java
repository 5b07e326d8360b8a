package org.cinchona.formats.internal;

import java.time.LocalDate;
import java.time.temporal.IsoFields;
import java.util.Arrays;
import java.util.List;

/**
 * Finds months, weeks or quarters that run on past the end of a year, while their year stays as it
 * was.
 */
final class YearTurns {
  /** A time as a part of a year. Any other has none in a year. */
  private record Place(int year, int number, int inAYear) {}

  private final List<Place> places;

  YearTurns(RowTimes read) {
    places =
        read.all().stream()
            .map(time -> placeOf(read.times.scale, read.times.of(time.text())))
            .toList();
  }

  private static Place placeOf(Answer.Scale scale, Period period) {
    if (scale != Answer.Scale.CALENDAR) {
      return new Place(
          0,
          (int) period.start(),
          scale == Answer.Scale.WEEK
              ? 52
              : scale == Answer.Scale.MONTH ? 12 : scale == Answer.Scale.QUARTER ? 4 : 0);
    }
    LocalDate day = period.firstDay().plusDays(period.isInstant() ? 0 : 3);
    return switch (period.word()) {
      case "week" -> new Place(day.getYear(), (day.getDayOfYear() + 6) / 7, 52);
      case "month" -> new Place(day.getYear(), day.getMonthValue(), 12);
      case "quarter" -> new Place(day.getYear(), day.get(IsoFields.QUARTER_OF_YEAR), 4);
      default -> new Place(day.getYear(), day.getDayOfYear(), 365);
    };
  }

  /**
   * Takes the numbers of one member's times, in the order of the table. Returns where the first
   * such turn is among them, or -1. Rows that are in no order prove nothing.
   */
  int find(int[] times) {
    int turn = -1;
    int steps = 0;
    Place first = places.get(times[0]);
    boolean turned = false;
    for (int i = 1; i < times.length; i++) {
      Place before = places.get(times[i - 1]);
      Place place = places.get(times[i]);
      if (place.year() < before.year()) {
        return -1;
      }
      if (place.year() != before.year()
          || (place.number() == first.number() && before.number() != first.number())) {
        first = place;
        turned = false;
      } else if (place.number() < before.number()) {
        if (turned
            || 2 * (before.number() - place.number()) <= before.inAYear()
            || place.number() >= first.number()
            || before.inAYear() == 0) {
          return -1;
        }
        turned = true;
        turn = turn < 0 ? i : turn;
      } else if (turned && place.number() > first.number()) {
        return -1;
      }
      steps += place.number() == before.number() + 1 ? 1 : 0;
    }
    boolean onlyTheTurn =
        times.length == 2
            && places.get(times[1]).number() == 1
            && first.number() >= first.inAYear();
    return onlyTheTurn || (steps > 0 && 3L * steps >= Arrays.stream(times).distinct().count())
        ? turn
        : -1;
  }
}
