package org.cinchona.grammar.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import org.antlr.v4.runtime.BailErrorStrategy;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.ListTokenSource;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.RecognitionException;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.atn.PredictionMode;
import org.antlr.v4.runtime.misc.ParseCancellationException;
import org.cinchona.grammar.internal.antlr.CinLexer;
import org.cinchona.grammar.internal.antlr.CinParser;
import org.cinchona.runtime.internal.fault.Code;

/** Turns text into a syntax tree, and reports each independent syntax error. */
public final class Parser {
  /** How deep brackets, blocks, powers and conditionals may nest. */
  public static final int MAX_NESTING = 500;

  /** An editor gives up on a declaration with more faulty lines than this. */
  private static final int MAX_FAULTY_LINES = 5;

  private final Source source;
  private final Diagnostics diagnostics;
  private final List<Token> tokens = new ArrayList<>();
  private final Map<Integer, String> docs = new HashMap<>();

  private Parser(Source source, Diagnostics diagnostics) {
    this.source = source;
    this.diagnostics = diagnostics;
  }

  /** Returns the declarations of a file, or none after reporting its errors. */
  public static List<Declaration> parseFile(Source source, Diagnostics diagnostics) {
    Parser parser = new Parser(source, diagnostics);
    if (!parser.scan()) {
      return List.of();
    }
    try {
      return parser.declarations(parser.tokens);
    } catch (ParseCancellationException whole) {
      parser.reportEachDeclaration(whole);
      return List.of();
    }
  }

  /** Returns the declarations of a file that can be parsed once their faulty lines are left out. */
  public static List<Declaration> parseLeniently(Source source) {
    Parser parser = new Parser(source, Diagnostics.silent());
    parser.scan();
    try {
      return parser.declarations(parser.tokens);
    } catch (ParseCancellationException whole) {
      return parser.parts().stream().flatMap(part -> parser.salvage(part).stream()).toList();
    }
  }

  private List<Declaration> declarations(List<Token> part) {
    return new TreeBuilder(source, docs).file(parse(part, CinParser::file));
  }

  private List<Declaration> salvage(List<Token> part) {
    List<Token> rest = part;
    for (int tries = 0; tries < MAX_FAULTY_LINES && !rest.isEmpty(); tries++) {
      try {
        return declarations(rest);
      } catch (ParseCancellationException failure) {
        List<Token> before = rest;
        // A line that is cut short is noticed at the start of the next.
        Token at =
            ((RecognitionException) Objects.requireNonNull(failure.getCause())).getOffendingToken();
        int place = before.indexOf(at) < 0 ? before.size() : before.indexOf(at);
        for (int line :
            new int[] {
              at.getLine(),
              before.get(Math.max(0, place - 1)).getLine(),
              before.get(Math.max(0, place - 2)).getLine()
            }) {
          rest = before.stream().filter(token -> token.getLine() != line).toList();
          if (!rest.isEmpty() && parses(rest)) {
            return declarations(rest);
          }
        }
      }
    }
    return List.of();
  }

  private boolean parses(List<Token> part) {
    try {
      parse(part, CinParser::file);
      return true;
    } catch (ParseCancellationException failure) {
      return false;
    }
  }

  /**
   * Returns the syntax tree of a file, with every token in it.
   *
   * @throws CompileException if it has a syntax error
   */
  static CinParser.FileContext tree(Source source) {
    Diagnostics diagnostics = new Diagnostics();
    parseFile(source, diagnostics);
    diagnostics.stopOnErrors();
    Parser parser = new Parser(source, diagnostics);
    parser.scan();
    return parser.parse(parser.tokens, CinParser::file);
  }

  /** Parses text that is one expression, such as the value of an option. */
  public static Expr parseExpression(Source source, Diagnostics diagnostics) {
    Parser parser = new Parser(source, diagnostics);
    parser.scan();
    diagnostics.stopOnErrors();
    try {
      return new ExprBuilder(source).expr(parser.parse(parser.tokens, CinParser::value).expr());
    } catch (ParseCancellationException failure) {
      parser.report(parser.tokens, failure);
      throw diagnostics.failure();
    }
  }

