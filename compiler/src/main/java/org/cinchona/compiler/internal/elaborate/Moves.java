package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.Subscript;

/** Checks moves, and writes each outcome as a flat list of branches. */
final class Moves {
  private final Expressions expressions;
  private final Context context;
  private final Nodes nodes;
  private final Shape shape;

  /** The member of the index that the move at hand leads to. */
  private Subscript destination = Subscript.UNUSED;

  Moves(Expressions expressions, Shape shape) {
    this.expressions = expressions;
    context = expressions.context;
    this.nodes = context.nodes;
    this.shape = shape;
  }

  /** Returns a move, or nothing where its axis lacks the states or there is an error. */
  Optional<Elaborated.Move> check(Item.Move move, Scope scope, Node guard) {
    if (changesStratum(move.outcome())) {
      return betweenStrata(move, scope, guard);
    }
    boolean whole =
        move.from().get(0).is("any") && shape.axisFor(scope.axis()) < 0 && onlyDies(move.outcome());
    int axis =
        whole
            ? -1
            : expressions.counts.chosenAxis(
                shape,
                scope.axis(),
                move.span(),
                "put it inside 'for s in SET { }' or 'for MEMBER { }'");
    Node condition = nodes.both(guard, expressions.guard(move.guard(), scope));
    if (axis < 0 && !whole) {
      return Optional.empty();
    }
    BitSet from = whole ? new BitSet() : expressions.counts.positions(shape, axis, move.from());
    List<Elaborated.Branch> branches = branches(move.outcome(), axis, scope);
    boolean exists = (whole || !from.isEmpty()) && !branches.isEmpty() && condition != nodes.zero;
    return exists
        ? Optional.of(new Elaborated.Move(axis, from, condition, branches, move.span()))
        : Optional.empty();
  }

  private Optional<Elaborated.Move> betweenStrata(Item.Move move, Scope scope, Node guard) {
    Node condition = nodes.both(guard, expressions.guard(move.guard(), scope));
    if (!move.from().get(0).is("any")) {
      int axis =
          expressions.counts.chosenAxis(
              shape, scope.axis(), move.span(), "move 'any', or put it inside 'for MEMBER { }'");
      condition =
          axis < 0
              ? nodes.zero
              : nodes.both(
                  condition,
                  expressions.counts.stateTest(
                      false, axis, expressions.counts.positions(shape, axis, move.from())));
    }
    List<Elaborated.Branch> branches = branches(move.outcome(), shape.axes().size(), scope);
    return branches.isEmpty() || condition == nodes.zero
        ? Optional.empty()
        : Optional.of(
            new Elaborated.Move(
                shape.axes().size(),
                shape.strata().having(scope.members()),
                condition,
                branches,
                move.span()));
  }

  /**
   * Returns the members of the index that a move may lead to, with the moves that do. It is unused
   * for one that keeps to the individual's own.
   */
  Map<Subscript, List<Elaborated.Move>> byDestination(Item.Move move, Scope scope) {
    Member away =
        move.outcome()
            .targets()
            .flatMap(
                target ->
                    context
                        .indexing
                        .among(context.members.among(shape.strata(), target.subscripts(), scope))
                        .stream())
            .filter(
                member ->
                    expressions.counts.isDivided(shape)
                        && !context.indexing.areOwn(List.of(member)))
            .findFirst()
            .orElse(null);
    Map<Subscript, List<Elaborated.Move>> found = new LinkedHashMap<>();
    boolean plain =
        move.outcome() instanceof Item.Target
            || (move.outcome() instanceof Item.Chance chance
                && chance.taken() instanceof Item.Target
                && chance.otherwise() == null);
    if (away != null
        && !plain
        && (away.isOutside() || (away.each() != null && away.each().offset() != 0))) {
      throw new Unlike(move.span(), "its outcomes differ at the ends of the set");
    }
    for (Subscript subscript :
        away == null ? List.of(Subscript.UNUSED) : context.indexing.subscriptsOf(away)) {
      destination = subscript;
      found.put(subscript, check(move, scope, nodes.one).stream().toList());
    }
    destination = Subscript.UNUSED;
    return found;
  }

  /**
   * Returns the stratum of a target. That of another member is the one that stands for its class.
   */
  private int stratumOf(Item.Target target, Scope scope) {
    List<Member> members =
        new ArrayList<>(
            Strata.orElse(
                context.members.among(shape.strata(), target.subscripts(), scope),
                scope.members()));
    Member place =
        context
            .indexing
            .among(members)
            .filter(member -> expressions.counts.isDivided(shape))
            .orElse(null);
    if (place != null
        && !(destination.equals(Subscript.UNUSED) && context.indexing.areOwn(members))) {
      if (!context.indexing.subscriptsOf(place).contains(destination)) {
        throw new Unlike(target.state().span(), "one clock leads to several of them");
      }
      members.replaceAll(
          member ->
              context.indexing.has(member)
                  ? context.indexing.standIn(0, destination.to(), 0)
                  : member);
    }
    return expressions.counts.strata(shape, members, target.state().span()).nextSetBit(0);
  }

  static boolean changesStratum(Item.Outcome outcome) {
    return outcome.targets().anyMatch(target -> !target.subscripts().isEmpty());
  }

  /** Returns the moves of a newborn, who starts in the first state of each axis. */
  List<Elaborated.Move> birth(Item.Move move, Scope scope) {
    int chosen = shape.axisNamed(scope.axis());
    List<Elaborated.Move> moves = new ArrayList<>();
    for (int axis = 0; axis < shape.axes().size(); axis++) {
      List<Elaborated.Branch> branches = branches(move.outcome(), axis, scope);
      if ((chosen < 0 || chosen == axis) && !branches.isEmpty()) {
        moves.add(
            new Elaborated.Move(
                axis, BitSet.valueOf(new long[] {1}), nodes.one, branches, move.span()));
      }
    }
    return moves;
  }

