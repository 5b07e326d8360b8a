package org.cinchona.compiler.internal.elaborate;

import java.util.List;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;

/** Writes out the functions that look back in time. */
final class TimeFunctions {
  private TimeFunctions() {}

  static Node delayed(Context context, Expr.Call call, Node value, Node lag) {
    if (Stream.of(Node.Reads.ROWS, Node.Reads.FLOWS, Node.Reads.UNKNOWN)
            .anyMatch(what -> value.reads(what) || lag.reads(what))
        || Rewriter.allUnder(List.of(value, lag), node -> node.reads(Node.Reads.HELD)).stream()
            .anyMatch(node -> node.op() == Op.PAST)) {
      return context.error(
          Code.MISPLACED,
          call.span(),
          "'delayed' cannot read 'increase', 'flow', 'past' or an unknown, which have no history",
          "for the events of the last 30 days, write 'events(...) - delayed(events(...), 30"
              + " days)'");
    }
    context.bound(
        lag,
        0,
        Double.MAX_VALUE,
        Code.BAD_SETTING,
        "this lag",
        "give a duration such as '10 days'",
        call.arguments().get(1).span());
    return value.isFixed() || lag.is(0)
        ? value
        : context.nodes.intern(Op.DELAY, List.of(value, lag), call.span());
  }

  /** Before a schedule first begins, the time since it did is infinite. */
  static Node since(Context context, Expr.Call call, Node schedule) {
    if (schedule.op() != Op.SWITCH || !(schedule.detail(Object.class) instanceof Span)) {
      return schedule.reads(Node.Reads.ERROR)
          ? schedule
          : context.error(
              Code.ARGUMENTS,
              call.span(),
              "'since' takes one schedule",
              "for the time since a date, write 'time - DATE'");
    }
    Nodes nodes = context.nodes;
    Node elapsed = nodes.subtract(nodes.time, schedule.arg(0));
    Node every = schedule.arg(2);
    return nodes.choose(
        nodes.apply(Op.LESS, nodes.time, schedule.arg(0)),
        nodes.literal(Double.POSITIVE_INFINITY),
        every.is(Double.POSITIVE_INFINITY) ? elapsed : nodes.call(Builtin.MOD, elapsed, every));
  }
}
