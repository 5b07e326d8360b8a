package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import javax.lang.model.element.Modifier;
import org.cinchona.compiler.internal.layout.SlotPlan;
import org.cinchona.runtime.internal.model.EventTables;
import org.cinchona.runtime.internal.model.LinkedModel;

/** Writes {@code Kernel.routine}: straight-line code for conditions and for fixed steps. */
final class RoutineMethods {
  /** Beyond this many nodes, the runtime loops over the slots instead. */
  private static final int MAX_SIZE = 40_000;

  private static final List<String> NAMES = List.of("settle", "triggers", "links", "advance");

  private RoutineMethods() {}

  static void addTo(
      TypeSpec.Builder kernel, EventTables eventTables, SlotPlan plan, JavaExpressions java) {
    int size =
        Arrays.stream(eventTables.routines())
            .flatMapToInt(Arrays::stream)
            .map(slot -> sizeOf(slot, plan))
            .sum();
    if (size == 0 || size > MAX_SIZE) {
      return;
    }
    CodeBlock.Builder cases = CodeBlock.builder().beginControlFlow("switch (number)");
    for (int number = 0; number < NAMES.size(); number++) {
      List<MethodSpec.Builder> parts = new ArrayList<>();
      int filled = FormulaMethods.NODES_PER_METHOD;
      for (int slot : eventTables.routines()[number]) {
        if (filled + sizeOf(slot, plan) > FormulaMethods.NODES_PER_METHOD) {
          parts.add(
              over(MethodSpec.methodBuilder(NAMES.get(number) + (parts.size() + 1)))
                  .addModifiers(Modifier.PRIVATE, Modifier.STATIC));
          filled = 0;
        }
        filled += sizeOf(slot, plan);
        MethodSpec.Builder part = parts.get(parts.size() - 1);
        if (plan.isOnlyTabled(slot)) {
          part.addStatement("model.evaluate($L, v)", java.index(slot));
        } else {
          part.addStatement(
              "v[$L] = $L",
              java.index(slot),
              number == EventTables.Routine.ADVANCE ? java.computeAgain(slot) : java.compute(slot));
        }
      }
      cases.add("case $L:\n$>", number);
      parts.stream()
          .map(MethodSpec.Builder::build)
          .forEach(
              part -> {
                kernel.addMethod(part);
                cases.addStatement("$N(v, model)", part);
              });
      cases.addStatement("return true").unindent();
    }
    kernel.addMethod(
        over(MethodSpec.methodBuilder("routine").addParameter(int.class, "number"))
            .addAnnotation(Override.class)
            .addModifiers(Modifier.PUBLIC)
            .returns(boolean.class)
            .addCode(cases.addStatement("default: return false").endControlFlow().build())
            .build());
  }

  private static int sizeOf(int slot, SlotPlan plan) {
    return plan.isOnlyTabled(slot) ? 2 : plan.sizeOf(plan.nodesBySlot.get(slot)) + 1;
  }

  private static MethodSpec.Builder over(MethodSpec.Builder method) {
    return method.addParameter(double[].class, "v").addParameter(LinkedModel.class, "model");
  }
}
