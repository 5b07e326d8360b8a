package org.cinchona.compiler.internal.resolve;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.grammar.internal.Action;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.jspecify.annotations.Nullable;

/** The phase that binds each name to its declaration. It knows nothing of units or values. */
public final class Resolver {
  private static final Set<String> WORD_SETTINGS =
      Set.of(
          "engine",
          "method",
          "unit",
          "from",
          "by",
          "weeks",
          "start",
          "minimise",
          "maximise",
          "headcount",
          "cost");

  private final Symbols symbols;
  private final TermCount terms;
  private final ExpressionResolver names;

  private Resolver(
      Symbols symbols, String index, Map<List<String>, Name> declaredAs, Diagnostics diagnostics) {
    this.symbols = symbols;
    terms = new TermCount(symbols, index, diagnostics);
    names = new ExpressionResolver(symbols, declaredAs, terms, diagnostics);
  }

  /** Resolves a model whose outermost file comes last. It reports each error, and goes on. */
  public static Resolved resolve(List<ModelFile> files, Nodes nodes, Diagnostics diagnostics) {
    return resolve(files, true, nodes, diagnostics);
  }

  /** Unless it is {@code indexed}, every set will be written out. */
  public static Resolved resolve(
      List<ModelFile> files, boolean indexed, Nodes nodes, Diagnostics diagnostics) {
    SymbolCollector collector = new SymbolCollector(files, nodes, diagnostics);
    Symbols symbols = collector.collect();
    String index = indexed ? IndexChoice.of(symbols) : "";
    Resolver resolver = new Resolver(symbols, index, collector.declaredAs, diagnostics);
    resolver.values();
    resolver.rules();
    resolver.settings();
    return new Resolved(
        resolver.symbols,
        Collections.unmodifiableMap(resolver.names.bindings),
        collector.data.tables(),
        index);
  }

  private void values() {
    for (Declaration.Named value : symbols.values().values()) {
      if (value instanceof Declaration.Formula formula) {
        names.formula(formula, Locals.TOP);
      } else if (value instanceof Declaration.Value parameter) {
        Locals locals = names.over(parameter.indices(), Locals.TOP);
        formula(parameter.indices(), parameter.initial(), locals);
        names.all(parameter.range(), locals);
        distribution(parameter.spread(), locals);
      } else if (value instanceof Declaration.Variable variable) {
        Locals locals = names.over(variable.indices(), Locals.TOP);
        formula(variable.indices(), variable.initial(), locals);
        names.all(variable.range(), locals);
      } else if (value instanceof Declaration.Series series) {
        series(series);
      } else if (value instanceof Declaration.Schedule schedule) {
        assigned(schedule.items(), Set.of("start", "length", "every")::contains, Locals.TOP);
      } else if (value instanceof Declaration.Compartment pool) {
        names.resolve(pool.initial(), Locals.TOP);
      } else if (value instanceof Declaration.Population population) {
        List<Declaration.Index> strata = symbols.strataOf(population);
        terms.check(strata, symbols.itemsOf(population));
        items(symbols.itemsOf(population), names.over(strata, Locals.TOP.within(population)));
      }
    }
    symbols.outputs().values().forEach(output -> names.formula(output, Locals.TOP));
    for (Declaration.Drawn random : symbols.randoms().values()) {
      Locals locals = names.over(random.indices(), Locals.TOP);
      distribution(random.distribution(), locals);
      names.all(random.range(), locals);
    }
  }

  private void formula(List<Declaration.Index> indices, @Nullable Expr expr, Locals locals) {
    Optional.ofNullable(expr).ifPresent(present -> terms.check(indices, present));
    names.resolve(expr, locals);
  }

  private void series(Declaration.Series series) {
    Locals locals = names.over(series.indices(), Locals.TOP);
    Declaration.Index over = series.over();
    if (over == null) {
      names.options(series.options(), locals);
    } else {
      assigned(
          series.options(),
          Set.of("at", "value")::contains,
          names.over(over.variable(), over.set(), locals));
    }
  }

  /** A distribution's own name is checked against its place, in elaboration. */
  private void distribution(@Nullable Expr written, Locals locals) {
    if (written instanceof Expr.Call call) {
      names.all(call.arguments(), locals);
    }
  }

  private void assigned(List<Item> items, Predicate<String> isFormula, Locals locals) {
    for (Item item : items) {
      if (item instanceof Item.Assign assign && isFormula.test(assign.name().text())) {
        names.resolve(assign.value(), locals);
      }
    }
  }

