package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.StateTest;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.compiler.internal.resolve.UnknownNames;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.jspecify.annotations.Nullable;

/** Checks what refers to populations: their states, tests of individuals, and counts. */
final class Counts {
  private static final Set<String> SPECIAL = Set.of("dead", "new", "any");

  private final Context context;
  private final Formulas formulas;
  private final Nodes nodes;
  private final Map<String, Shape> shapes = new LinkedHashMap<>();
  private final Set<String> underWay = new HashSet<>();

  Counts(Context context, Formulas formulas) {
    this.context = context;
    this.formulas = formulas;
    this.nodes = context.nodes;
  }

  Collection<Shape> shapesSoFar() {
    return shapes.values();
  }

  /** Returns the sets of a population's strata, with those that extensions add. */
  private List<Declaration.Index> strataOf(Declaration.Population population) {
    List<Declaration.Index> indices = context.symbols.strataOf(population);
    Set<String> sets = new HashSet<>();
    for (Declaration.Index index : indices) {
      if (!sets.add(index.set().text()) || context.symbols.membersOf(index.set()).isEmpty()) {
        throw context.diagnostics.fatal(
            Code.SUBSCRIPT,
            index.set().span(),
            "'" + index.set() + "' has no members, or already divides '" + population.name() + "'",
            "name each set once, and give it a member");
      }
    }
    return indices;
  }

  /** Returns the strata that subscripts pick. A member of none of their sets is an error. */
  BitSet strata(Shape shape, List<Member> members, Span span) {
    members.stream()
        .filter(member -> !shape.strata().hasSet(member.set()))
        .forEach(
            member ->
                context.diagnostics.report(
                    Code.SUBSCRIPT,
                    span,
                    "'" + shape.name() + "' has no strata for the members of " + member.set(),
                    "remove this subscript, or declare '"
                        + shape.name()
                        + "["
                        + member.set()
                        + "]'"));
    return shape.strata().having(members);
  }

  Node strataTest(Shape shape, BitSet strata, boolean partner) {
    return strata.cardinality() == shape.strata().all().size()
        ? nodes.one
        : stateTest(partner, shape.axes().size(), strata);
  }

  /**
   * Returns the test that an individual is in the strata of some members. One of the index stands
   * for its class.
   */
  Node among(Shape shape, List<Member> members, Span span) {
    return strataTest(shape, strata(shape, members, span), false);
  }

  /**
   * Returns the members that subscripts name, and the local ones for the sets that they leave out.
   */
  List<Member> membersOf(Shape shape, List<Member> named, Scope scope) {
    List<Member> members =
        Strata.orElse(
            named,
            scope.local().stream().filter(member -> shape.strata().hasSet(member.set())).toList());
    if (members.stream().filter(context.indexing::has).count() > 1) {
      throw new Unlike(null, "it names two of them");
    }
    return members;
  }

  boolean isDivided(Shape shape) {
    return shape.strata().hasSet(context.indexing.classes.set());
  }

  /**
   * Returns a quantity of some members. Unless they include one of the index, it is the sum over
   * all of those.
   */
  Node over(
      Shape shape,
      List<Member> members,
      Scope scope,
      Span span,
      Function<List<Member>, Node> quantity) {
    return !isDivided(shape) || context.indexing.among(members).isPresent()
        ? quantity.apply(members)
        : context.indexing.sum(
            scope.indices(), span, each -> quantity.apply(Strata.orElse(members, List.of(each))));
  }

  /** Returns the number of individuals of some members who meet a condition. */
  Node countAmong(Shape shape, List<Member> members, Node condition, Span span) {
    Member.Each each =
        context
            .indexing
            .among(members)
            .map(Member::each)
            .filter(own -> own.offset() == 0)
            .orElse(null);
    if (!(each == null ? condition.indices() : condition.indices().without(each.index()))
        .isEmpty()) {
      throw new Unlike(span, "the condition of this count reads another member");
    }
    Node own = context.indexing.reindexer.renamed(condition, index -> 0);
    return context.indexing.read(
        members,
        declared ->
            nodes.intern(
                Op.COUNT_WHERE,
                Stream.concat(
                        Stream.of(nodes.both(own, among(shape, declared, span))),
                        context.indexing.among(declared).map(context.indexing::presence).stream())
                    .toList(),
                shape.name()));
  }

