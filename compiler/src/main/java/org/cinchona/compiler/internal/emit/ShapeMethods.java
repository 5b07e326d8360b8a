package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.element.Modifier;
import org.cinchona.compiler.internal.differentiate.Derivatives;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.layout.Shapes;
import org.cinchona.compiler.internal.layout.SlotPlan;
import org.cinchona.runtime.internal.model.Functions;

/**
 * Writes {@code Kernel.values} and {@code Kernel.adjoints}: a loop in each direction for each shape
 * of formula, over a table of the cells that it reads and writes. The code then keeps its size
 * however many strata there are.
 */
final class ShapeMethods {
  private final SlotPlan plan;
  private final SlotNames names;
  private final JavaExpressions java;

  ShapeMethods(SlotPlan plan, SlotNames names, JavaExpressions java) {
    this.plan = plan;
    this.names = names;
    this.java = java;
  }

  void addTo(TypeSpec.Builder kernel, Derivatives derivatives) {
    if (plan.shapes.all.isEmpty()) {
      return;
    }
    CodeBlock.Builder values = CodeBlock.builder().beginControlFlow("switch (shape)");
    CodeBlock.Builder adjoints = CodeBlock.builder().beginControlFlow("switch (shape)");
    JavaText methodNames = new JavaText();
    for (int number = 0; number < plan.shapes.all.size(); number++) {
      Shapes.Shape shape = plan.shapes.all.get(number);
      String like = " like " + names.slot(shape.example());
      MethodSpec forward = values(methodNames.local("values" + like), shape);
      kernel.addMethod(forward);
      values.addStatement("case $L: $N(rows, v); return", number, forward);
      Map<Integer, Node> partials = derivatives.byShape().get(number);
      if (!partials.isEmpty()) {
        MethodSpec backward = adjoints(methodNames.local("adjoints" + like), shape, partials);
        kernel.addMethod(backward);
        adjoints.addStatement("case $L: $N(rows, v, out); return true", number, backward);
      }
    }
    values.addStatement("default: throw new $T(shape)", IndexOutOfBoundsException.class);
    adjoints.addStatement("default: return false");
    kernel.addMethod(
        entry("values")
            .addComment(
                "A row is one formula of the shape$L. The names are those of the first.",
                plan.isBlock ? ", for one member of the index" : "")
            .addCode(values.endControlFlow().build())
            .build());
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

  private static MethodSpec.Builder loop(String name, Shapes.Shape shape) {
    return over(MethodSpec.methodBuilder(name))
        .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
        .beginControlFlow(
            "for (int row = 0; row < rows.length; row += $L)", shape.inputs().size() + 1);
  }

  private MethodSpec values(String name, Shapes.Shape shape) {
    MethodSpec.Builder method = loop(name, shape);
    Map<Node, String> locals =
        load(method, shape, Rewriter.allUnder(List.of(shape.formula())), new JavaText());
    return method
        .addStatement("v[rows[row]] = $L", java.over(locals, shape.formula()))
        .endControlFlow()
        .build();
  }

  private Map<Node, String> load(
      MethodSpec.Builder method, Shapes.Shape shape, Set<Node> read, JavaText taken) {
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

  private MethodSpec adjoints(String name, Shapes.Shape shape, Map<Integer, Node> partials) {
    MethodSpec.Builder method =
        loop(name, shape)
            .addParameter(double[].class, "out")
            .addStatement("double adjoint = out[rows[row]]")
            .addStatement("out[rows[row]] = 0");
    JavaText taken = new JavaText("adjoint", "own");
    Set<Node> read =
        Rewriter.allUnder(
            partials.values(), node -> node != shape.formula() || node.args().isEmpty());
    Map<Node, String> locals = load(method, shape, read, taken);
    if (Rewriter.allUnder(partials.values()).contains(shape.formula())
        && !shape.formula().args().isEmpty()) {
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