  private static boolean onlyDies(Item.Outcome outcome) {
    return outcome.targets().findAny().isPresent()
        && outcome.targets().allMatch(target -> target.state().is("dead"));
  }

  /** Returns no branches where the axis lacks every state that the outcome names. */
  private List<Elaborated.Branch> branches(Item.Outcome outcome, int axis, Scope scope) {
    if (outcome instanceof Item.Target target) {
      return target(target, axis, scope);
    }
    if (outcome instanceof Item.Split split) {
      return split(split, axis, scope);
    }
    if (outcome instanceof Item.Use use) {
      return use(use.split(), use.arguments(), axis, scope);
    }
    Item.Chance chance = (Item.Chance) outcome;
    List<Elaborated.Branch> taken = branches(chance.taken(), axis, scope);
    List<Elaborated.Branch> otherwise =
        chance.otherwise() == null ? List.of() : branches(chance.otherwise(), axis, scope);
    Node probability = probability(chance.probability(), scope);
    if (taken.isEmpty()) {
      return otherwise;
    }
    Map<Integer, List<Node>> merged = new LinkedHashMap<>();
    weigh(taken, probability, merged);
    weigh(
        otherwise.isEmpty()
            ? List.of(new Elaborated.Branch(Elaborated.Branch.STAY, nodes.one))
            : otherwise,
        nodes.subtract(nodes.one, probability),
        merged);
    return flatten(merged);
  }

  private List<Elaborated.Branch> target(Item.Target target, int axis, Scope scope) {
    Name name = Macros.stateOf(target.state(), scope);
    if (name.is("dead")) {
      return List.of(new Elaborated.Branch(Elaborated.Branch.DEAD, nodes.one));
    }
    if (!shape.declared().containsKey(name.text())
        && context.symbols.splits().containsKey(name.text())) {
      return use(name, List.of(), axis, scope);
    }
    boolean toStratum = axis == shape.axes().size();
    if (toStratum == target.subscripts().isEmpty() || (toStratum && !name.is(shape.name()))) {
      context.diagnostics.report(
          Code.MISPLACED,
          name.span(),
          "a transition leads either to states or to other strata of its own population",
          "write the stratum as '" + shape.name() + "[MEMBER]', in a transition of its own");
      return List.of();
    }
    int position =
        toStratum
            ? stratumOf(target, scope)
            : expressions.counts.isState(shape, name) ? shape.position(axis, name.text()) : -1;
    return position < 0 ? List.of() : List.of(new Elaborated.Branch(position, nodes.one));
  }

  private List<Elaborated.Branch> use(Name name, List<Expr> arguments, int axis, Scope scope) {
    Declaration.NamedSplit named = context.symbols.splits().get(name.text());

    return named == null
        ? List.of()
        : expressions.macros.apply(
            name,
            named.formals(),
            arguments,
            scope,
            List.<Elaborated.Branch>of(),
            inner -> split(named.split(), axis, inner));
  }

  /** A branch that the axis lacks is left out, so the rest, or the others, take its share. */
  private List<Elaborated.Branch> split(Item.Split split, int axis, Scope scope) {
    Item.Outcome rest = split.rest();
    List<List<Elaborated.Branch>> taken = new ArrayList<>();
    List<Node> weights = new ArrayList<>();
    for (int i = 0; i < split.outcomes().size(); i++) {
      taken.add(branches(split.outcomes().get(i), axis, scope));
      Node weight = expressions.of(split.weights().get(i), scope);
      weights.add(taken.get(i).isEmpty() ? nodes.zero : weight);
    }
    Node total = nodes.sum(weights);
    Map<Integer, List<Node>> merged = new LinkedHashMap<>();
    for (int i = 0; i < taken.size(); i++) {
      if (weights.get(i) != nodes.zero) {
        weigh(
            taken.get(i),
            bounded(
                rest != null ? weights.get(i) : nodes.divide(weights.get(i), total),
                split.weights().get(i).span()),
            merged);
      }
    }
    List<Elaborated.Branch> others = rest == null ? List.of() : branches(rest, axis, scope);
    if (rest != null && !(others.isEmpty() && merged.isEmpty())) {
      weigh(
          others.isEmpty()
              ? List.of(new Elaborated.Branch(Elaborated.Branch.STAY, nodes.one))
              : others,
          bounded(nodes.subtract(nodes.one, total), split.span()),
          merged);
    }
    return flatten(merged);
  }

  private List<Elaborated.Branch> flatten(Map<Integer, List<Node>> merged) {
    return merged.entrySet().stream()
        .map(entry -> new Elaborated.Branch(entry.getKey(), nodes.sum(entry.getValue())))
        .toList();
  }

  private void weigh(List<Elaborated.Branch> branches, Node weight, Map<Integer, List<Node>> into) {
    branches.forEach(
        branch ->
            into.computeIfAbsent(branch.target(), target -> new ArrayList<>())
                .add(nodes.times(weight, branch.probability())));
  }

  private Node probability(Expr written, Scope scope) {
    Node value = expressions.of(written, scope);
    return bounded(value, written.span());
  }

  private Node bounded(Node value, Span span) {
    Node probability = nodes.apply(Op.PROBABILITY, value);
    if (probability.isLiteral() && Double.isNaN(probability.value())) {
      return context.error(
          Code.OUT_OF_RANGE,
          span,
          ModelTables.Bound.miss("this probability", value.value(), 0, 1),
          "write a share, such as 0.3 for 30%");
    }
    return probability;
  }
}