  /** Returns the number of all of a population's individuals who meet a condition. */
  Node everywhere(Elaborated.Population population, Node condition) {
    Shape shape = Objects.requireNonNull(shapes.get(population.name()));
    return over(
        shape,
        List.of(),
        Scope.TOP,
        population.span(),
        members -> countAmong(shape, members, condition, population.span()));
  }

  /** Returns the name in a condition that holds only where the index {@code is} that name. */
  Optional<Name> placeIn(@Nullable Expr condition) {
    if (condition instanceof Expr.Chain chain
        && chain.operators().stream().allMatch("and"::equals)) {
      return chain.operands().stream().flatMap(operand -> placeIn(operand).stream()).findFirst();
    }
    return condition instanceof Expr.Is test
            && test.subject() instanceof Expr.Reference subject
            && subject.isBare()
            && context.indexing.isIndex(subject.name())
            && test.states().size() == 1
        ? Optional.of(test.states().get(0))
        : Optional.empty();
  }

  /** Returns the members that a count or {@code events} keeps to. */
  List<Member> membersOf(Shape shape, Expr.Reference subject, Expr.Call call, Scope scope) {
    return Strata.orElse(
        membersOf(shape, context.members.among(shape.strata(), subject.subscripts(), scope), scope),
        placeIn(call.where())
            .filter(name -> isDivided(shape))
            .flatMap(
                name -> context.members.lookUp(name.text(), scope, context.indexing.classes.set()))
            .filter(context.indexing::has)
            .stream()
            .toList());
  }

  Node where(Shape shape, List<Member> members, Expr.Call call, Scope scope) {
    return formulas.guard(
        call.where(), scope.within(shape, context.indexing.among(members).orElse(null)));
  }

  Optional<Shape> shape(Name name) {
    Shape known = shapes.get(name.text());
    if (known != null) {
      return Optional.of(known);
    }
    return Optional.ofNullable(context.symbols.values().get(name.text()))
        .filter(Declaration.Population.class::isInstance)
        .map(Declaration.Population.class::cast)
        .map(
            population -> {
              if (!underWay.add(name.text())) {
                context.diagnostics.report(
                    Code.CYCLE,
                    name.span(),
                    "the states of '" + name + "' depend on '" + name + "' itself",
                    "let only 'const' values choose the states");
                return null;
              }
              List<Declaration.Index> strata = strataOf(population);
              Shape shape =
                  new Shape(
                      name.text(),
                      new ArrayList<>(),
                      new ArrayList<>(),
                      new LinkedHashMap<>(),
                      Strata.of(strata, context.members.combinations(strata)),
                      new HashMap<>());
              List<Item> items = context.symbols.itemsOf(population);
              Stages.find(context, formulas, items, shape.stages());
              items.stream()
                  .filter(Item.States.class::isInstance)
                  .forEach(item -> addAxes(shape, (Item.States) item));
              if (shape.declared().isEmpty()) {
                context.diagnostics.report(
                    Code.NO_AXIS,
                    population.name().span(),
                    "'" + name + "' has no states",
                    "add a line such as 'states S, I, R'");
              }

              shapes.put(name.text(), shape);
              return shape;
            });
  }

