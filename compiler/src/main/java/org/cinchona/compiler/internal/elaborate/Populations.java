package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.resolve.DataFiles;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;

/** Checks one population: its transitions, and the interactions in it. */
final class Populations {
  private final Expressions expressions;
  private final Context context;
  private final Nodes nodes;
  private final Shape shape;
  private final Moves moves;
  private final Set<String> switched;
  private final List<Elaborated.DeclaredTransition> clocks = new ArrayList<>();
  private final List<Elaborated.When> rules = new ArrayList<>();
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
    Scope top = Scope.TOP.within(shape);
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
              .within(shape)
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
          expressions.forEach(List.of(item), scope, nodes.one, this::addClock);
        }
      }
    }
    for (Declaration.Interaction interaction : context.symbols.interactions().values()) {
      if (interaction.population().is(shape.name())) {
        expressions.forEach(
            interaction.items(),
            top,
            nodes.one,
            (item, scope, guard) -> addRule(interaction.name(), item, scope, guard));
      }
    }
    return new Elaborated.Population(
        shape.name(),
        population.deterministic(),
        List.copyOf(shape.axes()),
        shape.strata().labels(),
        shape.strata().indices().stream()
            .map(index -> context.symbols.sizeOf(index.set().text()))
            .toList(),
        addedStrata(population),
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
        .orElse(nodes.literal(1.0 / addedStrata(population)));
  }

  private int addedStrata(Declaration.Population population) {
    return shape.strata().all().size()
        / population.strata().stream()
            .mapToInt(index -> context.symbols.membersOf(index.set()).size())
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
              rate,
              null,
              "",
              nodes.one,
              List.of(
                  new Elaborated.Move(
                      move.axis(), only.apply(stage), nodes.one, List.of(next), move.span())),
              Elaborated.Cue.RATE,
              transition.name().span()));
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
          "",
          nodes.one,
          moves.birth(move, scope));
      return;
    }
    List<Elaborated.Move> elaborated = moves.check(move, scope, nodes.one).stream().toList();
    if (transition.clock().total() && !elaborated.isEmpty()) {
      Elaborated.Move only = elaborated.get(0);
      Node eligible =
          nodes.and(
              List.of(
                  only.axis() < 0
                      ? nodes.one
                      : expressions.counts.stateTest(false, only.axis(), only.from()),
                  only.guard(),
                  guard.reads(Node.Reads.INDIVIDUAL) ? guard : nodes.one,
                  expressions.counts.strataTest(
                      shape, shape.strata().having(scope.members()), false)));
      rate = nodes.call(Builtin.SHARED, rate, expressions.counts.countWhere(shape, eligible));
    }
    add(
        transition.name(),
        transition.clock(),
        scope,
        false,
        rate,
        "",
        nodes.one,
        staged(transition, scope, rate, elaborated));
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
        "",
        nodes.one,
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
        partner.map(Shape::name).orElse(""),
        partner
            .map(other -> expressions.counts.among(other, block.among(), scope, block.span()))
            .orElse(nodes.one),
        elaborated);
  }

  private void add(
      Name name,
      Item.Clock clock,
      Scope scope,
      boolean birth,
      Node rate,
      String partner,
      Node among,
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
              rate,
              !clock.total()
                  ? null
                  : birth || rate.isLeaf() || rate.args().isEmpty() ? rate : rate.arg(0),
              partner,
              among,
              List.copyOf(elaborated),
              cue.get(),
              name.span()));
    }
  }

  private void addRule(Name interaction, Item rule, Scope scope, Node guard) {
    if (!(rule instanceof Item.When when)) {
      context.misplaced(rule, "an interaction", "blocks of the form 'when CONDITION { ... }'");
      return;
    }
    Node condition = nodes.both(guard, expressions.of(when.condition(), scope));
    List<Elaborated.Change> changes = new ArrayList<>();
    List<Elaborated.Move> elaborated = new ArrayList<>();
    expressions.forEach(
        when.items(),
        scope,
        nodes.one,
        (item, inner, within) -> {
          if (item instanceof Item.Move move && !Moves.changesStratum(move.outcome())) {
            moves.check(move, inner, within).ifPresent(elaborated::add);
          } else if (item instanceof Item.Assign assign) {
            addChanges(assign, inner, within, changes);
          } else if (item instanceof Item.When) {
            addRule(interaction, item, inner, nodes.both(condition, within));
          } else {
            context.misplaced(item, "a 'when'", "changes of parameters, and moves without a rate");
          }
        });
    for (Elaborated.Move move : elaborated) {
      Node whole = nodes.both(condition, move.guard());
      if (!whole.readsOnlyStates()) {
        context.diagnostics.report(
            Code.NOT_FIXED,
            move.span(),
            "an interaction's move shapes the joint states, so its conditions may read only states"
                + " and 'const' values",
            "use a transition with a rate, or switch the interaction off with 'without' in a"
                + " scenario");
      }
    }
    Node active =
        switched.contains(interaction.text())
            ? nodes.leaf(Op.PARAMETER, Elaborated.Param.switchOf(interaction))
            : nodes.one;
    if (!expressions.bindings.removed.contains(interaction.text())) {
      rules.add(
          new Elaborated.When(
              interaction.text(),
              active,
              condition,
              List.copyOf(changes),
              List.copyOf(elaborated),
              when.span()));
    }
  }

  private void addChanges(
      Item.Assign assign, Scope scope, Node guard, List<Elaborated.Change> changes) {
    Node value = expressions.of(assign.value(), scope);
    Declaration.Value declaration =
        context.resolved.declarationOf(assign.name(), Declaration.Value.class).orElse(null);
    if (declaration == null) {
      return;
    }
    if (declaration.constant()) {
      context.diagnostics.report(
          Code.WRONG_KIND,
          assign.name().span(),
          "'" + assign.name() + "' is a const, which an interaction cannot change",
          "declare it with 'param'");
      return;
    }
    List<List<Member>> targets =
        assign.subscripts().isEmpty()
            ? context.members.combinations(declaration.indices())
            : context
                .members
                .subscripts(assign.name(), declaration.indices(), assign.subscripts(), scope)
                .stream()
                .toList();
    for (List<Member> members : targets) {
      Elaborated.Param parameter = expressions.bindings.parameter(declaration, members);
      changes.add(
          new Elaborated.Change(parameter, guard, assign.multiplies(), value, assign.span()));
      if (!assign.multiplies() && value.isFixed()) {
        Parameters.bound(expressions, declaration, members, value, "", assign.value().span());
      }
    }
  }
}
