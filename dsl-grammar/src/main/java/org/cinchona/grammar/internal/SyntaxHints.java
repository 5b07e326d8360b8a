package org.cinchona.grammar.internal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Token;
import org.cinchona.grammar.internal.antlr.CinLexer;
import org.cinchona.runtime.internal.fault.Code;
import org.jspecify.annotations.Nullable;

/** Words a syntax error by what the modeller probably meant, not by what the parser expected. */
final class SyntaxHints {
  private static final Map<String, String> FORMS =
      new TreeMap<>(
          Map.ofEntries(
              Map.entry("model", "model Name"),
              Map.entry("import", "import \"file.cin\""),
              Map.entry("set", "set name"),
              Map.entry("function", "function name(a, b) = FORMULA"),
              Map.entry("split", "split name(a, b) { STATE: WEIGHT, else STATE }"),
              Map.entry("series", "series name from \"file.csv\""),
              Map.entry("scenarios", "scenarios from \"file.csv\""),
              Map.entry("cost", "cost name = PRICE per events(...)"),
              Map.entry("loss", "loss name = WEIGHT / year per count(...)"),
              Map.entry("param", "param name = VALUE in [LOW, HIGH]"),
              Map.entry("const", "const name = VALUE"),
              Map.entry("let", "let name = FORMULA"),
              Map.entry("outcome", "outcome name = FORMULA"),
              Map.entry("variable", "variable name = START"),
              Map.entry("rate", "rate of name = FORMULA"),
              Map.entry("random", "random name ~ normal(MEAN, SD) in [LOW, HIGH]"),
              Map.entry(
                  "event",
                  "event name when CONDITION { variable = VALUE }, or with 'at TIME', 'every TIME'"
                      + " or 'on call'"),
              Map.entry("require", "require CONDITION else \"REASON\""),
              Map.entry("output", "output name = FORMULA"),
              Map.entry("override", "override { name = VALUE }"),
              Map.entry("schedule", "schedule name { start = TIME, length = TIME, every = TIME }"),
              Map.entry(
                  "population",
                  "population Name { states A, B  initial { A = 10 }  name: A -> B at RATE }"),
              Map.entry("extend", "extend Name { name: A -> B at RATE }"),
              Map.entry(
                  "interaction", "interaction name in Population { when CONDITION { RULES } }"),
              Map.entry("compartment", "compartment Name = COUNT"),
              Map.entry("reaction", "reaction name: 2 A + B -> C flux TOTAL"),
              Map.entry("scenario", "scenario name { parameter = VALUE }"),
              Map.entry("simulate", "simulate { until = TIME, every = TIME }")));
  private static final Set<String> RESERVED = Set.of("if", "then", "else", "and", "or", "not");
  private static final Set<String> OPERATORS =
      Set.of(
          "=", "*=", "+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=", "at", "flux",
          "with", "and", "or", "not", "if", "then", "else");
  private static final Set<String> AFTER_NUMBER =
      Set.of(
          "in",
          "at",
          "flux",
          "if",
          "then",
          "else",
          "and",
          "or",
          "with",
          "is",
          "per",
          "stages",
          "net",
          "share",
          "on",
          "to",
          "total",
          "every",
          "when",
          "after",
          "priority",
          "not",
          "transient",
          "call",
          "draw",
          "stop",
          "reject",
          "while",
          "for");
  private static final List<String> UNITS =
      List.of(
          "hour", "hours", "day", "days", "week", "weeks", "month", "months", "year", "years", "kg",
          "gram", "grams", "mg", "ug", "ng", "litre", "litres", "mL", "uL", "mol", "mmol", "umol",
          "nmol");

  private final Source source;
  private final List<Token> tokens;
  private final Diagnostics diagnostics;

  SyntaxHints(Source source, List<Token> tokens, Diagnostics diagnostics) {
    this.source = source;
    this.tokens = tokens;
    this.diagnostics = diagnostics;
  }

