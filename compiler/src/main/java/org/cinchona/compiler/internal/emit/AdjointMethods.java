package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.lang.model.element.Modifier;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.layout.Jumps;
import org.cinchona.compiler.internal.layout.SlotPlan;
import org.cinchona.compiler.internal.layout.Templates;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.GradientTables;
import org.cinchona.runtime.internal.model.Slots;

/**
 * Writes {@code Kernel.values} and {@code Kernel.adjoints}, for a model with data and priors: a
 * loop in each direction for each shape of formula that its likelihood reads.
 */
public final class AdjointMethods {
  /** With more, the switch would be too long for the JIT, and the model gets no gradient. */
  private static final int MAX_SHAPES = 700;

  private record Shape(int example, List<Node> inputs, Node formula) {}

  public final GradientTables tables;
  private final SlotPlan plan;
  private final Templates templates;
  private final List<Shape> shapes = new ArrayList<>();

  /** {@code roots} are all that a run needs apart from its outputs. */
  public AdjointMethods(SlotPlan plan, Expanded expanded, Supplier<Set<Node>> roots) {
    this.plan = plan;
    templates = new Templates(plan);
    boolean fitted =
        !expanded.observations().isEmpty() && !expanded.elaborated().priors().isEmpty();
    GradientTables found = fitted ? find(expanded, Rewriter.allUnder(roots.get())) : null;
    if (shapes.size() > MAX_SHAPES) {
      shapes.clear();
    }
    tables = found == null || shapes.isEmpty() ? GradientTables.NONE : found;
  }

  private GradientTables find(Expanded expanded, Set<Node> read) {
    Slots slots = plan.slots;
    BitSet stateful = varying(expanded);
    BitSet varying = (BitSet) stateful.clone();
    // An event's time may be fitted, and its actions may read that time.
    if (!expanded.dynamics().events().isEmpty()) {
      varying.or(slots.withReaders(slots.time(), slots.time() + 1));
    }
    BitSet dynamic = slots.dynamic();
    int[] shapeOf = new int[slots.inputs().length];
    Arrays.fill(shapeOf, -1);
    Map<List<Object>, Integer> byKind = new HashMap<>();
    Map<Node, Integer> numbers = new HashMap<>();
    IntStream.Builder jumps = IntStream.builder();
    for (int slot = slots.firstComputed(); slot < slots.size(); slot++) {
      Node node = plan.nodesBySlot.get(slot);
      if ((varying.get(slot) || dynamic.get(slot))
          && slots.isGenerated(slot)
          && read.contains(node)) {
        int example = slot;
        shapeOf[slot - slots.firstComputed()] =
            byKind.computeIfAbsent(
                Templates.keyOf(slots, slot, varying), key -> shape(example, varying, numbers));
        if (jumps(node, stateful)) {
          jumps.add(slot);
        }
      }
    }
    return new GradientTables(shapeOf, jumps.build().toArray());
  }

  private int shape(int slot, BitSet varying, Map<Node, Integer> numbers) {
    int[] inputs = plan.slots.inputsOf(slot);
    List<Node> standIns = templates.standIns(inputs, varying);
    Node formula = templates.of(slot, inputs, standIns);
    // A literal that has a slot is an input, though the formula may not read it from there.
    return numbers.computeIfAbsent(
        templates.nodes.intern(Op.AND, List.of(formula), inputs.length),
        key -> {
          shapes.add(new Shape(slot, standIns, formula));
          return shapes.size() - 1;
        });
  }

  /** Returns the slots that follow the state, or a value that is fitted or calibrated. */
  private BitSet varying(Expanded expanded) {
    Slots slots = plan.slots;
    Elaborated model = expanded.elaborated();
    BitSet leaves = new BitSet();
    leaves.set(0, slots.variables());
    leaves.set(slots.time() + 1 + plan.switches.size(), slots.firstParameter());
    expanded.observations().forEach(data -> leaves.clear(plan.of(data.observed())));
    Map<Elaborated.Param, Integer> slotOf = new HashMap<>();
    plan.parameters.forEach(each -> slotOf.put(each, slots.firstParameter() + slotOf.size()));
    ToIntFunction<Elaborated.Param> slot = each -> Objects.requireNonNull(slotOf.get(each));
    model.priors().forEach(prior -> leaves.set(slot.applyAsInt(prior.parameter())));
    expanded.targets().forEach(target -> leaves.set(slot.applyAsInt(target.parameter())));
    BitSet all = leaves;
    for (int before = -1; before < leaves.cardinality(); ) {
      before = leaves.cardinality();
      BitSet reached = slots.withReaders(leaves);
      Stream.concat(
              Stream.of(model.definitions()),
              model.scenarios().stream().map(Elaborated.Scenario::definitions))
          .flatMap(definitions -> definitions.entrySet().stream())
          .filter(entry -> reached.get(plan.of(entry.getValue().value())))
          .forEach(entry -> leaves.set(slot.applyAsInt(entry.getKey())));
      all = reached;
    }
    return all;
  }

  private boolean jumps(Node node, BitSet varying) {
    return Jumps.at(node, arg -> varies(arg, varying))
        || node.args().stream().anyMatch(arg -> !plan.has(arg) && jumps(arg, varying));
  }

