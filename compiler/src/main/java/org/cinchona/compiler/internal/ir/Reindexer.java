package org.cinchona.compiler.internal.ir;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.runtime.internal.model.Subscript;

/** Gives formulas other free indices, and closes sums over the members of a class. */
public final class Reindexer {
  /** A sum is multiplied out into at most so many products with a matrix. */
  private static final int MAX_TERMS = 8;

  /**
   * One term of a sum, in three factors: without the summed index, with it and another, and with it
   * alone.
   */
  private record Term(Node outside, Node weight, Node value) {}

  private final Nodes nodes;

  public Reindexer(Nodes nodes) {
    this.nodes = nodes;
  }

  /** Returns a formula in which each free index has another number. */
  public Node renamed(Node formula, IntUnaryOperator number) {
    return renamed(formula, number, new HashMap<>());
  }

  private Node renamed(Node node, IntUnaryOperator number, Map<Node, Node> done) {
    FreeIndices indices = node.indices();
    Node known =
        Arrays.stream(indices.all()).allMatch(index -> number.applyAsInt(index) == index)
            ? node
            : done.get(node);
    if (known == null) {
      List<Subscript> subscripts =
          IntStream.range(0, indices.classes().size())
              .mapToObj(
                  index ->
                      indices.has(index)
                          ? Subscript.of(number.applyAsInt(index), indices.classAt(index))
                          : Subscript.UNUSED)
              .toList();
      known =
          node.op() == Op.READ || indices.isDeclared()
              ? nodes.read(node, subscripts)
              : nodes.with(
                  node, node.args().stream().map(arg -> renamed(arg, number, done)).toList());
      done.put(node, known);
    }
    return known;
  }

  /**
   * Applies a function to a formula with its free indices as a declaration would have them, and
   * gives the result those that it had.
   */
  public Node asDeclared(Node formula, UnaryOperator<Node> function) {
    int[] free = formula.indices().all();
    if (free.length > 2) {
      throw new Unlike(null, "it is for three members at once");
    }
    return nodes.read(
        function.apply(renamed(formula, index -> Arrays.binarySearch(free, index))),
        Arrays.stream(free)
            .mapToObj(index -> Subscript.of(index, formula.indices().classAt(index)))
            .toList());
  }

  /** Returns the sum of a formula over the class that one of its indices runs over. */
  public Node sum(Node body, int index, int memberClass) {
    List<Node> sums = new ArrayList<>();
    for (Term term : body == nodes.zero ? List.<Term>of() : terms(body, index)) {
      int[] others = term.weight().indices().without(index).all();
      if (others.length > 1) {
        throw new Unlike(null, "this sum is for three members at once");
      }
      Node sum;
      if (others.length == 0) {
        sum =
            nodes.sumOver(
                List.of(renamed(nodes.times(term.weight(), term.value()), each -> 0)),
                new Node.Summed(0, memberClass));
      } else {
        List<Node> factors =
            Stream.of(term.weight(), term.value())
                .map(factor -> renamed(factor, each -> each == index ? 1 : 0))
                .toList();
        sum =
            nodes.read(
                nodes.sumOver(factors, new Node.Summed(1, memberClass)),
                List.of(Subscript.of(others[0], term.weight().indices().classAt(others[0]))));
      }
      sums.add(nodes.times(term.outside(), sum));
    }
    return nodes.sum(sums);
  }

  private List<Term> terms(Node node, int index) {
    if (!node.indices().has(index)) {
      return List.of(new Term(node, nodes.one, nodes.one));
    }
    boolean paired = node.indices().all().length > 1;
    List<Term> whole =
        List.of(
            paired ? new Term(nodes.one, node, nodes.one) : new Term(nodes.one, nodes.one, node));
    // A fixed factor of a pair is an entry of the matrix as it stands.
    List<Term> found =
        paired && node.isFixed() && node.indices().all().length == 2
            ? whole
            : switch (node.op()) {
              case PRODUCT ->
                  product(node.args().stream().map(arg -> terms(arg, index)).toList())
                      .orElse(whole);
              case DIVIDE ->
                  quotient(terms(node.arg(0), index), terms(node.arg(1), index)).orElse(whole);
              case SUM ->
                  !paired
                      ? whole
                      : node.args().stream().flatMap(arg -> terms(arg, index).stream()).toList();
              case NEGATE ->
                  terms(node.arg(0), index).stream()
                      .map(
                          term ->
                              new Term(
                                  nodes.apply(Op.NEGATE, term.outside()),
                                  term.weight(),
                                  term.value()))
                      .toList();
              case IF ->
                  !paired || node.arg(2) != nodes.zero
                      ? whole
                      : terms(node.arg(1), index).stream()
                          .map(term -> guarded(node.arg(0), term))
                          .toList();
              default -> whole;
            };
    return found.size() > MAX_TERMS ? whole : found;
  }

  private Optional<List<Term>> product(List<List<Term>> factors) {
    return factors.stream().mapToDouble(List::size).reduce(1, (a, b) -> a * b) > MAX_TERMS
        ? Optional.empty()
        : factors.stream()
            .reduce(
                (left, right) ->
                    left.stream()
                        .flatMap(a -> right.stream().map(b -> each(a, b, nodes::times)))
                        .toList());
  }

  private Optional<List<Term>> quotient(List<Term> top, List<Term> bottom) {
    return bottom.size() > 1
        ? Optional.empty()
        : Optional.of(top.stream().map(term -> each(term, bottom.get(0), nodes::divide)).toList());
  }

  private static Term each(Term a, Term b, BinaryOperator<Node> operator) {
    return new Term(
        operator.apply(a.outside(), b.outside()),
        operator.apply(a.weight(), b.weight()),
        operator.apply(a.value(), b.value()));
  }

  /**
   * A member's own factor may have no value where its guard fails for all others, so it stays
   * behind the guard.
   */
  private Term guarded(Node condition, Term term) {
    boolean national = term.outside().indices().isEmpty();
    return new Term(
        national ? term.outside() : nodes.one,
        nodes.choose(
            condition,
            national ? term.weight() : nodes.times(term.outside(), term.weight()),
            nodes.zero),
        term.value());
  }
}
