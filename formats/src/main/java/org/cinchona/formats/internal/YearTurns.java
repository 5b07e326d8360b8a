package org.cinchona.formats.internal;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.cinchona.runtime.internal.time.Period;

/**
 * Finds months, weeks or quarters that run on past the end of a year, while their year stays as it
 * was.
 */
final class YearTurns {
  /** A time as a part of a year. Any other has none in a year. */
  private record Place(int year, int number, int inAYear) {}

  private final Times times;
  private final List<String> texts;
  private final List<Place> places;

  YearTurns(RowTimes read) {
    times = read.times;
    texts = read.all().stream().map(Times.Written::text).toList();
    places = texts.stream().map(text -> placeOf(times.scale, times.of(text))).toList();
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
    return new Place(
        period.year(),
        period.number(),
        switch (period.kind().orElse(Period.Kind.DAY)) {
          case WEEK -> 52;
          case MONTH -> 12;
          case QUARTER -> 4;
          case DAY, YEAR -> 365;
        });
  }

  /**
   * Takes the numbers of one member's times, in the order of the table. Returns where the first
   * such turn is among them, or -1. Rows that are in no order prove nothing.
   */
  int find(int[] order) {
    int turn = -1;
    int steps = 0;
    Place first = places.get(order[0]);
    boolean turned = false;
    for (int i = 1; i < order.length; i++) {
      Place before = places.get(order[i - 1]);
      Place place = places.get(order[i]);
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
        order.length == 2
            && places.get(order[1]).number() == 1
            && first.number() >= first.inAYear();
    return onlyTheTurn || (steps > 0 && 3L * steps >= Arrays.stream(order).distinct().count())
        ? turn
        : -1;
  }

  String cause(int[] order, int turn) {
    return "'"
        + texts.get(order[turn])
        + "' follows '"
        + texts.get(order[turn - 1])
        + "', so the times run backwards at the end of the year";
  }

  String fix(int[] order, int turn) {
    if (!times.joined) {
      return "add a column headed 'year', or count on past the year's end";
    }
    String text = texts.get(order[turn]);
    boolean opensItsYear =
        turn == 1 || !texts.get(order[turn - 2]).startsWith(text.substring(0, 4));
    return opensItsYear && times.of(text).kind().equals(Optional.of(Period.Kind.WEEK))
        ? "the first days of January can be in the last week of the year before, so give that row"
            + " that year"
        : "add { years = july }, or another month, if each year is named by the one that it starts"
            + " in; or { years = january } if the rows are only out of order";
  }
}
