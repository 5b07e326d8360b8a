package org.cinchona.formats.internal;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.time.Period;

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

  private static final Map<TimeHeader, Pattern> SHORT =
      Map.of(
          DAY, anyWordOf("doy|dayofyear|yday|jday|julian(day)?|dy|dd|tag"),
          WEEK,
              anyWordOf(
                  "se|ew|ww|yw|yyyyww|yrwk|yearwk|sem|epiwk|epiweek|semepi|semnot|woche|kw|settimana|minggu|pekan|tuan|wiki|неделя|周"),
          MONTH,
              anyWordOf(
                  "mo|mon|mm|ym|yyyymm|yearmon|anomes|monat|mese|maand|bulan|thang|mwezi|месяц|月"),
          QUARTER, anyWordOf("q|qq|trim|quartal"),
          YEAR, anyWordOf("yyyy|jahr|jaar|anno|tahun|nam|mwaka|год|年"));

  private static final Pattern HARMLESS =
      Pattern.compile(
          "|report(ing|ed)?|calendar|epi\\p{L}*|iso|mmwr|cdc|notif\\p{L}*|not|onset|surveillance|morbidity|statistical|data|fiscal|financial|melde|rapport(age)?|of|the|d[eoau]?|la|l|n[or]?|num(ber|ero)?|name|id|code|ke");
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

  /**
   * Short and foreign words may mean other things, as SE does a standard error. So they count only
   * over numbers that are times.
   */
  static TimeHeader overNumbers(String header) {
    TimeHeader said = within(header);
    String words = " " + NameIndex.plain(header).replaceAll("[^\\p{L}]+", " ") + " ";
    return said != OTHER && said != YEAR
        ? said
        : Stream.of(DAY, WEEK, MONTH, QUARTER, YEAR)
            .filter(kind -> Objects.requireNonNull(SHORT.get(kind)).matcher(words).find())
            .findFirst()
            .orElse(said);
  }

  /**
   * Returns the period that numbers under it count. A date under "day" is an instant all the same.
   */
  Optional<Period.Kind> period() {
    return Arrays.stream(Period.Kind.values())
        .filter(kind -> this != DAY && kind.name().equals(name()))
        .findFirst();
  }

  /**
   * Tells whether a header has no word but that of its period and harmless ones. "Gestation week"
   * and "Bi-month" count other things.
   */
  static boolean isOfTheYear(String header) {
    return Arrays.stream(
                NameIndex.plain(header)
                    .replaceAll("week|month|quarter", " $0 ")
                    .split("[^\\p{L}]+", -1))
            .allMatch(word -> HARMLESS.matcher(word).matches() || overNumbers(word) != OTHER)
        && !NameIndex.plain(header)
            .matches(".*(weeks|months|days|of (the )?(week|month|quarter)).*");
  }

  private static Pattern anyWordOf(String words) {
    return Pattern.compile(" (" + words + ") ");
  }
}
