package org.cinchona.formats.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** What a header says of the times under it. */
enum TimeHeader {
  TIME("time"),
  DATE("date|fecha"),
  PERIOD("period(e|o|id|code|name)?|pe"),
  YEAR("(epi|iso|mmwr)?(years?|yr)|annees?|an|anos?"),
  QUARTER("quarters?|qtr|trimestres?"),
  MONTH("months?|mois|mes(es)?"),
  WEEK("(epi(demiologic(al)?)?|iso|mmwr)?(weeks?|wk)|(semaine|semana)s?(epi.*)?"),
  DAY("days?|jours?|dias?"),
  HOUR("hours?"),
  OTHER("");

  private final Pattern words;

  TimeHeader(String words) {
    this.words = Pattern.compile("(" + words + ")(number|num|no|name)?");
  }

  /** Returns what a header is as a whole. */
  static TimeHeader of(String header) {
    String name = NameIndex.fold(header);
    return Arrays.stream(values())
        .filter(kind -> kind.words.matcher(name).matches() && kind != OTHER)
        .findFirst()
        .orElse(OTHER);
  }

  /** As {@link #of}, but one word of a header such as "Reporting month" will do. */
  static TimeHeader within(String header) {
    List<TimeHeader> said =
        Arrays.stream(
                NameIndex.plain(header)
                    .replaceAll("week|month|quarter", " $0 ")
                    .split("[^\\p{L}]+", -1))
            .map(TimeHeader::of)
            .filter(kind -> kind != OTHER && kind != TIME)
            .toList();
    // "Week ending" and "Date of week" hold dates, and "Year-month" holds months.
    return of(header) != OTHER
        ? of(header)
        : said.contains(DATE) ? DATE : said.stream().max(Comparator.naturalOrder()).orElse(OTHER);
  }

  Optional<Period.Kind> period() {
    return Arrays.stream(Period.Kind.values())
        .filter(kind -> kind.name().equals(name()))
        .findFirst();
  }
}
