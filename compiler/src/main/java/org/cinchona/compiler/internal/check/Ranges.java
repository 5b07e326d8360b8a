package org.cinchona.compiler.internal.check;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.cinchona.compiler.internal.ir.Evaluator;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.Blueprint;

/** Checks every fixed value against its range, in each scenario. */
final class Ranges {
  private final Map<Checked.Param, Checked.Definition> given;
  private final Map<Node, Boolean> defined = new HashMap<>();
  private final Evaluator evaluator = new Evaluator(this::leaf);

  private Ranges(Checked model, Checked.Scenario scenario) {
    given = new HashMap<>(model.definitions());
    given.putAll(scenario.definitions());
  }

  static void check(Checked model, Diagnostics diagnostics) {
    for (Checked.Scenario scenario : model.scenarios()) {
      Ranges ranges = new Ranges(model, scenario);
      // A value out of its own range also spoils what is computed from it; say only the first.
      Set<Node> blamed = new HashSet<>();
      for (Checked.Bound bound : model.bounds()) {
        if (!ranges.holds(bound)
            && Collections.disjoint(blamed, Rewriter.allUnder(List.of(bound.value())))) {
          if (!bound.value().isLiteral()) {
            blamed.add(bound.value());
          }
          diagnostics.report(bound.code(), ranges.placeOf(bound), ranges.miss(bound), bound.fix());
        }
      }
    }
  }

  private boolean holds(Checked.Bound bound) {
    return !(isDefined(bound.value()) && isDefined(bound.low()) && isDefined(bound.high()))
        || Blueprint.Bound.holds(
            evaluator.value(bound.value()),
            evaluator.value(bound.low()),
            evaluator.value(bound.high()),
            bound.slack());
  }

  private String miss(Checked.Bound bound) {
    return Blueprint.Bound.cause(
        bound.code().id(),
        bound.what(),
        evaluator.value(bound.value()),
        evaluator.value(bound.low()),
        evaluator.value(bound.high()));
  }

  private Span placeOf(Checked.Bound bound) {
    boolean own =
        bound.value().op() == Op.PARAMETER
            && bound.value().detail(Checked.Param.class).span().equals(bound.span());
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
            ? given.containsKey(node.detail(Checked.Param.class))
                && isDefined(definitionOf(node).value())
            : !node.isLeaf();
    for (Node arg : node.args()) {
      exists &= isDefined(arg);
    }
    defined.put(node, exists);
    return exists;
  }

  private Checked.Definition definitionOf(Node parameter) {
    return Objects.requireNonNull(given.get(parameter.detail(Checked.Param.class)));
  }

  private double leaf(Node parameter) {
    return evaluator.value(definitionOf(parameter).value());
  }
}