  private void addAxes(Shape shape, Item.States list) {
    Set<String> listed = new HashSet<>();
    for (Item.State state : list.states()) {
      shape.declared().putIfAbsent(state.name().text(), state.name().span());
      if (!listed.add(state.name().text()) || SPECIAL.contains(state.name().text())) {
        context.diagnostics.report(
            Code.DUPLICATE,
            state.name().span(),
            "'"
                + state.name()
                + "' "
                + (SPECIAL.contains(state.name().text())
                    ? "has its own meaning in a transition"
                    : "is listed twice"),
            "give this state another name");
      }
    }
    if (list.indices().size() > 1) {
      context.diagnostics.report(
          Code.SUBSCRIPT,
          list.span(),
          "states have one axis for each member of one set",
          "write one 'states' line for each set");
      return;
    }
    for (List<Member> members : context.members.combinations(list.indices())) {
      String name = members.isEmpty() ? Shape.SELF : members.get(0).name();
      Scope scope = Scope.of(list.indices(), members);
      context.members.spend(list.states().size(), list.span());
      Map<String, Integer> positions = new LinkedHashMap<>();
      for (Item.State state : list.states()) {
        Node has =
            context.constant(
                formulas.guard(state.guard(), scope),
                "whether an axis has a state",
                state.name().span());
        for (int stage = 1;
            has != nodes.zero && stage <= shape.stages().getOrDefault(state.name().text(), 1);
            stage++) {
          positions.putIfAbsent(Stages.name(state.name().text(), stage), positions.size());
        }
      }
      if (shape.axisNamed(name) >= 0) {
        context.diagnostics.report(
            Code.DUPLICATE,
            list.span(),
            "'" + shape.name() + "' already has these states' axis",
            "list all the states of an axis in one 'states' line");
      } else if (positions.isEmpty()) {
        context.diagnostics.report(
            Code.NO_AXIS,
            list.span(),
            "the axis '" + name + "' is left with no state",
            "list one state without a condition");
      } else {
        shape.axes().add(new Elaborated.Axis(name, List.copyOf(positions.keySet())));
        shape.positions().add(positions);
      }
    }
  }

  /** Tells whether a population declares a state, and reports it if not. */
  boolean isState(Shape shape, Name state) {
    boolean known = shape.declared().containsKey(state.text());
    if (!known && !shape.declared().isEmpty()) {
      UnknownNames.report(
          context.diagnostics,
          "state of " + shape.name(),
          state,
          shape.declared().keySet(),
          "its states are "
              + shape.declared().keySet().stream().limit(20).collect(Collectors.joining(", ")));
    }
    return known;
  }

  /** Returns the positions of those of some states that an axis has. */
  BitSet positions(Shape shape, int axis, List<Name> states) {
    BitSet set = new BitSet();
    for (Name state : states) {
      if (state.is("any")) {
        set.set(0, shape.axes().get(axis).states().size());
      } else if (isState(shape, state) && shape.position(axis, state.text()) >= 0) {
        int first = shape.position(axis, state.text());
        set.set(first, first + shape.stages().getOrDefault(state.text(), 1));
      }
    }
    return set;
  }

  Node stateTest(boolean partner, int axis, BitSet states) {
    return states.isEmpty()
        ? nodes.zero
        : nodes.leaf(Op.IN_STATE, new StateTest(partner, axis, states));
  }

  /** Returns the axis that bare states mean, or -1 after saying that one must be chosen. */
  int chosenAxis(Shape shape, String chosen, Span span, String fix) {
    int axis = shape.axisFor(chosen);
    if (axis < 0 && !shape.axes().isEmpty()) {
      context.diagnostics.report(
          Code.NO_AXIS,
          span,
          "'" + shape.name() + "' has several axes, and this does not say which",
          fix);
    }
    return axis;
  }

  /** Returns the axis of a member, or -1 after saying why there is none. */
  int namedAxis(Shape shape, Name name, Scope scope) {
    if (name.is(Shape.SELF) && context.members.lookUp(name.text(), scope, "").isEmpty()) {
      return chosenAxis(
          shape, Shape.SELF, name.span(), "name a member in place of 'self', or write 'any'");
    }
    return context
        .members
        .member(name, scope, "")
        .map(
            member -> {
              int axis = shape.axisNamed(member.name());
              if (axis < 0) {
                context.diagnostics.report(
                    Code.NO_AXIS,
                    name.span(),
                    "'" + shape.name() + "' has no axis for '" + member.name() + "'",
                    "write 'self is' or 'partner is' for a population with plain states");
              }
              return axis;
            })
        .orElse(-1);
  }

