package org.cinchona.grammar.internal;

import java.util.Collection;
import java.util.Locale;
import java.util.Optional;

/** Suggests the name that a modeller may have meant. */
public final class Spelling {
  private Spelling() {}

  /** Returns a question that offers the nearest name, or else the fallback. */
  public static String suggest(String written, Collection<String> known, String fallback) {
    return nearest(written, known).map(name -> "did you mean '" + name + "'?").orElse(fallback);
  }

  /** Returns the known name that is fewest edits away, if it is close enough to be a slip. */
  public static Optional<String> nearest(String written, Collection<String> known) {
    String best = null;
    int least = Math.min(3, (written.length() + 1) / 3) + 1;
    for (String name : known) {
      if (Math.abs(name.length() - written.length()) < least
          && name.length() < 200
          && !name.equals(written)) {
        int edits = edits(written.toLowerCase(Locale.ROOT), name.toLowerCase(Locale.ROOT));
        if (edits < least) {
          least = edits;
          best = name;
        }
      }
    }
    return Optional.ofNullable(best);
  }

  /** Counts insertions, deletions, replacements and swaps of neighbours. */
  private static int edits(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
