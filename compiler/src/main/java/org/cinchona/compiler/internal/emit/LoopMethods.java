package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import java.util.HashMap;
import java.util.Map;
import javax.lang.model.element.Modifier;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.layout.SlotPlan;

/**
 * Writes {@code Kernel.loop}: one loop for each shape of formula, over a table of the slots that it
 * reads and writes. The code then keeps its size however many strata there are.
 */
final class LoopMethods {
  private LoopMethods() {}

  static void addTo(TypeSpec.Builder kernel, SlotPlan plan, SlotNames names, JavaExpressions java) {
    CodeBlock.Builder cases = CodeBlock.builder().beginControlFlow("switch (shape)");
    JavaText methodNames = new JavaText();
    for (int shape = 0; shape < plan.examples.size(); shape++) {
      int slot = plan.examples.get(shape);
      int[] inputs = plan.slots.inputsOf(slot);
      MethodSpec.Builder method =
          over(methodNames.local("each like " + names.slot(slot)))
              .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
              .addComment("A row is one formula of this shape. The names are those of the first.")
              .beginControlFlow(
                  "for (int row = 0; row < rows.length; row += $L)", inputs.length + 1);
      JavaText localNames = new JavaText();
      Map<Node, String> locals = new HashMap<>();
      for (int input : inputs) {
        String name = localNames.local(names.slot(input));
        locals.put(plan.nodesBySlot.get(input), name);
        method.addStatement("double $L = v[rows[row + $L]]", name, locals.size());
      }
      MethodSpec loop =
          method
              .addStatement("v[rows[row]] = $L", java.over(locals, plan.nodesBySlot.get(slot)))
              .endControlFlow()
              .build();
      kernel.addMethod(loop);
      cases.addStatement("case $L: $N(rows, v); return", shape, loop);
    }
    cases
        .addStatement("default: throw new $T(shape)", IndexOutOfBoundsException.class)
        .endControlFlow();
    kernel.addMethod(
        over("loop")
            .addParameter(int.class, "shape")
            .addAnnotation(Override.class)
            .addModifiers(Modifier.PUBLIC)
            .addCode(cases.build())
            .build());
  }

  private static MethodSpec.Builder over(String name) {
    return MethodSpec.methodBuilder(name)
        .addParameter(int[].class, "rows")
        .addParameter(double[].class, "v");
  }
}
