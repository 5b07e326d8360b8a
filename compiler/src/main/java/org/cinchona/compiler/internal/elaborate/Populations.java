package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.resolve.DataFiles;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.cinchona.runtime.internal.model.Subscript;

/** Checks one population and its transitions. */
final class Populations {
  /** Whom a transition meets, and where it leads. */
  private record Meeting(String partner, Node among, Elaborated.Reach reach) {
    static Meeting none(Nodes nodes) {
      return new Meeting("", nodes.one, Elaborated.Reach.OWN);
    }
  }

  private final Expressions expressions;
  private final Context context;
  private final Nodes nodes;
  private final Shape shape;
  private final Moves moves;
  private final Set<String> switched;
  private final List<Elaborated.DeclaredTransition> clocks = new ArrayList<>();

  private final Map<String, Span> named = new HashMap<>();

  /** The stratum whose transitions are being checked. */
  private int stratum;

  /** {@code switched} holds the interactions that some scenario switches off. */
  Populations(Expressions expressions, Shape shape, Set<String> switched) {
    this.expressions = expressions;
    context = expressions.context;
    this.nodes = context.nodes;
    this.shape = shape;
    this.moves = new Moves(expressions, shape);
    this.switched = switched;
  }

  Elaborated.Population check(Declaration.Population population, Parameters parameters) {

    List<Item> items = context.symbols.itemsOf(population);
    items.stream()
        .filter(Item.Initial.class::isInstance)
        .skip(1)
        .forEach(
            item ->
                context.diagnostics.report(
                    Code.DUPLICATE,
                    item.span(),
                    "'" + shape.name() + "' already has an 'initial'",
                    "keep one, and give its values as parameters to vary them"));
    Optional<String> local = context.data.word(items, "local");
    local
        .filter(set -> !shape.strata().hasSet(set))
        .ifPresent(
            set ->
                context.diagnostics.report(
                    Code.BAD_SETTING,
                    DataFiles.option(items, "local").orElseThrow().span(),
                    "'" + set + "' does not divide '" + shape.name() + "'",
                    "name one of the sets of its strata"));
    List<Elaborated.Initial> initials = new ArrayList<>();
    for (stratum = 0; stratum < shape.strata().all().size(); stratum++) {
      List<Member> members = shape.strata().all().get(stratum);
      context.members.spend(items.size(), population.name().span());
      Scope scope =
          Scope.of(shape.strata().indices(), members)
              .within(shape, context.indexing.among(members).orElse(null))
              .keepingTo(
                  members.stream()
                      .filter(member -> local.equals(Optional.of(member.set())))
                      .toList());
      for (Item item : items) {
        if (item instanceof Item.Initial start) {
          initials.add(
              new Initials(expressions, shape, population.deterministic())
                  .check(start, stratum, scope, share(population, items, scope)));
        } else if (!(item instanceof Item.States)
            && !(item instanceof Item.Assign option
                && (option.name().is("share") || option.name().is("local")))) {
          expressions.forEach(List.of(item), scope, nodes.one, this::others, this::addClock);
        }
      }
    }
    List<Elaborated.When> rules = new Interactions(expressions, shape, moves, switched).check();
    return new Elaborated.Population(
        shape.name(),
        population.deterministic(),
        List.copyOf(shape.axes()),
        shape.strata().labels(),
        shape.strata().indices().stream()
            .map(index -> context.indexing.membersOf(index.set(), 0).size())
            .toList(),
        addedStrata(population),
        division(population),
        shape.declared(),
        initials,
        List.copyOf(clocks),
        List.copyOf(rules),
        parameters.derivedFrom(
            rules.stream()
                .flatMap(rule -> rule.changes().stream())
                .map(Elaborated.Change::parameter)
                .collect(Collectors.toCollection(LinkedHashSet::new))),
        population.name().span());
  }

