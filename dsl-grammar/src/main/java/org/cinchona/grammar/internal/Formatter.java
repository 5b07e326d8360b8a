package org.cinchona.grammar.internal;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.ParseTree;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.cinchona.grammar.internal.antlr.CinParser;
import org.jspecify.annotations.Nullable;

/**
 * Lays a model's text out. It sets the indentation and the spaces between tokens, and keeps the
 * author's line breaks, comments and columns. It changes no token, and so no meaning.
 */
public final class Formatter {
  private static final int INDENT = 2;
  private static final Set<String> HUG_LEFT = Set.of(",", ")", "]", ":", ".", "^");
  private static final Set<String> HUG_RIGHT = Set.of("(", "[", ".", "^");

  /** A token, and the first token of the innermost declaration, item or action that holds it. */
  private record Word(Token token, ParserRuleContext parent, Token statement) {
    boolean is(String text) {
      return token.getText().equals(text);
    }
  }

  private final int[] text;
  private final List<Word> words = new ArrayList<>();
  private final StringBuilder out = new StringBuilder();

  /** By a line's number in the source: its old indentation, and its new one. */
  private final Map<Integer, int[]> indents = new HashMap<>();

  /** The indentation of the line of each brace that is open. */
  private final Deque<Integer> open = new ArrayDeque<>();

  private Formatter(Source source) {
    text = source.text().codePoints().toArray();
    CinParser.FileContext tree = Parser.tree(source);
    collect(tree, tree.getStart());
  }

  /**
   * Returns the formatted text.
   *
   * @throws CompileException if it has a syntax error
   */
  public static String format(Source source) {
    return new Formatter(source).write();
  }

  private void collect(ParserRuleContext rule, Token outer) {
    boolean isStatement =
        rule instanceof CinParser.DeclarationContext
            || rule instanceof CinParser.ItemContext
            || rule instanceof CinParser.ActionContext;
    Token statement = isStatement ? rule.getStart() : outer;
    for (int i = 0; i < rule.getChildCount(); i++) {
      ParseTree child = rule.getChild(i);

      if (!(child instanceof TerminalNode terminal)) {
        collect((ParserRuleContext) child, statement);
      } else if (terminal.getSymbol().getType() != Token.EOF) {
        words.add(new Word(terminal.getSymbol(), rule, statement));
      }
    }
  }

  private String write() {
    Word last = null;
    for (Word word : words) {
      int from = last == null ? 0 : last.token().getStopIndex() + 1;
      String gap = new String(text, from, word.token().getStartIndex() - from);
      if (last != null && gap.indexOf('\n') < 0) {
        out.append(
            " "
                .repeat(
                    hugs(last, word)
                        ? 0
                        : isFree(last, word) ? Math.min(1, gap.length()) : spaces(gap)));
      } else {
        int indent = indentOf(word, gap.substring(gap.lastIndexOf('\n') + 1));
        comments(gap, last, word.is("}") ? indent + INDENT : indent, word.is("}"));
        out.append(" ".repeat(indent));
      }
      out.append(word.token().getText());
      if (word.is("{")) {
        open.push(lineOf(word.statement())[1]);
      } else if (word.is("}")) {
        open.pop();
      }
      last = word;
    }
    int from = last == null ? 0 : last.token().getStopIndex() + 1;
    comments(new String(text, from, text.length - from) + "\n", last, 0, true);
    return out.toString();
  }

  private int[] lineOf(Token token) {
    return Objects.requireNonNull(indents.get(token.getLine()));
  }

  /** Several spaces line up a column, or part two entries. */
  private static int spaces(String gap) {
    return Math.max(1, gap.length());
  }

  /** A sign, and an empty block, may have one space or none. */
  private static boolean isFree(Word left, Word right) {
    return left.parent() instanceof CinParser.UnaryContext || (left.is("{") && right.is("}"));
  }

  private static boolean hugs(Word left, Word right) {
    ParserRuleContext parent = right.parent();
    return HUG_LEFT.contains(right.token().getText())
        || HUG_RIGHT.contains(left.token().getText())
        || (right.is("[")
            && (parent instanceof CinParser.SubscriptsContext
                || parent instanceof CinParser.IndicesContext))
        || (right.is("(") && parent.getStart() != right.token())
        || (right.is("(") && parent instanceof CinParser.FormalsContext);
  }

  private int indentOf(Word word, String before) {
    int inner = open.isEmpty() ? 0 : open.element() + INDENT;
    int indent = word.is("}") ? inner - INDENT : inner;
    if (word.is("}")
        ? word.parent() instanceof CinParser.BranchesContext
        : word.statement() != word.token()) {
      // A line that goes on with a statement keeps its place beside it.
      int[] first = lineOf(word.statement());
      indent =
          first[1]
              + Math.max(word.is("{") || word.is("}") ? 0 : INDENT, before.length() - first[0]);
    }
    indents.put(word.token().getLine(), new int[] {before.length(), indent});
    return indent;
  }

  /** Ends the line, and writes the comments and at most one empty line between any two others. */
  private void comments(String gap, @Nullable Word last, int indent, boolean closes) {
    String[] lines = gap.split("\n", -1);
    if (last != null) {
      int mark = lines[0].indexOf('#');
      out.append(
          mark < 0
              ? ""
              : " ".repeat(spaces(lines[0].substring(0, mark)))
                  + lines[0].substring(mark).stripTrailing());
      out.append('\n');
    }
    boolean empty = false;
    boolean first = last == null || last.is("{");
    for (int i = last == null ? 0 : 1; i < lines.length - 1; i++) {
      int mark = lines[i].indexOf('#');
      if (mark >= 0) {
        out.append(empty && !first ? "\n" : "").append(" ".repeat(indent));
        out.append(lines[i].substring(mark).stripTrailing()).append('\n');
        first = false;
      }
      empty = mark < 0;
    }
    out.append(empty && !first && !closes ? "\n" : "");
  }
}
