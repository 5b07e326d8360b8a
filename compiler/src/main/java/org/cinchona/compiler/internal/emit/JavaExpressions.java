package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import javax.lang.model.element.Modifier;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.layout.SlotPlan;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.Roots;

/** Writes nodes as Java expressions over the array {@code v}. */
final class JavaExpressions {
  /** Beyond this many slots, their names would crowd the class's constant pool. */
  private static final int MAX_NAMED = 4000;

  private final SlotPlan plan;
  private final SlotNames slotNames;
  private final JavaText namer;
  private final Map<Integer, String> names = new TreeMap<>();
  private final List<FieldSpec> otherConstants = new ArrayList<>();
  private Map<Node, String> locals = Map.of();

  JavaExpressions(SlotPlan plan, SlotNames slotNames, JavaText namer) {
    this.plan = plan;
    this.slotNames = slotNames;
    this.namer = namer;
  }

  /** Returns the constants that the code written so far has used. */
  List<FieldSpec> constants() {
    return Stream.concat(
            names.entrySet().stream().map(entry -> constant(entry.getValue(), entry.getKey())),
            otherConstants.stream())
        .toList();
  }

  private static FieldSpec constant(String name, int value) {
    return FieldSpec.builder(int.class, name, Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL)
        .initializer("$L", value)
        .build();
  }

  /** Returns a name for a constant that is no slot. */
  String newConstant(String words, int value) {
    String name = namer.constant(words);
    otherConstants.add(constant(name, value));
    return name;
  }

  /** Returns a slot's index, by name unless the model is very large. */
  String index(int slot) {
    return plan.nodesBySlot.size() > MAX_NAMED
        ? Integer.toString(slot)
        : names.computeIfAbsent(slot, key -> namer.constant(slotNames.slot(slot)));
  }

  /** Returns the value in a slot. */
  CodeBlock read(int slot) {
    return value(plan.nodesBySlot.get(slot));
  }

  /** Returns the code that computes a slot from earlier ones. */
  CodeBlock compute(int slot) {
    return inline(plan.nodesBySlot.get(slot), false);
  }

  /** As {@link #compute}, for a slot that still holds its value of the step before. */
  CodeBlock computeAgain(int slot) {
    Node node = plan.nodesBySlot.get(slot);
    return node.op() == Op.SOLVE
        ? solve(node, "near", CodeBlock.of(", $L", read(slot)))
        : compute(slot);
  }

  private CodeBlock solve(Node node, String method, CodeBlock guess) {
    return CodeBlock.of(
        "$T.$L(unknown -> $L, $L, $L$L)",
        Roots.class,
        method,
        value(node.arg(2)),
        value(node.arg(0)),
        value(node.arg(1)),
        guess);
  }

  /** Returns the code that computes a formula from local variables that hold its inputs. */
  CodeBlock over(Map<Node, String> inputs, Node formula) {
    locals = inputs;
    CodeBlock code = inputs.containsKey(formula) ? value(formula) : inline(formula, false);
    locals = Map.of();
    return code;
  }

  private CodeBlock value(Node node) {
    if (locals.containsKey(node)) {
      return CodeBlock.of("$L", locals.get(node));
    }
    return plan.has(node) && !node.isLiteral()
        ? CodeBlock.of("v[$L]", index(plan.of(node)))
        : inline(node, true);
  }

  private CodeBlock inline(Node node, boolean nested) {
    CodeBlock code =
        switch (node.op()) {
          case LITERAL -> literal(node.value());
          case UNKNOWN -> CodeBlock.of("unknown");
          case SOLVE -> solve(node, "find", CodeBlock.of(""));
          case FROZEN -> value(node.arg(0));
          case SUM, COUNT -> sum(node);
          case PRODUCT -> join(node, " * ", this::value);
          case DIVIDE -> join(node, " / ", this::value);
          case NEGATE -> CodeBlock.of("-$L", value(node.arg(0)));
          case PROBABILITY ->
              CodeBlock.of("$T.probability($L)", Functions.class, value(node.arg(0)));
          case CALL ->
              CodeBlock.of(
                  "$T.$L($L)",
                  node.detail(Builtin.class).owner(),
                  node.detail(Builtin.class).method(),
                  join(node, ", ", this::value));
          case IF ->
              CodeBlock.of(
                  "$L ? $L : $L", condition(node.arg(0)), value(node.arg(1)), value(node.arg(2)));
          default -> CodeBlock.of("$L ? 1.0 : 0.0", test(node));
        };
    boolean atom = node.op() == Op.CALL || (node.isLiteral() && !(node.value() < 0));
    return nested && !atom ? CodeBlock.of("($L)", code) : code;
  }

  static CodeBlock literal(double value) {
    return Double.isFinite(value)
        ? CodeBlock.of("$L", Double.toString(value))
        : CodeBlock.of(
            "$T.$L",
            Double.class,
            Double.isNaN(value) ? "NaN" : value > 0 ? "POSITIVE_INFINITY" : "NEGATIVE_INFINITY");
  }

  private CodeBlock sum(Node node) {
    CodeBlock.Builder code = CodeBlock.builder().add(value(node.arg(0)));
    for (Node term : node.args().subList(1, node.args().size())) {
      boolean minus = term.op() == Op.NEGATE && !plan.has(term);
      code.add(minus ? "$W- $L" : "$W+ $L", value(minus ? term.arg(0) : term));
    }
    return code.build();
  }

  private CodeBlock condition(Node node) {
    boolean logical =
        switch (node.op()) {
          case LESS, LESS_OR_EQUAL, EQUAL, NOT, AND, OR -> true;
          default -> false;
        };
    return logical && !plan.has(node)
        ? CodeBlock.of("($L)", test(node))
        : CodeBlock.of("($L != 0)", value(node));
  }

  private CodeBlock test(Node node) {
    return switch (node.op()) {
      case LESS -> join(node, " < ", this::value);
      case LESS_OR_EQUAL -> join(node, " <= ", this::value);
      case EQUAL -> join(node, " == ", this::value);
      case AND -> join(node, " && ", this::condition);
      case OR -> join(node, " || ", this::condition);
      case NOT -> CodeBlock.of("!$L", condition(node.arg(0)));
      default -> throw new IllegalStateException(node.op() + " was not expanded");
    };
  }

  private static CodeBlock join(Node node, String separator, Function<Node, CodeBlock> part) {
    return CodeBlock.join(node.args().stream().map(part).toList(), separator);
  }
}
