package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.FreeIndices;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.compiler.internal.resolve.DataFiles;
import org.cinchona.compiler.internal.resolve.Resolved;
import org.cinchona.compiler.internal.resolve.Symbols;
import org.cinchona.compiler.internal.resolve.UnknownNames;
import org.cinchona.compiler.internal.type.Typed;
import org.cinchona.formats.internal.Answer;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Source;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;

/**
 * What every part of the elaborator reads, and the ranges that they ask for. It calls none of them.
 */
final class Context {
  private static final List<String> METHODS = List.of("euler", "rk4");

  final Nodes nodes;
  final Diagnostics diagnostics;
  final Typed typed;
  final Resolved resolved;
  final Symbols symbols;
  final Members members;
  final Indexing indexing;
  final DataFiles data;
  final Calendar calendar;

  /** That of fixed steps, or nothing. */
  final String method;

  final List<Elaborated.Bound> bounds = new ArrayList<>();

  /** The compartments that a {@code net} reaction may take below zero. */
  private final Set<String> signed;

  Context(Typed typed, Partition partition, Nodes nodes, Diagnostics diagnostics) {
    this.typed = typed;
    this.nodes = nodes;
    this.diagnostics = diagnostics;
    resolved = typed.resolved();
    symbols = resolved.symbols();
    indexing = new Indexing(partition, symbols, nodes, diagnostics);
    members = new Members(resolved, indexing, diagnostics);
    calendar = Calendar.of(symbols, diagnostics);
    data =
        new DataFiles(
            symbols,
            resolved.tables(),
            symbols.setting("from").isPresent() ? calendar.timeAxis() : null,
            nodes,
            diagnostics);
    method = symbols.setting("method").map(this::method).orElse("");
    signed =
        symbols.reactions().values().stream()
            .filter(reaction -> reaction.clock().word().equals("net"))
            .flatMap(reaction -> Stream.concat(reaction.left().stream(), reaction.right().stream()))
            .map(reactant -> reactant.name().text())
            .collect(Collectors.toSet());
  }

  private String method(Expr written) {
    String word = written instanceof Expr.Reference name ? name.name().text() : "?";
    if (!METHODS.contains(word) || symbols.setting("step").isEmpty()) {
      diagnostics.report(
          Code.BAD_SETTING,
          written.span(),
          METHODS.contains(word) ? "fixed steps need a length" : "this is no method of fixed steps",
          "write 'method = euler' or 'method = rk4', with 'step = 1 day' or the like");
    }
    return word;
  }

  /** Reports something that means nothing without fixed steps. */
  void needSteps(String what, Span span, String otherwise) {
    if (method.isEmpty()) {
      diagnostics.report(
          Code.NEEDS_STEPS,
          span,
          what + " needs fixed steps",
          "add 'simulate { method = euler, step = 1 day }', or " + otherwise);
    }
  }

  Variable compartment(Name name) {
    return Variable.alone(
        name.text(), Variable.Kind.DISCRETE, signed.contains(name.text()), FreeIndices.NONE);
  }

  /** Returns the condition that holds in the stochastic engines. */
  Node stochastic() {
    return nodes.leaf(
        Op.PARAMETER, Elaborated.Param.hidden(Dynamics.STOCHASTIC, new Source("", "").start()));
  }

  /** Returns a time of the calendar, or a duration since the start, as the days since the start. */
  Node elapsed(Node time) {
    Node since = nodes.subtract(time, nodes.literal(calendar.origin()));
    return calendar.isHistorical()
        ? nodes.choose(
            nodes.apply(Op.LESS, time, nodes.literal(Calendar.LONGEST_DURATION)), time, since)
        : since;
  }

  /**
   * Returns what turns a table's times into days since the start, or reports that it needs a
   * calendar.
   */
  Optional<DoubleUnaryOperator> elapsed(Answer.Series table, boolean trueYears, Span span) {
    Optional<DoubleUnaryOperator> elapsed = calendar.elapsed(table, trueYears);
    if (elapsed.isEmpty()) {
      diagnostics.report(
          Code.BAD_SETTING,
          span,
          "this table has "
              + (table.scale() == Answer.Scale.YEAR ? "calendar years" : "dates")
              + ", but the model has no calendar",
          "add 'simulate { from = 2021-01-01 }'");
    }
    return elapsed;
  }

  /** Reports an error, and returns what stands for its expression. */
  Node error(Code code, Span span, String cause, String fix) {
    diagnostics.report(code, span, cause, fix);
    return nodes.error;
  }

  /** Returns a value that must not change during a run. */
  Node fixed(Node value, String what, Span span) {
    return value.isFixed()
        ? value
        : error(
            Code.NOT_FIXED,
            span,
            what + " is fixed during a run, but this reads the time, a schedule or a count",
            "use numbers and parameters here; a value that changes is a 'let'");
  }

  /** Returns a value that decides the model's structure, as a literal. */
  Node constant(Node value, String what, Span span) {
    return known(indexing.settled(value, span, what), what, span);
  }

  /** Returns a value that the compiler must know, for each member. */
  Node known(Node value, String what, Span span) {
    return value.isLiteral() || Indexing.isKnown(value) || value.reads(Node.Reads.ERROR)
        ? value
        : error(
            Code.NOT_FIXED,
            span,
            what + " must be known to the compiler, but this reads a value that can change",
            "use only numbers and 'const' values here");
  }

  void bound(Node value, double low, double high, Code code, String what, String fix, Span span) {
    bounds.add(
        new Elaborated.Bound(
            value,
            nodes.literal(low),
            nodes.literal(high),
            code == Code.BAD_INITIAL ? 1e-9 : 0,
            code,
            what,
            fix,
            span));
  }

  /** Reports an item that means nothing in its block. */
  void misplaced(Item item, String block, String allowed) {
    String what =
        item instanceof Item.Move
            ? "a move without a name and a rate"
            : item instanceof Item.Assign assign
                ? "'" + assign.name() + (assign.multiplies() ? " *= ...'" : " = ...'")
                : item instanceof Item.Transition || item instanceof Item.Together
                    ? "a transition"
                    : "this";
    diagnostics.report(
        Code.MISPLACED,
        item.span(),
        what + " cannot stand in " + block,
        item instanceof Item.Assign mark && mark.name().is("deterministic")
            ? "write 'population Name deterministic { ... }'"
            : block + " holds " + allowed);
  }

  /** Returns the {@code name = value} items of a block that allows only the given names. */
  Map<String, Expr> options(List<Item> items, String block, List<String> allowed) {
    Map<String, Expr> options = new LinkedHashMap<>();
    for (Item item : items) {
      if (!(item instanceof Item.Assign assign)
          || assign.multiplies()
          || !assign.subscripts().isEmpty()) {
        misplaced(item, block, "values for " + String.join(", ", allowed));
      } else if (!allowed.contains(assign.name().text())) {
        UnknownNames.report(
            diagnostics,
            "setting of " + block,
            assign.name(),
            allowed,
            "the settings are " + String.join(", ", allowed));
      } else if (options.put(assign.name().text(), assign.value()) != null) {
        diagnostics.report(
            Code.DUPLICATE,
            assign.span(),
            "'" + assign.name() + "' is given twice",
            "remove one of them");
      }
    }
    return options;
  }
}
