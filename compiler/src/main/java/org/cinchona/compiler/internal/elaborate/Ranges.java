package org.cinchona.compiler.internal.elaborate;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.cinchona.compiler.internal.ir.Evaluator;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.cinchona.runtime.internal.model.ModelTables;

/** Checks every fixed value against its range, in each scenario. */
final class Ranges {
  private final Map<Elaborated.Param, Elaborated.Definition> given;
  private final Map<Node, Boolean> defined = new HashMap<>();
  private final MemberClasses classes;
  private final Evaluator evaluator;

  private Ranges(Elaborated model, Elaborated.Scenario scenario) {
    given = new HashMap<>(model.definitions());
    given.putAll(scenario.definitions());
    classes = model.classes();
    evaluator =
        new Evaluator(
            classes,
            leaf ->
                Optional.of(leaf)
                    .filter(node -> node.op() == Op.PARAMETER)
                    .map(parameter -> definitionOf(parameter).value()),
            leaf -> Double.NaN);
  }

  static void check(Elaborated model, Diagnostics diagnostics) {
    for (Elaborated.Scenario scenario : model.scenarios()) {
      Ranges ranges = new Ranges(model, scenario);
      // A value out of its own range also spoils what is computed from it; say only the first.
      Set<Node> blamed = new HashSet<>();
      for (Elaborated.Bound bound : model.bounds()) {
        Optional<String> miss = ranges.miss(bound);
        if (miss.isPresent()
            && Collections.disjoint(blamed, Rewriter.allUnder(List.of(bound.value())))) {
          if (!bound.value().isLiteral()) {
            blamed.add(bound.value());
          }
          diagnostics.report(bound.code(), ranges.placeOf(bound), miss.get(), bound.fix());
        }
      }
    }
  }

  /** Says how the first instance to miss a range does so. */
  private Optional<String> miss(Elaborated.Bound bound) {
    Home home =
        bound.value().indices().with(bound.low().indices()).with(bound.high().indices()).home();
    if (!(isDefined(bound.value()) && isDefined(bound.low()) && isDefined(bound.high()))) {
      return Optional.empty();
    }
    return classes.each(home).stream()
        .filter(
            at ->
                !ModelTables.Bound.holds(
                    evaluator.valueAt(bound.value(), at),
                    evaluator.valueAt(bound.low(), at),
                    evaluator.valueAt(bound.high(), at),
                    bound.slack()))
        .findFirst()
        .map(
            at ->
                ModelTables.Bound.cause(
                    bound.code(),
                    classes.filledIn(bound.what(), home, at, classes.names()),
                    evaluator.valueAt(bound.value(), at),
                    evaluator.valueAt(bound.low(), at),
                    evaluator.valueAt(bound.high(), at)));
  }

  private Span placeOf(Elaborated.Bound bound) {
    boolean own =
        bound.value().op() == Op.PARAMETER
            && bound.value().detail(Elaborated.Param.class).span().equals(bound.span());
    return own ? definitionOf(bound.value()).span() : bound.span();
  }

  /** Tells whether a value exists: it has no error, no cycle and no parameter without a value. */
  private boolean isDefined(Node node) {
    Boolean known = defined.putIfAbsent(node, false);
    if (known != null) {
      return known;
    }
    boolean exists =
        node.op() == Op.PARAMETER
            ? given.containsKey(node.detail(Elaborated.Param.class))
                && isDefined(definitionOf(node).value())
            : !node.isLeaf() && node.op() != Op.SOLVE;
    for (Node arg : node.args()) {
      exists &= isDefined(arg);
    }
    defined.put(node, exists);
    return exists;
  }

  private Elaborated.Definition definitionOf(Node parameter) {
    return Objects.requireNonNull(given.get(parameter.detail(Elaborated.Param.class)));
  }
}