  static void reportStray(Source source, Token token, Diagnostics diagnostics) {
    Span span = ExprBuilder.span(source, token, token);
    String text = token.getText();
    int character = text.codePointAt(0);
    String plain =
        switch (text) {
          case "“", "”", "„", "‘", "’", "«", "»" -> "\"";
          case "−", "–", "—", "‐", "‑" -> "-";
          case "×", "·", "∗" -> "*";
          case "÷", "⁄" -> "/";
          case "→" -> "->";
          case "≤" -> "<=";
          case "≥" -> ">=";
          case "≠" -> "!=";
          default -> "";
        };
    if (!plain.isEmpty()) {
      String what =
          switch (plain) {
            case "\"" -> "a curly quote";
            case "-" -> "a typographic minus or dash";
            default -> "a typographic sign";
          };
      diagnostics.report(
          Code.TYPOGRAPHIC_CHARACTER,
          span,
          "'" + text + "' is " + what + ", as word processors write it",
          "type " + plain + " instead");
      return;
    }
    String fix =
        switch (text) {
          case "\"" -> "close the text with \" on the same line";
          case "'" -> "put text in double quotes";
          case ";" -> "remove it; nothing is needed to end a declaration";
          case "%" -> "write a share, such as 0.3 for 30%, or mod(a, b) for a remainder";
          case "&" -> "write 'and'";
          case "`" ->
              "close the name with `; it cannot hold \" or \\, or start with a sign or a space";
          case "!" -> "write 'not'";
          default -> "remove it, or put it in a comment after #";
        };
    String shown =
        character > ' ' && character < 127
            ? "'" + text + "'"
            : String.format(Locale.ROOT, "U+%04X", character);
    diagnostics.report(
        Code.STRAY_CHARACTER,
        span,
        text.equals("\"")
            ? "this text has no closing quote"
            : "the character " + shown + " means nothing here",
        fix);
  }

  static int nesting(Token token) {
    return switch (token.getText()) {
      case "(", "[", "{" -> 1;
      case ")", "]", "}" -> -1;
      default -> 0;
    };
  }

  /** Tells whether a token opens a line with a keyword, or a slip for one, and a name or brace. */
  static boolean startsDeclaration(List<Token> tokens, int i) {
    Token token = tokens.get(i);
    if (token.getLine() == tokens.get(i - 1).getLine() || i + 1 == tokens.size()) {
      return false;
    }
    if (token.getCharPositionInLine() > 0 && isInHeader(tokens, i)) {
      return false;
    }
    Token next = tokens.get(i + 1);
    boolean named =
        next.getLine() == token.getLine()
            && (isWord(next) || next.getType() == CinLexer.STRING || next.getText().equals("{"));
    return named
        && (FORMS.containsKey(token.getText())
            || (token.getCharPositionInLine() == 0
                && Spelling.nearest(token.getText(), FORMS.keySet()).isPresent()));
  }

  /** Tells whether the last line before a token that is not indented opens a {@code for}. */
  private static boolean isInHeader(List<Token> tokens, int i) {
    int start = i;
    while (start > 0 && tokens.get(start).getCharPositionInLine() > 0) {
      start--;
    }
    return tokens.get(start).getText().equals("for");
  }

  /** Tells whether a line holds one transition and is followed by another. */
  static boolean isWholeTransition(List<Token> tokens, int line) {
    List<Token> on = tokens.stream().filter(token -> token.getLine() == line).toList();
    List<Token> after = tokens.stream().filter(token -> token.getLine() > line).limit(2).toList();
    return on.size() > 1
        && on.get(1).getText().equals(":")
        && on.stream().noneMatch(token -> "{}".contains(token.getText()))
        && after.size() == 2
        && after.get(1).getText().equals(":");
  }

  private static boolean isWord(Token token) {
    int first = token.getText().codePointAt(0);
    return Character.isLetter(first) || first == '_';
  }

  /** Reports a parser's failure, and returns the line that it blames. */
  int report(RecognitionException failure) {
    if (tokens.isEmpty()) {
      diagnostics.report(
          Code.SYNTAX, source.start(), "a value is missing", "write a number, such as 0.3 / day");
      return 1;
    }
    int at = tokens.indexOf(failure.getOffendingToken());
    at = at < 0 ? tokens.size() : at;
    Hint hint = onLine(tokens.get(Math.min(at, tokens.size() - 1)).getLine(), at);
    // The parser often notices on the line after the fault.
    int lineStart = Math.min(at, tokens.size() - 1);
    while (lineStart > 0 && !opensLine(lineStart)) {
      lineStart--;
    }
    if (lineStart > 0 && at - lineStart <= 2) {
      Hint before = onLine(tokens.get(lineStart - 1).getLine(), at);
      hint = before != null ? before : hint;
    }
    hint = misplacedMark().orElse(hint != null ? hint : general(at, failure));
    Token token = tokens.get(hint.token());
    diagnostics.report(
        Code.SYNTAX,
        ExprBuilder.span(source, token, token),
        hint.cause(),
        hint.fix(),
        hint.correction());
    return token.getLine();
  }

