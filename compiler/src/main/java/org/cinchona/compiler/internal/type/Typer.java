package org.cinchona.compiler.internal.type;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.resolve.DataFiles;
import org.cinchona.compiler.internal.resolve.Resolved;
import org.cinchona.compiler.internal.resolve.Symbols;
import org.cinchona.grammar.internal.Action;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.runtime.internal.model.Distribution;
import org.cinchona.runtime.internal.model.Unit;
import org.jspecify.annotations.Nullable;

/** The phase that checks kinds and units. It knows nothing of members or of tables. */
public final class Typer {
  private final Resolved resolved;
  private final Symbols symbols;
  private final UnitChecks units = new UnitChecks();
  private final ExpressionTyper expressions;

  private Typer(Resolved resolved, Diagnostics diagnostics) {
    this.resolved = resolved;
    symbols = resolved.symbols();
    expressions = new ExpressionTyper(resolved, units, diagnostics);
  }

  /** Reports each error, and goes on. */
  public static Typed type(Resolved resolved, Diagnostics diagnostics) {
    Typer typer = new Typer(resolved, diagnostics);
    Stream.concat(
            typer.symbols.values().values().stream(), typer.symbols.outputs().values().stream())
        .filter(value -> typer.symbols.haveMembers(value.indices()))
        .forEach(typer::declaration);
    typer.rules();
    typer.settings();
    return new Typed(
        resolved,
        Collections.unmodifiableMap(typer.expressions.types),
        Set.copyOf(typer.expressions.faultyCalls),
        typer.units.report(diagnostics));
  }

  private Type value(Expr expr) {
    return expressions.value(expr, Map.of());
  }

  private void expect(@Nullable Expr expr, Unit unit, String what) {
    if (expr != null) {
      units.expect(value(expr), unit, what, expr.span());
    }
  }

  private void expect(List<Item> options, String name, Unit unit, String what) {
    DataFiles.option(options, name).ifPresent(value -> expect(value, unit, what));
  }

  private void condition(@Nullable Expr expr) {
    expressions.condition(expr, Map.of());
  }

  private void declaration(Declaration.Named declaration) {
    Unit unit = expressions.of(declaration).unit();
    Name name = declaration.name();
    if (declaration instanceof Declaration.Value parameter) {
      Optional.ofNullable(parameter.initial()).ifPresent(value -> given(parameter, value));
      parameter.range().forEach(end -> expect(end, unit, "the range of '" + name + "'"));
      distribution(parameter.spread(), parameter);
      Declaration.Drawn random = symbols.randoms().get(name.text());
      if (random != null) {
        distribution(random.distribution(), parameter);
        random.range().forEach(end -> expect(end, unit, "an end of this range"));
      }
    } else if (declaration instanceof Declaration.Variable variable) {
      variable.range().forEach(end -> expect(end, unit, "an end of this range"));
    } else if (declaration instanceof Declaration.Series series) {
      if (series.over() != null && symbols.haveMembers(List.of(series.over()))) {
        expect(series.options(), "at", Unit.TIME, "the time of a point");
      }
    } else if (declaration instanceof Declaration.Schedule schedule) {
      Stream.of("start", "length", "every")
          .forEach(
              part -> expect(schedule.items(), part, Unit.TIME, "a schedule's '" + part + "'"));
    } else if (declaration instanceof Declaration.Compartment compartment) {
      expect(compartment.initial(), Unit.NONE, "the start of '" + name + "'");
    } else if (declaration instanceof Declaration.Population population) {
      items(symbols.itemsOf(population), name);
    }
  }

  /** A plain number for a parameter with {@code per} is in that unit. */
  private void given(Declaration.Value parameter, Expr value) {
    Type wanted = expressions.of(parameter);
    if (parameter.per() == null || !value(value).unit().is(Unit.NONE)) {
      expect(value, wanted.unit(), "the value of '" + parameter.name() + "'");
    }
    if (wanted.kind() == Type.Kind.CONDITION) {
      condition(value);
    }
  }

  private void distribution(@Nullable Expr written, Declaration.Value parameter) {
    if (!(written instanceof Expr.Call call)) {
      return;
    }
    Unit unit = expressions.of(parameter).unit();
    Distribution distribution =
        Distribution.named(call.function().text())
            .filter(known -> known.arguments().size() == call.arguments().size())
            .orElse(null);
    if (distribution == Distribution.BETA) {
      units.expect(
          Type.number(Unit.NONE), unit, "a draw of '" + parameter.name() + "'", call.span());
    }
    for (int i = 0; distribution != null && i < call.arguments().size(); i++) {
      expect(
          call.arguments().get(i),
          distribution.hasUnit(i) ? unit : Unit.NONE,
          "the '" + distribution.arguments().get(i) + "' of '" + distribution.word() + "'");
    }
  }

