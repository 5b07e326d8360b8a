package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.check.Checked;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Diagnostics;

/** Applies the interactions that change parameters for the individuals of a joint state. */
final class Adjustments {
  private record Applied(Checked.When rule, Checked.Change change, Node condition, Node value) {}

  /** The parameters as the individuals of some joint states read them. */
  final class View {
    private final Map<Checked.Param, List<Applied>> changes = new HashMap<>();
    private final Rewriter rewriter =
        new Rewriter(nodes, node -> node.reads(Node.Reads.PARAMETER), this::adjust);
    private final Map<Node, Set<String>> blame = new HashMap<>();

    Node apply(Node node) {
      return changes.isEmpty() ? node : rewriter.apply(node);
    }

    /** Returns the interactions that change what an expression reads. */
    Set<String> interactionsIn(Node written) {
      if (apply(written) == written) {
        return Set.of();
      }
      return blame.computeIfAbsent(
          written,
          key ->
              Rewriter.allUnder(List.of(key)).stream()
                  .filter(node -> node.op() == Op.PARAMETER)
                  .flatMap(
                      node ->
                          changes
                              .getOrDefault(node.detail(Checked.Param.class), List.of())
                              .stream())
                  .map(applied -> applied.rule().interaction())
                  .collect(Collectors.toCollection(TreeSet::new)));
    }

    private Node adjust(Node node) {
      Node value = node;
      for (Applied applied :
          node.op() == Op.PARAMETER
              ? changes.getOrDefault(node.detail(Checked.Param.class), List.of())
              : List.<Applied>of()) {
        value =
            applied.change().multiplies()
                ? nodes.times(value, nodes.choose(applied.condition(), applied.value(), nodes.one))
                : nodes.choose(applied.condition(), applied.value(), value);
      }
      return value;
    }
  }

  private final Space space;
  private final Nodes nodes;
  private final Diagnostics diagnostics;
  private final Map<List<Applied>, View> views = new HashMap<>();

  Adjustments(Space space, Nodes nodes, Diagnostics diagnostics) {
    this.space = space;
    this.nodes = nodes;
    this.diagnostics = diagnostics;
  }

  View plainView() {
    return new View();
  }

  View viewOf(long joint) {
    List<Applied> applying = new ArrayList<>();
    for (Checked.When rule : space.population.rules()) {
      for (Checked.Change change : rule.changes()) {
        Node condition =
            space.settleTests(
                nodes,
                nodes.and(List.of(rule.active(), rule.condition(), change.guard())),
                joint,
                false);
        if (condition != nodes.zero) {
          applying.add(
              new Applied(
                  rule, change, condition, space.settleTests(nodes, change.value(), joint, false)));
        }
      }
    }
    return views.computeIfAbsent(applying, key -> build(key, joint));
  }

  private View build(List<Applied> applying, long joint) {
    View view = new View();
    for (Applied applied : applying) {
      Checked.Change change = applied.change();
      List<Applied> earlier =
          view.changes.computeIfAbsent(change.parameter(), parameter -> new ArrayList<>());
      for (Applied other : earlier) {
        if (!(change.multiplies() && other.change().multiplies())
            && Overlap.canBothHold(applied.condition(), other.condition())) {
          diagnostics.report(
              Code.CONFLICTING_RULES,
              change.span(),
              "in "
                  + space.name(joint)
                  + " this rule of '"
                  + applied.rule().interaction()
                  + "' and the rule of '"
                  + other.rule().interaction()
                  + "' at "
                  + other.change().span()
                  + " both change '"
                  + change.parameter()
                  + "', and one of them uses =",
              "make their conditions exclude each other, or use *= in both");
        }
      }
      earlier.add(applied);
    }
    return view;
  }
}