  /** Finds a {@code deterministic} that stands anywhere but before a population's brace. */
  private Optional<Hint> misplacedMark() {
    return IntStream.range(0, tokens.size())
        .filter(
            i ->
                text(i).equals("deterministic")
                    && (Set.of("population", "extend").contains(text(0))
                        || text(i + 1).equals("population")
                        || i == tokens.size() - 1))
        .filter(i -> i < 2 || !text(i + 1).equals("{") || text(0).equals("extend"))
        .mapToObj(
            i ->
                new Hint(
                    i,
                    "'deterministic' belongs after a population's name and strata",
                    "write 'population Name deterministic { ... }'"))
        .findFirst();
  }

  private record Hint(int token, String cause, String fix, String correction) {
    Hint(int token, String cause, String fix) {
      this(token, cause, fix, "");
    }
  }

  private String text(int i) {
    return i >= 0 && i < tokens.size() ? tokens.get(i).getText() : "";
  }

  private boolean opensLine(int i) {
    return i == 0 || i >= tokens.size() || tokens.get(i).getLine() != tokens.get(i - 1).getLine();
  }

  /** Looks for a common slip on one line, up to just past the token where the parser stopped. */
  private @Nullable Hint onLine(int line, int at) {
    int first = 0;
    while (tokens.get(first).getLine() < line) {
      first++;
    }
    int end = first + 1;
    while (!opensLine(end)) {
      end++;
    }
    for (int i = first; i < Math.min(end, at + 2); i++) {
      Hint hint = slip(i);
      if (hint != null) {
        return hint;
      }
    }
    List<String> words = tokens.subList(first, end).stream().map(Token::getText).toList();
    boolean timed =
        Stream.of("at", "flux", "after", "net", "share", "on").anyMatch(words::contains);
    boolean nextItem =
        text(end).isEmpty()
            || text(end).equals("}")
            || text(end + 1).equals(":")
            || FORMS.containsKey(text(end));
    if (OPERATORS.contains(text(end - 1)) && nextItem) {
      return new Hint(
          end - 1,
          "a value is missing after '" + text(end - 1) + "'",
          "write the value, such as 0.3 / day");
    }
    if (words.contains("->") && words.contains(":") && !timed && nextItem) {
      return new Hint(
          first + words.indexOf("->"),
          "this transition has no rate",
          "add 'at RATE' for each individual, or 'flux TOTAL' for all together");
    }
    if (words.contains("->") && !words.contains(":") && timed && !text(first - 1).equals(":")) {
      return new Hint(
          first,
          "a transition needs a name and a colon",
          "write 'name: A -> B at RATE'; a move inside 'together' or 'meeting' has no rate of its"
              + " own");
    }
    Optional<String> keyword =
        first == 0 && !FORMS.containsKey(text(0)) && tokens.size() > 2
            ? Spelling.nearest(text(0), FORMS.keySet())
            : Optional.empty();
    return keyword
        .map(
            word ->
                new Hint(
                    0,
                    "no declaration starts with '" + text(0) + "'",
                    "did you mean '" + word + "'?",
                    word))
        .orElse(null);
  }