  private void rules() {
    symbols.interactions().values().stream()
        .filter(interaction -> resolved.bindingOf(interaction.population()).isPresent())
        .forEach(interaction -> items(interaction.items(), interaction.population()));
    symbols.reactions().values().forEach(reaction -> clock(reaction.name(), reaction.clock()));
    for (Declaration.Equation equation : symbols.equations().values()) {
      resolved
          .declarationOf(equation.name(), Declaration.Variable.class)
          .filter(variable -> symbols.haveMembers(equation.indices()))
          .ifPresent(
              variable ->
                  expect(
                      equation.slope(),
                      expressions.of(variable).unit().times(Unit.RATE),
                      "the rate of '" + equation.name() + "'"));
    }
    symbols.events().values().stream()
        .filter(event -> symbols.haveMembers(event.indices()))
        .forEach(this::event);
    for (Declaration.Accrual accrual : symbols.accruals().values()) {
      if (symbols.haveMembers(accrual.indices())) {
        boolean perEvent = value(accrual.quantity()).countsEvents();
        expect(accrual.quantity(), Unit.NONE, "what is priced");
        expect(
            accrual.price(),
            perEvent ? Unit.NONE : Unit.RATE,
            perEvent ? "the price of an event" : "the price of time in a state");
      }
    }
    for (Declaration.Observation observation : symbols.observations().values()) {
      if (observation.distribution() instanceof Expr.Call call
          && symbols.haveMembers(observation.indices())) {
        call.arguments()
            .forEach(
                argument ->
                    expect(
                        argument,
                        Unit.NONE,
                        "like the data, a value of '" + call.function() + "'"));
      }
      Stream.of("over", "time_unit")
          .forEach(
              option ->
                  expect(observation.from().options(), option, Unit.TIME, "'" + option + "'"));
    }
  }

  private void calibration(Declaration.Calibration target) {
    if (symbols.haveMembers(symbols.setsOf(target))) {
      List<Expr> sides = List.of(target.left(), target.right());
      units.common(sides.stream().map(this::value).toList(), sides, "the two sides of a target");
      expect(target.at(), Unit.TIME, "the time of a target");
    }
  }

  private void settings() {
    symbols.all(Declaration.Calibration.class).forEach(this::calibration);
    symbols
        .setting("start")
        .filter(Expr.Call.class::isInstance)
        .ifPresent(
            cycle ->
                ((Expr.Call) cycle)
                    .arguments()
                    .forEach(period -> expect(period, Unit.TIME, "the period of a cycle")));
    symbols.all(Declaration.Requirement.class).forEach(rule -> condition(rule.condition()));
    for (Item item : symbols.assignments()) {
      if (item instanceof Item.Assign assign) {
        resolved
            .declarationOf(assign.name(), Declaration.Value.class)
            .ifPresent(parameter -> given(parameter, assign.value()));
      } else if (item instanceof Item.Draw draw) {
        resolved
            .declarationOf(draw.name(), Declaration.Value.class)
            .ifPresent(parameter -> distribution(draw.distribution(), parameter));
      }
    }
    for (String name : List.of("until", "every", "step")) {
      // As on the command line, a bare number is in the time column's terms.
      symbols
          .setting(name)
          .filter(time -> !value(time).unit().agrees(Unit.NONE))
          .ifPresent(time -> expect(time, Unit.TIME, "'" + name + "'"));
    }
    Stream.of("runs", "seed", "discount")
        .forEach(
            name ->
                expect(
                    symbols.setting(name).orElse(null),
                    name.equals("discount") ? Unit.RATE : Unit.NONE,
                    "'" + name + "'"));
  }

  /** Visits items, and those inside each {@code for} that has members. */
  private void forEach(List<Item> items, Consumer<Item> visitor) {
    for (Item item : items) {
      if (!(item instanceof Item.For loop)) {
        visitor.accept(item);
      } else if (loop.set() == null || symbols.sizeOf(loop.set().text()) > 0) {
        condition(loop.guard());
        forEach(loop.items(), visitor);
      }
    }
  }

  private void items(List<Item> items, Name population) {
    forEach(items, item -> item(item, population));
  }

