package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import java.util.ArrayList;
import java.util.List;
import javax.lang.model.element.Modifier;
import org.cinchona.compiler.internal.layout.SlotPlan;
import org.cinchona.runtime.internal.model.Slots;

/** Writes {@code Kernel.formula}: a switch over the slots, split into methods and classes. */
final class FormulaMethods {
  /** At under ten bytes a node, this keeps a method below the 8,000 bytes that the JIT accepts. */
  static final int NODES_PER_METHOD = 700;

  /** At up to two entries a node, this keeps a class's constant pool below 65,535. */
  private static final int METHODS_PER_CLASS = 30;

  private record Dispatch(int firstSlot, CodeBlock call) {}

  private FormulaMethods() {}

  static void addTo(
      TypeSpec.Builder kernel, SlotPlan plan, JavaExpressions java, JavaText classNames) {
    List<List<Integer>> groups = new ArrayList<>();
    int filled = NODES_PER_METHOD;
    for (int slot = plan.slots.firstComputed(); slot < plan.slots.size(); slot++) {
      if (plan.slots.is(Slots.FORMULA, slot)) {
        // A dense switch also spends four bytes on each slot that it skips.
        int size = plan.sizeOf(plan.nodesBySlot.get(slot)) + 3;
        if (filled + size > NODES_PER_METHOD) {
          groups.add(new ArrayList<>());
          filled = 0;
        }
        groups.get(groups.size() - 1).add(slot);
        filled += size;
      }
    }
    MethodSpec.Builder formula =
        signature("formula").addAnnotation(Override.class).addModifiers(Modifier.PUBLIC);
    if (groups.size() <= 1) {
      kernel.addMethod(
          formula.addCode(cases(groups.isEmpty() ? List.of() : groups.get(0), java)).build());
      return;
    }
    List<Dispatch> shards = new ArrayList<>();
    for (int first = 0; first < groups.size(); first += METHODS_PER_CLASS) {
      String name = classNames.unique("Formulas" + shards.size());
      TypeSpec.Builder shard =
          TypeSpec.classBuilder(name)
              .addModifiers(Modifier.PRIVATE, Modifier.STATIC, Modifier.FINAL);
      List<Dispatch> parts = new ArrayList<>();
      for (List<Integer> group :
          groups.subList(first, Math.min(groups.size(), first + METHODS_PER_CLASS))) {
        shard.addMethod(
            signature("from" + group.get(0))
                .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
                .addCode(cases(group, java))
                .build());
        parts.add(new Dispatch(group.get(0), CodeBlock.of("from$L(slot, v)", group.get(0))));
      }
      kernel.addType(
          shard
              .addMethod(
                  signature("formula")
                      .addModifiers(Modifier.STATIC)
                      .addStatement("return $L", bisect(parts))
                      .build())
              .build());
      shards.add(new Dispatch(parts.get(0).firstSlot(), CodeBlock.of("$L.formula(slot, v)", name)));
    }
    kernel.addMethod(formula.addStatement("return $L", bisect(shards)).build());
  }

  private static MethodSpec.Builder signature(String name) {
    return MethodSpec.methodBuilder(name)
        .returns(double.class)
        .addParameter(int.class, "slot")
        .addParameter(double[].class, "v");
  }

  private static CodeBlock cases(List<Integer> group, JavaExpressions java) {
    CodeBlock.Builder code = CodeBlock.builder().beginControlFlow("switch (slot)");
    group.forEach(
        slot -> code.addStatement("case $L: return $L", java.index(slot), java.compute(slot)));
    return code.addStatement("default: throw new $T(slot)", IndexOutOfBoundsException.class)
        .endControlFlow()
        .build();
  }

  private static CodeBlock bisect(List<Dispatch> parts) {
    int half = parts.size() / 2;
    return half == 0
        ? parts.get(0).call()
        : CodeBlock.of(
            "slot < $L$W? ($L)$W: ($L)",
            parts.get(half).firstSlot(),
            bisect(parts.subList(0, half)),
            bisect(parts.subList(half, parts.size())));
  }
}
