package org.cinchona.compiler.internal.export;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.formats.internal.sbml.SbmlWriter;
import org.cinchona.runtime.internal.model.Functions;

/**
 * Writes nodes as MathML, and declares the parameters, schedules and shared parts that they read.
 */
final class MathMl {
  private static final String ZERO = SbmlWriter.number(0);
  private static final String ONE = SbmlWriter.number(1);

  /** The ids of the nodes that have one. */
  final Map<Node, String> ids = new HashMap<>();

  private final SbmlWriter out;
  private final Nodes nodes;
  private final Map<Elaborated.Param, Elaborated.Definition> definitions;
  private final Function<String, RuntimeException> refusal;
  private final Set<Node> written = new HashSet<>();

  MathMl(
      SbmlWriter out,
      Nodes nodes,
      Map<Elaborated.Param, Elaborated.Definition> definitions,
      Function<String, RuntimeException> refusal) {
    this.out = out;
    this.nodes = nodes;
    this.definitions = definitions;
    this.refusal = refusal;
  }

  /** A part that has a name, or is met again, becomes a rule of its own. */
  String of(Node node) {
    if (!ids.containsKey(node)) {
      if (node.op() == Op.PARAMETER) {
        declare(node, node.detail(Elaborated.Param.class));
      } else if (node.op() == Op.SWITCH
          && node.detail(Object.class) instanceof Elaborated.Corners) {
        return of(
            nodes.sum(
                node.args().stream()
                    .map(corner -> nodes.apply(Op.LESS_OR_EQUAL, corner, nodes.time))
                    .toList()));
      } else if (node.op() == Op.SWITCH) {
        schedule(node);
      } else if (node.args().isEmpty() || (written.add(node) && nodes.nameOf(node).isEmpty())) {
        return expand(node);
      } else {
        String label = nodes.nameOf(node).orElse("part");
        define(node, out.id(label), label);
      }
    }
    return SbmlWriter.name(Objects.requireNonNull(ids.get(node)));
  }

  /** Gives a node's value an id, by a rule. */
  void define(Node node, String id, String label) {
    String formula =
        ids.containsKey(node) || (node.isLeaf() && node.op() != Op.DELAYED)
            ? of(node)
            : expand(node);
    out.parameter(id, label, false, "");
    out.rule("assignmentRule", id, formula);
    if (!node.args().isEmpty()) {
      ids.putIfAbsent(node, id);
    }
  }

  private void declare(Node node, Elaborated.Param parameter) {
    String id = out.id(parameter.id().toString());
    ids.put(node, id);
    Elaborated.Definition value = definitions.get(parameter);
    out.parameter(
        id,
        parameter.id().toString(),
        true,
        value == null ? SbmlWriter.number(Double.NaN) : of(value.value()));
  }

  /** Events mark a schedule's edges, so that no solver steps over a short round. */
  private void schedule(Node node) {
    String label = nodes.nameOf(node).orElse("schedule");
    String on = out.id(label);
    ids.put(node, on);
    String next = out.id(label + "_next");
    String start = SbmlWriter.name(next);
    out.parameter(on, label, false, ZERO);
    out.parameter(next, label + ", start of the round", false, of(node.arg(0)));
    BiFunction<String, String, Map<String, String>> trigger =
        (state, from) ->
            Map.of(
                "trigger",
                SbmlWriter.apply(
                    "and",
                    SbmlWriter.apply("eq", SbmlWriter.name(on), state),
                    SbmlWriter.apply("geq", SbmlWriter.TIME, from)));
    out.event(
        label + " starts",
        new SbmlWriter.Event(trigger.apply(ZERO, start), true, true, false, Map.of(on, ONE)));
    out.event(
        label + " ends",
        new SbmlWriter.Event(
            trigger.apply(ONE, SbmlWriter.apply("plus", start, of(node.arg(1)))),
            true,
            true,
            false,
            new TreeMap<>(
                Map.of(on, ZERO, next, SbmlWriter.apply("plus", start, of(node.arg(2)))))));
  }

  /** MathML keeps truth values apart from numbers. */
  String condition(Node node) {
    return switch (node.op()) {
      case LESS -> apply("lt", node, this::of);
      case LESS_OR_EQUAL -> apply("leq", node, this::of);
      case EQUAL -> apply("eq", node, this::of);
      case NOT, AND, OR -> apply(node.op().name().toLowerCase(Locale.ROOT), node, this::condition);
      default -> SbmlWriter.apply("neq", of(node), ZERO);
    };
  }

  private static String apply(String operator, Node node, Function<Node, String> writer) {
    return SbmlWriter.apply(operator, node.args().stream().map(writer).toArray(String[]::new));
  }