  private void item(Item item, Name population) {
    if (item instanceof Item.States list && symbols.haveMembers(list.indices())) {
      list.states().forEach(state -> condition(state.guard()));
    } else if (item instanceof Item.Initial initial) {
      boolean shares = initial.size() != null;
      expect(initial.size(), Unit.NONE, "the size of '" + population + "'");
      forEach(
          initial.items(),
          part -> {
            if (part instanceof Item.Assign start && !symbols.isRest(start.value(), shares)) {
              expect(
                  start.value(),
                  Unit.NONE,
                  "the " + (shares ? "share" : "count") + " of '" + start.name() + "'");
            }
          });
    } else if (item instanceof Item.Transition transition) {
      Optional.ofNullable(transition.stages()).ifPresent(this::value);
      clock(transition.name(), transition.clock());
      item(transition.move(), population);
    } else if (item instanceof Item.Together block) {
      clock(block.name(), block.clock());
      items(block.items(), population);
    } else if (item instanceof Item.Move move) {
      condition(move.guard());
      outcome(move.outcome(), Map.of());
    } else if (item instanceof Item.When when) {
      condition(when.condition());
      items(when.items(), population);
    } else if (item instanceof Item.Assign assign) {
      Optional<Declaration.Value> changed =
          resolved.declarationOf(assign.name(), Declaration.Value.class);
      if (changed.isPresent()) {
        expect(
            assign.value(),
            assign.multiplies() ? Unit.NONE : expressions.of(changed.get()).unit(),
            assign.multiplies() ? "a factor" : "the value of '" + assign.name() + "'");
      } else if (assign.name().is("share")) {
        expect(assign.value(), Unit.NONE, "a stratum's share");
      }
    }
  }

  private void clock(Name name, Item.Clock clock) {
    condition(clock.guard());
    if (clock.event() != null || clock.word().equals("share")) {
      expect(
          clock.rate(),
          Unit.NONE,
          "the " + (clock.total() ? "total" : "share") + " of '" + name + "'");
    } else {
      units.expectRate(value(clock.rate()), name, clock.rate().span());
    }
  }

  private void outcome(Item.@Nullable Outcome outcome, Map<Name, Type> formals) {
    if (outcome instanceof Item.Target target) {
      use(target.state(), List.of(), formals);
    } else if (outcome instanceof Item.Use use) {
      use(use.split(), use.arguments(), formals);
    } else if (outcome instanceof Item.Split split) {
      split.outcomes().forEach(branch -> outcome(branch, formals));
      split
          .weights()
          .forEach(
              weight ->
                  units.expect(
                      expressions.value(weight, formals), Unit.NONE, "a weight", weight.span()));
      outcome(split.rest(), formals);
    } else if (outcome instanceof Item.Chance chance) {
      outcome(chance.taken(), formals);
      units.expect(
          expressions.value(chance.probability(), formals),
          Unit.NONE,
          "a probability",
          chance.probability().span());
      outcome(chance.otherwise(), formals);
    }
  }

  private void use(Name name, List<Expr> arguments, Map<Name, Type> formals) {
    resolved
        .declarationOf(name, Declaration.NamedSplit.class)
        .ifPresent(
            named ->
                expressions.apply(
                    name,
                    named.formals(),
                    arguments,
                    formals,
                    inner -> {
                      // A split may be handed another by its name, to go on with.
                      arguments.stream()
                          .filter(Expr.Reference.class::isInstance)
                          .forEach(
                              argument ->
                                  use(((Expr.Reference) argument).name(), List.of(), formals));
                      outcome(named.split(), inner);
                      return Type.UNKNOWN;
                    }));
  }

  private void event(Declaration.Event event) {
    for (Declaration.Timing clause : event.timing()) {
      if (clause.word().is("when")) {
        condition(clause.value());
      } else {
        expect(
            clause.value(),
            clause.word().is("priority") ? Unit.NONE : Unit.TIME,
            "an event's '" + clause.word() + "'");
      }
    }
    actions(event.actions());
  }

  private void actions(List<Action> actions) {
    for (Action action : actions) {
      if (action instanceof Action.Assign assign) {
        expect(
            assign.value(),
            value(assign.target()).unit(),
            "the value of '" + assign.target().name() + "'");
      } else if (action instanceof Action.Call call) {
        expect(call.delay(), Unit.TIME, "a delay");
      } else if (action instanceof Action.If choice) {
        condition(choice.condition());
        actions(choice.yes());
        actions(choice.no());
      } else if (action instanceof Action.While loop) {
        condition(loop.condition());
        actions(loop.body());
      } else if (action instanceof Action.For loop && symbols.sizeOf(loop.set().text()) > 0) {
        actions(loop.body());
      }
    }
  }
}
