package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Evaluator;
import org.cinchona.compiler.internal.ir.FreeIndices;
import org.cinchona.compiler.internal.ir.Limits;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Reindexer;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.resolve.IndexChoice;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.compiler.internal.resolve.Symbols;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.Home;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.cinchona.runtime.internal.model.Subscript;

/**
 * Keeps one set as an index. A declaration is read once for each class of its members, with one
 * member that stands for each of the class. What differs within a class is a column of data, or
 * else parts the class.
 */
final class Indexing {
  /** With more classes, a formula for each pair of them is dearer than the members written out. */
  private static final int MAX_PAIRED_CLASSES = 20;

  final MemberClasses classes;
  final Reindexer reindexer;

  private final Partition partition;
  private final Symbols symbols;
  private final Nodes nodes;
  private final Diagnostics diagnostics;
  private final List<Member> members;
  private final Evaluator evaluator;
  private final Map<String, Node> columns = new HashMap<>();

  Indexing(Partition partition, Symbols symbols, Nodes nodes, Diagnostics diagnostics) {
    this.partition = partition;
    this.symbols = symbols;
    this.nodes = nodes;
    this.diagnostics = diagnostics;
    classes = partition.classes;
    reindexer = new Reindexer(nodes);
    members = List.copyOf(symbols.sets().getOrDefault(classes.set(), Map.of()).values());
    evaluator = new Evaluator(classes, leaf -> Optional.empty(), leaf -> Double.NaN);
  }

  List<String> labels() {
    return Member.labels(members);
  }

  boolean isIndex(Name set) {
    return set.is(classes.set());
  }

  boolean has(Member member) {
    return member.set().equals(classes.set());
  }

  /** Returns the member of the index among some. */
  Optional<Member> among(List<Member> some) {
    return some.stream().filter(this::has).findFirst();
  }

  Member standIn(int index, int memberClass, int offset) {
    Declaration.Member first = members.get(0).declaration();
    String mark = classes.mark(index, memberClass);
    return new Member(
        mark,
        classes.set(),
        memberClass,
        new Declaration.Member(first.set(), new Name(mark, first.set().span()), "", List.of()),
        members.get(0).file(),
        new Member.Each(index, memberClass, offset));
  }

  /** Returns a set's members, or for the index one that stands for each class, at a free index. */
  Collection<Member> membersOf(Name set, int index) {
    return isIndex(set)
        ? IntStream.range(0, classes.classes())
            .mapToObj(memberClass -> standIn(index, memberClass, 0))
            .toList()
        : symbols.membersOf(set);
  }

  /** Returns the member some places after one that stands for a class. */
  Member after(Member.Each each, int places, Span span) {
    if (IndexChoice.isShortChain(symbols, classes.set())) {
      throw new Unlike(span, "they are a short chain of variables");
    }
    return standIn(each.index(), each.memberClass(), each.offset() + places);
  }

  static FreeIndices indicesOf(Collection<Member> some) {
    return some.stream()
        .flatMap(member -> Stream.ofNullable(member.each()))
        .map(each -> FreeIndices.of(each.index(), each.memberClass()))
        .reduce(FreeIndices.NONE, FreeIndices::with);
  }

  /** Tells whether those of some members that are of the index are just the declaration's own. */
  boolean areOwn(List<Member> some) {
    List<Member> own = some.stream().filter(this::has).toList();
    return own.size() <= 1
        && own.stream()
            .map(Member::each)
            .allMatch(each -> each != null && each.index() == 0 && each.offset() == 0);
  }

  /** Refuses a value or a rule for each pair of members, if they are too many. */
  void checkPairs(Span span) {
    if (classes.size() > Limits.MAX_PAIRED_MEMBERS) {
      throw diagnostics.fatal(
          Code.TOO_MANY_TRANSITIONS,
          span,
          "this is for each pair of the "
              + classes.size()
              + " members of '"
              + classes.set()
              + "', and the limit is "
              + Limits.MAX_PAIRED_MEMBERS
              + " members",
          "use fewer members, or name the neighbours with offsets such as [d - 1]");
    }
    if (classes.classes() > MAX_PAIRED_CLASSES) {
      Partition.Difference last = partition.differences().get(partition.differences().size() - 1);
      throw new Unlike(last.span(), last.reason());
    }
  }