  /** Returns the part of the written start that a stratum gets. Strata added later share it. */
  private Node share(Declaration.Population population, List<Item> items, Scope scope) {
    return DataFiles.option(items, "share")
        .map(written -> Initials.amount(expressions, written, scope, "a stratum's share", 1))
        .orElseGet(() -> evenShare(population));
  }

  /** The number of members is data. */
  private Node evenShare(Declaration.Population population) {
    MemberClasses classes = context.indexing.classes;
    return !division(population).added()
        ? nodes.literal(1.0 / addedStrata(population))
        : context.indexing.column(
            "share of " + shape.name(),
            List.of(),
            false,
            none -> 1.0 / ((double) addedStrata(population) / classes.classes() * classes.size()));
  }

  private Elaborated.Division division(Declaration.Population population) {
    List<Declaration.Index> sets = shape.strata().indices();
    int place =
        IntStream.range(0, sets.size())
            .filter(i -> context.indexing.isIndex(sets.get(i).set()))
            .findFirst()
            .orElse(-1);
    return new Elaborated.Division(
        place,
        place >= population.strata().size(),
        shape.strata().all().stream().map(Indexing::indicesOf).toList());
  }

  /**
   * A transition in a loop over the index is one for each of its members, at the next free index.
   */
  private Collection<Member> others(Item.For loop, Scope scope) {
    if (scope.indices() > 1) {
      throw new Unlike(loop.span(), "it is for three members at once");
    }
    if (scope.indices() == 1) {
      context.indexing.checkPairs(loop.span());
    }
    return context.indexing.membersOf(Objects.requireNonNull(loop.set()), scope.indices());
  }

  /** Returns the members that loops over the index have bound. */
  private Stream<Member> looped(Scope scope) {
    return scope.bindings().values().stream()
        .filter(
            member ->
                member.each() != null && (scope.place() == null || member.each().index() > 0));
  }

  /**
   * A rate has the index of each loop around it, so that each member of that has its transition.
   */
  private Node forEachLooped(Node rate, Scope scope) {
    return looped(scope).map(context.indexing::presence).reduce(rate, nodes::times);
  }

  private int addedStrata(Declaration.Population population) {
    return shape.strata().all().size()
        / population.strata().stream()
            .mapToInt(index -> context.indexing.membersOf(index.set(), 0).size())
            .reduce(1, (a, b) -> a * b);
  }

  /** Adds the steps between a state's stages, and lets only the last stage leave. */
  private List<Elaborated.Move> staged(
      Item.Transition transition, Scope scope, Node rate, List<Elaborated.Move> elaborated) {
    if (transition.stages() == null
        || elaborated.isEmpty()
        || elaborated.get(0).axis() >= shape.axes().size()) {
      if (transition.stages() != null && !elaborated.isEmpty()) {
        context.misplaced(transition, "a stay in stages", "a move to another state");
      }
      return elaborated;
    }
    Elaborated.Move move = elaborated.get(0);
    IntFunction<BitSet> only =
        stage -> IntStream.of(stage).collect(BitSet::new, BitSet::set, BitSet::or);
    int first = move.from().nextSetBit(0);
    int last = move.from().length() - 1;
    // One who draws no new state starts the whole stay again, and not only its last stage.
    Node stays =
        nodes.sum(
            move.branches().stream()
                .filter(branch -> branch.target() == Elaborated.Branch.STAY)
                .map(Elaborated.Branch::probability)
                .toList());
    for (int stage = first; stage <= last && first < last; stage++) {
      Elaborated.Branch next =
          stage < last
              ? new Elaborated.Branch(stage + 1, nodes.one)
              : new Elaborated.Branch(first, stays);
      clocks.add(
          new Elaborated.DeclaredTransition(
              Elaborated.STAGE,
              label(transition.name(), scope),
              stratum,
              false,
              forEachLooped(rate, scope),
              null,
              "",
              nodes.one,
              List.of(
                  new Elaborated.Move(
                      move.axis(), only.apply(stage), nodes.one, List.of(next), move.span())),
              Elaborated.Cue.RATE,
              transition.name().span(),
              Elaborated.Reach.OWN));
    }
    return List.of(
        new Elaborated.Move(
            move.axis(), only.apply(last), move.guard(), move.branches(), move.span()));
  }

