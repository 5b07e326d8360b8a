package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.formats.internal.Query;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.ParameterValues;

/** Checks a population's {@code initial} block. */
final class Initials {
  private final Expressions expressions;
  private final Context context;
  private final Nodes nodes;
  private final Shape shape;
  private final double largest;
  private final List<Map<Integer, Node>> amounts = new ArrayList<>();
  private final Map<Integer, Integer> restByAxis = new HashMap<>();

  Initials(Expressions expressions, Shape shape, boolean continuous) {
    this.expressions = expressions;
    context = expressions.context;
    this.nodes = context.nodes;
    this.shape = shape;
    largest = continuous ? Double.MAX_VALUE : ParameterValues.MAX_COUNT;
    shape.axes().forEach(axis -> amounts.add(new TreeMap<>()));
  }

  /** Checks a number of individuals at the start. */
  static Node amount(
      Expressions expressions, Expr written, Scope scope, String what, double largest) {
    return amount(expressions, written, scope, what, 0, largest);
  }

  /** An amount that is not fixed is checked at the start of each run instead. */
  static Node amount(
      Expressions expressions,
      Expr written,
      Scope scope,
      String what,
      double least,
      double largest) {
    Context context = expressions.context;
    Node value = expressions.of(written, scope);
    if (value.reads(Node.Reads.INDIVIDUAL)) {
      return context.error(
          Code.NOT_FIXED,
          written.span(),
          what + " cannot test an individual",
          "give each state a line of its own");
    }
    Node node = value;
    context.bound(
        node,
        least,
        largest,
        Code.BAD_INITIAL,
        what,
        largest == 1
            ? "after a size, 'initial' gives shares; without one it gives counts"
            : "give a number that is neither negative nor too large to count exactly",
        written.span());
    return node;
  }

  /** Checks the start of one stratum, which gets a share of what is written. */
  Elaborated.Initial check(Item.Initial initial, int stratum, Scope top, Node share) {
    if (initial.from() != null) {
      read(initial.from(), top.members(), initial.size() == null && initial.items().isEmpty());
    }
    Expr size = initial.size();
    expressions.forEach(
        initial.items(),
        top,
        nodes.one,
        (item, scope, guard) -> add(item, scope, guard, size != null));
    List<Node> totals =
        amounts.stream().map(axis -> nodes.sum(List.copyOf(axis.values()))).toList();
    Node total =
        size != null
            ? amount(expressions, size, top, "the size of '" + shape.name() + "'", largest)
            : IntStream.range(0, totals.size())
                .filter(axis -> !amounts.get(axis).isEmpty())
                .mapToObj(totals::get)
                .findFirst()
                .orElse(nodes.zero);
    for (int axis = 0; axis < amounts.size(); axis++) {
      Map<Integer, Node> given = amounts.get(axis);
      Integer rest = restByAxis.get(axis);
      String of =
          " at the start"
              + (amounts.size() > 1 ? " for '" + shape.axes().get(axis).name() + "'" : "");
      if (rest != null) {
        context.bound(
            totals.get(axis),
            0,
            1,
            Code.BAD_INITIAL,
            "the sum of the shares" + of,
            "lower a share, so that something is left for 'rest'",
            initial.span());
        given.put(rest, nodes.subtract(nodes.one, totals.get(axis)));
      } else if (given.isEmpty()) {
        given.put(0, size == null ? total : nodes.one);
      } else if (size != null) {
        context.bound(
            totals.get(axis),
            1,
            1,
            Code.BAD_INITIAL,
            "the sum of the shares" + of,
            "give one state the 'rest'",
            initial.span());
      } else if (totals.get(axis) != total) {
        context.bounds.add(
            new Elaborated.Bound(
                totals.get(axis),
                total,
                total,
                1e-6,
                Code.BAD_INITIAL,
                "the sum of the counts" + of,
                "every axis describes the same individuals; give a size and shares instead",
                initial.span()));
      }
    }
    if (size == null) {
      amounts.forEach(axis -> axis.replaceAll((state, amount) -> nodes.times(amount, share)));
    }
    return new Elaborated.Initial(
        stratum, nodes.times(total, share), List.copyOf(amounts), size == null, initial.span());
  }

