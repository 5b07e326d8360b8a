package org.cinchona.compiler.internal.emit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.compiler.internal.layout.SlotPlan;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.TransitionTable;
import org.jspecify.annotations.Nullable;

/**
 * Names slots and transitions for generated code. A value has the modeller's name where there is
 * one, or else a short formula in words, or else the name of what first reads it.
 */
final class SlotNames {
  /** A formula in words is no help beyond this length. */
  private static final int MAX_WORDS = 48;

  private final SlotPlan plan;
  private final Nodes nodes;
  private final ModelTables tables;
  private final Map<Integer, String> readers = new HashMap<>();
  private final int[] transitionCounts;

  /** Thousands of transitions may meet the same partners. */
  private final Map<Integer, String> partnerWords = new HashMap<>();

  SlotNames(SlotPlan plan, Nodes nodes, ModelTables tables) {
    this.plan = plan;
    this.nodes = nodes;
    this.tables = tables;
    TransitionTable transitions = tables.transitions();
    transitionCounts = new int[tables.declarations().size()];
    for (int transition = 0; transition < transitions.size(); transition++) {
      transitionCounts[transitions.declaration()[transition]]++;
      String name = declaration(transition);
      int[] factors = transitions.factors()[transition];
      readers.putIfAbsent(
          transitions.driver()[transition], name + partners(transition) + " driver");
      readers.putIfAbsent(transitions.written()[transition], name + " rate");
      for (int i = 0; i < factors.length; i++) {
        readers.putIfAbsent(factors[i], name + (i == 0 ? " coefficient" : " probability"));
      }
    }
    tables.outputs().forEach(output -> readers.putIfAbsent(output.slot(), output.name()));
    for (ModelTables.Start start : tables.starts()) {
      for (int i = 0; i < start.amounts().length; i++) {
        readers.putIfAbsent(start.amounts()[i], "initial " + variable(start.variables()[i]));
      }
    }
    for (int slot = plan.slots.size() - 1; slot >= plan.slots.firstComputed(); slot--) {
      String reader = nodes.nameOf(plan.nodesBySlot.get(slot)).orElse(readers.get(slot));
      if (reader != null) {
        String part = reader.endsWith(" part") ? reader : reader + " part";
        Arrays.stream(plan.slots.inputsOf(slot)).forEach(input -> readers.putIfAbsent(input, part));
      }
    }
  }

  /** Returns the words that name a slot. */
  String slot(int slot) {
    Node node = plan.nodesBySlot.get(slot);
    String words = words(node, 3);
    return words != null && (isNamed(node) || words.length() <= MAX_WORDS)
        ? words
        : readers.getOrDefault(
            slot,
            node.detail(Object.class) instanceof Node.Column column
                ? column.name()
                : node.op() == Op.DATUM ? "datum" : "formula");
  }

  /**
   * Returns the words that name a transition: its declaration, and its states if that has several.
   */
  String transition(int transition) {
    int[] changes = tables.transitions().changesOf(transition);
    for (int i = 0;
        transitionCounts[tables.transitions().declaration()[transition]] > 1 && i < changes.length;
        i += 2) {
      if (changes[i + 1] > 0 && !isCounter(changes[i])) {
        return source(transition) + " to " + withoutPopulation(changes[i]) + partners(transition);
      }
    }
    return source(transition) + partners(transition);
  }

  /** Returns the words that name the source times the driver of a transition. */
  String flux(int transition) {
    int source = tables.transitions().source()[transition];
    return source >= 0 && plan.nodesBySlot.get(tables.transitions().driver()[transition]).is(1)
        ? variable(source)
        : source(transition) + partners(transition) + " flux";
  }

  private String source(int transition) {
    int source = tables.transitions().source()[transition];
    return source < 0 || transitionCounts[tables.transitions().declaration()[transition]] == 1
        ? declaration(transition)
        : declaration(transition) + " " + withoutPopulation(source);
  }

  private String partners(int transition) {
    return partnerWords.computeIfAbsent(
        tables.transitions().partners()[transition], this::partnersIn);
  }

  private String partnersIn(int slot) {
    String words = slot < 0 ? null : words(plan.nodesBySlot.get(slot), 0);
    return words == null ? "" : " by " + words.replaceFirst("^(count )?[\\p{L}\\p{N}_]+[ (.]", "");
  }