  private String expand(Node node) {
    return switch (node.op()) {
      case LITERAL, DATUM -> SbmlWriter.number(node.value());
      case TIME -> SbmlWriter.TIME;
      case SUM, COUNT -> apply("plus", node, this::of);
      case PRODUCT -> apply("times", node, this::of);
      case NEGATE -> apply("minus", node, this::of);
      case DIVIDE -> apply("divide", node, this::of);
      case PROBABILITY, ROW_MEAN -> of(node.arg(0));
      case LESS, LESS_OR_EQUAL, EQUAL, NOT, AND, OR ->
          SbmlWriter.piecewise(ONE, condition(node), ZERO);
      case IF -> SbmlWriter.piecewise(of(node.arg(1)), condition(node.arg(0)), of(node.arg(2)));
      case LINEAR, STEPPED -> series(node);
      case DELAYED -> SbmlWriter.delay(of(node.arg(0)), of(node.arg(1)));
      case CALL -> call(node.detail(Builtin.class), node.arg(0), node.arg(node.args().size() - 1));
      default -> throw refusal.apply("'" + node.op().name().toLowerCase(Locale.ROOT) + "'");
    };
  }

  private String series(Node node) {
    List<Node> times = node.arg(0).args();
    List<Node> values = node.args().subList(node.args().size() - times.size(), node.args().size());
    List<String> parts = new ArrayList<>();
    for (int i = 0; i < times.size(); i++) {
      Node before = values.get(Math.max(0, i - 1));
      parts.add(
          of(
              i == 0 || node.op() == Op.STEPPED
                  ? before
                  : nodes.sum(
                      List.of(
                          before,
                          nodes.divide(
                              nodes.times(
                                  nodes.subtract(values.get(i), before),
                                  nodes.subtract(nodes.time, times.get(i - 1))),
                              nodes.subtract(times.get(i), times.get(i - 1)))))));
      parts.add(SbmlWriter.apply("lt", SbmlWriter.TIME, of(times.get(i))));
    }
    parts.add(of(values.get(values.size() - 1)));
    return SbmlWriter.piecewise(parts.toArray(String[]::new));
  }

  private String call(Builtin function, Node x, Node y) {
    Node trace = nodes.literal(Functions.TRACE);
    return switch (function) {
      case LN, LOG -> SbmlWriter.apply("ln", of(x));
      case LOG10 -> SbmlWriter.apply("log", "<logbase><cn>10</cn></logbase>", of(x));
      case LOG2 -> SbmlWriter.apply("log", "<logbase><cn>2</cn></logbase>", of(x));
      case SQRT -> SbmlWriter.apply("root", of(x));
      case CEIL -> SbmlWriter.apply("ceiling", of(x));
      case ASIN, ACOS, ATAN -> SbmlWriter.apply("arc" + function.word().substring(1), of(x));
      case EXP, SIN, COS, TAN, SINH, COSH, TANH, ABS, FLOOR ->
          SbmlWriter.apply(function.word(), of(x));
      case MIN, MAX -> SbmlWriter.apply(function.word(), of(x), of(y));
      case POW -> SbmlWriter.apply("power", of(x), of(y));
      case LOG1P -> of(nodes.call(Builtin.LN, nodes.sum(List.of(nodes.one, x))));
      case EXPM1 -> of(nodes.subtract(nodes.call(Builtin.EXP, x), nodes.one));
      case SIGN ->
          of(
              nodes.subtract(
                  nodes.apply(Op.LESS, nodes.zero, x), nodes.apply(Op.LESS, x, nodes.zero)));
      case ROUND ->
          of(
              nodes.times(
                  nodes.call(Builtin.SIGN, x),
                  nodes.call(
                      Builtin.FLOOR,
                      nodes.sum(List.of(nodes.call(Builtin.ABS, x), nodes.literal(0.5))))));
      case MOD ->
          of(nodes.subtract(x, nodes.times(y, nodes.call(Builtin.FLOOR, nodes.divide(x, y)))));
      case PRESENT -> of(nodes.clamp(nodes.divide(x, trace), List.of(nodes.zero, nodes.one)));
      case SHARED -> of(nodes.divide(x, nodes.call(Builtin.MAX, y, trace)));
      case FORGIVEN -> of(x);
      case ERF,
          NORMAL_CDF,
          LGAMMA,
          DIGAMMA,
          LOG_RISING,
          LOG_RISING_SLOPE,
          ATAN2,
          HERMITE_NODE,
          HERMITE_WEIGHT ->
          throw refusal.apply("the function '" + function.word() + "'");
    };
  }
}