  /** Reads the counts on the plain axis. A state that the table leaves out starts empty. */
  private void read(Declaration.From from, List<Member> members, boolean alone) {
    int axis =
        expressions.counts.chosenAxis(
            shape,
            "",
            from.span(),
            "give shares for each axis, from parameters that the table holds");
    if (axis < 0) {
      return;
    }
    List<String> states = List.copyOf(shape.axes().get(axis).stagesByState().keySet());
    context
        .data
        .read(
            from,
            Query.Kind.SPARSE,
            "count",
            () -> {
              List<Query.Index> sets = expressions.imported.sets(shape.strata().indices());
              sets.add(new Query.Index("state", "", states));
              return sets;
            },
            false)
        .ifPresent(
            read -> {
              for (int state = 0; state < states.size(); state++) {
                Node count = countIn(read, members, states.size(), state, alone, from.span());
                if (!Double.isNaN(count.value())) {
                  context.bound(
                      count,
                      0,
                      largest,
                      Code.BAD_INITIAL,
                      "the count of '" + states.get(state) + "' in " + from.path(),
                      "give a number that is not negative",
                      from.span());
                  amounts.get(axis).put(shape.position(axis, states.get(state)), count);
                }
              }
            });
  }

  private void add(Item item, Scope scope, Node guard, boolean shares) {
    if (!(item instanceof Item.Assign assign)
        || assign.multiplies()
        || !assign.subscripts().isEmpty()) {
      context.misplaced(
          item,
          "'initial'",
          "lines of the form 'STATE = VALUE', inside 'for' where there are several axes");
      return;
    }
    boolean rest =
        assign.value() instanceof Expr.Reference word
            && word.isBare()
            && word.name().is("rest")
            && (shares || !context.symbols.values().containsKey("rest"));
    int axis =
        expressions.counts.chosenAxis(
            shape,
            scope.axis(),
            assign.span(),
            "put it inside 'for s in SET { }' or 'for MEMBER { }'");
    int before = context.bounds.size();
    Node value =
        rest
            ? nodes.zero
            : amount(
                expressions,
                assign.value(),
                scope,
                "the " + (shares ? "share" : "count") + " of '" + assign.name() + "'",
                shares ? 1 : largest);
    Node applies =
        rest
            ? context.constant(guard, "which state has the 'rest'", assign.span())
            : context.fixed(guard, "the start", assign.span());
    int state =
        axis >= 0 && expressions.counts.isState(shape, assign.name())
            ? shape.position(axis, assign.name().text())
            : -1;
    if (state < 0 || applies == nodes.zero) {
      // An ignored share has no range to keep.
      if (!rest && context.bounds.size() > before) {
        context.bounds.remove(context.bounds.size() - 1);
      }
    } else if (amounts.get(axis).put(state, nodes.choose(applies, value, nodes.zero)) != null) {
      context.diagnostics.report(
          Code.DUPLICATE,
          assign.span(),
          "the start of '" + assign.name() + "' is given twice",
          "remove one of them");
    } else if (rest && (!shares || restByAxis.put(axis, state) != null)) {
      context.diagnostics.report(
          Code.BAD_INITIAL,
          assign.span(),
          shares
              ? "only one state of an axis can have the 'rest'"
              : "'rest' needs a size to be the rest of",
          shares ? "give this state a share" : "write 'initial SIZE { ... }', with shares");
    }
  }

  /**
   * Returns a count from a table, which is NaN where the table leaves it out. If the table stands
   * {@code alone}, that is as good as 0.
   */
  private Node countIn(
      TableRead read, List<Member> members, int states, int state, boolean alone, Span span) {
    Function<List<Member>, Node> cell =
        each -> read.data().get(expressions.imported.place(each) * states + state);
    if (context.indexing.among(members).isEmpty()) {
      return cell.apply(members);
    }
    boolean absent =
        alone
            ? context
                .indexing
                .instances(members)
                .allMatch(each -> Double.isNaN(cell.apply(each).value()))
            : context.indexing.alike(
                members,
                each -> Double.isNaN(cell.apply(each).value()),
                span,
                "the table leaves a state out for some of them");
    return absent
        ? nodes.literal(Double.NaN)
        : context.indexing.column(
            "start of " + shape.name() + " " + (state + 1),
            members,
            false,
            each -> Double.isNaN(cell.apply(each).value()) ? 0 : cell.apply(each).value());
  }
}
