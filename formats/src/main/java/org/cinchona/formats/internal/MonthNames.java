package org.cinchona.formats.internal;

import java.time.Month;
import java.time.format.TextStyle;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The names of the months in English, French, Portuguese and Spanish, whole or cut short. */
final class MonthNames {
  /** Loading the locales takes a tenth of a second, so it waits for a name that is not English. */
  private static final class Others {
    static final List<List<String>> NAMES =
        Stream.of("fr", "pt", "es")
            .map(Locale::forLanguageTag)
            .map(
                locale ->
                    Arrays.stream(Month.values())
                        .map(month -> NameIndex.plain(month.getDisplayName(TextStyle.FULL, locale)))
                        .toList())
            .toList();

    private Others() {}
  }

  private static final List<String> ENGLISH =
      Arrays.stream(Month.values()).map(month -> month.name().toLowerCase(Locale.ROOT)).toList();

  private MonthNames() {}

  /** Returns the month, from 1, of a word in lower case and without accents; or 0. */
  static int number(String word) {
    int english = among(List.of(ENGLISH), word);
    return english > 0 || word.length() < 3 ? english : among(Others.NAMES, word);
  }

  private static int among(List<List<String>> languages, String word) {
    int[] months =
        IntStream.rangeClosed(1, 12)
            .filter(
                month ->
                    word.length() >= 3
                        && languages.stream()
                            .anyMatch(names -> names.get(month - 1).startsWith(word)))
            .toArray();
    return months.length == 1 ? months[0] : 0;
  }
}
