package org.cinchona.compiler.internal.ir;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.cinchona.runtime.internal.model.Subscript;

/** Makes the nodes of one compile. It shares equal ones and folds literals. */
public final class Nodes {
  /** Longer lists are grouped, so that no one formula outgrows a Java method. */
  private static final int MAX_ARGUMENTS = 24;

  private final List<Node> made = new ArrayList<>();

  /**
   * An open hash table of hashes and node numbers from 1. A map would take six times the memory.
   */
  private long[] table = new long[1 << 8];

  private final Map<Node, String> names = new HashMap<>();

  public final Node zero = literal(0);
  public final Node one = literal(1);
  public final Node error = leaf(Op.ERROR, "");
  public final Node time = leaf(Op.TIME, "");

  public Node literal(double value) {
    return leaf(Op.LITERAL, value + 0.0);
  }

  public Node truth(boolean value) {
    return value ? one : zero;
  }

  public Node leaf(Op op, Object detail) {
    return intern(op, List.of(), detail);
  }

  /** Tells whether any node so far has an operator. */
  public boolean uses(Op op) {
    return made.stream().anyMatch(node -> node.op() == op);
  }

  /** Returns a node exactly as given. */
  public Node intern(Op op, List<Node> args, Object detail) {
    int hash =
        ((31 * op.name().hashCode() + args.hashCode()) * 0x9E3779B1 + detail.hashCode())
            * 0x9E3779B1;
    int place = placeOf(hash);
    for (; table[place] != 0; place = (place + 1) & (table.length - 1)) {
      if ((int) (table[place] >> 32) == hash) {
        Node node = made.get((int) table[place] - 1);
        if (node.op() == op
            && node.args().equals(args)
            && node.detail(Object.class).equals(detail)) {
          return node;
        }
      }
    }
    Node node = new Node(made.size(), op, List.copyOf(args), detail);
    made.add(node);
    table[place] = (long) hash << 32 | made.size();
    if (5L * made.size() > 3L * table.length) {
      grow();
    }
    return node;
  }

  private int placeOf(int hash) {
    return hash >>> Integer.numberOfLeadingZeros(table.length - 1);
  }

  private void grow() {
    long[] old = table;
    table = new long[2 * old.length];
    for (long entry : old) {
      int place = placeOf((int) (entry >> 32));
      while (entry != 0 && table[place] != 0) {
        place = (place + 1) & (table.length - 1);
      }
      table[place] = entry != 0 ? entry : table[place];
    }
  }

  /** Returns how many nodes there are so far. */
  public int size() {
    return made.size();
  }

  /** Returns the nodes of one kind, in the order made. */
  public List<Node> all(Op op) {
    return made.stream().filter(node -> node.op() == op).toList();
  }

  /** Remembers the modeller's name for a formula, for generated code to use. */
  public void name(Node node, String name) {
    names.putIfAbsent(node, name);
  }

  public Optional<String> nameOf(Node node) {
    return Optional.ofNullable(names.get(node));
  }

  /** Returns a node like this one with other arguments. */
  public Node with(Node node, List<Node> args) {
    if (args.equals(node.args())) {
      return node;
    }
    Node changed =
        switch (node.op()) {
          case SUM -> sum(args);
          case PRODUCT -> product(args);
          case DIVIDE -> divide(args.get(0), args.get(1));
          case AND -> and(args);
          case READ -> read(args.get(0), node.detail(Node.Reading.class).subscripts());
          case SUM_OVER -> sumOver(args, node.detail(Node.Summed.class));
          case OR -> or(args);
          case IF -> choose(args.get(0), args.get(1), args.get(2));
          default ->
              node.isLeaf()
                  ? intern(node.op(), args, node.detail(Object.class))
                  : fold(node.op(), args, node.detail(Object.class));
        };
    nameOf(node).ifPresent(name -> name(changed, name));
    return changed;
  }

  private Node fold(Op op, List<Node> args, Object detail) {
    for (Node arg : args) {
      if (!arg.isLiteral()) {
        return intern(op, args, detail);
      }
    }
    double[] values = new double[args.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = args.get(i).value();
    }
    return literal(new Node(-1, op, args, detail).apply(values));
  }

  /** Applies an operator that needs no other detail. */
  public Node apply(Op op, Node... args) {
    return fold(op, List.of(args), "");
  }

  public Node call(Builtin function, Node... args) {
    return fold(Op.CALL, List.of(args), function);
  }

