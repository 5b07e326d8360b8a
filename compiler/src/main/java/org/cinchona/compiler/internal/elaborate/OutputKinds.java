package org.cinchona.compiler.internal.elaborate;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.runtime.internal.model.OutputKind;

/** Tells totals and counts from other outputs, by their formulas. */
final class OutputKinds {
  private final Collection<Node> integrals;
  private final Map<Node, OutputKind> known = new HashMap<>();

  OutputKinds(Collection<Node> integrals) {
    this.integrals = integrals;
  }

  OutputKind of(Node value) {
    OutputKind kind = known.get(value);
    if (kind == null) {
      kind =
          switch (value.op()) {
            case EVENTS -> OutputKind.EVENTS;

            case COUNT_WHERE -> OutputKind.INDIVIDUALS;
            case VARIABLE -> integrals.contains(value) ? OutputKind.TOTAL : OutputKind.OTHER;
            case SUM ->
                value.args().stream()
                    .map(this::of)
                    .reduce(OutputKinds::sum)
                    .orElse(OutputKind.OTHER);
            case NEGATE, PRODUCT -> scaled(value.args());
            case READ, SUM_OVER -> value.isGathered() ? of(value.arg(0)) : scaled(value.args());
            case DIVIDE -> value.arg(1).isFixed() ? scaled(value.args()) : OutputKind.OTHER;
            default -> OutputKind.OTHER;
          };
      kind = value.reads(Node.Reads.ROWS) ? OutputKind.INCREASE : kind;
      known.put(value, kind);
    }
    return kind;
  }

  /**
   * Tells whether the members of an output are counts or totals of one thing. A total for each head
   * is not, since each member is divided by its own people.
   */
  static boolean addUp(List<Elaborated.Output> members) {
    return members.stream()
            .allMatch(output -> output.kind().isCount() || output.kind().isCumulative())
        && members.stream()
            .allMatch(
                output ->
                    output.indices().isEmpty()
                        || divisors(output.value())
                            .allMatch(divisor -> divisor.indices().isEmpty()))
        && members.stream()
                .map(output -> divisors(output.value()).collect(Collectors.toSet()))
                .distinct()
                .count()
            == 1;
  }

  private static Stream<Node> divisors(Node total) {
    Stream<Node> own = total.op() == Op.DIVIDE ? Stream.of(total.arg(1)) : Stream.empty();
    return Stream.concat(
        own,
        total.args().stream()
            .filter(arg -> !arg.isFixed() && !total.isLeaf())
            .flatMap(OutputKinds::divisors));
  }

  private static OutputKind sum(OutputKind a, OutputKind b) {
    return a == b ? a : a.isCumulative() && b.isCumulative() ? OutputKind.TOTAL : OutputKind.OTHER;
  }

  private OutputKind scaled(List<Node> factors) {
    List<Node> moving = factors.stream().filter(factor -> !factor.isFixed()).toList();
    return moving.size() == 1 && of(moving.get(0)).isCumulative()
        ? OutputKind.TOTAL
        : OutputKind.OTHER;
  }
}