  private String label(Name name, Scope scope) {
    List<String> members = Member.names(List.copyOf(scope.bindings().values()));
    return shape.name() + "." + name + (members.isEmpty() ? "" : members);
  }

  private void addClock(Item item, Scope scope, Node guard) {
    if (item instanceof Item.Transition transition) {
      addTransition(
          transition,
          scope,
          nodes.both(guard, expressions.guard(transition.clock().guard(), scope)));
    } else if (item instanceof Item.Together block) {
      addTogether(block, scope, nodes.both(guard, expressions.guard(block.clock().guard(), scope)));
    } else {
      context.misplaced(
          item,
          "a population",
          "'states' and 'initial' at its top, and transitions of the form 'name: A -> B at RATE'");
    }
  }

  private void addTransition(Item.Transition transition, Scope scope, Node guard) {
    Item.Move move = transition.move();
    if (transition.clock().word().equals("exactly")) {
      addFixedStay(transition, scope, guard);
      return;
    }
    Node rate = expressions.rate(transition.clock(), scope, guard);
    if (move.from().size() == 1 && move.from().get(0).is("new")) {
      if (!transition.clock().total() || rate.reads(Node.Reads.INDIVIDUAL)) {
        context.diagnostics.report(
            Code.MISPLACED,
            transition.clock().rate().span(),
            "before a birth there is no individual to carry a rate or to test",
            transition.clock().event() != null
                ? "add 'total NUMBER' after the event"
                : "write 'flux TOTAL', such as 'flux birth_rate * count(" + shape.name() + ")'");
      }
      add(
          transition.name(),
          transition.clock(),
          scope,
          true,
          rate,
          Meeting.none(nodes),
          moves.birth(move, scope));
      return;
    }
    moves
        .byDestination(move, scope)
        .forEach(
            (destination, elaborated) -> {
              Node each =
                  transition.clock().total() && !elaborated.isEmpty()
                      ? shared(rate, elaborated.get(0), guard, scope)
                      : rate;
              add(
                  transition.name(),
                  transition.clock(),
                  scope,
                  false,
                  each,
                  new Meeting("", nodes.one, new Elaborated.Reach(destination, Subscript.UNUSED)),
                  staged(transition, scope, each, elaborated));
            });
  }

  /** Returns each individual's part of a total. */
  private Node shared(Node total, Elaborated.Move move, Node guard, Scope scope) {
    Node eligible =
        nodes.and(
            List.of(
                move.axis() < 0
                    ? nodes.one
                    : expressions.counts.stateTest(false, move.axis(), move.from()),
                move.guard(),
                guard.reads(Node.Reads.INDIVIDUAL) ? guard : nodes.one));
    return nodes.call(
        Builtin.SHARED,
        total,
        expressions.counts.countAmong(shape, scope.members(), eligible, move.span()));
  }

  /** The clock runs whatever the condition, which is asked only when the stay ends. */
  private void addFixedStay(Item.Transition transition, Scope scope, Node guard) {
    Item.Move move = transition.move();
    if (Moves.changesStratum(move.outcome())
        || move.from().stream()
            .anyMatch(
                state ->
                    state.is("any")
                        || state.is("new")
                        || shape.stages().containsKey(state.text()))) {
      context.diagnostics.report(
          Code.MISPLACED,
          move.span(),
          "'after exactly' leads from a named state with no stages, to a state or to 'dead'",
          "name the state; to move everyone on a set day, write 'on EVENT'");
      return;
    }
    Span span = transition.clock().rate().span();
    if (looped(scope).findAny().isPresent()) {
      throw new Unlike(span, "it has a fixed stay for each of them");
    }
    Node rate = expressions.of(transition.clock().rate(), scope);
    // A length that changes is checked during the run.
    if (rate.isFixed()) {
      context.bound(
          nodes.divide(nodes.one, rate),
          Double.MIN_VALUE,
          Double.POSITIVE_INFINITY,
          Code.BAD_SETTING,
          "the length of this stay",
          "give a duration such as '10 days'",
          span);
    }
    add(
        transition.name(),
        transition.clock(),
        scope,
        false,
        rate,
        Meeting.none(nodes),
        moves.check(move, scope, guard).stream().toList());
  }

