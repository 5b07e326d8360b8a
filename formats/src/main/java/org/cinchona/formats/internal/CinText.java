package org.cinchona.formats.internal;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Builds the text of a .cin file, in which no name or label from another file can be code. */
public final class CinText {
  private static final int WIDTH = 118;
  private static final Set<String> RESERVED = Set.of("if", "then", "else", "and", "or", "not");
  private static final Pattern PLAIN = Pattern.compile("[\\p{L}_][\\p{L}\\p{Nd}_]*");
  private static final Pattern QUOTABLE =
      Pattern.compile("[^`\"\\\\\\p{Cc}=+\\-@ #][^`\"\\\\\\p{Cc}]*");

  private final StringBuilder text = new StringBuilder();
  private final Set<String> taken = new HashSet<>();

  public static boolean canSpell(String name) {
    return QUOTABLE.matcher(name).matches();
  }

  /** Returns a name as the language spells it. */
  public static String name(String name) {
    return PLAIN.matcher(name).matches() && !RESERVED.contains(name) ? name : "`" + name + "`";
  }

  /** Returns a label as a model's name: "my model" is MyModel. */
  public static String title(String label) {
    String name =
        Arrays.stream(label.split("[^A-Za-z0-9]+"))
            .filter(word -> !word.isEmpty())
            .map(word -> word.substring(0, 1).toUpperCase(Locale.ROOT) + word.substring(1))
            .collect(Collectors.joining());
    return name.matches("[A-Z].*") ? name : "Imported" + name;
  }

  public static String quoted(String label) {
    return '"' + oneLine(label).replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  /** Returns a number that reads back exactly. */
  public static String number(double value) {
    if (!Double.isFinite(value)) {
      return Double.isNaN(value) ? "nan" : value > 0 ? "infinity" : "-infinity";
    }
    BigDecimal decimal = BigDecimal.valueOf(value).stripTrailingZeros();
    return value == 0 || (Math.abs(value) >= 1e-5 && Math.abs(value) < 1e15)
        ? decimal.toPlainString()
        : decimal.toString().replace("E+", "e").replace('E', 'e');
  }

  private static String oneLine(String label) {
    return label.replaceAll("[\\s\\p{Cc}]+", " ").strip();
  }

  /** Keeps {@link #fresh} from giving these names. */
  public void reserve(Collection<String> names) {
    taken.addAll(names);
  }

  /** Returns a name like the wanted one that nothing else has. It is not yet in backticks. */
  public String fresh(String wanted) {
    String name = wanted;
    for (int number = 2; !taken.add(name); number++) {
      name = wanted + "_" + number;
    }
    return name;
  }

  /** Adds a line. A long one is broken at spaces outside quotes. */
  public CinText line(String line) {
    String indent = "\n" + " ".repeat(line.length() - line.stripLeading().length() + 2);
    int start = 0;
    int space = -1;
    char quote = 0;
    for (int i = 0; i < line.length(); i++) {
      char letter = line.charAt(i);
      if (letter == '\\') {
        i++;
      } else if (quote == 0 ? letter == '`' || letter == '"' : letter == quote) {
        quote = quote == 0 ? letter : 0;
      } else if (quote == 0 && letter == ' ' && i > indent.length()) {
        space = i;
      }
      if (i - start > WIDTH - (start > 0 ? indent.length() : 0) && space > start) {
        text.append(line, start, space).append(indent);
        start = space + 1;
      }
    }
    text.append(line, start, line.length()).append('\n');
    return this;
  }

  /** Adds a doc comment for the next declaration, unless the label is empty. */
  public CinText doc(String label) {
    return oneLine(label).isEmpty() ? this : remark("## ", label);
  }

  public CinText comment(String label) {
    return remark("# ", label);
  }

  private CinText remark(String mark, String label) {
    text.append(mark).append(oneLine(label)).append('\n');
    return this;
  }

  /** Starts a group of declarations. */
  public CinText section(String title) {
    return gap().comment("---- " + title + " ----").gap();
  }

  /** Adds an empty line, unless there is one. */
  public CinText gap() {
    if (text.length() > 1 && text.charAt(text.length() - 2) != '\n') {
      text.append('\n');
    }
    return this;
  }

  @Override
  public String toString() {
    return text.toString().stripTrailing() + "\n";
  }
}
