package org.cinchona.compiler.internal;

import java.io.PrintWriter;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.differentiate.Differentiator;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Printer;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.optimise.FactoredTransition;
import org.cinchona.compiler.internal.optimise.Optimiser;
import org.cinchona.compiler.internal.resolve.Binding;
import org.cinchona.compiler.internal.resolve.Symbols;
import org.cinchona.compiler.internal.type.Typed;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Name;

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

  /** Prints each driver's derivative by each count that it reads. */
  private void derivatives() {
    Predicate<Node> isCount = node -> node.op() == Op.COUNT || node.op() == Op.VARIABLE;
    Set<Node> seen = new HashSet<>();
    for (FactoredTransition term :
        Optimiser.optimise(compilation.expanded(), compilation.nodes())) {
      Node driver = term.driver();
      if (driver.reads(Node.Reads.COUNTS) && seen.add(driver)) {
        out.print(term.expanded().origin().name() + ": " + print(driver) + "\n");
        Stream.concat(
                Stream.of(driver),
                Rewriter.allUnder(List.of(driver), isCount.negate()).stream()
                    .flatMap(node -> node.args().stream()))
            .filter(isCount)
            .distinct()
            .forEach(
                count ->
                    out.print(
                        "  by "
                            + print(count)
                            + ": "
                            + Differentiator.partial(compilation.nodes(), driver, count, isCount)
                                .map(this::print)
                                .orElse("a difference")
                            + "\n"));
      }
    }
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
