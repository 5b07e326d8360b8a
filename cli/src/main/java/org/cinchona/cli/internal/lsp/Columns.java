package org.cinchona.cli.internal.lsp;

import java.text.Normalizer;

/**
 * The compiler counts code points in text whose accents are composed. An editor counts units of
 * UTF-16 in the text as it is.
 */
final class Columns {
  private Columns() {}

  static String composed(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFC);
  }

  /** Returns the editor's offset in a line after so many of the compiler's code points. */
  static int offset(String line, int points) {
    int offset = line.startsWith("\uFEFF") ? 1 : 0;
    for (int left = points; left > 0 && offset < line.length(); left--) {
      int end = line.offsetByCodePoints(offset, 1);
      while (end < line.length() && joins(line, offset, end)) {
        end = line.offsetByCodePoints(end, 1);
      }
      left -= length(line.substring(offset, end)) - 1;
      offset = end;
    }
    return offset;
  }

  private static int length(String text) {
    return (int) composed(text).codePoints().count();
  }

  /**
   * Tells whether what stands at an end is an accent of the letter before it, or composes with
   * that.
   */
  private static boolean joins(String line, int start, int end) {
    return line.charAt(end) >= '\u0300'
        && (Character.getType(line.codePointAt(end)) == Character.NON_SPACING_MARK
            || length(line.substring(start, line.offsetByCodePoints(end, 1)))
                <= length(line.substring(start, end)));
  }
}
