package org.cinchona.formats.internal;

import java.text.Normalizer;
import java.util.Locale;
import java.util.Map;

/** Spells names without what differs between two people's spellings of one place. */
public final class Letters {
  private static final Map<Character, String> UNSTROKED =
      Map.ofEntries(
          Map.entry('đ', "d"),
          Map.entry('ð', "d"),
          Map.entry('ɗ', "d"),
          Map.entry('ɓ', "b"),
          Map.entry('ƙ', "k"),
          Map.entry('ħ', "h"),
          Map.entry('ı', "i"),
          Map.entry('ł', "l"),
          Map.entry('ø', "o"),
          Map.entry('ß', "ss"),
          Map.entry('æ', "ae"),
          Map.entry('œ', "oe"));

  private Letters() {}

  /**
   * Returns text in lower case, with each accent apart from its letter, and plain letters for those
   * that Unicode does not take apart.
   */
  public static String decomposed(String text) {
    StringBuilder plain = new StringBuilder();
    for (char letter :
        Normalizer.normalize(text, Normalizer.Form.NFKD).toLowerCase(Locale.ROOT).toCharArray()) {
      if (letter < 'ß' || !UNSTROKED.containsKey(letter)) {
        plain.append(letter);
      } else {
        plain.append(UNSTROKED.get(letter));
      }
    }
    return plain.toString();
  }
}
