package org.cinchona.formats.internal;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Finds a name however it is spelt, unless that spelling fits two. */
public final class NameIndex {
  private static final Pattern MARKS = Pattern.compile("\\p{M}+");
  private static final Pattern BETWEEN_DIGITS =
      Pattern.compile("(?<=\\d)[^\\p{L}\\p{N}<>+]+(?=\\d)");
  private static final Pattern PUNCTUATION = Pattern.compile("[^\\p{L}\\p{N}<>+|]+");

  private final Map<String, Integer> exact = new HashMap<>();
  private final Map<String, Integer> caseless = new HashMap<>();
  private final Map<String, Integer> folded = new HashMap<>();
  private final Map<String, Integer> found = new HashMap<>();

  public NameIndex(List<String> names) {
    for (int i = 0; i < names.size(); i++) {
      exact.put(names.get(i), i);
      caseless.merge(caseless(names.get(i)), i, (one, other) -> -1);
      folded.merge(fold(names.get(i)), i, (one, other) -> -1);
    }
    folded.remove("");
  }

  static String caseless(String name) {
    return Sheet.key(Query.memberName(name));
  }

  /** Drops case, accents, spaces and punctuation. The ages 1-4 and 14 stay apart. */
  static String fold(String name) {
    return PUNCTUATION.matcher(BETWEEN_DIGITS.matcher(plain(name)).replaceAll("|")).replaceAll("");
  }

  /** Returns text in lower case and without accents. */
  static String plain(String text) {
    return MARKS.matcher(Letters.decomposed(text)).replaceAll("");
  }

  /** Returns the place of the name that a cell stands for, or -1. */
  public int find(String cell) {
    Integer place = found.get(cell);
    if (place == null) {
      place =
          exact.getOrDefault(
              cell,
              exact.getOrDefault(
                  Query.memberName(cell),
                  caseless.getOrDefault(caseless(cell), folded.getOrDefault(fold(cell), -1))));
      found.put(cell, place);
    }
    return place;
  }
}
