package org.cinchona.compiler.internal.load;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.formats.internal.Query;
import org.cinchona.formats.internal.TableException;
import org.cinchona.grammar.internal.Source;

/**
 * One reading of a data file.
 *
 * @param data the node that stands for each of the answer's values; a literal where the compiler
 *     has relied on the value itself
 */
public record TableRead(
    Location location,
    String portableName,
    String sha256,
    Query query,
    Query.Answer answer,
    List<Node> data) {
  public Input input() {
    return new Input(location.toString(), portableName, sha256);
  }

  /** Refuses a table that passes the limit on size. */
  public static void checkSize(Location location, byte[] bytes, String fix) {
    if (bytes.length > Source.MAX_BYTES) {
      throw new TableException(
          location.toString(),
          "the file passes the limit of " + (Source.MAX_BYTES >> 20) + " MB",
          fix);
    }
  }

  /** Asks a file's bytes. */
  public static Query.Answer ask(Location location, byte[] bytes, Query query) {
    checkSize(location, bytes, "keep only the rows and columns that the model reads");
    return query.ask(location.toString(), bytes, () -> decode(location, bytes));
  }

  /** Western text has its accents one or two at a time. More together are some other code page. */
  private static String decode(Location location, byte[] bytes) {
    String text = Source.decode("", bytes).text();
    Matcher foreign =
        Pattern.compile("[^\\x00-\\x7F\\u00A0]{3}|[ÂÃ][\\u0080-\\u00BF]|\\uFFFD").matcher(text);
    if (Source.isLegacy(bytes) && foreign.find()) {
      throw new TableException(
          location + ", line " + text.substring(0, foreign.end()).lines().count(),
          "this text is neither UTF-8 nor, it seems, Windows-1252",
          "save the file as \"CSV UTF-8\"");
    }
    return text;
  }
}
