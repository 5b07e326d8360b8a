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
import java.util.Set;
import javax.lang.model.element.Modifier;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.layout.SlotPlan;
import org.cinchona.compiler.internal.layout.Templates;
import org.cinchona.runtime.internal.model.Slots;

/** Writes {@code Kernel.partials}: the derivatives of each shape of formula that a rate reads. */
public final class PartialMethods {
  /**
   * The runtime takes differences for any further shapes, and for one whose derivatives would not
   * fit a method.
   */
  private static final int MAX_SHAPES = 400;

  /**
   * A formula over stand-ins for its inputs, with its derivative by each that changes with the
   * state.
   */
  private record Shape(int example, List<Node> inputs, Map<Integer, Node> partials) {}

  /** For each computed slot, its shape or -1. */
  public final int[] shapeOf;

  private final SlotPlan plan;
  private final Templates templates;
  private final List<Shape> shapes = new ArrayList<>();

  public PartialMethods(SlotPlan plan, Slots slots, Set<Node> readByRates) {
    this.plan = plan;
    templates = new Templates(plan);
    shapeOf = new int[slots.inputs().length];
    Arrays.fill(shapeOf, -1);
    BitSet moving = slots.movingWith(slots.active());
    Map<Node, Integer> numbers = new HashMap<>();

    Map<List<Object>, Integer> byKind = new HashMap<>();
    for (int slot = slots.firstComputed(); slot < slots.size(); slot++) {
      Node node = plan.nodesBySlot.get(slot);

      if (moving.get(slot) && readByRates.contains(node) && slots.isGenerated(slot)) {
        int example = slot;
        int[] inputs = slots.inputsOf(slot);
        shapeOf[slot - slots.firstComputed()] =
            byKind.computeIfAbsent(
                Templates.keyOf(slots, slot, moving),
                key -> {
                  List<Node> standIns = templates.standIns(inputs, moving);
                  return numbers.computeIfAbsent(
                      templates.of(example, inputs, standIns),
                      formula -> add(formula, example, standIns));
                });
      }
    }
  }

  private int add(Node formula, int example, List<Node> standIns) {
    Map<Integer, Node> partials =
        shapes.size() < MAX_SHAPES ? templates.partials(formula, standIns).orElse(null) : null;
    if (partials == null
        || partials.values().stream().mapToInt(PartialMethods::size).sum()
            > FormulaMethods.NODES_PER_METHOD) {
      return -1;
    }
    shapes.add(new Shape(example, standIns, partials));
    return shapes.size() - 1;
  }

  private static int size(Node node) {
    return 1 + node.args().stream().mapToInt(PartialMethods::size).sum();
  }

  void addTo(TypeSpec.Builder kernel, SlotNames names, JavaExpressions java) {
    if (shapes.isEmpty()) {
      return;
    }
    CodeBlock.Builder cases = CodeBlock.builder().beginControlFlow("switch (shape)");
    JavaText methodNames = new JavaText();
    for (int number = 0; number < shapes.size(); number++) {
      Shape shape = shapes.get(number);
      MethodSpec.Builder method =
          over(MethodSpec.methodBuilder(
                  methodNames.local("partials like " + names.slot(shape.example()))))
              .addModifiers(Modifier.PRIVATE, Modifier.STATIC);
      JavaText localNames = new JavaText();
      Map<Node, String> locals = new HashMap<>();
      Set<Node> read = Rewriter.allUnder(shape.partials().values());
      int[] inputs = plan.slots.inputsOf(shape.example());
      for (int i = 0; i < inputs.length; i++) {
        if (read.contains(shape.inputs().get(i))) {
          locals.put(shape.inputs().get(i), localNames.local(names.slot(inputs[i])));
          method.addStatement("double $L = v[rows[$L]]", locals.get(shape.inputs().get(i)), i);
        }
      }
      shape
          .partials()
          .forEach(
              (i, partial) ->
                  method.addCode(
                      "out[$L] = $L; // by $L\n",
                      i,
                      java.over(locals, partial),
                      JavaText.lineComment(names.slot(inputs[i]))));
      MethodSpec built = method.build();
      kernel.addMethod(built);
      cases.addStatement("case $L: $N(rows, v, out); return", number, built);
    }
    cases
        .addStatement("default: throw new $T(shape)", IndexOutOfBoundsException.class)
        .endControlFlow();
    kernel.addMethod(
        over(MethodSpec.methodBuilder("partials").addParameter(int.class, "shape"))
            .addAnnotation(Override.class)
            .addModifiers(Modifier.PUBLIC)
            .addCode(cases.build())
            .build());
  }

  private static MethodSpec.Builder over(MethodSpec.Builder method) {
    return method
        .addParameter(int[].class, "rows")
        .addParameter(double[].class, "v")
        .addParameter(double[].class, "out");
  }
}