  private void rules() {
    symbols
        .all(Declaration.Extension.class)
        .forEach(
            more ->
                names.bind(
                    Declaration.Population.class, "population", more.population(), Locals.TOP));
    for (Declaration.Interaction interaction : symbols.interactions().values()) {
      names
          .bind(Declaration.Population.class, "population", interaction.population(), Locals.TOP)
          .ifPresent(population -> items(interaction.items(), Locals.TOP.within(population)));
    }
    for (Declaration.Reaction reaction : symbols.reactions().values()) {
      Stream.concat(reaction.left().stream(), reaction.right().stream())
          .map(Declaration.Reactant::name)
          .filter(name -> !name.is("nothing") || symbols.values().containsKey("nothing"))
          .forEach(
              name -> names.bind(Declaration.Compartment.class, "compartment", name, Locals.TOP));
      clock(reaction.clock(), Locals.TOP);
    }
    for (Declaration.Equation equation : symbols.equations().values()) {
      names.bind(Declaration.Variable.class, "variable", equation.name(), Locals.TOP);
      formula(equation.indices(), equation.slope(), names.over(equation.indices(), Locals.TOP));
    }
    for (Declaration.Event event : symbols.events().values()) {
      Locals locals = names.over(event.indices(), Locals.TOP);
      event.timing().forEach(clause -> names.resolve(clause.value(), locals));
      actions(event.actions(), locals);
    }
    for (Declaration.Accrual accrual : symbols.accruals().values()) {
      Locals locals = names.over(accrual.indices(), Locals.TOP);
      formula(accrual.indices(), accrual.price(), locals);
      names.resolve(accrual.quantity(), locals);
    }
    for (Declaration.Observation observation : symbols.observations().values()) {
      Locals locals = names.over(observation.indices(), Locals.TOP);
      distribution(observation.distribution(), locals);
      names.options(observation.from().options(), locals);
    }
  }

  private void calibration(Declaration.Calibration target) {
    names.bind(Declaration.Value.class, "parameter", target.name(), Locals.TOP);
    Locals locals = names.over(symbols.setsOf(target), Locals.TOP);
    formula(symbols.setsOf(target), target.left(), locals);
    formula(symbols.setsOf(target), target.right(), locals);
    names.resolve(target.at(), locals);
  }

  private void settings() {
    symbols.all(Declaration.Calibration.class).forEach(this::calibration);
    symbols
        .setting("start")
        .filter(Expr.Call.class::isInstance)
        .ifPresent(cycle -> names.all(((Expr.Call) cycle).arguments(), Locals.TOP));
    symbols
        .all(Declaration.Requirement.class)
        .forEach(rule -> names.resolve(rule.condition(), Locals.TOP));
    symbols
        .all(Declaration.Simulate.class)
        .forEach(
            block -> assigned(block.items(), name -> !WORD_SETTINGS.contains(name), Locals.TOP));
    for (Item item : symbols.assignments()) {
      if (item instanceof Item.Assign assign) {
        change(assign, Locals.TOP);
      } else if (item instanceof Item.Draw draw) {
        names.bind(Declaration.Value.class, "parameter", draw.name(), Locals.TOP);
        names.members(draw.subscripts(), Locals.TOP);
        distribution(draw.distribution(), Locals.TOP);
      } else if (item instanceof Item.Without off) {
        names.bind(
            symbols.interactions(),
            "interaction",
            off.interaction(),
            "'without' switches off a declared interaction",
            Locals.TOP);
      }
    }
    symbols.scenarios().values().stream()
        .flatMap(scenario -> Stream.ofNullable(scenario.parent()))
        .forEach(
            parent ->
                names.bind(
                    symbols.scenarios(),
                    "scenario",
                    parent,
                    "declare it, or import the file that does",
                    Locals.TOP));
    // What nothing calls is still indexed, for an editor.
    symbols
        .functions()
        .values()
        .forEach(function -> names.function(function, Locals.TOP.liveIf(false)));
    symbols.splits().values().forEach(split -> namedSplit(split, Locals.TOP.liveIf(false)));
  }

  private void change(Item.Assign assign, Locals locals) {
    names.bind(Declaration.Value.class, "parameter", assign.name(), locals);
    names.members(assign.subscripts(), locals);
    names.resolve(assign.value(), locals);
  }

  private Locals inside(Item.For loop, Locals locals) {
    Name set = loop.set();
    if (set == null) {
      names.members(List.of(loop.variable()), locals);
    }
    Locals inner =
        set == null
            ? locals.with(loop.variable(), new Binding.Index(loop.variable()))
            : names.over(loop.variable(), set, locals);
    names.resolve(loop.guard(), inner);
    return inner;
  }