  Node test(Expr.Is test, Scope scope) {
    if (!(test.subject() instanceof Expr.Reference subject)
        || !subject.subscripts().isEmpty()
        || (subject.part() != null && !subject.name().is("partner"))) {
      return context.error(
          Code.WRONG_KIND,
          test.subject().span(),
          "'is' tests the state of an axis",
          "write a member, 'self', 'any', 'partner' or 'partner.MEMBER' before it");
    }
    boolean partner = subject.name().is("partner");
    Shape shape = partner ? scope.partner() : scope.individual();
    if (shape == null) {
      return context.error(
          Code.MISPLACED,
          test.span(),
          partner ? "there is no partner to test here" : "there is no individual to test here",
          partner
              ? "test a partner in the moves of a 'meeting'"
              : "test a state in a transition, an interaction or 'count(Population where ...)'");
    }
    Name who =
        subject.part() != null
            ? subject.part()
            : partner ? new Name(Shape.SELF, subject.span()) : subject.name();
    if (shape.strata().hasSet(who.text()) && context.indexing.isIndex(who)) {
      return testOfPlace(test, who, partner ? null : scope.place(), scope);
    }
    if (shape.strata().hasSet(who.text())) {
      BitSet strata = new BitSet();
      test.states()
          .forEach(
              name ->
                  context
                      .members
                      .subscripts(
                          who, List.of(new Declaration.Index(null, who)), List.of(name), scope)
                      .ifPresent(member -> strata.or(shape.strata().having(member))));
      return strataTest(shape, strata, partner);
    }
    if (who.is("any")) {
      return nodes.or(
          IntStream.range(0, shape.axes().size())
              .mapToObj(axis -> stateTest(partner, axis, positions(shape, axis, test.states())))
              .toList());
    }
    int axis = namedAxis(shape, who, scope);
    return axis < 0 ? nodes.error : stateTest(partner, axis, positions(shape, axis, test.states()));
  }

  private Node testOfPlace(Expr.Is test, Name set, @Nullable Member place, Scope scope) {
    if (place == null) {
      throw new Unlike(test.span(), "it tests where a partner is");
    }
    return nodes.or(
        test.states().stream()
            .flatMap(
                name ->
                    context
                        .members
                        .subscripts(
                            set, List.of(new Declaration.Index(null, set)), List.of(name), scope)
                        .stream())
            .map(member -> context.indexing.same(place, member.get(0), test.span()))
            .toList());
  }

  /** Checks {@code People.I} or {@code Human.L[s]}. */
  Node inState(Expr.Reference reference, Scope scope) {
    Name state = Objects.requireNonNull(reference.part());
    Shape shape = shape(reference.name()).orElse(null);
    if (shape == null || !isState(shape, state)) {
      return nodes.error;
    }
    List<Member> members = context.members.among(shape.strata(), reference.subscripts(), scope);
    Optional<Member> onAxis =
        members.stream()
            .filter(
                member ->
                    !shape.strata().hasSet(member.set()) && shape.axisNamed(member.name()) >= 0)
            .findFirst();
    List<Member> strata =
        membersOf(
            shape,
            members.stream().filter(member -> !onAxis.equals(Optional.of(member))).toList(),
            scope);
    int axis =
        chosenAxis(
            shape,
            onAxis.map(Member::name).orElse(scope.axis()),
            reference.span(),
            "write '"
                + shape.name()
                + "."
                + state
                + "[MEMBER]', or 'count("
                + shape.name()
                + " where any is "
                + state
                + ")'");
    return axis < 0
        ? nodes.zero
        : over(
            shape,
            strata,
            scope,
            reference.span(),
            each ->
                countAmong(
                    shape,
                    each,
                    stateTest(false, axis, positions(shape, axis, List.of(state))),
                    reference.span()));
  }

  static Optional<Expr.Reference> subject(Expr.Call call) {
    return call.arguments().size() == 1 && call.arguments().get(0) instanceof Expr.Reference name
        ? Optional.of(name)
        : Optional.empty();
  }

  Node count(Expr.Call call, Scope scope) {
    Expr.Reference subject = subject(call).orElse(null);
    if (subject == null || subject.part() != null || call.on() != null || !call.to().isEmpty()) {
      return context.error(
          Code.ARGUMENTS,
          call.span(),
          "'count' takes one population",
          "write 'count(People)' or 'count(People where self is I)'");
    }
    if (call.where() == null
        && context.symbols.values().get(subject.name().text()) instanceof Declaration.Compartment) {
      return formulas.of(subject, scope);
    }
    return shape(subject.name())
        .map(
            shape ->
                over(
                    shape,
                    membersOf(shape, subject, call, scope),
                    scope,
                    call.span(),
                    members ->
                        countAmong(
                            shape, members, where(shape, members, call, scope), subject.span())))
        .orElse(nodes.error);
  }
}
