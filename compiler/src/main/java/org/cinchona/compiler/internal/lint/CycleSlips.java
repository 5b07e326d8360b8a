package org.cinchona.compiler.internal.lint;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.expand.Expanded;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.StartTables;

/**
 * Finds what repeats as a season does, but only from the start, and so is missing from the cycle.
 */
final class CycleSlips {
  private CycleSlips() {}

  static void check(Expanded expanded, Diagnostics diagnostics) {
    Elaborated model = expanded.elaborated();
    if (model.start().kind() != StartTables.Kind.CYCLE) {
      return;
    }
    FixedValues values = FixedValues.of(model, model.scenarios().get(0));
    Map<Span, List<Node>> timings = new LinkedHashMap<>();
    List<Node> rates =
        expanded.transitions().stream()
            .flatMap(
                transition ->
                    Stream.concat(
                        Stream.of(transition.rate()), transition.probabilities().stream()))
            .toList();
    for (Node node : Rewriter.allUnder(rates, part -> part.reads(Node.Reads.SWITCH))) {
      if (node.op() == Op.SWITCH && node.detail(Object.class) instanceof Span schedule) {
        timings.merge(
            schedule,
            List.of(node.arg(0), node.arg(2)),
            (a, b) -> values.of(a.get(0)) <= values.of(b.get(0)) ? a : b);
      }
    }
    expanded.dynamics().events().stream()
        .filter(event -> event.timing().containsKey("at"))
        .forEach(
            event ->
                timings.put(
                    event.span(), Stream.of("at", "every").map(event.timing()::get).toList()));
    timings.forEach(
        (span, timing) -> {
          double first = values.overMembers(timing.get(0)).getMin();
          double every = timing.get(1) == null ? Double.NaN : values.of(timing.get(1));
          if (first >= 0 && first < every && every <= 1.001 * values.of(model.start().period())) {
            diagnostics.report(
                Code.NOT_IN_THE_CYCLE,
                span,
                "this repeats like a season, but first comes after the start, so the cycle before"
                    + " the start is without it",
                "if it is a season, let it first come a cycle earlier, as in 'start = 100 days - 1"
                    + " year'");
          }
        });
  }
}
