package org.cinchona.compiler.internal.expand;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;

/** Tells whether two conditions can hold at once, as far as their logic shows. */
final class Overlap {
  private static final int MAX_ATOMS = 14;

  private final List<Object> atoms = new ArrayList<>();
  private long assignment;

  private Overlap() {}

  static boolean canBothHold(Node a, Node b) {
    Overlap overlap = new Overlap();
    for (; overlap.assignment < 1L << overlap.atoms.size(); overlap.assignment++) {
      if (overlap.atoms.size() > MAX_ATOMS
          || (overlap.holds(a) && overlap.holds(b) && overlap.isConsistent())) {
        return true;
      }
    }
    return false;
  }

  private boolean holds(Node node) {
    return switch (node.op()) {
      case LITERAL -> node.value() != 0;
      case NOT -> !holds(node.arg(0));
      case AND -> node.args().stream().allMatch(this::holds);
      case OR -> node.args().stream().anyMatch(this::holds);
      case LESS -> atom(new Less(node.arg(0), node.arg(1)));
      case LESS_OR_EQUAL -> !atom(new Less(node.arg(1), node.arg(0)));
      case EQUAL ->
          !atom(new Less(node.arg(0), node.arg(1))) && !atom(new Less(node.arg(1), node.arg(0)));
      default -> atom(node);
    };
  }

  private record Less(Node left, Node right) {}

  private boolean atom(Object atom) {
    if (!atoms.contains(atom)) {
      atoms.add(atom);
    }
    return (assignment >> atoms.indexOf(atom) & 1) != 0;
  }

  /** Rules out comparisons that no order of the values meets, such as x below 1 and above 2. */
  private boolean isConsistent() {
    List<Node> values =
        atoms.stream()
            .filter(Less.class::isInstance)
            .map(Less.class::cast)
            .flatMap(less -> Stream.of(less.left(), less.right()))
            .distinct()
            .toList();
    // Each pair is 0 if nothing is known, 1 if the first is at most the second, 2 if it is less.
    int[][] order = new int[values.size()][values.size()];
    for (int i = 0; i < order.length; i++) {
      for (int j = 0; j < order.length; j++) {
        Node a = values.get(i);
        Node b = values.get(j);
        boolean less =
            (a.isLiteral() && b.isLiteral() && a.value() < b.value())
                || (atoms.contains(new Less(a, b)) && atom(new Less(a, b)));
        order[i][j] = less ? 2 : atoms.contains(new Less(b, a)) && !atom(new Less(b, a)) ? 1 : 0;
      }
    }
    for (int k = 0; k < order.length; k++) {
      for (int[] row : order) {
        for (int j = 0; j < order.length && row[k] > 0; j++) {
          row[j] = order[k][j] > 0 ? Math.max(row[j], Math.max(row[k], order[k][j])) : row[j];
        }
      }
    }
    return IntStream.range(0, order.length).noneMatch(i -> order[i][i] == 2);
  }
}
