package org.cinchona.compiler.internal.emit;

import com.palantir.javapoet.CodeBlock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Printer;
import org.cinchona.compiler.internal.layout.SlotPlan;
import org.cinchona.runtime.internal.Buckets;
import org.cinchona.runtime.internal.model.Functions;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.SlopeWeights;
import org.cinchona.runtime.internal.model.StoichiometryMatrix;

/**
 * Writes the slopes as straight-line code: each transition's rate under its line of the model, and
 * then each variable's gains and losses. A block fills one method.
 */
final class SlopeBlocks {
  /** A longer coefficient is shown by the names of its slots. */
  private static final int MAX_FORMULA = 70;

  private final ModelTables tables;
  private final SlotPlan plan;
  private final SlotNames names;
  private final JavaExpressions java;
  private final Nodes nodes;
  private final boolean forReading;
  private final StoichiometryMatrix stoichiometry;
  private final SlopeWeights layout;
  private final int[][] transitionsByChannel;

  SlopeBlocks(
      ModelTables tables,
      SlotPlan plan,
      SlotNames names,
      JavaExpressions java,
      Nodes nodes,
      boolean forReading) {
    this.tables = tables;
    this.forReading = forReading;
    this.plan = plan;
    this.names = names;
    this.java = java;
    this.nodes = nodes;
    stoichiometry = StoichiometryMatrix.of(tables);
    layout = SlopeWeights.ofStraightLine(tables.transitions(), stoichiometry);
    transitionsByChannel =
        Buckets.of(
            stoichiometry.channels(),
            IntStream.range(0, tables.transitions().size()).toArray(),
            transition -> stoichiometry.channelOf()[transition]);
  }

  StoichiometryMatrix stoichiometry() {
    return stoichiometry;
  }

  /** Returns about how many nodes a channel's code has. */
  int sizeOf(int channel) {
    if (!layout.isByTransition()) {
      return 3 + (layout.first(channel + 1) - layout.first(channel)) / 2;
    }
    return 3
        + Arrays.stream(transitionsByChannel[channel])
            .map(transition -> 1 + tables.transitions().changesOf(transition).length / 4)
            .sum();
  }

  List<CodeBlock> continuous() {
    return blocks(0, plan.slots.continuous(), stoichiometry.discrete(), stoichiometry.channels());
  }

  List<CodeBlock> discrete() {
    return blocks(plan.slots.continuous(), plan.slots.active(), 0, stoichiometry.discrete());
  }

  private List<CodeBlock> blocks(
      int firstVariable, int endVariable, int firstChannel, int endChannel) {
    List<CodeBlock> blocks = new ArrayList<>();
    BitSet written = new BitSet();
    for (int channel = firstChannel; channel < endChannel; ) {
      Block block = new Block(endVariable);
      while (channel < endChannel && block.size < FormulaMethods.NODES_PER_METHOD / 2) {
        block.add(channel++);
      }
      blocks.add(block.finish(written));
    }
    CodeBlock.Builder zeros = CodeBlock.builder();
    IntStream.range(firstVariable, endVariable)
        .filter(variable -> !written.get(variable))
        .forEach(variable -> zeros.addStatement("out[$L] = 0", java.index(variable)));
    if (!zeros.isEmpty()) {
      blocks.add(zeros.build());
    }
    return blocks;
  }

  /** Returns a transition's coefficient as a modeller would write it. */
  private String coefficient(int transition) {
    StringJoiner product = new StringJoiner(" * ");
    int[] factors = tables.transitions().factors()[transition];
    for (int slot : factors) {
      String text = Printer.print(nodes, plan.nodesBySlot.get(slot));
      boolean bracketed =
          factors.length > 1
              && (text.contains(" + ") || text.contains(" - ") || text.startsWith("if "));
      product.add(
          text.length() > MAX_FORMULA
              ? "v[" + java.index(slot) + "]"
              : bracketed ? "(" + text + ")" : text);
    }
    return JavaText.lineComment(product.toString());
  }

  /** Some channels, and what they add to each variable. */
  private final class Block {
    private final CodeBlock.Builder code = CodeBlock.builder();
    private final CodeBlock.Builder fluxes = CodeBlock.builder();
    private final JavaText locals = new JavaText();
    private final Map<Integer, String> drivers = new HashMap<>();
    private final Map<Integer, CodeBlock.Builder> sums = new TreeMap<>();
    private final int endVariable;
    private int size;
    private String cited = "";

