package org.cinchona.compiler.internal.differentiate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DifferentiatorTest {
  private final Nodes nodes = new Nodes();
  private final Node x = nodes.held("x");

  private double at(Node formula, double value) {
    return new Rewriter(nodes, node -> true, node -> node == x ? nodes.literal(value) : node)
        .apply(formula)
        .value();
  }

  @ParameterizedTest
  @EnumSource(
      value = Builtin.class,
      names = {"DIGAMMA", "LOG_RISING_SLOPE", "HERMITE_NODE", "HERMITE_WEIGHT"},
      mode = EnumSource.Mode.EXCLUDE)
  void eachRuleAgreesWithDifferences(Builtin function) {
    Node first = nodes.divide(nodes.times(x, x), nodes.sum(List.of(nodes.one, x)));
    Node second = nodes.subtract(nodes.literal(0.9), x);
    Node formula =
        nodes.times(
            x,
            function.arity() == 1
                ? nodes.call(function, first)
                : nodes.call(function, first, second));
    Node derivative = Differentiator.partial(nodes, formula, x).orElseThrow();
    for (double value : new double[] {0.3, 0.8}) {
      assertThat(at(derivative, value))
          .isCloseTo((at(formula, value + 1e-6) - at(formula, value - 1e-6)) / 2e-6, within(1e-6));
    }
  }

  @Test
  void aFunctionWithNoRuleMattersOnlyIfItReadsTheVariable() {
    assertThat(Differentiator.partial(nodes, nodes.call(Builtin.DIGAMMA, x), x)).isEmpty();
    Node other = nodes.call(Builtin.DIGAMMA, nodes.held("y"));
    assertThat(Differentiator.partial(nodes, nodes.times(x, other), x)).contains(other);
  }
}
