package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.jspecify.annotations.Nullable;

/** Checks the interactions in one population. */
final class Interactions {
  private final Expressions expressions;
  private final Context context;
  private final Nodes nodes;
  private final Shape shape;
  private final Moves moves;
  private final Set<String> switched;

  /** Those of the class at hand. */
  private final List<Elaborated.When> rules = new ArrayList<>();

  /** {@code switched} holds the interactions that some scenario switches off. */
  Interactions(Expressions expressions, Shape shape, Moves moves, Set<String> switched) {
    this.expressions = expressions;
    context = expressions.context;
    nodes = context.nodes;
    this.shape = shape;
    this.moves = moves;
    this.switched = switched;
  }

  /**
   * Reads the rules for each class of the index. One that comes out the same for several is one
   * rule.
   */
  List<Elaborated.When> check() {
    if (!expressions.counts.isDivided(shape)) {
      return read(null);
    }
    record Numbered(int place, Elaborated.When rule) {}

    Map<Numbered, BitSet> strata = new LinkedHashMap<>();
    for (int memberClass = 0; memberClass < context.indexing.classes.classes(); memberClass++) {
      Member place = context.indexing.standIn(0, memberClass, 0);
      List<Elaborated.When> own = read(place);
      IntStream.range(0, own.size())
          .forEach(
              i ->
                  strata
                      .computeIfAbsent(new Numbered(i, own.get(i)), key -> new BitSet())
                      .or(shape.strata().having(List.of(place))));
    }
    return strata.entrySet().stream()
        .map(
            entry -> {
              Elaborated.When rule = entry.getKey().rule();
              return new Elaborated.When(
                  rule.interaction(),
                  rule.active(),
                  nodes.both(
                      rule.condition(),
                      expressions.counts.strataTest(shape, entry.getValue(), false)),
                  rule.changes(),
                  rule.moves(),
                  rule.span());
            })
        .toList();
  }

  private List<Elaborated.When> read(@Nullable Member place) {
    rules.clear();
    for (Declaration.Interaction interaction : context.symbols.interactions().values()) {
      if (interaction.population().is(shape.name())) {
        expressions.forEach(
            interaction.items(),
            Scope.TOP.within(shape, place),
            nodes.one,
            this::own,
            (item, scope, guard) -> addRule(interaction.name(), item, scope, guard));
      }
    }
    return List.copyOf(rules);
  }

  /**
   * A loop over the index whose rules are each for the individuals of its member has just one round
   * for each individual.
   */
  private Collection<Member> own(Item.For loop, Scope scope) {
    if (scope.place() == null || !keepTo(loop.variable(), loop.items())) {
      throw new Unlike(loop.span(), "an individual meets this rule once for each of them");
    }
    return List.of(scope.place());
  }

  private boolean keepTo(Name variable, List<Item> items) {
    return items.stream()
        .allMatch(
            item ->
                item instanceof Item.For inner
                    ? !inner.variable().is(variable.text()) && keepTo(variable, inner.items())
                    : item instanceof Item.When when
                        && (expressions
                                .counts
                                .placeIn(when.condition())
                                .filter(name -> name.is(variable.text()))
                                .isPresent()
                            || keepTo(variable, when.items())));
  }

  private void addRule(Name interaction, Item rule, Scope scope, Node guard) {
    if (!(rule instanceof Item.When when)) {
      context.misplaced(rule, "an interaction", "blocks of the form 'when CONDITION { ... }'");
      return;
    }
    Node written = nodes.both(guard, expressions.of(when.condition(), scope));
    List<Elaborated.Change> changes = new ArrayList<>();
    List<Elaborated.Move> elaborated = new ArrayList<>();
    expressions.forEach(
        when.items(),
        scope,
        nodes.one,
        this::own,
        (item, inner, within) -> {
          if (item instanceof Item.Move move && !Moves.changesStratum(move.outcome())) {
            moves.check(move, inner, within).ifPresent(elaborated::add);
          } else if (item instanceof Item.Assign assign) {
            addChanges(assign, inner, within, changes);
          } else if (item instanceof Item.When) {
            addRule(interaction, item, inner, nodes.both(written, within));
          } else {
            context.misplaced(item, "a 'when'", "changes of parameters, and moves without a rate");
          }
        });
    String what = "the condition of this move";
    Node condition =
        elaborated.isEmpty() ? written : context.indexing.settled(written, when.span(), what);
    elaborated.replaceAll(
        move ->
            new Elaborated.Move(
                move.axis(),
                move.from(),
                context.indexing.settled(move.guard(), move.span(), what),
                move.branches(),
                move.span()));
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
    for (List<Member> named : targets) {
      List<Member> members = assign.subscripts().isEmpty() ? named : declared(named, assign.span());
      Elaborated.Param parameter = expressions.bindings.parameter(declaration, members);
      changes.add(
          new Elaborated.Change(parameter, guard, assign.multiplies(), value, assign.span()));
      if (!assign.multiplies() && value.isFixed()) {
        Parameters.bound(expressions, declaration, members, value, "", assign.value().span());
      }
    }
  }

  /** Returns members as a declaration has them. One by name gets a class of its own. */
  private List<Member> declared(List<Member> named, Span span) {
    List<Member> members =
        named.stream()
            .map(
                member ->
                    context.indexing.has(member) && member.each() == null && !member.isOutside()
                        ? context.indexing.standIn(0, context.indexing.singledOut(member, span), 0)
                        : member)
            .toList();
    if (!context.indexing.areOwn(members)) {
      throw new Unlike(span, "it changes a value of another member");
    }
    return members;
  }
}
