package org.cinchona.compiler.internal.check;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.runtime.internal.model.Blueprint;

/** Checks moves, and writes each outcome as a flat list of branches. */
final class Moves {
  private final Context context;
  private final Nodes nodes;
  private final Shape shape;

  Moves(Context context, Shape shape) {
    this.context = context;
    this.nodes = context.nodes;
    this.shape = shape;
  }

  /** Returns a move, or nothing where its axis lacks the states or there is an error. */
  Optional<Checked.Move> check(Item.Move move, Scope scope, Node guard) {
    boolean whole =
        move.from().get(0).is("any") && shape.axisFor(scope.axis()) < 0 && onlyDies(move.outcome());
    int axis =
        whole
            ? -1
            : context.counts.chosenAxis(
                shape,
                scope.axis(),
                move.span(),
                "put it inside 'for s in SET { }' or 'for MEMBER { }'");
    Node condition = nodes.both(guard, context.expressions.guard(move.guard(), scope));
    if (axis < 0 && !whole) {
      return Optional.empty();
    }
    BitSet from = whole ? new BitSet() : context.counts.positions(shape, axis, move.from());
    List<Checked.Branch> branches = branches(move.outcome(), axis, scope);
    boolean exists = (whole || !from.isEmpty()) && !branches.isEmpty() && condition != nodes.zero;
    return exists
        ? Optional.of(new Checked.Move(axis, from, condition, branches, move.span()))
        : Optional.empty();
  }

  /** Returns the moves of a newborn, who starts in the first state of each axis. */
  List<Checked.Move> birth(Item.Move move, Scope scope) {
    int chosen = shape.axisNamed(scope.axis());
    List<Checked.Move> moves = new ArrayList<>();
    for (int axis = 0; axis < shape.axes().size(); axis++) {
      List<Checked.Branch> branches = branches(move.outcome(), axis, scope);
      if ((chosen < 0 || chosen == axis) && !branches.isEmpty()) {
        moves.add(
            new Checked.Move(
                axis, BitSet.valueOf(new long[] {1}), nodes.one, branches, move.span()));
      }
    }
    return moves;
  }

  private static boolean onlyDies(Item.Outcome outcome) {
    return outcome instanceof Item.Chance chance
        ? onlyDies(chance.taken()) && (chance.otherwise() == null || onlyDies(chance.otherwise()))
        : ((Item.Target) outcome).state().is("dead");
  }

  /** Returns no branches where the axis lacks every state that the outcome names. */
  private List<Checked.Branch> branches(Item.Outcome outcome, int axis, Scope scope) {
    if (outcome instanceof Item.Target target) {
      if (target.state().is("dead")) {
        return List.of(new Checked.Branch(Checked.Branch.DEAD, nodes.one));
      }
      int position =
          context.counts.isState(shape, target.state())
              ? shape.position(axis, target.state().text())
              : -1;
      return position < 0 ? List.of() : List.of(new Checked.Branch(position, nodes.one));
    }
    Item.Chance chance = (Item.Chance) outcome;
    List<Checked.Branch> taken = branches(chance.taken(), axis, scope);
    List<Checked.Branch> otherwise =
        chance.otherwise() == null ? List.of() : branches(chance.otherwise(), axis, scope);
    Node probability = probability(chance.probability(), scope);
    if (taken.isEmpty()) {
      return otherwise;
    }
    Map<Integer, List<Node>> merged = new LinkedHashMap<>();
    weigh(taken, probability, merged);
    weigh(
        otherwise.isEmpty()
            ? List.of(new Checked.Branch(Checked.Branch.STAY, nodes.one))
            : otherwise,
        nodes.subtract(nodes.one, probability),
        merged);
    return merged.entrySet().stream()
        .map(entry -> new Checked.Branch(entry.getKey(), nodes.sum(entry.getValue())))
        .toList();
  }

  private void weigh(List<Checked.Branch> branches, Node weight, Map<Integer, List<Node>> into) {
    branches.forEach(
        branch ->
            into.computeIfAbsent(branch.target(), target -> new ArrayList<>())
                .add(nodes.times(weight, branch.probability())));
  }

  private Node probability(Expr written, Scope scope) {
    Typed value = context.expressions.check(written, scope);
    context.expectUnit(value, 0, "a probability", written.span());
    Node probability = nodes.apply(Op.PROBABILITY, value.node());
    if (probability.isLiteral() && Double.isNaN(probability.value())) {
      return context
          .error(
              Code.OUT_OF_RANGE,
              written.span(),
              Blueprint.Bound.miss("this probability", value.node().value(), 0, 1),
              "write a share, such as 0.3 for 30%")
          .node();
    }
    return probability;
  }
}
