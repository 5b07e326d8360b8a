package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import javax.lang.model.element.Modifier;
import org.cinchona.runtime.internal.model.Blueprint;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.Slots;
import org.cinchona.runtime.internal.model.Wiring;
import org.cinchona.runtime.internal.network.Buckets;

/** Writes the rates and slopes of a model as straight-line code, if the JIT can take them. */
final class StraightLine {
  /** Beyond this many nodes and entries, the runtime's loops over tables do better. */
  private static final int MAX_SIZE = 12_000;

  /** The most transitions that one comment cites. */
  private static final int MAX_CITED = 12;

  private record Statement(CodeBlock code, int size) {}

  private final Blueprint blueprint;
  private final SlotPlan plan;
  private final JavaExpressions java;
  private final Wiring wiring;
  private final int[] program;
  private final int[][] termsByChannel;

  private StraightLine(Blueprint blueprint, SlotPlan plan, JavaExpressions java) {
    this.blueprint = blueprint;
    this.plan = plan;
    this.java = java;
    wiring = Wiring.of(blueprint);
    BitSet drivers = new BitSet();
    Arrays.stream(wiring.driver()).forEach(drivers::set);
    program = plan.slots.program(drivers, plan.slots.dynamic());
    termsByChannel =
        Buckets.of(
            wiring.channels(),
            IntStream.range(0, blueprint.terms().size()).toArray(),
            term -> wiring.channelOf()[term]);
  }

  static void addTo(
      TypeSpec.Builder kernel, Blueprint blueprint, SlotPlan plan, JavaExpressions java) {
    if (blueprint.terms().size() <= MAX_SIZE && plan.examples.isEmpty()) {
      new StraightLine(blueprint, plan, java).addIfSmall(kernel);
    }
  }

