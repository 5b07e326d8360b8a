package org.cinchona.formats.internal;

import java.util.regex.Pattern;

/** Knows the labels of rows and columns that add up others. */
final class Totals {
  private static final String WORD =
      "(grand |sub[- ]?|sous[-"
          + " ]?)?(total(s|e|es|is)?|totaux|totais|sum|somme|suma|soma|ensemble|average|moyenne|promedio)("
          + " (general|geral|result|national|nacional))?";
  private static final Pattern ALONE = Pattern.compile("\\W*" + WORD + "\\W*");
  private static final Pattern WITH_A_NAME =
      Pattern.compile(
          "(.*\\W)?"
              + WORD
              + "(\\W.*)?|\\W*(all|tous|toutes|todos|todas|overall)(\\W.*)?|na[tc]ional|nationwide|country");

  private Totals() {}

  /** Tells whether a label says "total" and no more. */
  static boolean is(String label) {
    return ALONE.matcher(NameIndex.plain(label)).matches();
  }

  /** Tells whether a label is such as "Total", "North total" or "All ages". */
  static boolean mayBe(String label) {
    return label.length() > 2
        && label.length() < 100
        && WITH_A_NAME.matcher(NameIndex.plain(label)).matches();
  }

  /** Tells whether a value is the sum of some parts. A few small ones may be so by chance. */
  static boolean isSum(double value, double sum, int parts) {
    return parts > 1 && value > (parts > 2 ? 20 : 100) && Math.abs(value - sum) <= 1e-5 * value;
  }

  /**
   * Tells whether a label is as short as "All age groups" or "Koh Kong province total", and no
   * sentence.
   */
  static boolean isShort(String label) {
    String plain = NameIndex.plain(label);
    return plain.matches(
            "(all|tous|toutes|todos|todas|both)( (les |l[oa]s |[oa]s )?\\S+( groups?)?)?")
        || (!plain.matches("(all|tous|toutes|todos|todas) .*")
            && plain.matches("[^;\"]*")
            && plain.split(" ", -1).length <= 5);
  }
}
