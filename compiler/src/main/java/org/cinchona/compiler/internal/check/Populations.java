package org.cinchona.compiler.internal.check;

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
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.Unit;

/** Checks one population: its transitions, and the interactions in it. */
final class Populations {
  private final Context context;
  private final Nodes nodes;
  private final Shape shape;
  private final Moves moves;
  private final Set<String> switched;
  private final List<Checked.Clock> clocks = new ArrayList<>();
  private final List<Checked.When> rules = new ArrayList<>();
  private final Map<String, Span> named = new HashMap<>();

  /** The stratum whose transitions are being checked. */
  private int stratum;

  /** {@code switched} holds the interactions that some scenario switches off. */
  Populations(Context context, Shape shape, Set<String> switched) {
    this.context = context;
    this.nodes = context.nodes;
    this.shape = shape;
    this.moves = new Moves(context, shape);
    this.switched = switched;
  }

  Checked.Population check(Declaration.Population population, Parameters parameters) {
    Scope top = Scope.TOP.within(shape);
    List<Item> items = context.counts.itemsOf(population);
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
    Optional<String> local = context.symbols.data.word(items, "local");
    local
        .filter(set -> !shape.strata().hasSet(set))
        .ifPresent(
            set ->
                context.diagnostics.report(
                    Code.BAD_SETTING,
                    DataFiles.option(items, "local").orElseThrow().span(),
                    "'" + set + "' does not divide '" + shape.name() + "'",
                    "name one of the sets of its strata"));
    List<Checked.Initial> initials = new ArrayList<>();
    for (stratum = 0; stratum < shape.strata().all().size(); stratum++) {
      List<Symbols.Member> members = shape.strata().all().get(stratum);
      context.symbols.spend(items.size(), population.name().span());
      Scope scope =
          Symbols.scopeOf(shape.strata().indices(), members)
              .within(shape)
              .keepingTo(
                  members.stream()
                      .filter(member -> local.equals(Optional.of(member.set())))
                      .toList());
      for (Item item : items) {
        if (item instanceof Item.Initial start) {
          initials.add(
              new Initials(context, shape, population.deterministic())
                  .check(start, stratum, scope, share(population, items, scope)));
        } else if (!(item instanceof Item.States)
            && !(item instanceof Item.Assign option
                && (option.name().is("share") || option.name().is("local")))) {
          context.forEach(List.of(item), scope, nodes.one, this::addClock);
        }
      }
    }
    for (Declaration.Interaction interaction : context.symbols.interactions.values()) {
      if (interaction.population().is(shape.name())) {
        context.forEach(
            interaction.items(),
            top,
            nodes.one,
            (item, scope, guard) -> addRule(interaction.name(), item, scope, guard));
      }
    }
    return new Checked.Population(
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
                .map(Checked.Change::parameter)
                .collect(Collectors.toCollection(LinkedHashSet::new))),
        population.name().span());
  }

  /** Returns the part of the written start that a stratum gets. Strata added later share it. */
  private Node share(Declaration.Population population, List<Item> items, Scope scope) {
    return DataFiles.option(items, "share")
        .map(written -> Initials.amount(context, written, scope, "a stratum's share", 1))
        .orElse(nodes.literal(1.0 / addedStrata(population)));
  }

  private int addedStrata(Declaration.Population population) {
    return shape.strata().all().size() / context.symbols.combinations(population.strata()).size();
  }

  /** Adds the steps between a state's stages, and lets only the last stage leave. */
  private List<Checked.Move> staged(
      Item.Transition transition, Scope scope, Node rate, List<Checked.Move> checked) {
    if (transition.stages() == null
        || checked.isEmpty()
        || checked.get(0).axis() >= shape.axes().size()) {
      if (transition.stages() != null && !checked.isEmpty()) {
        context.misplaced(transition, "a stay in stages", "a move to another state");
      }
      return checked;
    }
    Checked.Move move = checked.get(0);
    IntFunction<BitSet> only =
        stage -> IntStream.of(stage).collect(BitSet::new, BitSet::set, BitSet::or);
    int first = move.from().nextSetBit(0);
    int last = move.from().length() - 1;
    // One who draws no new state starts the whole stay again, and not only its last stage.
    Node stays =
        nodes.sum(
            move.branches().stream()
                .filter(branch -> branch.target() == Checked.Branch.STAY)
                .map(Checked.Branch::probability)
                .toList());
    for (int stage = first; stage <= last && first < last; stage++) {
      Checked.Branch next =
          stage < last
              ? new Checked.Branch(stage + 1, nodes.one)
              : new Checked.Branch(first, stays);
      clocks.add(
          new Checked.Clock(
              Checked.STAGE,
              label(transition.name(), scope),
              stratum,
              false,
              rate,
              null,
              "",
              nodes.one,
              List.of(
                  new Checked.Move(
                      move.axis(), only.apply(stage), nodes.one, List.of(next), move.span())),
              Checked.Cue.RATE,
              transition.name().span()));
    }
    return List.of(
        new Checked.Move(
            move.axis(), only.apply(last), move.guard(), move.branches(), move.span()));
  }

  private String label(Name name, Scope scope) {
    List<String> members = Symbols.names(List.copyOf(scope.bindings().values()));
    return shape.name() + "." + name + (members.isEmpty() ? "" : members);
  }

  private void addClock(Item item, Scope scope, Node guard) {
    if (item instanceof Item.Transition transition) {
      addTransition(
          transition,
          scope,
          nodes.both(guard, context.expressions.guard(transition.clock().guard(), scope)));
    } else if (item instanceof Item.Together block) {
      addTogether(
          block, scope, nodes.both(guard, context.expressions.guard(block.clock().guard(), scope)));
    } else {
      context.misplaced(
          item,
          "a population",
          "'states' and 'initial' at its top, and transitions of the form 'name: A -> B at RATE'");
    }
  }

  private void addTransition(Item.Transition transition, Scope scope, Node guard) {
    Item.Move move = transition.move();
    Node rate = context.expressions.rate(transition.name(), transition.clock(), scope, guard);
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
    List<Checked.Move> checked = moves.check(move, scope, nodes.one).stream().toList();
    if (transition.clock().total() && !checked.isEmpty()) {
      Checked.Move only = checked.get(0);
      Node eligible =
          nodes.and(
              List.of(
                  only.axis() < 0
                      ? nodes.one
                      : context.counts.stateTest(false, only.axis(), only.from()),
                  only.guard(),
                  guard.reads(Node.Reads.INDIVIDUAL) ? guard : nodes.one,
                  context.counts.strataTest(shape, shape.strata().having(scope.members()), false)));
      rate = nodes.call(Builtin.SHARED, rate, context.counts.countWhere(shape, eligible));
    }
    add(
        transition.name(),
        transition.clock(),
        scope,
        false,
        rate,
        "",
        nodes.one,
        staged(transition, scope, rate, checked));
  }

  private void addTogether(Item.Together block, Scope scope, Node guard) {
    if (block.clock().total()) {
      context.diagnostics.report(
          Code.MISPLACED,
          block.clock().rate().span(),
          "the clock of '" + block.name() + "' belongs to each individual, so it has no 'flux'",
          "write 'at RATE'");
    }
    Node rate = context.expressions.rate(block.name(), block.clock(), scope, guard);
    Optional<Shape> partner = Optional.ofNullable(block.partner()).flatMap(context.counts::shape);
    if (block.partner() != null && partner.isEmpty()) {
      return;
    }
    List<Checked.Move> checked = new ArrayList<>();
    context.forEach(
        block.items(),
        partner.map(scope::meeting).orElse(scope),
        nodes.one,
        (item, inner, condition) -> {
          if (item instanceof Item.Move move) {
            moves.check(move, inner, condition).ifPresent(checked::add);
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
            .map(other -> context.counts.among(other, block.among(), scope, block.span()))
            .orElse(nodes.one),
        checked);
  }

  private void add(
      Name name,
      Item.Clock clock,
      Scope scope,
      boolean birth,
      Node rate,
      String partner,
      Node among,
      List<Checked.Move> checked) {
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
    Optional<Checked.Cue> cue = context.expressions.cue(clock, scope);
    if (cue.isPresent() && (birth || !checked.isEmpty())) {
      clocks.add(
          new Checked.Clock(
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
              List.copyOf(checked),
              cue.get(),
              name.span()));
    }
  }

  private void addRule(Name interaction, Item rule, Scope scope, Node guard) {
    if (!(rule instanceof Item.When when)) {
      context.misplaced(rule, "an interaction", "blocks of the form 'when CONDITION { ... }'");
      return;
    }
    Node condition = nodes.both(guard, context.expressions.condition(when.condition(), scope));
    List<Checked.Change> changes = new ArrayList<>();
    List<Checked.Move> checked = new ArrayList<>();
    context.forEach(
        when.items(),
        scope,
        nodes.one,
        (item, inner, within) -> {
          if (item instanceof Item.Move move && !Moves.changesStratum(move.outcome())) {
            moves.check(move, inner, within).ifPresent(checked::add);
          } else if (item instanceof Item.Assign assign) {
            addChanges(assign, inner, within, changes);
          } else if (item instanceof Item.When) {
            addRule(interaction, item, inner, nodes.both(condition, within));
          } else {
            context.misplaced(item, "a 'when'", "changes of parameters, and moves without a rate");
          }
        });
    for (Checked.Move move : checked) {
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
            ? nodes.leaf(Op.PARAMETER, Checked.Param.switchOf(interaction))
            : nodes.one;
    if (!context.givens.removed.contains(interaction.text())) {
      rules.add(
          new Checked.When(
              interaction.text(),
              active,
              condition,
              List.copyOf(changes),
              List.copyOf(checked),
              when.span()));
    }
  }

  private void addChanges(
      Item.Assign assign, Scope scope, Node guard, List<Checked.Change> changes) {
    Typed value = context.expressions.check(assign.value(), scope);
    Declaration.Value declaration =
        context.symbols.find(Declaration.Value.class, "parameter", assign.name()).orElse(null);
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
    context.expectUnit(
        value,
        assign.multiplies() ? Unit.NONE : context.names.kindOf(declaration).unit(),
        assign.multiplies() ? "a factor" : "the value of '" + assign.name() + "'",
        assign.value().span());
    List<List<Symbols.Member>> targets =
        assign.subscripts().isEmpty()
            ? context.symbols.combinations(declaration.indices())
            : context
                .symbols
                .subscripts(assign.name(), declaration.indices(), assign.subscripts(), scope)
                .stream()
                .toList();
    for (List<Symbols.Member> members : targets) {
      Checked.Param parameter = context.names.parameter(declaration, members);
      changes.add(
          new Checked.Change(parameter, guard, assign.multiplies(), value.node(), assign.span()));
      if (!assign.multiplies() && value.node().isFixed()) {
        Parameters.bound(context, declaration, members, value.node(), "", assign.value().span());
      }
    }
  }
}