    Block(int endVariable) {
      this.endVariable = endVariable;
    }

    void add(int channel) {
      int first = transitionsByChannel[channel][0];
      cite(first);
      int driver = stoichiometry.driver()[channel];
      List<CodeBlock> factors = new ArrayList<>();
      if (stoichiometry.source()[channel] >= 0) {
        factors.add(java.read(stoichiometry.source()[channel]));
      }
      if (!plan.nodesBySlot.get(driver).is(1)) {
        factors.add(CodeBlock.of("$L", drivers.computeIfAbsent(driver, this::load)));
      }
      String flux = locals.local(names.flux(first));
      code.addStatement(
          "double $L = $L", flux, factors.isEmpty() ? "1" : CodeBlock.join(factors, " * "));
      if (channel < stoichiometry.discrete()) {
        fluxes.addStatement("out[$L] = $L", plan.slots.active() + channel, flux);
      }
      if (layout.isByTransition()) {
        Arrays.stream(transitionsByChannel[channel])
            .forEach(transition -> addTransition(transition, flux));
      } else {
        addEntries(channel, flux);
      }
      size += sizeOf(channel);
    }

    /** Each weight is what all of a channel's transitions do to one variable. */
    private void addEntries(int channel, String flux) {
      for (int transition : forReading ? transitionsByChannel[channel] : new int[0]) {
        cite(transition);
        code.add(
            "//   $L: $L\n",
            JavaText.lineComment(names.transition(transition)),
            coefficient(transition));
      }
      for (int entry = layout.first(channel); entry < layout.first(channel + 1); entry++) {
        int variable = stoichiometry.entryVariable()[entry];
        if (variable < endVariable) {
          CodeBlock.Builder sum = sums.computeIfAbsent(variable, key -> CodeBlock.builder());
          sum.add(sum.isEmpty() ? "k[$L] * $L" : "$W+ k[$L] * $L", entry, flux);
        }
      }
    }

    private String load(int driver) {
      String name = locals.local(names.slot(driver));
      code.addStatement("double $L = $T.usable($L)", name, Functions.class, java.read(driver));
      return name;
    }

    private void cite(int transition) {
      String line =
          JavaText.cite(
              tables.declarations().get(tables.transitions().declaration()[transition]).site());
      if (!line.equals(cited)) {
        code.add(cited.isEmpty() ? "// $L\n" : "\n// $L\n", line);
      }
      cited = line;
    }

    private void addTransition(int transition, String flux) {
      cite(transition);
      String rate = locals.local(names.transition(transition));
      String place = java.newConstant(names.transition(transition), layout.placeOf(transition));
      code.add("double $L = k[$L] * $L; // k = $L\n", rate, place, flux, coefficient(transition));
      int[] changes = tables.transitions().changesOf(transition);
      for (int i = 0; i < changes.length; i += 2) {
        int change = changes[i + 1];
        if (changes[i] < endVariable) {
          CodeBlock.Builder sum = sums.computeIfAbsent(changes[i], key -> CodeBlock.builder());
          sum.add(sum.isEmpty() ? (change < 0 ? "-" : "") : change < 0 ? "$W- " : "$W+ ")
              .add("$L", Math.abs(change) == 1 ? rate : Math.abs(change) + " * " + rate);
        }
      }
    }

    /** Stores come last: the JIT must assume that each may change what is read after it. */
    CodeBlock finish(BitSet written) {
      code.add(
          layout.isByTransition()
              ? "\n"
              : "\n"
                  + "// Each k sums the factors above with which a flux adds to the state, less"
                  + " those with which it takes from it.\n");
      sums.forEach(
          (variable, sum) ->
              code.addStatement(
                  written.get(variable) ? "out[$L] += $L" : "out[$L] = $L",
                  java.index(variable),
                  sum.build()));
      sums.keySet().forEach(written::set);
      if (!fluxes.isEmpty()) {
        code.add("\n// The engines count events from the fluxes.\n").add(fluxes.build());
      }
      return code.build();
    }
  }
}
