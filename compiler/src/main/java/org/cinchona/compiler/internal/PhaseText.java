package org.cinchona.compiler.internal;

import java.io.PrintWriter;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.differentiate.Derivatives;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Printer;
import org.cinchona.compiler.internal.layout.Layout;
import org.cinchona.compiler.internal.layout.Shapes;
import org.cinchona.compiler.internal.layout.SlotPlan;
import org.cinchona.compiler.internal.optimise.FactoredTransition;
import org.cinchona.compiler.internal.optimise.Optimiser;
import org.cinchona.compiler.internal.resolve.Binding;
import org.cinchona.compiler.internal.resolve.Symbols;
import org.cinchona.compiler.internal.type.Typed;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Name;
import org.cinchona.runtime.internal.model.Slots;

/** Prints what a phase gives, for people to read. */
public final class PhaseText {
  private final Compilation compilation;
  private final Elaborated model;
  private final PrintWriter out;

  private PhaseText(Compilation compilation, PrintWriter out) {
    this.compilation = compilation;
    this.out = out;
    model = compilation.expanded().elaborated();
  }

  public static void write(Compilation compilation, Phase phase, PrintWriter out) {
    PhaseText text = new PhaseText(compilation, out);
    Compilation.withDeepStack(
        () -> {
          switch (phase) {
            case RESOLVE -> text.bindings();
            case TYPE -> text.types();
            case ELABORATE -> text.declarations();
            case EXPAND -> new Explanation(compilation, out).writeText();
            case OPTIMISE -> text.factors();
            case LAYOUT -> text.slots();
            case DIFFERENTIATE -> text.derivatives();
            case EMIT -> out.print(compilation.toJava("model").source());
          }
          return out;
        });
  }

  private String print(Node node) {
    return Printer.print(compilation.nodes(), node);
  }

  private void bindings() {
    compilation.typed().resolved().bindings().entrySet().stream()
        .sorted(
            Comparator.comparing(
                    (Map.Entry<Name, Binding> entry) -> entry.getKey().span().source().name())
                .thenComparingInt(entry -> entry.getKey().span().line())
                .thenComparingInt(entry -> entry.getKey().span().column()))
        .forEach(
            entry ->
                out.print(
                    entry.getKey().span()
                        + " "
                        + entry.getKey()
                        + ": "
                        + kindOf(entry.getValue())
                        + entry.getValue().declaredAs().map(name -> " at " + name.span()).orElse("")
                        + "\n"));
  }

  private static String kindOf(Binding binding) {
    Object kind = binding instanceof Binding.Declared declared ? declared.declaration() : binding;
    return kind.getClass()
        .getSimpleName()
        .replaceAll("Of$", "")
        .replaceAll("(?<=.)([A-Z])", " $1")
        .toLowerCase(Locale.ROOT);
  }

  private void types() {
    Typed typed = compilation.typed();
    Symbols symbols = typed.resolved().symbols();
    Stream.concat(symbols.values().values().stream(), symbols.outputs().values().stream())
        .filter(value -> !(value instanceof Declaration.Population))
        .forEach(
            value ->
                out.print(
                    value.name()
                        + (value.indices().isEmpty()
                            ? ""
                            : value.indices().stream()
                                .map(Declaration.Index::set)
                                .toList()
                                .toString())
                        + " is "
                        + typed.typeOf(value).describe()
                        + (typed.typeOf(value).constant() ? ", known to the compiler" : "")
                        + "\n"));
  }

  private void declarations() {
    model
        .parameters()
        .forEach(
            parameter ->
                out.print(
                    "param "
                        + parameter
                        + Optional.ofNullable(model.definitions().get(parameter))
                            .map(given -> " = " + print(given.value()))
                            .orElse("")
                        + "\n"));
    model
        .pools()
        .forEach(
            pool ->
                out.print(
                    "compartment "
                        + pool.variable().name()
                        + " = "
                        + print(pool.initial())
                        + "\n"));
    model
        .reactions()
        .forEach(
            reaction ->
                out.print(
                    "reaction " + reaction.name() + " flux " + print(reaction.flux()) + "\n"));
    model
        .dynamics()
        .equations()
        .forEach(
            equation ->
                out.print(
                    "rate of "
                        + print(equation.variable())
                        + " = "
                        + print(equation.slope())
                        + "\n"));
    model.dynamics().events().forEach(event -> out.print("event " + event.name() + "\n"));
    model.populations().forEach(this::population);
    model
        .outputs()
        .forEach(
            output -> out.print("output " + output.name() + " = " + print(output.value()) + "\n"));
  }

