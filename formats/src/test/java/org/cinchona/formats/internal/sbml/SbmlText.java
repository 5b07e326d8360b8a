package org.cinchona.formats.internal.sbml;

import java.util.Arrays;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes SBML. Formulas are written as (operator operand ...), and become MathML. */
public final class SbmlText {
  public static final String CORE =
      "xmlns='http://www.sbml.org/sbml/level3/version2/core' level='3' version='2'";

  public static String math(String formula) {
    String symbol =
        "<csymbol encoding='text' definitionURL='http://www.sbml.org/sbml/symbols/%s'>x</csymbol>";
    return Pattern.compile("\\(([\\w@]+)|\\)|<[^>]*>|[^\\s()<]+")
        .matcher(formula)
        .results()
        .map(
            match -> {
              String word = match.group();
              String head = match.group(1);
              return head != null
                  ? "<apply>"
                      + (head.startsWith("@")
                          ? "<ci>" + head.substring(1) + "</ci>"
                          : head.matches("rateOf|delay")
                              ? symbol.formatted(head)
                              : "<" + head + "/>")
                  : word.equals(")")
                      ? "</apply>"
                      : word.startsWith("<")
                          ? word
                          : word.startsWith("'")
                              ? word.substring(1)
                              : word.matches("t|avogadro")
                                  ? symbol.formatted(word.equals("t") ? "time" : word)
                                  : word.matches("-?[\\d.]+")
                                      ? "<cn>" + word + "</cn>"
                                      : "<ci>" + word + "</ci>";
            })
        .collect(
            Collectors.joining("", "<math xmlns='http://www.w3.org/1998/Math/MathML'>", "</math>"));
  }

  /** Braces hold formulas. */
  public static String document(String header, String body) {
    return "<sbml "
        + header
        + ">\n<model>\n"
        + Pattern.compile("\\{([^}]*)}").matcher(body).replaceAll(match -> math(match.group(1)))
        + "\n</model></sbml>";
  }

  public static String parameters(String... ids) {
    return Arrays.stream(ids)
        .map(id -> "<parameter id='" + id + "' value='1' constant='false'/>")
        .collect(Collectors.joining("", "<listOfParameters>", "</listOfParameters>"));
  }

  private SbmlText() {}
}
