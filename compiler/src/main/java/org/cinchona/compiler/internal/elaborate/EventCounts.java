package org.cinchona.compiler.internal.elaborate;

import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.ir.FreeIndices;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.cinchona.runtime.internal.fault.Code;

/** Checks {@code events} and {@code flow}. */
final class EventCounts {
  private final Context context;
  private final Counts counts;
  private final Nodes nodes;
  private final Map<Node, Integer> filters = new HashMap<>();

  EventCounts(Context context, Counts counts) {
    this.context = context;
    this.counts = counts;
    nodes = context.nodes;
  }

  /** Returns the events so far, or their flow. */
  Node events(Expr.Call call, Scope scope, Op op) {
    Expr.Reference subject = Counts.subject(call).orElse(null);
    boolean reaction =
        subject != null
            && subject.isBare()
            && context.symbols.reactions().containsKey(subject.name().text());
    if (subject == null
        || (reaction && (call.where() != null || call.on() != null || !call.to().isEmpty()))) {
      return context.error(
          Code.ARGUMENTS,
          call.span(),
          "'events' takes a reaction, or a population or one of its transitions",
          "write 'events(bind)', 'events(People.infection)' or 'events(Human on s to I)'");
    }
    String name = subject.name().text();
    if (reaction) {
      return leaf(
          op,
          new Elaborated.Events(
              "",
              name,
              new BitSet(),
              -1,
              Set.of(),
              nodes.one,
              "events(" + name + ")",
              FreeIndices.NONE));
    }

    return counts
        .shape(subject.name())
        .map(
            shape ->
                counts.over(
                    shape,
                    counts.membersOf(shape, subject, call, scope),
                    scope,
                    call.span(),
                    members -> {
                      Node where =
                          context.indexing.settled(
                              counts.where(shape, members, call, scope),
                              call.span(),
                              "the condition of these events");
                      return context.indexing.read(
                          members,
                          declared ->
                              leaf(op, events(shape, subject, declared, where, call, scope)));
                    }))
        .orElse(nodes.error);
  }

  /** A flow is read from the counter of its events. */
  private Node leaf(Op op, Elaborated.Events events) {
    nodes.leaf(Op.EVENTS, events);
    return nodes.leaf(op, events);
  }

  private Elaborated.Events events(
      Shape shape,
      Expr.Reference subject,
      List<Member> members,
      Node where,
      Expr.Call call,
      Scope scope) {
    Name transition = subject.part();
    int axis = call.on() == null ? -1 : counts.namedAxis(shape, call.on(), scope);
    Set<String> to =
        call.to().stream()
            .filter(state -> state.is("dead") || counts.isState(shape, state))
            .map(Name::text)
            .collect(Collectors.toCollection(TreeSet::new));

    if (!where.readsOnlyStates()) {
      context.diagnostics.report(
          Code.NOT_FIXED,
          call.span(),
          "the 'where' of events may read only states and 'const' values",
          "put the rest of the condition on a transition of its own");
    }
    String label =
        "events("
            + shape.name()
            + (transition == null ? "" : "." + transition)
            + (members.isEmpty() ? "" : Member.names(members))
            + (where == nodes.one
                ? ""
                : " where \"" + filters.computeIfAbsent(where, key -> filters.size()) + "\"")
            + (axis < 0 ? "" : " on " + shape.axes().get(axis).name())
            + (to.isEmpty() ? "" : " to " + String.join(" | ", to))
            + ")";
    return new Elaborated.Events(
        shape.name(),
        transition == null ? "" : transition.text(),
        counts.strata(shape, members, subject.span()),
        axis,
        to,
        where,
        label,
        Indexing.indicesOf(members));
  }
}
