package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import javax.lang.model.element.Modifier;

/**
 * Writes {@code Kernel.loop}: one loop for each shape of formula, over a table of the slots that it
 * reads and writes. The code then keeps its size however many strata there are.
 */
final class LoopMethods {
  private LoopMethods() {}

  static void addTo(TypeSpec.Builder kernel, SlotPlan plan, JavaExpressions java) {
    CodeBlock.Builder cases = CodeBlock.builder().beginControlFlow("switch (shape)");
    for (int shape = 0; shape < plan.examples.size(); shape++) {
      int slot = plan.examples.get(shape);
      int[] inputs = plan.slots.inputsOf(slot);
      MethodSpec loop =
          over("loop" + shape)
              .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
              .addComment("$L, and others of its shape", JavaText.lineComment(java.describe(slot)))
              .beginControlFlow("for (int at = 0; at < rows.length; at += $L)", inputs.length + 1)
              .addStatement("final int row = at")
              .addStatement("v[rows[row]] = $L", java.computeFromRow(slot))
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