  /** Returns the subscripts that a member may be: one for each class that it can lie in. */
  List<Subscript> subscriptsOf(Member member) {
    Member.Each each = member.each();
    if (each == null) {
      return member.isOutside()
          ? List.of()
          : List.of(
              new Subscript(-1, Home.NONE, 0, member.name(), classes.classOf(member.position())));
    }
    return Arrays.stream(
            classes.membersOf(each.memberClass()),
            0,
            each.offset() == 0 ? 1 : classes.sizeOf(each.memberClass()))
        .map(own -> own + each.offset())
        .filter(other -> other >= 0 && other < classes.size())
        .map(classes::classOf)
        .distinct()
        .sorted()
        .mapToObj(to -> new Subscript(each.index(), each.memberClass(), each.offset(), "", to))
        .toList();
  }

  /**
   * Returns a value at some members, given the value as it is declared: for those that stand for
   * whole classes.
   */
  Node read(List<Member> some, Function<List<Member>, Node> declared) {
    return read(new ArrayList<>(some), 0, List.of(), declared);
  }

  private Node read(
      List<Member> some,
      int from,
      List<Subscript> subscripts,
      Function<List<Member>, Node> declared) {
    int place =
        IntStream.range(from, some.size()).filter(i -> has(some.get(i))).findFirst().orElse(-1);
    if (place < 0) {
      Node value = declared.apply(List.copyOf(some));
      return subscripts.isEmpty() ? value : nodes.read(value, subscripts);
    }
    List<Node> terms = new ArrayList<>();
    for (Subscript subscript : subscriptsOf(some.get(place))) {
      List<Member> next = new ArrayList<>(some);
      next.set(place, standIn(subscripts.size(), subscript.to(), 0));
      terms.add(
          read(
              next,
              place + 1,
              Stream.concat(subscripts.stream(), Stream.of(subscript)).toList(),
              declared));
    }
    return terms.stream().allMatch(Node::isCount) ? nodes.count(terms) : nodes.sum(terms);
  }

  /** Returns the sum over all members of the index, which take a free index. */
  Node sum(int index, Span span, Function<Member, Node> term) {
    List<Node> sums = new ArrayList<>();
    for (int memberClass = 0; memberClass < classes.classes(); memberClass++) {
      Node body = term.apply(standIn(index, memberClass, 0));
      Node sum = reindexer.sum(body, index, memberClass);
      if (Rewriter.allUnder(List.of(sum), node -> !node.indices().isEmpty() && node != body)
          .stream()
          .anyMatch(node -> node.op() == Op.SUM_OVER)) {
        checkPairs(span);
      }
      sums.add(sum);
    }
    return nodes.sum(sums);
  }

  /** Returns some members as they are for one instance. */
  List<Member> at(List<Member> some, int[] at) {
    return some.stream()
        .map(member -> member.each() == null ? member : members.get(at[member.each().index()]))
        .toList();
  }

  /** Returns the members of each instance, for members as a declaration has them. */
  Stream<List<Member>> instances(List<Member> some) {
    return classes.each(indicesOf(some).home()).stream().map(at -> at(some, at));
  }

  /**
   * Returns a value for each instance. The name tells it from all other columns. A {@code constant}
   * one is a literal where it is the same for all.
   */
  Node column(
      String name, List<Member> some, boolean constant, ToDoubleFunction<List<Member>> value) {
    return columns.computeIfAbsent(
        name + Member.names(some),
        key -> {
          double[] values = instances(some).mapToDouble(value).toArray();
          return constant && isLevel(values)
              ? nodes.literal(values[0])
              : nodes.leaf(Op.DATUM, new Node.Column(key, indicesOf(some), values, constant));
        });
  }

  private static boolean isLevel(double[] values) {
    return Arrays.stream(values).allMatch(value -> Double.compare(value, values[0]) == 0);
  }

  /** Returns 1 for each member that one stands for, so that a formula has its free index. */
  Node presence(Member member) {
    return read(List.of(member), own -> column("each", own, false, each -> 1));
  }

  /** Returns a member's place in its set, from 1. */
  Node position(Member member) {
    return member.each() == null
        ? nodes.literal(member.position() + 1)
        : read(
            List.of(member), own -> column("index", own, true, each -> each.get(0).position() + 1));
  }

