package org.cinchona.compiler.internal.ir;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class PolynomialsTest {
  private final Nodes nodes = new Nodes();
  private final Polynomials proof = new Polynomials();
  private final Node p = nodes.leaf(Op.PARAMETER, "p");
  private final Node q = nodes.leaf(Op.PARAMETER, "q");

  @Test
  void twoChancesCombineInEitherOrder() {
    Node first = nodes.sum(List.of(p, nodes.times(nodes.subtract(nodes.one, p), q)));
    Node second = nodes.sum(List.of(q, nodes.times(nodes.subtract(nodes.one, q), p)));
    assertThat(proof.areEqual(first, second)).isTrue();
    assertThat(proof.areEqual(nodes.divide(nodes.times(p, q), q), p)).isTrue();
  }

  @Test
  void formulasThatAgreeOnlyInPartOfTheirRangeDiffer() {
    assertThat(proof.areEqual(nodes.call(Builtin.MIN, p, nodes.literal(0.9)), p)).isFalse();
    assertThat(proof.areEqual(nodes.times(p, q), nodes.times(p, p))).isFalse();
  }
}
