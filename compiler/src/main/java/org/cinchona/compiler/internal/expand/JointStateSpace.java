package org.cinchona.compiler.internal.expand;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.elaborate.Elaborated;
import org.cinchona.compiler.internal.ir.Limits;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.StateTest;
import org.cinchona.grammar.internal.CompileException;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.runtime.internal.fault.Code;

/** Numbers the joint states of a population, in the order of its axes and their states. */
final class JointStateSpace {
  /** Where an individual who has died is. */
  static final long GONE = -1;

  final Elaborated.Population population;

  /** The most joint states that may be reached. */
  final int budget;

  private final long[] strides;
  private final int[] sizes;

  JointStateSpace(Elaborated.Population population, Diagnostics diagnostics) {
    this.population = population;
    // The stratum is one more axis, after the others, and changes slowest.
    sizes =
        IntStream.concat(
                population.axes().stream().mapToInt(axis -> axis.states().size()),
                IntStream.of(population.strata().size()))
            .toArray();
    strides = new long[sizes.length];
    long stride = 1;
    for (int place = axes() - 1; place >= -1; place--) {
      int axis = place < 0 ? axes() : place;
      strides[axis] = stride;
      if (stride > Long.MAX_VALUE / sizes[axis]) {
        throw tooManyStates(diagnostics);
      }
      stride *= sizes[axis];
    }
    budget = stride <= Limits.MAX_JOINT_STATES ? Limits.MAX_JOINT_STATES : Limits.MAX_SPARSE_STATES;
  }

  CompileException tooManyStates(Diagnostics diagnostics) {
    return diagnostics.fatal(
        Code.TOO_MANY_STATES,
        population.span(),
        "with its "
            + axes()
            + " axes, '"
            + population.name()
            + "' has more than "
            + Limits.MAX_JOINT_STATES
            + " combinations of states, and too many of them can be reached",
        "use fewer axes or states, or interactions that rule some combinations out");
  }

  int axes() {
    return sizes.length - 1;
  }

  int stratumOf(long joint) {
    return stateOn(axes(), joint);
  }

  /** Returns the joint state in a stratum with every axis in its first state. */
  long firstIn(int stratum) {
    return stratum * strides[axes()];
  }

  int stateOn(int axis, long joint) {
    return (int) (joint / strides[axis] % sizes[axis]);
  }

  /** Returns where a branch on one axis leads. */
  long after(long joint, int axis, int target) {
    if (joint == GONE || target == Elaborated.Branch.DEAD) {
      return GONE;
    }
    return target == Elaborated.Branch.STAY
        ? joint
        : joint + (target - stateOn(axis, joint)) * strides[axis];
  }

  /** Tells whether an axis is in a state, at any of its stages. */
  boolean isIn(long joint, int axis, int state) {
    Elaborated.Axis states = population.axes().get(axis);
    return state >= 0 && states.declared(state).equals(states.declared(stateOn(axis, joint)));
  }

  /** Returns a stratum's member of each set, by its place in that set. */
  List<Integer> membersOf(int stratum) {
    Integer[] members = new Integer[population.setSizes().size()];
    int rest = stratum;
    for (int set = members.length - 1; set >= 0; set--) {
      members[set] = rest % population.setSizes().get(set);
      rest /= population.setSizes().get(set);
    }
    return List.of(members);
  }

  /** Returns the state on each axis. */
  List<Integer> statesOf(long joint) {
    return IntStream.range(0, axes()).mapToObj(axis -> stateOn(axis, joint)).toList();
  }

  boolean matches(Elaborated.Move move, long joint) {
    return move.axis() < 0 || move.from().get(stateOn(move.axis(), joint));
  }

  String stateName(int axis, int target) {
    return target == Elaborated.Branch.DEAD
        ? "dead"
        : axis == axes()
            ? population.strata().get(target)
            : population.axes().get(axis).states().get(target);
  }

  /** Returns a name such as {@code People.I} or {@code Human(pf=I, pv=L)}. */
  String name(long joint) {
    if (joint == GONE) {
      return "dead";
    }
    String prefix = population.name() + population.strata().get(stratumOf(joint));
    if (axes() == 1) {
      return prefix + "." + stateName(0, stateOn(0, joint));
    }
    return IntStream.range(0, axes())
        .mapToObj(
            axis ->
                population.axes().get(axis).name() + "=" + stateName(axis, stateOn(axis, joint)))
        .collect(Collectors.joining(", ", prefix + "(", ")"));
  }

  /** Settles the tests of an individual, or of a partner, who is in a joint state. */
  Node settleTests(Nodes nodes, Node node, long joint, boolean partner) {
    Node.Reads subject = partner ? Node.Reads.PARTNER : Node.Reads.INDIVIDUAL;
    if (!node.reads(subject)) {
      return node;
    }
    UnaryOperator<Node> rule =
        part -> {
          if (part.op() != Op.IN_STATE) {
            return part;
          }
          StateTest test = part.detail(StateTest.class);
          return nodes.truth(test.states().get(stateOn(test.axis(), joint)));
        };
    return node.isLeaf()
        ? rule.apply(node)
        : new Rewriter(nodes, part -> part.reads(subject), rule).apply(node);
  }

  /** Settles only the tests of an individual's stratum. */
  Node settleStratum(Nodes nodes, Node node, long joint) {
    return new Rewriter(
            nodes,
            part -> part.reads(Node.Reads.INDIVIDUAL),
            part ->
                part.op() == Op.IN_STATE && part.detail(StateTest.class).axis() == axes()
                    ? settleTests(nodes, part, joint, false)
                    : part)
        .apply(node);
  }
}