  private String declaration(int transition) {
    String name = tables.declarations().get(tables.transitions().declaration()[transition]).name();
    int source = tables.transitions().source()[transition];
    String population = source < 0 ? "" : tables.variables().get(source).population();
    return name.startsWith(population + ".") ? name.substring(population.length() + 1) : name;
  }

  private boolean isCounter(int slot) {
    return plan.nodesBySlot.get(slot).detail(Variable.class).kind() == Variable.Kind.COUNTER;
  }

  private String variable(int slot) {
    return tables.variables().get(slot).name();
  }

  private String withoutPopulation(int slot) {
    String population = tables.variables().get(slot).population();
    return variable(slot)
        .substring(variable(slot).startsWith(population) ? population.length() : 0);
  }

  private boolean isNamed(Node node) {
    return node.op() == Op.VARIABLE
        || node.op() == Op.PARAMETER
        || (!node.isLiteral() && nodes.nameOf(node).isPresent());
  }

  private @Nullable String words(Node node, int depth) {
    if (node.op() == Op.VARIABLE) {
      return node.detail(Variable.class).name();
    }
    if (node.op() == Op.PARAMETER) {
      return node.detail(Elaborated.Param.class).id().toString();
    }
    if (isNamed(node)) {
      return nodes.nameOf(node).orElseThrow();
    }
    return switch (node.op()) {
      case TIME -> "time";
      case LITERAL ->
          node.is(0)
              ? "zero"
              : node.is(1) ? "one" : Numbers.brief(node.value()).replace("-", " minus ");
      case COUNT -> count(node);
      case PROBABILITY -> joined("probability ", node, "", depth);
      case READ -> joined("other ", node, "", depth);
      case SUM_OVER -> joined("sum of ", node, " times ", depth);
      case FROZEN, ROW_MEAN -> joined("", node, "", depth);
      case DELAYED -> joined("", node, " delayed by ", depth);
      case NEGATE -> joined("minus ", node, "", depth);
      case SUM -> joined("", node, " plus ", depth);
      case PRODUCT -> joined("", node, " times ", depth);
      case DIVIDE -> joined("", node, " over ", depth);
      default -> null;
    };
  }

  /** Words have no brackets, so a sum is never a part of something else. */
  private @Nullable String joined(String before, Node node, String between, int depth) {
    StringJoiner text = new StringJoiner(between, before, "");
    for (Node arg : node.args()) {
      boolean bracketed =
          !isNamed(arg)
              && (arg.op() == Op.SUM
                  || (node.op() == Op.DIVIDE
                      && arg == node.arg(1)
                      && arg.op() != Op.COUNT
                      && !arg.args().isEmpty()));
      String part =
          depth == 0 || text.length() > MAX_WORDS || (bracketed && node.op() != Op.PROBABILITY)
              ? null
              : words(arg, depth - 1);
      if (part == null) {
        return null;
      }
      text.add(part);
    }
    return text.toString().replace(" plus minus ", " minus ");
  }

  /** Names a count by its states on each axis, if it holds every combination of them. */
  private @Nullable String count(Node count) {
    List<Set<String>> axes = new ArrayList<>();
    List<Node> members = new ArrayList<>(count.args());
    int states = 0;
    for (int at = 0; at < members.size(); at++) {
      Node member = members.get(at);
      if (member.op() == Op.COUNT) {
        members.addAll(member.args());
        continue;
      }
      List<String> parts =
          member.op() == Op.VARIABLE
              ? List.of(member.detail(Variable.class).name().split("[^\\p{L}\\p{N}_]+", 0))
              : List.of();
      if (parts.isEmpty()
          || members.size() > 200
          || (states++ > 0 && parts.size() != axes.size())) {
        return null;
      }
      for (int i = 0; i < parts.size(); i++) {
        if (axes.size() == i) {
          axes.add(new TreeSet<>());
        }
        axes.get(i).add(parts.get(i));
      }
    }
    return axes.stream().mapToDouble(Set::size).reduce(1, (a, b) -> a * b) == states
        ? axes.stream().flatMap(Set::stream).collect(Collectors.joining(" ", "count ", ""))
        : null;
  }
}
