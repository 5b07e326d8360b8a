package org.cinchona.compiler.internal.load;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.formats.internal.Answer;
import org.cinchona.formats.internal.Query;
import org.cinchona.formats.internal.Sheet;
import org.cinchona.formats.internal.TableException;
import org.cinchona.grammar.internal.Source;
import org.cinchona.grammar.internal.Spelling;

/**
 * One reading of a data file.
 *
 * @param sheet the file's cells, which other readings of it share
 * @param subject what the model reads it for
 * @param data the node that stands for each of the answer's values; a literal where the compiler
 *     has relied on the value itself
 */
public record TableRead(
    Location location,
    String portableName,
    String sha256,
    Sheet sheet,
    String subject,
    Query query,
    Answer answer,
    List<Node> data) {
  /** The largest table, in bytes. */
  public static final int MAX_BYTES = 512 << 20;

  public Input input() {
    return new Input(location.toString(), portableName, sha256);
  }

  /** Returns the cells in a file's bytes. {@code name} picks a workbook's sheet. */
  public static Sheet sheet(Location location, byte[] bytes, String name) {
    return Sheet.read(location.toString(), bytes, () -> decode(location, bytes), name);
  }

  /** Returns how to mend a fault: by the nearest name, if it is of a name that is near one. */
  public static String fixOf(TableException fault) {
    return Spelling.nearest(fault.unknown(), fault.known())
        .map(name -> "did you mean '" + name + "'? Otherwise, " + fault.fix())
        .orElse(fault.fix());
  }

  /** Says how the table was read, in a few lines. */
  public String describe() {
    return answer.account().lines().stream()
        .map(line -> "  " + line + "\n")
        .collect(Collectors.joining("", sheet.name() + ", for " + subject + "\n", ""));
  }

  private static boolean isAscii(byte[] bytes) {
    int all = 0;
    for (byte one : bytes) {
      all |= one;
    }
    return all >= 0;
  }

  /** Western text has its accents one or two at a time. More together are some other code page. */
  private static String decode(Location location, byte[] bytes) {
    String text = Source.decode("", bytes).text();
    Matcher foreign =
        Pattern.compile("[^\\x00-\\x7F\\u00A0]{3}|[ÂÃ][\\u0080-\\u00BF]|\\uFFFD").matcher(text);
    if (!isAscii(bytes) && Source.isLegacy(bytes) && foreign.find()) {
      throw new TableException(
          location + ", line " + text.substring(0, foreign.end()).lines().count(),
          "this text is neither UTF-8 nor, it seems, Windows-1252",
          "save the file as \"CSV UTF-8\"");
    }
    return text;
  }
}
