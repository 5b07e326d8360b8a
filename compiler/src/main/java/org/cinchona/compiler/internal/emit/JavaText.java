package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.CodeBlock;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.cinchona.runtime.internal.fault.Site;

/** Makes users' words safe as Java names and comments. */
public final class JavaText {
  /** No class can have these names, or they would hide a package that generated code names. */
  private static final Set<String> TAKEN =
      Set.of(
          "abstract",
          "assert",
          "boolean",
          "break",
          "byte",
          "case",
          "catch",
          "char",
          "class",
          "const",
          "continue",
          "default",
          "do",
          "double",
          "else",
          "enum",
          "extends",
          "false",
          "final",
          "finally",
          "float",
          "for",
          "goto",
          "if",
          "implements",
          "import",
          "instanceof",
          "int",
          "interface",
          "long",
          "native",
          "new",
          "null",
          "package",
          "private",
          "protected",
          "public",
          "return",
          "short",
          "static",
          "strictfp",
          "super",
          "switch",
          "synchronized",
          "this",
          "throw",
          "throws",
          "transient",
          "true",
          "try",
          "void",
          "volatile",
          "while",
          "_");

  private static final Set<String> TAKEN_FOR_CLASSES =
      Set.of(
          "var", "yield", "record", "sealed", "permits", "java", "org", "v", "w", "out", "slot",
          "rows", "at", "shape", "MODEL");
  private static final Set<String> TAKEN_FOR_LOCALS = Set.of("k", "row", "unknown");
  private static final int MAX_NAME = 80;
  private static final int MAX_STRING = 20_000;

  private final Set<String> used = new HashSet<>();
  private final Map<String, Integer> repeats = new HashMap<>();

  /** Starts a set of unique names, none of which is one of these. */
  JavaText(String... reserved) {
    used.addAll(List.of(reserved));
  }

  /** Returns a model's name as the name of a class. */
  public static String className(String name) {
    String legal =
        name.codePoints()
            .limit(MAX_NAME)
            .mapToObj(
                c ->
                    Character.isJavaIdentifierPart(c) && Character.isBmpCodePoint(c)
                        ? Character.toString(c)
                        : "_")
            .collect(Collectors.joining());
    return TAKEN.contains(legal) || TAKEN_FOR_CLASSES.contains(legal) ? legal + "_" : legal;
  }

  /** Returns a folder's name as one part of a package's name. */
  public static String packagePart(String folder) {
    String legal = folder.replaceAll("[^\\p{L}\\p{Nd}_]", "_");
    return legal.isEmpty() || Character.isDigit(legal.charAt(0))
        ? "_" + legal
        : TAKEN.contains(legal) ? legal + "_" : legal;
  }

  /** Tells whether text is the name of a package. */
  public static boolean isPackage(String name) {
    return Arrays.stream(name.split("\\.", -1)).allMatch(part -> packagePart(part).equals(part))
        && !(name + ".").startsWith("java.");
  }

  /** Returns a constant's name that has not been given out before. */
  String constant(String words) {
    String upper =
        Normalizer.normalize(words, Normalizer.Form.NFD)
            .replaceAll("\\p{M}", "")
            .replaceAll("(?<=[a-z0-9])(?=[A-Z])", "_")
            .toUpperCase(Locale.ROOT)
            .replaceAll("[^A-Z0-9\\u0391-\\u03A9]+", "_")
            .replaceAll("^_|_$", "");
    String base = upper.isEmpty() || Character.isDigit(upper.charAt(0)) ? "VALUE_" + upper : upper;
    return unique(base.substring(0, Math.min(base.length(), MAX_NAME)));
  }

  /** Returns a local variable's name that has not been given out before. */
  String local(String words) {
    StringBuilder name = new StringBuilder();
    for (String word : new JavaText().constant(words).split("_", 0)) {
      int kept = name.isEmpty() ? 0 : 1;
      name.append(word, 0, kept).append(word.substring(kept).toLowerCase(Locale.ROOT));
    }
    String base = name.toString();
    return unique(TAKEN_FOR_LOCALS.contains(base) ? base + "_" : className(base));
  }

  /** Returns a name, with a number after it if it is taken. */
  String unique(String base) {
    String name = base;
    while (!used.add(name)) {
      name = base + "_" + (repeats.merge(base, 1, Integer::sum) + 1);
    }
    return name;
  }

  /** Returns text that can end no comment, start no escape, and open no Javadoc tag or element. */
  static String comment(String text) {
    return text.codePoints()
        .mapToObj(
            c ->
                c < ' ' || c == 127
                    ? " "
                    : c > 126 || "\\<>&@*{}".indexOf(c) >= 0
                        ? "&#" + c + ";"
                        : Character.toString(c))
        .collect(Collectors.joining());
  }

  /** Returns a place in a model, with its line, as a comment. */
  static String cite(Site site) {
    return lineComment(site.file() + ":" + site.line() + ": " + site.text().strip());
  }

  /** Returns a string's literal, in pieces if a class file cannot hold it as one. */
  static CodeBlock string(String text) {
    if (text.length() <= MAX_STRING) {
      return CodeBlock.of("$S", text);
    }
    return CodeBlock.of(
        "$S.concat($L)", text.substring(0, MAX_STRING), string(text.substring(MAX_STRING)));
  }

  /** Returns text that is safe after two slashes. */
  static String lineComment(String text) {
    return text.strip()
        .codePoints()
        .mapToObj(c -> c < ' ' ? " " : c == '\\' ? "/" : c > 126 ? "?" : Character.toString(c))
        .collect(Collectors.joining());
  }
}
