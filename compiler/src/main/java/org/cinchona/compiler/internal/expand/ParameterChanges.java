package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;

/** Applies the interactions that change parameters for the individuals of a joint state. */
final class ParameterChanges {
  private record Applied(
      Elaborated.When rule, Elaborated.Change change, Node condition, Node value) {}

  /** The parameters as the individuals of some joint states read them. */
  final class View {
    private final Map<Elaborated.Param, List<Applied>> changes = new HashMap<>();
    private final Rewriter rewriter = new Rewriter(nodes, this::enters, this::adjust);
    private final Map<Node, Set<String>> blame = new HashMap<>();
    private final Map<Elaborated.Param, Node> values = new HashMap<>();
    private final Set<Elaborated.Param> underWay = new HashSet<>();
    private int cycles;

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
              Elaborated.Param.allUnder(List.of(key, apply(key))).stream()
                  .flatMap(parameter -> changes.getOrDefault(parameter, List.of()).stream())
                  .map(applied -> applied.rule().interaction())
                  .collect(Collectors.toCollection(TreeSet::new)));
    }

    /**
     * Under a sum or a subscript the indices are of other members, so only a national change can be
     * made there.
     */
    private boolean enters(Node node) {
      if (node.isCrossing()) {
        Set<Elaborated.Param> read = new HashSet<>(Elaborated.Param.allUnder(List.of(node)));
        for (int before = 0; before < read.size(); ) {
          before = read.size();
          read.addAll(
              Elaborated.Param.allUnder(
                  read.stream()
                      .flatMap(
                          parameter -> Stream.ofNullable(space.population.derived().get(parameter)))
                      .flatMap(derived -> derived.formulas().stream())
                      .toList()));
        }
        read.stream()
            .flatMap(parameter -> changes.getOrDefault(parameter, List.of()).stream())
            .filter(
                applied ->
                    !(applied.change().parameter().indices().isEmpty()
                        && applied.condition().indices().isEmpty()
                        && applied.value().indices().isEmpty()))
            .findFirst()
            .ifPresent(
                applied -> {
                  throw new Unlike(
                      applied.change().span(),
                      "it changes a parameter inside a formula of other members");
                });
      }
      return node.reads(Node.Reads.PARAMETER);
    }

    private Node adjust(Node node) {
      if (node.op() == Op.SWITCH) {
        return retime(node);
      }
      if (node.op() != Op.PARAMETER) {
        return node;
      }
      Elaborated.Param parameter = node.detail(Elaborated.Param.class);
      Node value = recompute(parameter);
      for (Applied applied : changes.getOrDefault(parameter, List.of())) {
        used.add(applied.change().span());
        value =
            applied.change().multiplies()
                ? nodes.times(value, nodes.choose(applied.condition(), applied.value(), nodes.one))
                : nodes.choose(applied.condition(), applied.value(), value);
      }
      return value;
    }

    private Node readAnew(Node formula) {
      return new Rewriter(nodes, this::enters, this::adjust).apply(formula);
    }

    /** Returns a parameter as its formula in force gives it from the changed values. */
    private Node recompute(Elaborated.Param parameter) {
      Node value = values.getOrDefault(parameter, nodes.leaf(Op.PARAMETER, parameter));
      Elaborated.Derived derived = space.population.derived().get(parameter);
      if (derived == null || values.containsKey(parameter)) {
        return value;
      }
      // Formulas of different scenarios may read each other, but are never in force together.
      if (!underWay.add(parameter)) {
        cycles++;
        return value;
      }
      int cyclesBefore = cycles;
      for (int i = 0; i < derived.formulas().size(); i++) {
        Node formula = readAnew(derived.formulas().get(i));
        Node inForce =
            nodes.apply(Op.EQUAL, nodes.leaf(Op.PARAMETER, derived.choice()), nodes.literal(i + 1));
        value =
            formula == derived.formulas().get(i) ? value : nodes.choose(inForce, formula, value);
      }
      underWay.remove(parameter);
      if (cycles == cyclesBefore) {
        values.put(parameter, value);
      }
      return value;
    }

    /**
     * Returns a schedule, or the corners of a series, at the times that the changed values give.
     */
    private Node retime(Node schedule) {
      List<Node> times = schedule.args().stream().map(this::readAnew).toList();
      if (times.stream().allMatch(Node::isFixed)) {
        return nodes.with(schedule, times);
      }
      Object place = schedule.detail(Object.class);
      diagnostics.report(
          Code.NOT_FIXED,
          place instanceof Elaborated.Corners corners ? corners.span() : (Span) place,
          "these times are fixed during a run, but an interaction changes them as the run goes on",
          "let that rule read only states, strata and parameters");
      return schedule;
    }
  }

  /** Where the changes are written that some transition has read. */
  final Set<Span> used = new HashSet<>();

  private final JointStateSpace space;
  private final Nodes nodes;
  private final Diagnostics diagnostics;
  private final Map<List<Applied>, View> views = new HashMap<>();

  ParameterChanges(JointStateSpace space, Nodes nodes, Diagnostics diagnostics) {
    this.space = space;
    this.nodes = nodes;
    this.diagnostics = diagnostics;
  }

  View viewOf(long joint) {
    return view(joint, node -> space.settleTests(nodes, node, joint, false));
  }

  /** A birth has a stratum but no states, so a rule that tests a state does not reach it. */
  View viewAtBirth(long joint) {
    return view(joint, node -> space.settleStratum(nodes, node, joint));
  }

  private View view(long joint, UnaryOperator<Node> settle) {
    List<Applied> applying = new ArrayList<>();
    for (Elaborated.When rule : space.population.rules()) {
      for (Elaborated.Change change : rule.changes()) {
        Node condition =
            settle.apply(nodes.and(List.of(rule.active(), rule.condition(), change.guard())));
        if (condition != nodes.zero && !condition.reads(Node.Reads.INDIVIDUAL)) {
          applying.add(new Applied(rule, change, condition, settle.apply(change.value())));
        }
      }
    }
    applying.removeIf(applied -> applied.value().reads(Node.Reads.INDIVIDUAL));
    return views.computeIfAbsent(applying, key -> build(key, joint));
  }

  private View build(List<Applied> applying, long joint) {
    View view = new View();
    for (Applied applied : applying) {
      Elaborated.Change change = applied.change();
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
