package org.cinchona.compiler.internal.elaborate;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.cinchona.compiler.internal.ir.Evaluator;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Span;

/**
 * Joins the values that are given to single members of the index: numbers make a column, and
 * anything else parts their class.
 */
final class GivenValues {
  /** How a member has its value. Those with equal ones can share a class. */
  private record Form(boolean single, Optional<Node> formula) {}

  private GivenValues() {}

  /**
   * Returns the value for members as a declaration has them.
   *
   * @param single gives the value that one instance has by name, if any
   * @param general gives the value where there is none
   */
  static Optional<Elaborated.Definition> of(
      Context context,
      String name,
      List<Member> members,
      boolean constant,
      Function<List<Member>, Optional<Elaborated.Definition>> single,
      Supplier<Optional<Elaborated.Definition>> general,
      Span span) {
    Indexing indexing = context.indexing;
    Map<List<String>, Elaborated.Definition> given = new LinkedHashMap<>();
    indexing
        .instances(members)
        .forEach(
            each -> single.apply(each).ifPresent(value -> given.put(Member.names(each), value)));
    Span place = given.values().stream().map(Elaborated.Definition::span).findFirst().orElse(span);
    Form form =
        indexing.alike(
            members,
            each -> {
              Optional<Node> value =
                  Optional.ofNullable(given.get(Member.names(each)))
                      .map(Elaborated.Definition::value);
              return new Form(value.isPresent(), value.filter(node -> !isNumber(node)));
            },
            place,
            "it gives some of them a value by name");
    if (!form.single()) {
      return general.get();
    }
    Elaborated.Definition first = given.values().iterator().next();
    if (form.formula().isPresent()) {
      return Optional.of(first);
    }
    Evaluator numbers = new Evaluator(leaf -> Double.NaN);
    return Optional.of(
        new Elaborated.Definition(
            indexing.column(
                name,
                members,
                constant,
                each ->
                    Optional.ofNullable(given.get(Member.names(each)))
                        .map(Elaborated.Definition::value)
                        .filter(GivenValues::isNumber)
                        .map(numbers::value)
                        .orElse(Double.NaN)),
            place));
  }

  /** A value from a table may have a unit. */
  private static boolean isNumber(Node value) {
    return value.isLiteral()
        || (value.op() == Op.DATUM && value.indices().isEmpty())
        || (value.op() == Op.PRODUCT && value.args().stream().allMatch(GivenValues::isNumber));
  }
}