  private Node list(Op op, List<Node> args, Node neutral) {
    List<Node> kept = new ArrayList<>(args.size());
    for (Node arg : args) {
      if (arg != neutral) {
        kept.add(arg);
      }
    }
    if (kept.size() <= 1) {
      return kept.isEmpty() ? neutral : kept.get(0);
    }
    if (kept.size() <= MAX_ARGUMENTS || op == Op.COUNT) {
      return fold(op, kept, "");
    }
    List<Node> groups = new ArrayList<>();
    for (int i = 0; i < kept.size(); i += MAX_ARGUMENTS) {
      groups.add(list(op, kept.subList(i, Math.min(kept.size(), i + MAX_ARGUMENTS)), neutral));
    }
    return list(op, groups, neutral);
  }

  public Node sum(List<Node> terms) {
    return list(Op.SUM, terms, zero);
  }

  public Node count(List<Node> parts) {
    return list(Op.COUNT, parts, zero);
  }

  public Node subtract(Node a, Node b) {
    return sum(List.of(a, apply(Op.NEGATE, b)));
  }

  /** A literal zero wipes out a product that is not all literals, so a const can remove a flow. */
  public Node product(List<Node> factors) {
    return factors.contains(zero) && !factors.stream().allMatch(Node::isLiteral)
        ? zero
        : list(Op.PRODUCT, factors, one);
  }

  public Node times(Node a, Node b) {
    return a == one ? b : b == one ? a : product(List.of(a, b));
  }

  public Node divide(Node a, Node b) {
    return b == one ? a : apply(Op.DIVIDE, a, b);
  }

  /** Returns a value that is held in a slot of its own, under a name. */
  public Node held(String name) {
    return held(name, FreeIndices.NONE);
  }

  public Node held(String name, FreeIndices indices) {
    Node node = leaf(Op.HELD, new Node.Held(name, indices));
    name(node, name);
    return node;
  }

  /** Returns a value held within a range, which has two ends or none. */
  public Node clamp(Node value, List<Node> range) {
    if (range.isEmpty()) {
      return value;
    }
    Node raised =
        range.get(0).is(Double.NEGATIVE_INFINITY) ? value : call(Builtin.MAX, value, range.get(0));
    return range.get(1).is(Double.POSITIVE_INFINITY)
        ? raised
        : call(Builtin.MIN, raised, range.get(1));
  }

  public Node and(List<Node> conditions) {
    return conditions.contains(zero) ? zero : list(Op.AND, conditions, one);
  }

  public Node both(Node a, Node b) {
    return and(List.of(a, b));
  }

  public Node or(List<Node> conditions) {
    return conditions.contains(one) ? one : list(Op.OR, conditions, zero);
  }

  public Node choose(Node condition, Node yes, Node no) {
    if (condition.isLiteral() || yes == no) {
      return condition == zero ? no : yes;
    }
    return intern(Op.IF, List.of(condition, yes, no), "");
  }

  /** Returns a variable, at the member that it names. */
  public Node variable(Variable variable) {
    Node own = leaf(Op.VARIABLE, variable.at(Subscript.UNUSED));
    return variable.at().equals(Subscript.UNUSED) ? own : read(own, List.of(variable.at()));
  }

  /** Returns a value with each of its free indices at a subscript. */
  public Node read(Node value, List<Subscript> subscripts) {
    // An offset counts even for an index that the value lacks, since the value is 0 past the ends
    // of the set.
    List<Subscript> kept = new ArrayList<>(subscripts);
    IntStream.range(0, kept.size())
        .filter(i -> !value.indices().has(i) && kept.get(i).offset() == 0)
        .forEach(i -> kept.set(i, Subscript.UNUSED));
    while (!kept.isEmpty() && kept.get(kept.size() - 1).equals(Subscript.UNUSED)) {
      kept.remove(kept.size() - 1);
    }
    boolean plain = kept.stream().allMatch(Subscript::isPlain);
    if (value == zero
        || value == error
        || (plain
            && IntStream.range(0, kept.size())
                .allMatch(i -> kept.get(i).index() == i || kept.get(i).index() < 0))) {
      return value;
    }
    if (plain && value.op() == Op.READ) {
      return read(
          value.arg(0),
          value.detail(Node.Reading.class).subscripts().stream()
              .map(
                  inner ->
                      inner.index() < 0
                          ? inner
                          : new Subscript(
                              kept.get(inner.index()).index(),
                              inner.from(),
                              inner.offset(),
                              "",
                              inner.to()))
              .toList());
    }
    return crossing(Op.READ, List.of(value), new Node.Reading(List.copyOf(kept)));
  }

  public Node sumOver(List<Node> factors, Node.Summed summed) {
    return factors.contains(zero) ? zero : crossing(Op.SUM_OVER, factors, summed);
  }

  private Node crossing(Op op, List<Node> args, Object detail) {
    if (args.stream().anyMatch(arg -> arg.reads(Node.Reads.UNKNOWN))) {
      throw new Unlike(null, "the unknown of 'solve' is read for other members");
    }
    return intern(op, args, detail);
  }
}