  private @Nullable Hint slip(int i) {
    boolean sameLine = !opensLine(i + 1);
    boolean touching =
        sameLine && tokens.get(i).getStopIndex() + 1 == tokens.get(i + 1).getStartIndex();
    String pair = touching ? text(i) + text(i + 1) : "";
    String instead =
        switch (pair) {
          case "//", "/*" -> "start a comment with #";
          case "**" -> "write a power with ^";
          case "=>", "<-", "-->" -> "write a move as 'A -> B' and a value as 'name = VALUE'";
          case "||" -> "write 'or'";
          case ":=" -> "write =";
          default -> "";
        };
    if (!instead.isEmpty()) {
      return new Hint(i, "'" + pair + "' is not part of the language", instead);
    }
    boolean number = tokens.get(i).getType() == CinLexer.NUMBER;
    if (number
        && touching
        && text(i + 1).equals(",")
        && !opensLine(i + 2)
        && tokens.get(i + 2).getType() == CinLexer.NUMBER
        && text(i - 1).equals("=")) {
      return new Hint(
          i + 1,
          "a number cannot hold a comma",
          "use a point for decimals, and nothing between thousands");
    }
    boolean stoichiometry =
        text(0).equals("reaction") && Set.of(":", "+", "->").contains(text(i - 1));
    if (number
        && sameLine
        && !stoichiometry
        && isWord(tokens.get(i + 1))
        && !UNITS.contains(text(i + 1))
        && !AFTER_NUMBER.contains(text(i + 1))
        && !Set.of("=", ":", "[", "->", "|").contains(text(i + 2))) {
      return new Hint(
          i + 1,
          "'" + text(i + 1) + "' after a number is not a unit",
          Spelling.suggest(
              text(i + 1),
              UNITS,
              "the units are hour, day, week, month, year and those such as mg, mL and mol; write *"
                  + " to multiply"),
          Spelling.nearest(text(i + 1), UNITS).orElse(""));
    }
    if (text(i).equals("if")
        && text(i + 1).equals("(")
        && IntStream.range(i, tokens.size()).noneMatch(later -> text(later).equals("then"))
        && OPERATORS.contains(text(i - 1))) {
      return new Hint(i, "this 'if' has no 'then'", "write 'if CONDITION then A else B'");
    }
    if (RESERVED.contains(text(i)) && FORMS.containsKey(text(i - 1)) && opensLine(i - 1)) {
      return new Hint(i, "'" + text(i) + "' is a reserved word", "choose another name");
    }
    return null;
  }

  private Hint general(int at, RecognitionException failure) {
    Deque<Integer> open = new ArrayDeque<>();
    for (int i = 0; i < at; i++) {
      if (nesting(tokens.get(i)) > 0) {
        open.push(i);
      } else if (nesting(tokens.get(i)) < 0) {
        open.poll();
      }
    }
    boolean ended = at == tokens.size();
    if (!ended
        && at > 2
        && IntStream.of(2, 3, 5).anyMatch(back -> at >= back && text(at - back).equals("where"))
        && List.of("from", "to").contains(text(at - 1))) {
      return new Hint(
          at, "a range needs dates", "write it as in 'where time from 2021-01-01 to 2021-12-31'");
    }
    String form =
        FORMS.containsKey(text(0))
            ? "the form is: " + FORMS.get(text(0))
            : "a declaration starts with one of: " + String.join(", ", FORMS.keySet());
    if (!ended && OPERATORS.contains(text(at - 1))) {
      return new Hint(
          at,
          "a value is missing between '" + text(at - 1) + "' and '" + text(at) + "'",
          text(at).equals("if")
              ? "put 'if ... then ... else ...' in parentheses here"
              : "write a number, a name or a formula");
    }
    if (!open.isEmpty()) {
      int opener = open.element();
      String closer =
          switch (text(opener)) {
            case "(" -> ")";
            case "[" -> "]";
            default -> "}";
          };
      if (ended
          || (!closer.equals("}")
              && (opensLine(at) || (nesting(tokens.get(at)) < 0 && !text(at).equals(closer))))) {
        return new Hint(
            opener,
            "this '" + text(opener) + "' is never closed",
            "add the matching '" + closer + "'");
      }
    }
    if (ended) {
      return new Hint(
          at - 1, "the text stops after '" + text(at - 1) + "', before it is complete", form);
    }
    if (open.isEmpty() && nesting(tokens.get(at)) < 0) {
      return new Hint(
          at,
          "this '" + text(at) + "' closes nothing",
          "remove it, or add the bracket that opens it");
    }
    if (text(at).equals("=") && text(at - 2).equals("if")) {
      return new Hint(at, "'=' does not compare", "write == for values, or 'is' for states");
    }
    List<Integer> expected = failure.getExpectedTokens().toList();
    String wanted =
        expected.size() == 1 && CinLexer.VOCABULARY.getLiteralName(expected.get(0)) != null
            ? "; " + CinLexer.VOCABULARY.getLiteralName(expected.get(0)) + " should come first"
            : "";
    return new Hint(at, "'" + text(at) + "' cannot stand here" + wanted, form);
  }
}