  private void population(Elaborated.Population population) {
    out.print("population " + population.name() + "\n");
    population
        .axes()
        .forEach(
            axis ->
                out.print(
                    "  axis " + axis.name() + ": " + String.join(", ", axis.states()) + "\n"));
    for (Elaborated.DeclaredTransition clock : population.clocks()) {
      out.print(
          "  " + clock.label() + (clock.birth() ? " flux " : " at ") + print(clock.rate()) + "\n");
      clock.moves().forEach(move -> move(population, move));
    }
    for (Elaborated.When rule : population.rules()) {
      out.print("  " + rule.interaction() + " when " + print(rule.condition()) + "\n");
      rule.changes()
          .forEach(
              change ->
                  out.print(
                      "    "
                          + change.parameter()
                          + (change.multiplies() ? " *= " : " = ")
                          + print(change.value())
                          + "\n"));
      rule.moves().forEach(move -> move(population, move));
    }
  }

  private void move(Elaborated.Population population, Elaborated.Move move) {
    List<String> places =
        move.axis() >= 0 && move.axis() < population.axes().size()
            ? population.axes().get(move.axis()).states()
            : population.strata();
    for (Elaborated.Branch branch : move.branches()) {
      if (branch.target() != Elaborated.Branch.STAY) {
        out.print(
            "    "
                + (move.axis() < 0
                    ? "any"
                    : move.from().stream().mapToObj(places::get).collect(Collectors.joining(" | ")))
                + " -> "
                + (branch.target() == Elaborated.Branch.DEAD ? "dead" : places.get(branch.target()))
                + (branch.probability().is(1) ? "" : " with " + print(branch.probability()))
                + (move.guard().is(1) ? "" : " if " + print(move.guard()))
                + "\n");
      }
    }
  }

  /** Prints what each slot holds, and the shape of its formula if it has one. */
  private void slots() {
    SlotPlan plan = compilation.layout().plan();
    for (int slot = 0; slot < plan.slots.size(); slot++) {
      int shape =
          slot < plan.slots.firstComputed() ? -1 : plan.slots.kindOf(slot) - Slots.FIRST_SHAPE;
      out.print(
          slot
              + ": "
              + print(plan.nodesBySlot.get(slot))
              + (shape < 0 ? "" : "  (shape " + shape + ")")
              + "\n");
    }
  }

  /** Prints the derivatives of each shape, in the names of its first formula. */
  private void derivatives() {
    Layout layout = compilation.layout();
    SlotPlan plan = layout.plan();
    List<Map<Integer, Node>> byShape = Derivatives.of(layout).byShape();
    for (int number = 0; number < byShape.size(); number++) {
      Shapes.Shape shape = plan.shapes.all.get(number);
      List<Node> inputs =
          Arrays.stream(plan.slots.inputsOf(shape.example()))
              .mapToObj(plan.nodesBySlot::get)
              .toList();
      Map<Integer, Node> partials = byShape.get(number);
      if (!shape.varying().isEmpty()) {
        out.print("shape " + number + ": " + print(plan.nodesBySlot.get(shape.example())) + "\n");
      }
      shape.varying().stream()
          .forEach(
              place ->
                  out.print(
                      "  by "
                          + print(inputs.get(place))
                          + ": "
                          + Optional.ofNullable(partials.get(place))
                              .map(partial -> print(over(partial, inputs)))
                              .orElse("a difference")
                          + "\n"));
    }
  }

  private Node over(Node formula, List<Node> inputs) {
    return formula.op() == Op.VARIABLE
        ? inputs.get(formula.detail(Integer.class))
        : compilation
            .nodes()
            .intern(
                formula.op(),
                formula.args().stream().map(arg -> over(arg, inputs)).toList(),
                formula.detail(Object.class));
  }

  private void factors() {
    for (FactoredTransition term :
        Optimiser.optimise(compilation.expanded(), compilation.nodes())) {
      out.print(
          term.expanded().origin().name()
              + (term.source() == null ? "" : " from " + term.source().name())
              + "\n");
      out.print("  coefficient " + print(compilation.nodes().product(term.factors())) + "\n");
      out.print("  driver      " + print(term.driver()) + "\n");
    }
  }
}
