package org.cinchona.compiler.internal.check;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Diagnostic;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Source;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.Unit;
import org.jspecify.annotations.Nullable;

/**
 * What the parts of the checker share. Each resolves names on demand, so order in a file is free.
 */
final class Context {
  final Nodes nodes;
  final Diagnostics diagnostics;
  final Symbols symbols;
  final Givens givens;
  final Expressions expressions;
  final Names names;
  final Counts counts;
  final Macros macros;
  final Imported imported;
  final Calendar calendar;
  final Variables variables;
  final List<Checked.Bound> bounds = new ArrayList<>();

  /** Unit faults wait here, since a model that names no unit is not checked. */
  private final Map<Span, Diagnostic> unitFaults = new LinkedHashMap<>();

  boolean namesUnit;

  /**
   * Creates a context.
   *
   * @param prober a context that works out the units of parameters, or none to be that one
   */
  Context(
      Nodes nodes,
      Diagnostics diagnostics,
      Symbols symbols,
      Givens givens,
      @Nullable Context prober) {
    this.nodes = nodes;
    this.diagnostics = diagnostics;
    this.symbols = symbols;
    this.givens = givens;
    expressions = new Expressions(this);
    names = new Names(this, prober == null ? null : prober.names);
    counts = new Counts(this);
    macros = new Macros(this);
    imported = new Imported(this);
    calendar = Calendar.of(symbols, diagnostics);
    variables = new Variables(this);
  }

  /** Returns the condition that holds in the stochastic engines. */
  Node stochastic() {
    return nodes.leaf(
        Op.PARAMETER, Checked.Param.hidden(Dynamics.STOCHASTIC, new Source("", "").start()));
  }

  /** Returns a time of the calendar as the days since the start, which is how the engines count. */
  Node elapsed(Node time) {
    return nodes.subtract(time, nodes.literal(calendar.origin()));
  }

  Typed error(Code code, Span span, String cause, String fix) {
    diagnostics.report(code, span, cause, fix);
    return unknown();
  }

  /** Returns what stands for an expression whose error has been reported. */
  Typed unknown() {
    return Typed.number(nodes.error, Unit.ANY);
  }

  void unitFault(Code code, Span span, String cause, String fix) {
    unitFaults.putIfAbsent(span, new Diagnostic(code, span, cause, fix));
  }

  /** Checks that a value has a unit. */
  void expectUnit(Typed value, Unit unit, String what, Span span) {
    if (!value.unit().agrees(unit)) {
      unitFault(
          Code.UNIT_MISMATCH,
          span,
          what + " must be " + unit.describe() + ", but this is " + value.unit().describe(),
          unit.howToWrite());
    }
  }

  void reportUnitFaults() {
    if (namesUnit) {
      unitFaults
          .values()
          .forEach(
              fault -> diagnostics.report(fault.code(), fault.span(), fault.cause(), fault.fix()));
    }
  }

  /** Returns a value that must not change during a run. */
  Node fixed(Typed value, String what, Span span) {
    return value.node().isFixed()
        ? value.node()
        : error(
                Code.NOT_FIXED,
                span,
                what + " is fixed during a run, but this reads the time, a schedule or a count",
                "use numbers and parameters here; a value that changes is a 'let'")
            .node();
  }

  /** Returns a value that the compiler must know. */
  Node constant(Typed value, String what, Span span) {
    Node node = value.node();
    return node.isLiteral() || node.reads(Node.Reads.ERROR)
        ? node
        : error(
                Code.NOT_FIXED,
                span,
                what + " must be known to the compiler, but this reads a value that can change",
                "use only numbers and 'const' values here")
            .node();
  }

  void bound(Node value, double low, double high, Code code, String what, String fix, Span span) {
    bounds.add(
        new Checked.Bound(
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

  /** Takes an item with the scope and the condition of the {@code for} blocks around it. */
  interface ItemVisitor {
    void visit(Item item, Scope scope, Node guard);
  }

  /** Visits items, writing out each {@code for}. */
  void forEach(List<Item> items, Scope scope, Node guard, ItemVisitor visitor) {
    for (Item item : items) {
      if (item instanceof Item.For loop) {
        Name set = loop.set();
        Collection<Symbols.Member> members =
            set != null
                ? symbols.membersOf(set)
                : symbols.member(loop.variable(), scope, "").stream().toList();
        symbols.spend((long) members.size() * Math.max(1, loop.items().size()), loop.span());
        for (Symbols.Member member : members) {
          Scope inner = scope.bind(loop.variable().text(), member);
          forEach(
              loop.items(),
              inner,
              nodes.both(guard, expressions.guard(loop.guard(), inner)),
              visitor);
        }
      } else {
        visitor.visit(item, scope, guard);
      }
    }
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
        symbols.unknown(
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
