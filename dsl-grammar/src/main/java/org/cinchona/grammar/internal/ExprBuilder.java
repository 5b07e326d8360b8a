package org.cinchona.grammar.internal;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.tree.ParseTree;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.cinchona.grammar.internal.antlr.CinParser;
import org.cinchona.runtime.internal.fault.Code;
import org.jspecify.annotations.Nullable;

/** Builds expressions from ANTLR's parse tree. */
final class ExprBuilder {
  private final Source source;

  ExprBuilder(Source source) {
    this.source = source;
  }

  static Span span(Source source, Token first, Token last) {
    return new Span(
        source,
        first.getLine(),
        first.getCharPositionInLine() + 1,
        last.getStopIndex() - first.getStartIndex() + 1);
  }

  Span span(ParserRuleContext context) {
    return span(source, context.getStart(), context.getStop());
  }

  Name name(ParserRuleContext context) {
    return new Name(context.getText().replace("`", ""), span(context));
  }

  Expr.Reference reference(
      CinParser.NameContext name, CinParser.@Nullable SubscriptsContext subscripts) {
    return new Expr.Reference(name(name), null, subscripts(subscripts), span(name));
  }

  /** Returns the two ends of a range, or nothing. */
  List<Expr> range(CinParser.@Nullable RangeContext context) {
    return context == null ? List.of() : context.expr().stream().map(this::expr).toList();
  }

  @Nullable Name optionalName(@Nullable ParserRuleContext context) {
    return context == null ? null : name(context);
  }

  List<Name> states(CinParser.@Nullable StatesContext context) {
    return context == null ? List.of() : context.name().stream().map(this::name).toList();
  }

  /** A subscript such as {@code k - 1} is one name, without its spaces. */
  List<Name> subscripts(CinParser.@Nullable SubscriptsContext context) {
    return context == null ? List.of() : context.subscript().stream().map(this::name).toList();
  }

  @Nullable Expr optional(CinParser.@Nullable ExprContext context) {
    return context == null ? null : expr(context);
  }

  Expr expr(CinParser.ExprContext context) {
    if (context.disjunction() != null) {
      return chain(context.disjunction());
    }
    return new Expr.If(
        expr(context.expr(0)), expr(context.expr(1)), expr(context.expr(2)), span(context));
  }

  /** Builds a list for the set at some place. Lists inside it are for the next. */
  Expr list(CinParser.ListContext context, int place) {
    Expr list =
        new Expr.Listed(
            Stream.concat(
                    context.list().stream().map(inner -> list(inner, place + 1)),
                    context.expr().stream().map(this::expr))
                .toList(),
            place,
            span(context));
    Name unit = optionalName(context.unit());
    return unit == null
        ? list
        : new Expr.Chain(
            List.of(list, new Expr.Literal(1, unit, unit.span())),
            List.of(context.per == null ? "*" : "/"),
            span(context));
  }

  private Expr operand(ParseTree tree) {
    if (tree instanceof CinParser.AtomContext atom) {
      return atom(atom);
    }
    ParserRuleContext context = (ParserRuleContext) tree;
    if (context.getChild(0) instanceof TerminalNode prefix) {
      Expr operand = operand(context.getChild(1));
      return prefix.getText().equals("+")
          ? operand
          : new Expr.Prefix(prefix.getText(), operand, span(context));
    }
    if (context instanceof CinParser.ComparisonContext comparison && comparison.states() != null) {
      return new Expr.Is(
          operand(comparison.getChild(0)), states(comparison.states()), span(context));
    }
    return chain(context);
  }

  /** Every operator rule's children alternate between operands and operators. */
  Expr chain(ParserRuleContext context) {
    if (context.getChildCount() == 1) {
      return operand(context.getChild(0));
    }
    List<Expr> operands = new ArrayList<>();
    List<String> operators = new ArrayList<>();
    for (ParseTree child : context.children) {
      if (child instanceof TerminalNode) {
        operators.add(child.getText());
      } else {
        operands.add(operand(child));
      }
    }
    return new Expr.Chain(List.copyOf(operands), List.copyOf(operators), span(context));
  }

  static Expr.Date date(String text, Span span) {
    try {
      return new Expr.Date(LocalDate.parse(text).toEpochDay(), span);
    } catch (DateTimeException impossible) {
      throw new CompileException(
          List.of(
              new Diagnostic(
                  Code.SYNTAX,
                  span,
                  "this is no day of the calendar",
                  "write a date as year-month-day, or a subtraction with spaces")));
    }
  }

  private Expr atom(CinParser.AtomContext context) {
    if (context instanceof CinParser.NumberAtomContext number) {
      return new Expr.Literal(
          Double.parseDouble(number.NUMBER().getText()),
          optionalName(number.unit()),
          span(context));
    }
    if (context instanceof CinParser.SumAtomContext sum) {
      Expr body = expr(sum.expr());
      for (int i = sum.over().size() - 1; i >= 0; i--) {
        CinParser.OverContext over = sum.over(i);
        body =
            new Expr.Sum(
                name(over.name(0)),
                name(over.name(1)),
                over.guard() == null ? null : expr(over.guard().expr()),
                body,
                span(context));
      }
      return body;
    }
    if (context instanceof CinParser.SolveAtomContext solve) {
      return new Expr.Solve(
          name(solve.name()),
          range(solve.range()),
          new Expr.Chain(
              List.of(chain(solve.sum(0)), chain(solve.sum(1))), List.of("-"), span(context)),
          span(context));
    }
    if (context instanceof CinParser.TextAtomContext text) {
      return new Expr.Text(TreeBuilder.text(text.STRING()), span(context));
    }
    if (context instanceof CinParser.DateAtomContext) {
      return date(context.getText(), span(context));
    }
    if (context instanceof CinParser.CallAtomContext call) {
      List<Expr> arguments =
          call.expr().stream().filter(argument -> argument != call.filter).map(this::expr).toList();
      return new Expr.Call(
          name(call.name(0)),
          arguments,
          optional(call.filter),
          optionalName(call.name(1)),
          states(call.states()),
          span(context));
    }
    if (context instanceof CinParser.NameAtomContext reference) {
      return new Expr.Reference(
          name(reference.name(0)),
          optionalName(reference.name(1)),
          subscripts(reference.subscripts()),
          span(context));
    }
    return expr(((CinParser.GroupAtomContext) context).expr());
  }
}