  /** Reads the tokens and doc comments. Returns false if a character is no part of the language. */
  private boolean scan() {
    CinLexer lexer = new CinLexer(CharStreams.fromString(source.text()));
    StringJoiner doc = new StringJoiner(" ");
    int strayLine = 0;
    int lastLine = 0;
    int depth = 0;
    for (Token token = lexer.nextToken(); token.getType() != Token.EOF; token = lexer.nextToken()) {
      if (token.getType() == CinLexer.DOC) {
        doc.add(token.getText().replaceAll("^#+", "").strip());
      } else if (token.getType() == CinLexer.STRAY) {
        if (token.getLine() != strayLine) {
          SyntaxHints.reportStray(source, token, diagnostics);
        }
        strayLine = token.getLine();
      } else {
        if (doc.length() > 0 && token.getLine() != lastLine) {
          docs.put(token.getStartIndex(), doc.toString().strip());
        }
        doc = doc.length() > 0 ? new StringJoiner(" ") : doc;
        lastLine = token.getLine();
        // The parser looks ahead through brackets before it enters them, so count them first.
        depth = Math.max(0, depth + SyntaxHints.nesting(token));
        if (depth > MAX_NESTING) {
          throw tooDeep(token);
        }
        tokens.add(token);
      }
    }
    return strayLine == 0;
  }

  private CompileException tooDeep(Token token) {
    return diagnostics.fatal(
        Code.NESTED_TOO_DEEP,
        ExprBuilder.span(source, token, token),
        "this is nested more than " + MAX_NESTING + " levels deep",
        "give the inner parts names with 'let'");
  }

  /** Tries ANTLR's quick prediction first; only a failure needs the full one. */
  private <T> T parse(List<Token> part, Function<CinParser, T> rule) {
    try {
      return rule.apply(new Guarded(part, PredictionMode.SLL));
    } catch (ParseCancellationException quick) {
      return rule.apply(new Guarded(part, PredictionMode.LL));
    }
  }

  /** Parses each declaration alone, so that one fault neither hides nor causes another. */
  private void reportEachDeclaration(ParseCancellationException whole) {
    boolean reported = false;
    for (List<Token> part : parts()) {
      reported |= reportPart(part);
    }
    if (!reported) {
      report(tokens, whole);
    }
  }

  /** Cuts the tokens wherever a declaration seems to start. */
  private List<List<Token>> parts() {
    List<List<Token>> parts = new ArrayList<>();
    int start = 0;
    for (int i = 1; i <= tokens.size(); i++) {
      if (i == tokens.size() || SyntaxHints.startsDeclaration(tokens, i)) {
        parts.add(tokens.subList(start, i));
        start = i;
      }
    }
    return parts;
  }

  private boolean reportPart(List<Token> part) {
    try {
      parse(part, CinParser::file);
      return false;
    } catch (ParseCancellationException failure) {
      int line = report(part, failure);
      // A faulty transition on a line of its own can be left out, to check the ones after it.
      List<Token> rest = part.stream().filter(token -> token.getLine() != line).toList();
      if (SyntaxHints.isWholeTransition(part, line)) {
        reportPart(rest);
      }
      return true;
    }
  }

  private int report(List<Token> part, ParseCancellationException failure) {
    return new SyntaxHints(source, part, diagnostics)
        .report((RecognitionException) Objects.requireNonNull(failure.getCause()));
  }

  /** Stops at the first error, and before recursion can exhaust the stack. */
  private final class Guarded extends CinParser {
    private int depth;

    Guarded(List<Token> part, PredictionMode mode) {
      super(new CommonTokenStream(new ListTokenSource(part)));
      removeErrorListeners();
      setErrorHandler(new BailErrorStrategy());
      getInterpreter().setPredictionMode(mode);
    }

    @Override
    public void enterRule(ParserRuleContext context, int state, int rule) {
      if (nests(context) && ++depth > MAX_NESTING) {
        throw tooDeep(getCurrentToken());
      }
      super.enterRule(context, state, rule);
    }

    @Override
    public void exitRule() {
      depth -= nests(_ctx) ? 1 : 0;
      super.exitRule();
    }

    private static boolean nests(ParserRuleContext context) {
      int rule = context.getRuleIndex();
      return rule == RULE_expr
          || rule == RULE_outcome
          || (context.getParent() != null && context.getParent().getRuleIndex() == rule);
    }
  }
}