  private void addIfSmall(TypeSpec.Builder kernel) {
    int[] sizes =
        Arrays.stream(program).map(slot -> plan.sizeOf(plan.nodesBySlot.get(slot)) + 1).toArray();
    if (Arrays.stream(program)
        .anyMatch(
            slot -> plan.slots.is(Slots.LINEAR, slot) || plan.slots.is(Slots.STEPPED, slot))) {
      return;
    }
    int widest =
        IntStream.range(0, wiring.channels())
            .map(channel -> 4 * (wiring.firstEntry()[channel + 1] - wiring.firstEntry()[channel]))
            .max()
            .orElse(0);
    if (Arrays.stream(sizes).sum() + 2 * wiring.entryVariable().length + plan.slots.active()
            > MAX_SIZE
        || Math.max(widest, Arrays.stream(sizes).max().orElse(0))
            > FormulaMethods.NODES_PER_METHOD) {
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
    addSplit(kernel, "response", List.of("v"), assignments(wiring.responseProgram(plan.slots)));
    addSplit(
        kernel,
        "continuousSlopes",
        List.of("v", "w", "out"),
        slopes(0, plan.slots.continuous(), wiring.discrete(), wiring.channels()));
    addSplit(
        kernel,
        "discreteSlopes",
        List.of("v", "w", "out"),
        slopes(plan.slots.continuous(), plan.slots.active(), 0, wiring.discrete()));
  }

  private List<Statement> assignments(int[] slots) {
    return Arrays.stream(slots)
        .mapToObj(
            slot ->
                new Statement(
                    CodeBlock.builder()
                        .addStatement("v[$L] = $L", java.index(slot), java.compute(slot))
                        .build(),
                    plan.sizeOf(plan.nodesBySlot.get(slot)) + 1))
        .toList();
  }

  /** Returns blocks that each compute some channels' fluxes and add them to the slopes. */
  private List<Statement> slopes(
      int firstVariable, int endVariable, int firstChannel, int endChannel) {
    List<Statement> blocks = new ArrayList<>();
    BitSet written = new BitSet();
    for (int channel = firstChannel; channel < endChannel; ) {
      CodeBlock.Builder code = CodeBlock.builder();
      Map<Integer, List<CodeBlock>> sums = new TreeMap<>();
      Set<Integer> loaded = new HashSet<>();
      int first = channel;
      int size = 0;
      for (; channel < endChannel && size < FormulaMethods.NODES_PER_METHOD * 3 / 4; channel++) {
        addFlux(code, channel, loaded);
        size += 3;
        for (int entry = wiring.firstEntry()[channel];
            entry < wiring.firstEntry()[channel + 1] && wiring.entryVariable()[entry] < endVariable;
            entry++) {
          size += sums.containsKey(wiring.entryVariable()[entry]) ? 1 : 2;
          sums.computeIfAbsent(wiring.entryVariable()[entry], key -> new ArrayList<>())
              .add(CodeBlock.of("w[$L] * flux$L", entry, channel));
        }
      }
      sums.forEach(
          (variable, parts) ->
              code.addStatement(
                  written.get(variable) ? "out[$1L] = out[$1L]$W+ $2L" : "out[$1L] = $2L",
                  java.index(variable),
                  CodeBlock.join(parts, "$W+ ")));
      // Stores come last: the JIT must assume that each may change what is read after it.
      IntStream.range(first, Math.min(channel, wiring.discrete()))
          .forEach(done -> code.addStatement("out[$L] = flux$L", plan.slots.active() + done, done));
      sums.keySet().forEach(written::set);
      // A block has a method of its own, so that the names of its locals are free.
      blocks.add(
          new Statement(code.build(), Math.max(size, FormulaMethods.NODES_PER_METHOD / 2 + 1)));
    }
    IntStream.range(firstVariable, endVariable)
        .filter(variable -> !written.get(variable))
        .forEach(
            variable ->
                blocks.add(
                    new Statement(
                        CodeBlock.builder()
                            .addStatement("out[$L] = 0", java.index(variable))
                            .build(),
                        1)));
    return blocks;
  }

  private void addFlux(CodeBlock.Builder code, int channel, Set<Integer> loaded) {
    int driver = wiring.driver()[channel];
    boolean steady = plan.nodesBySlot.get(driver).is(1);
    if (!steady && loaded.add(driver)) {
      code.addStatement(
          "double driver$L = $T.usable($L)", driver, Functions.class, java.read(driver));
    }
    Arrays.stream(termsByChannel[channel])
        .map(term -> blueprint.terms().transition()[term])
        .distinct()
        .limit(MAX_CITED)
        .mapToObj(blueprint.transitions()::get)
        .forEach(
            transition ->
                code.add(
                    "// $L\n",
                    JavaText.lineComment(
                        transition.site().file()
                            + ":"
                            + transition.site().line()
                            + ": "
                            + transition.site().text().strip())));
    List<CodeBlock> factors = new ArrayList<>();
    if (wiring.source()[channel] >= 0) {
      factors.add(java.read(wiring.source()[channel]));
    }
    if (factors.isEmpty() || !steady) {
      factors.add(steady ? CodeBlock.of("1") : CodeBlock.of("driver$L", driver));
    }
    code.addStatement("double flux$L = $L", channel, CodeBlock.join(factors, " * "));
  }

  private static void addSplit(
      TypeSpec.Builder kernel, String name, List<String> arrays, List<Statement> statements) {
    List<CodeBlock.Builder> bodies = new ArrayList<>(List.of(CodeBlock.builder()));
    int filled = 0;
    for (Statement statement : statements) {
      if (filled > 0 && filled + statement.size() > FormulaMethods.NODES_PER_METHOD) {
        bodies.add(CodeBlock.builder());
        filled = 0;
      }
      bodies.get(bodies.size() - 1).add(statement.code());
      filled += statement.size();
    }
    MethodSpec.Builder method =
        over(name, arrays).addAnnotation(Override.class).addModifiers(Modifier.PUBLIC);
    List<MethodSpec> parts =
        IntStream.range(0, bodies.size())
            .mapToObj(
                i ->
                    over(name + (i + 1), arrays)
                        .addModifiers(Modifier.PRIVATE, Modifier.STATIC)
                        .addCode(bodies.get(i).build())
                        .build())
            .toList();
    if (parts.size() == 1) {
      kernel.addMethod(method.addCode(bodies.get(0).build()).build());
    } else {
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
