package org.cinchona.compiler.internal.ir;

import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** Rewrites expressions from their leaves up, each shared part once. */
public final class Rewriter {
  private final Nodes nodes;
  private final Predicate<Node> enters;
  private final UnaryOperator<Node> rule;
  private final IdentityHashMap<Node, Node> done = new IdentityHashMap<>(4);

  /**
   * Creates a rewriter.
   *
   * @param enters tells whether anything in a node may change
   * @param rule rewrites a leaf, or a node whose arguments are already rewritten
   */
  public Rewriter(Nodes nodes, Predicate<Node> enters, UnaryOperator<Node> rule) {
    this.nodes = nodes;
    this.enters = enters;
    this.rule = rule;
  }

  public Node apply(Node node) {
    if (!enters.test(node)) {
      return node;
    }
    Node result = done.get(node);
    if (result == null) {
      List<Node> args = new ArrayList<>(node.args().size());
      for (Node arg : node.args()) {
        args.add(node.isLeaf() ? arg : apply(arg));
      }
      result = rule.apply(nodes.with(node, args));
      done.put(node, result);
    }
    return result;
  }

  /** Returns every node under the roots, each after its arguments. */
  public static Set<Node> allUnder(Collection<Node> roots) {
    return allUnder(roots, node -> true);
  }

  /** As the other, but leaves out the nodes that fail a test, with what is under them. */
  public static Set<Node> allUnder(Collection<Node> roots, Predicate<Node> enters) {
    Set<Node> seen = new NodeSet();
    roots.forEach(root -> visit(root, enters, seen));
    return seen;
  }

  private static void visit(Node node, Predicate<Node> enters, Set<Node> seen) {
    if (!seen.contains(node) && enters.test(node)) {
      for (int i = 0; i < node.args().size(); i++) {
        visit(node.arg(i), enters, seen);
      }
      seen.add(node);
    }
  }
}