  private boolean varies(Node node, BitSet varying) {
    return plan.has(node)
        ? varying.get(plan.of(node))
        : node.args().stream().anyMatch(arg -> varies(arg, varying));
  }

  void addTo(TypeSpec.Builder kernel, SlotNames names, JavaExpressions java) {
    if (shapes.isEmpty()) {
      return;
    }
    CodeBlock.Builder values = CodeBlock.builder().beginControlFlow("switch (shape)");
    CodeBlock.Builder adjoints = CodeBlock.builder().beginControlFlow("switch (shape)");
    JavaText methodNames = new JavaText();
    for (int number = 0; number < shapes.size(); number++) {
      Shape shape = shapes.get(number);
      String like = " like " + names.slot(shape.example());
      MethodSpec forward = values(methodNames.local("values" + like), shape, names, java);
      kernel.addMethod(forward);
      values.addStatement("case $L: $N(rows, v); return", number, forward);
      Optional<Map<Integer, Node>> partials = templates.partials(shape.formula(), shape.inputs());
      if (partials.isPresent() && shape.inputs().stream().anyMatch(in -> in.op() == Op.VARIABLE)) {
        MethodSpec backward =
            adjoints(methodNames.local("adjoints" + like), shape, partials.get(), names, java);
        kernel.addMethod(backward);
        adjoints.addStatement("case $L: $N(rows, v, out); return true", number, backward);
      }
    }
    values.addStatement("default: throw new $T(shape)", IndexOutOfBoundsException.class);
    adjoints.addStatement("default: return false");
    kernel.addMethod(entry("values").addCode(values.endControlFlow().build()).build());
    kernel.addMethod(
        entry("adjoints")
            .addParameter(double[].class, "out")
            .returns(boolean.class)
            .addCode(adjoints.endControlFlow().build())
            .build());
  }

  private static MethodSpec.Builder entry(String name) {
    return over(MethodSpec.methodBuilder(name).addParameter(int.class, "shape"))
        .addAnnotation(Override.class)
        .addModifiers(Modifier.PUBLIC);
  }

  private static MethodSpec.Builder over(MethodSpec.Builder method) {
    return method.addParameter(int[].class, "rows").addParameter(double[].class, "v");
  }

  private static MethodSpec.Builder loop(String name, Shape shape) {
    return over(MethodSpec.methodBuilder(name))
        .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
        .beginControlFlow(
            "for (int row = 0; row < rows.length; row += $L)", shape.inputs().size() + 1);
  }

  private MethodSpec values(String name, Shape shape, SlotNames names, JavaExpressions java) {
    MethodSpec.Builder method = loop(name, shape);
    Map<Node, String> locals =
        load(method, shape, Rewriter.allUnder(List.of(shape.formula())), names, new JavaText());
    return method
        .addStatement("v[rows[row]] = $L", java.over(locals, shape.formula()))
        .endControlFlow()
        .build();
  }

  private Map<Node, String> load(
      MethodSpec.Builder method, Shape shape, Set<Node> read, SlotNames names, JavaText taken) {
    Map<Node, String> locals = new HashMap<>();
    int[] inputs = plan.slots.inputsOf(shape.example());
    for (int i = 0; i < inputs.length; i++) {
      if (read.contains(shape.inputs().get(i))) {
        locals.put(shape.inputs().get(i), taken.local(names.slot(inputs[i])));
        method.addStatement(
            "double $L = v[rows[row + $L]]", locals.get(shape.inputs().get(i)), i + 1);
      }
    }
    return locals;
  }

  private MethodSpec adjoints(
      String name,
      Shape shape,
      Map<Integer, Node> partials,
      SlotNames names,
      JavaExpressions java) {
    MethodSpec.Builder method =
        loop(name, shape)
            .addParameter(double[].class, "out")
            .addStatement("double adjoint = out[rows[row]]")
            .addStatement("out[rows[row]] = 0");
    JavaText taken = new JavaText("adjoint", "own");
    Set<Node> read = Rewriter.allUnder(partials.values());
    Map<Node, String> locals = load(method, shape, read, names, taken);
    if (read.contains(shape.formula()) && !shape.formula().args().isEmpty()) {
      locals.put(shape.formula(), "own");
      method.addStatement("double own = v[rows[row]]");
    }
    Map<Node, Long> uses =
        Stream.concat(
                read.stream().flatMap(node -> node.args().stream()), partials.values().stream())
            .collect(Collectors.groupingBy(node -> node, Collectors.counting()));
    for (Node node : Rewriter.allUnder(partials.values(), node -> !locals.containsKey(node))) {
      if (uses.getOrDefault(node, 0L) > 1
          && !node.args().isEmpty()
          && !node.reads(Node.Reads.UNKNOWN)) {
        String local = taken.local("part");
        method.addStatement("double $L = $L", local, java.over(locals, node));
        locals.put(node, local);
      }
    }
    partials.forEach(
        (i, partial) -> {
          if (partial.is(1)) {
            method.addStatement("out[rows[row + $L]] += adjoint", i + 1);
          } else if (!partial.is(0)) {
            method.addStatement(
                "out[rows[row + $L]] += $T.finite(adjoint * ($L))",
                i + 1,
                Functions.class,
                java.over(locals, partial));
          }
        });
    return method.endControlFlow().build();
  }
}
