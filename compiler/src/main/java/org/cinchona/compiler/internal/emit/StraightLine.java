package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import javax.lang.model.element.Modifier;
import org.cinchona.compiler.internal.layout.Layout;
import org.cinchona.compiler.internal.layout.SlotPlan;
import org.cinchona.runtime.internal.link.Contacts;

/** Writes the rates and slopes of a model as straight-line code, if the JIT can take them. */
final class StraightLine {
  /** Beyond this many nodes and entries, the runtime's loops over tables do better. */
  private static final int MAX_SIZE = 12_000;

  private final SlotPlan plan;
  private final JavaExpressions java;
  private final SlopeBlocks slopes;
  private final int[] program;

  StraightLine(SlotPlan plan, JavaExpressions java, SlopeBlocks slopes) {
    this.plan = plan;
    this.java = java;
    this.slopes = slopes;
    BitSet drivers = new BitSet();
    Arrays.stream(slopes.stoichiometry().driver()).forEach(drivers::set);
    program = plan.slots.program(drivers, plan.slots.dynamic());
  }

  /** Tells quickly whether a model could be written so at all. */
  static boolean mayFit(Layout layout) {
    SlotPlan plan = layout.plan();
    return layout.tables().transitions().size() <= MAX_SIZE
        && layout
            .block()
            .map(block -> plan.isPlain && block.members.classes() == 1 && !Contacts.anySpans(block))
            .orElse(!plan.shapes.areAllLoops());
  }

  private boolean fits() {
    IntSummaryStatistics sizes =
        IntStream.concat(
                Arrays.stream(program).map(this::sizeOf),
                IntStream.range(0, slopes.stoichiometry().channels())
                    .map(channel -> 2 * slopes.sizeOf(channel)))
            .summaryStatistics();
    return sizes.getSum() + plan.slots.active() <= MAX_SIZE
        && sizes.getMax() <= FormulaMethods.NODES_PER_METHOD
        && Arrays.stream(program).noneMatch(slot -> plan.isOnlyTabled(slot));
  }

  void addIfSmall(TypeSpec.Builder kernel) {
    if (!fits()) {
      return;
    }
    kernel.addMethod(
        MethodSpec.methodBuilder("isStraightLine")
            .addAnnotation(Override.class)
            .addModifiers(Modifier.PUBLIC)
            .returns(boolean.class)
            .addStatement("return true")
            .build());
    addSplit(kernel, "rates", List.of("v"), assignments(program));
    addSplit(
        kernel,
        "response",
        List.of("v"),
        assignments(slopes.stoichiometry().responseProgram(plan.slots)));
    addSplit(kernel, "continuousSlopes", List.of("v", "k", "out"), slopes.continuous());
    addSplit(kernel, "discreteSlopes", List.of("v", "k", "out"), slopes.discrete());
  }

  private int sizeOf(int slot) {
    return plan.sizeOf(plan.nodesBySlot.get(slot)) + 1;
  }

  private List<CodeBlock> assignments(int[] slots) {
    List<CodeBlock.Builder> bodies = new ArrayList<>();
    int filled = 0;
    for (int slot : slots) {
      if (bodies.isEmpty() || filled + sizeOf(slot) > FormulaMethods.NODES_PER_METHOD) {
        bodies.add(CodeBlock.builder());
        filled = 0;
      }
      bodies
          .get(bodies.size() - 1)
          .addStatement("v[$L] = $L", java.index(slot), java.compute(slot));
      filled += sizeOf(slot);
    }
    return bodies.stream().map(CodeBlock.Builder::build).toList();
  }

  private static void addSplit(
      TypeSpec.Builder kernel, String name, List<String> arrays, List<CodeBlock> bodies) {
    MethodSpec.Builder method =
        over(name, arrays).addAnnotation(Override.class).addModifiers(Modifier.PUBLIC);
    if (bodies.size() == 1) {
      kernel.addMethod(method.addCode(bodies.get(0)).build());
    } else if (bodies.size() > 1) {
      List<MethodSpec> parts =
          IntStream.range(0, bodies.size())
              .mapToObj(
                  i ->
                      over(name + (i + 1), arrays)
                          .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
                          .addCode(bodies.get(i))
                          .build())
              .toList();
      parts.forEach(part -> method.addStatement("$N($L)", part, String.join(", ", arrays)));
      kernel.addMethod(method.build()).addMethods(parts);
    }
  }

  private static MethodSpec.Builder over(String name, List<String> arrays) {
    MethodSpec.Builder method = MethodSpec.methodBuilder(name);
    arrays.forEach(array -> method.addParameter(double[].class, array));
    return method;
  }
}