  /** Returns the condition that two members have one name. */
  Node same(Member a, Member b, Span span) {
    Member.Each first = a.each();
    Member.Each second = b.each();
    if (first == null) {
      return second == null ? nodes.truth(a.name().equals(b.name())) : same(b, a, span);
    }
    if (first.offset() != 0 || (second != null && second.offset() != 0)) {
      throw new Unlike(span, "it tests for a neighbour");
    }
    if (second == null) {
      return nodes.truth(
          symbols
              .member(b.name(), classes.set())
              .filter(this::has)
              .map(named -> singledOut(named, span) == first.memberClass())
              .orElse(false));
    }
    return first.memberClass() != second.memberClass() || first.index() == second.index()
        ? nodes.truth(first.memberClass() == second.memberClass())
        : nodes.apply(Op.EQUAL, position(a), position(b));
  }

  /** Gives a member a class of its own, and returns that. */
  int singledOut(Member named, Span span) {
    int memberClass = classes.classOf(named.position());
    partition.split(memberClass, member -> member == named.position(), span, "it names a member");
    return memberClass;
  }

  /**
   * Returns the first instance's answer, and parts the classes of some members where the answers
   * differ.
   */
  <T> T alike(List<Member> some, Function<List<Member>, T> answer, Span span, String reason) {
    return alike(indicesOf(some).home(), at -> answer.apply(at(some, at)), span, reason);
  }

  private <T> T alike(Home home, Function<int[], T> answer, Span span, String reason) {
    List<T> answers = classes.each(home).stream().map(answer).toList();
    if (answers.stream().allMatch(answers.get(0)::equals)) {
      return answers.get(0);
    }
    if (home.other() == Home.NONE) {
      partition.split(home.own(), member -> answers.get(classes.rankOf(member)), span, reason);
    } else {
      IntStream.of(home.own(), home.other())
          .forEach(memberClass -> partition.split(memberClass, member -> member, span, reason));
    }
    return answers.get(0);
  }

  /** Tells whether a value that is no literal follows from the members and their consts alone. */
  static boolean isKnown(Node value) {
    return value.reads(Node.Reads.CONSTANTS)
        && value.isFixed()
        && !value.reads(Node.Reads.PARAMETER)
        && !value.reads(Node.Reads.ERROR)
        && Rewriter.allUnder(List.of(value)).stream().noneMatch(node -> node.op() == Op.SOLVE);
  }

  /**
   * Returns a formula with a literal for each part that is known, and parts the classes in which
   * one differs.
   */
  Node settled(Node formula, Span span, String what) {
    if (isKnown(formula)) {
      return reindexer.asDeclared(
          formula,
          declared ->
              nodes.literal(
                  alike(
                      declared.indices().home(),
                      at -> evaluator.valueAt(declared, at) + 0.0,
                      span,
                      what + " differs between them")));
    }
    return !formula.reads(Node.Reads.CONSTANTS) || !formula.readsOnlyStates()
        ? formula
        : nodes.with(
            formula, formula.args().stream().map(arg -> settled(arg, span, what)).toList());
  }

  /** Returns a product that a const of 0 wipes out for its member, as a literal would. */
  Node product(List<Node> factors) {
    Node product = nodes.product(factors);
    for (Node factor :
        product.isFixed() && !product.reads(Node.Reads.PARAMETER) ? List.<Node>of() : factors) {
      if (isKnown(factor)
          && factor.indices().classes().size() <= 2
          && Arrays.stream(evaluator.values(factor)).anyMatch(value -> value == 0)) {
        product = nodes.choose(factor, product, nodes.zero);
      }
    }
    return product;
  }

  /** Returns a formula about one member by name, as one about the class that it has to itself. */
  Node asOwn(Node formula, Member named) {
    Node.Reading reading = new Node.Reading(subscriptsOf(named));
    if (formula.isCrossing() || formula.isLeaf() || !formula.reads(Node.Reads.COUNTS)) {
      return formula.detail(Object.class).equals(reading) ? formula.arg(0) : formula;
    }
    return nodes.with(formula, formula.args().stream().map(arg -> asOwn(arg, named)).toList());
  }
}