  /** Resolves the items of a population, a block with one clock or an interaction. */
  private void items(List<Item> items, Locals locals) {
    for (Item item : items) {
      if (item instanceof Item.For loop) {
        items(loop.items(), inside(loop, locals));
      } else if (item instanceof Item.States list) {
        Locals inner = names.over(list.indices(), Locals.TOP);
        list.states().forEach(state -> names.resolve(state.guard(), inner));
      } else if (item instanceof Item.Initial initial) {
        names.resolve(initial.size(), locals);
        start(initial.items(), initial.size() != null, locals);
      } else if (item instanceof Item.Transition transition) {
        names.resolve(transition.stages(), locals);
        clock(transition.clock(), locals);
        items(List.of(transition.move()), locals);
      } else if (item instanceof Item.Together block) {
        Optional.ofNullable(block.partner())
            .ifPresent(
                partner -> names.bind(Declaration.Population.class, "population", partner, locals));
        names.members(block.among(), locals);
        clock(block.clock(), locals);
        items(block.items(), locals);
      } else if (item instanceof Item.Move move) {
        names.states(move.from(), locals);
        names.resolve(move.guard(), locals);
        outcome(move.outcome(), locals);
      } else if (item instanceof Item.When when) {
        names.resolve(when.condition(), locals);
        changes(when.items(), locals);
      } else if (item instanceof Item.Assign assign && assign.name().is("share")) {
        names.resolve(assign.value(), locals);
      }
    }
  }

  private void changes(List<Item> items, Locals locals) {
    for (Item item : items) {
      if (item instanceof Item.For loop) {
        changes(loop.items(), inside(loop, locals));
      } else if (item instanceof Item.Assign assign) {
        change(assign, locals);
      } else {
        items(List.of(item), locals);
      }
    }
  }

  private void start(List<Item> items, boolean shares, Locals locals) {
    for (Item item : items) {
      if (item instanceof Item.For loop) {
        start(loop.items(), shares, inside(loop, locals));
      } else if (item instanceof Item.Assign assign) {
        names.states(List.of(assign.name()), locals);
        if (!symbols.isRest(assign.value(), shares)) {
          names.resolve(assign.value(), locals);
        }
      }
    }
  }

  private void clock(Item.Clock clock, Locals locals) {
    names.resolve(clock.rate(), locals);
    names.resolve(clock.guard(), locals);
    Optional.ofNullable(clock.event()).ifPresent(event -> event(event, locals));
  }

  private void event(Expr.Reference event, Locals locals) {
    names.bind(
        symbols.events(),
        "event",
        event.name(),
        "declare it: 'event " + event.name() + " on call { }'",
        locals);
    names.members(event.subscripts(), locals);
  }

  private void outcome(Item.@Nullable Outcome outcome, Locals locals) {
    if (outcome instanceof Item.Target target) {
      names.states(List.of(target.state()), locals);
      names.members(target.subscripts(), locals);
      if (!names.bindings.containsKey(target.state())
          && symbols.splits().containsKey(target.state().text())) {
        use(target.state(), List.of(), locals);
      }
    } else if (outcome instanceof Item.Use use) {
      use(use.split(), use.arguments(), locals);
    } else if (outcome instanceof Item.Split split) {
      split.outcomes().forEach(branch -> outcome(branch, locals));
      names.all(split.weights(), locals);
      outcome(split.rest(), locals);
    } else if (outcome instanceof Item.Chance chance) {
      outcome(chance.taken(), locals);
      names.resolve(chance.probability(), locals);
      outcome(chance.otherwise(), locals);
    }
  }

  private void use(Name split, List<Expr> arguments, Locals locals) {
    names.bind(
        symbols.splits(), "split", split, "declare it: 'split " + split + "(...) { ... }'", locals);
    names.arguments(arguments, locals);
    Stream.concat(
            Stream.of(split),
            arguments.stream()
                .filter(Expr.Reference.class::isInstance)
                .map(argument -> ((Expr.Reference) argument).name()))
        .flatMap(name -> Stream.ofNullable(symbols.splits().get(name.text())))
        .forEach(named -> namedSplit(named, locals));
  }

  private void namedSplit(Declaration.NamedSplit named, Locals caller) {
    if (names.isNew(named, caller)) {
      outcome(
          named.split(),
          ExpressionResolver.withFormals(named.formals(), caller).within(caller.population()));
    }
  }

  private void actions(List<Action> actions, Locals locals) {
    for (Action action : actions) {
      if (action instanceof Action.Assign assign) {
        names.all(List.of(assign.target(), assign.value()), locals);
      } else if (action instanceof Action.Draw draw) {
        names.bind(
            symbols.randoms(),
            "random value",
            draw.target().name(),
            "declare it with 'random'",
            locals);
        names.members(draw.target().subscripts(), locals);
      } else if (action instanceof Action.Call call) {
        event(call.event(), locals);
        names.resolve(call.delay(), locals);
      } else if (action instanceof Action.If choice) {
        names.resolve(choice.condition(), locals);
        actions(choice.yes(), locals);
        actions(choice.no(), locals);
      } else if (action instanceof Action.While loop) {
        names.resolve(loop.condition(), locals);
        actions(loop.body(), locals);
      } else if (action instanceof Action.For loop) {
        actions(loop.body(), names.over(loop.variable(), loop.set(), locals));
      }
    }
  }
}
