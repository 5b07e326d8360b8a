package org.cinchona.analysis.internal.checkpoint;

import java.util.List;
import java.util.function.Predicate;

/**
 * What tells one fit or search from another. The first three are hashes with no space in them.
 *
 * @param model that of what the work reads of its model. It may differ between releases, and the
 *     files then decide.
 * @param earlier all that formats 1 and 2 have: one SHA-256 of the files and the options, among
 *     words that say what the pieces mean
 * @param optionsDiffer tells of such a line whether it is known to be of other options
 */
public record Identity(
    String options, String files, String model, String earlier, Predicate<String> optionsDiffer) {
  /** How a checkpoint stands to some work. */
  public enum Match {
    SAME,
    /** It is of an earlier format and of other files, which may differ in a comment alone. */
    UNPROVED,
    OTHER
  }

  String line() {
    return String.join(" ", options, files, model);
  }

  Match match(int format, String line) {
    if (format < Checkpoint.FORMAT) {
      return line.equals(earlier)
          ? Match.SAME
          : words(line).equals(words(earlier)) && !optionsDiffer.test(line)
              ? Match.UNPROVED
              : Match.OTHER;
    }
    List<String> stored = List.of(line.split(" ", -1));
    return stored.size() == 3
            && stored.get(0).equals(options)
            && (stored.get(1).equals(files) || stored.get(2).equals(model))
        ? Match.SAME
        : Match.OTHER;
  }

  private static String words(String line) {
    return line.replaceAll("[0-9a-f]{64}", "");
  }

  /** Returns it as it was when the pieces had another meaning. */
  public Identity withEarlier(String line) {
    return new Identity(options, files, model, line, optionsDiffer);
  }
}