  private void addTogether(Item.Together block, Scope scope, Node guard) {
    if (block.clock().total()) {
      context.diagnostics.report(
          Code.MISPLACED,
          block.clock().rate().span(),
          "the clock of '" + block.name() + "' belongs to each individual, so it has no 'flux'",
          "write 'at RATE'");
    }
    Node rate = expressions.rate(block.clock(), scope, guard);
    Optional<Shape> partner =
        Optional.ofNullable(block.partner()).flatMap(expressions.counts::shape);
    if (block.partner() != null && partner.isEmpty()) {
      return;
    }
    List<Elaborated.Move> elaborated = new ArrayList<>();
    expressions.forEach(
        block.items(),
        partner.map(scope::meeting).orElse(scope),
        nodes.one,
        (item, inner, condition) -> {
          if (item instanceof Item.Move move) {
            moves.check(move, inner, condition).ifPresent(elaborated::add);
          } else {
            context.misplaced(
                item, "a block with one clock", "moves of the form 'A -> B with P if CONDITION'");
          }
        });
    add(
        block.name(),
        block.clock(),
        scope,
        false,
        rate,
        partner.map(other -> meeting(other, block, scope)).orElse(Meeting.none(nodes)),
        elaborated);
  }

  private Meeting meeting(Shape other, Item.Together block, Scope scope) {
    List<Member> members =
        new ArrayList<>(
            expressions.counts.membersOf(
                other, context.members.among(other.strata(), block.among(), scope), scope));
    List<Subscript> places =
        context
            .indexing
            .among(members)
            .map(context.indexing::subscriptsOf)
            .orElse(List.of(Subscript.UNUSED));
    if (places.size() != 1) {
      throw new Unlike(block.span(), "it meets a neighbour");
    }
    members.replaceAll(
        member ->
            context.indexing.has(member)
                ? context.indexing.standIn(0, places.get(0).to(), 0)
                : member);
    return new Meeting(
        other.name(),
        expressions.counts.among(other, members, block.span()),
        new Elaborated.Reach(Subscript.UNUSED, places.get(0)));
  }

  private void add(
      Name name,
      Item.Clock clock,
      Scope scope,
      boolean birth,
      Node rate,
      Meeting meeting,
      List<Elaborated.Move> elaborated) {
    String label = label(name, scope);
    Span first = named.putIfAbsent(label, name.span());
    if (first != null && !first.equals(name.span())) {
      context.diagnostics.report(
          Code.DUPLICATE,
          name.span(),
          "the transition '" + name + "' is already declared at " + first,
          "rename one of them");
    }
    if (clock.word().equals("net")) {
      context.diagnostics.report(
          Code.MISPLACED,
          clock.rate().span(),
          "only a reaction can have a 'net' total",
          "write 'flux', with one transition for each way");
    }
    Optional<Elaborated.Cue> cue = expressions.cue(clock, scope);
    if (cue.isPresent() && (birth || !elaborated.isEmpty())) {
      clocks.add(
          new Elaborated.DeclaredTransition(
              name.text(),
              label,
              stratum,
              birth,
              forEachLooped(rate, scope),
              !clock.total()
                  ? null
                  : birth || rate.isLeaf() || rate.args().isEmpty() ? rate : rate.arg(0),
              meeting.partner(),
              meeting.among(),
              List.copyOf(elaborated),
              cue.get(),
              name.span(),
              meeting.reach()));
    }
  }
}
