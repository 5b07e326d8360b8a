package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.compiler.internal.resolve.UnknownNames;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.Unit;

/** Checks parameters and consts, their values in each scenario, and their ranges. */
final class Parameters {
  final List<Elaborated.Param> all = new ArrayList<>();
  final List<Elaborated.Prior> priors = new ArrayList<>();
  final Map<Elaborated.Param, Elaborated.Definition> definitions = new LinkedHashMap<>();

  private final Expressions expressions;
  private final Context context;
  private final Nodes nodes;
  private final IdentityHashMap<Elaborated.Definition, Set<String>> readsOf =
      new IdentityHashMap<>();
  private final Map<String, Elaborated.Scenario> scenarios = new LinkedHashMap<>();
  private final List<String> underWay = new ArrayList<>();
  private final Map<Elaborated.Param, Elaborated.Derived> derived = new HashMap<>();

  Parameters(Expressions expressions) {
    this.expressions = expressions;
    context = expressions.context;
    this.nodes = context.nodes;
    for (Declaration.Value declaration : context.symbols.declared(Declaration.Value.class)) {
      List<List<Member>> combinations = context.members.combinations(declaration.indices());
      context.members.spend(combinations.size(), declaration.name().span());
      combinations.forEach(members -> add(declaration, members));
      // A value that another replaces must still make sense.
      expressions.bindings.all(declaration).forEach(this::define);
      if (declaration.initial() != null && !combinations.isEmpty()) {
        define(
            new ParameterBindings.Given(
                declaration,
                List.of(),
                declaration.initial(),
                Scope.of(declaration.indices(), combinations.get(0)),
                false));
      }
    }
  }

  private void add(Declaration.Value declaration, List<Member> members) {
    expressions
        .bindings
        .distributionOf(declaration, members)
        .flatMap(given -> ParameterDistributions.check(expressions, given, members))
        .ifPresent(priors::add);
    Optional<Elaborated.Definition> definition =
        expressions.bindings.valueOf(declaration, members, this::define);
    if (declaration.constant()) {
      definition.ifPresent(
          given ->
              bound(
                  expressions,
                  declaration,
                  members,
                  context.known(
                      given.value(), "the const '" + declaration.name() + "'", given.span()),
                  "",
                  given.span()));
      return;
    }
    Elaborated.Param parameter = expressions.bindings.parameter(declaration, members);
    all.add(parameter);
    definition.ifPresent(given -> definitions.put(parameter, given));
    bound(
        expressions,
        declaration,
        members,
        nodes.leaf(Op.PARAMETER, parameter),
        "",
        declaration.name().span());
  }

  /** Holds a value to the declared range, if there is one. {@code role} goes before its name. */
  static void bound(
      Expressions expressions,
      Declaration.Value declaration,
      List<Member> members,
      Node value,
      String role,
      Span span) {
    Context context = expressions.context;
    List<Node> ends = new ArrayList<>();
    for (Expr written : declaration.range()) {
      Node end = expressions.of(written, Scope.of(declaration.indices(), members));
      ends.add(context.fixed(end, "a range", written.span()));
    }
    if (!ends.isEmpty()) {
      context.bounds.add(
          new Elaborated.Bound(
              value,
              ends.get(0),
              ends.get(1),
              0,
              Code.OUT_OF_RANGE,
              role + "'" + Member.subscripted(declaration.name(), members) + "'",
              "give a value within the range, or widen the range where '"
                  + declaration.name()
                  + "' is declared",
              span));
    }
  }

  private Elaborated.Definition define(ParameterBindings.Given given) {
    Set<String> reads = new LinkedHashSet<>();
    Node value = expressions.names.ofReading(given.value(), given.scope(), reads);

    if (given.declaration().per() != null
        && context.typed.typeOf(given.value()).unit().is(Unit.NONE)) {
      value =
          nodes.times(
              value, nodes.literal(expressions.bindings.scaleOf(given.declaration().initial())));
    }
    String what = "the value of '" + given.declaration().name() + "'";
    Span span = given.value().span();

    Elaborated.Definition definition =
        new Elaborated.Definition(context.fixed(value, what, span), span);
    readsOf.put(definition, reads);
    return definition;
  }

  /** Returns the scenarios, or the one named {@code default}, and reports cycles in each. */
  List<Elaborated.Scenario> scenarios() {
    List<Elaborated.Scenario> found =
        context.symbols.scenarios().isEmpty()
            ? List.of(new Elaborated.Scenario("default", "", Map.of(), Set.of()))
            : context.symbols.scenarios().values().stream().map(this::scenario).toList();
    found.forEach(this::findCycles);
    return found;
  }

  private Elaborated.Scenario scenario(Declaration.Scenario scenario) {
    String name = scenario.name().text();
    Elaborated.Scenario known = scenarios.get(name);
    if (known != null) {
      return known;
    }
    Map<Elaborated.Param, Elaborated.Definition> values = new LinkedHashMap<>();
    Set<String> without = new TreeSet<>();
    underWay.add(name);
    parentOf(scenario)
        .ifPresent(
            parent -> {
              values.putAll(parent.definitions());
              without.addAll(parent.without());
            });
    underWay.remove(underWay.size() - 1);
    Map<Declaration.Value, Map<List<String>, Elaborated.Definition>> byMember =
        new LinkedHashMap<>();
    for (ParameterBindings.Given given : expressions.bindings.ofScenario(name)) {
      if (given.declaration().constant()) {
        context.diagnostics.report(
            Code.WRONG_KIND,
            given.value().span(),
            "'" + given.declaration().name() + "' is a const, which a scenario cannot change",
            "declare it with 'param', or change it with 'override' in a variant");
        continue;
      }
      Elaborated.Definition definition = define(given);
      if (context.indexing.among(given.members()).isPresent()) {
        byMember
            .computeIfAbsent(given.declaration(), key -> new HashMap<>())
            .put(Member.names(given.members()), definition);
        continue;
      }
      List<List<Member>> targets =
          given.members().isEmpty()
              ? context.members.combinations(given.declaration().indices())
              : List.of(given.members());
      targets.forEach(
          members ->
              values.put(expressions.bindings.parameter(given.declaration(), members), definition));
    }
    byMember.forEach(
        (declaration, given) -> addByMember(scenario.name(), declaration, given, values));
    for (Item item : scenario.items()) {
      if (item instanceof Item.Without off) {
        Declaration.Interaction interaction =
            context
                .resolved
                .declarationOf(off.interaction(), Declaration.Interaction.class)
                .orElse(null);
        if (interaction != null) {
          without.add(interaction.name().text());
          values.put(
              Elaborated.Param.switchOf(interaction.name()),
              new Elaborated.Definition(nodes.zero, off.span()));
          definitions.put(
              Elaborated.Param.switchOf(interaction.name()),
              new Elaborated.Definition(nodes.one, off.span()));
        }
      }
    }
    scenarios.put(name, new Elaborated.Scenario(name, scenario.doc(), values, without));
    return scenarios.get(name);
  }

  private void addByMember(
      Name scenario,
      Declaration.Value declaration,
      Map<List<String>, Elaborated.Definition> given,
      Map<Elaborated.Param, Elaborated.Definition> values) {
    for (List<Member> members : context.members.combinations(declaration.indices())) {
      GivenValues.of(
              context,
              declaration.name() + " in " + scenario,
              members,
              false,
              each -> Optional.ofNullable(given.get(Member.names(each))),
              Optional::empty,
              scenario.span())
          .ifPresent(
              definition ->
                  values.put(expressions.bindings.parameter(declaration, members), definition));
    }
  }

  private Optional<Elaborated.Scenario> parentOf(Declaration.Scenario scenario) {
    Name name = scenario.parent();
    if (name == null) {
      return Optional.empty();
    }
    Declaration.Scenario parent = context.symbols.scenarios().get(name.text());
    if (underWay.contains(name.text())) {
      UnknownNames.reportCycle(context.diagnostics, underWay, name.text(), name.span());
      return Optional.empty();
    }
    return Optional.ofNullable(parent).map(this::scenario);
  }

  private void findCycles(Elaborated.Scenario scenario) {
    Map<String, Elaborated.Definition> given = new LinkedHashMap<>();
    definitions.forEach((parameter, definition) -> given.put(parameter.toString(), definition));
    scenario
        .definitions()
        .forEach((parameter, definition) -> given.put(parameter.toString(), definition));
    Set<String> done = new HashSet<>();
    given.forEach(
        (label, definition) ->
            follow(label, definition.span(), given, new LinkedHashSet<>(), done));
  }

  private void follow(
      String label,
      Span reachedFrom,
      Map<String, Elaborated.Definition> given,
      Set<String> path,
      Set<String> done) {
    if (path.contains(label)) {
      // A cycle of formulas alone was reported when they were read.
      if (path.stream().dropWhile(step -> !step.equals(label)).anyMatch(given::containsKey)) {
        UnknownNames.reportCycle(context.diagnostics, new ArrayList<>(path), label, reachedFrom);
      }
    } else if (done.add(label)) {
      Elaborated.Definition definition = given.get(label);
      path.add(label);
      for (String next :
          definition != null
              ? readsOf.getOrDefault(definition, Set.of())
              : expressions.names.reads.getOrDefault(label, Set.of())) {
        follow(next, definition != null ? definition.span() : reachedFrom, given, path, done);
      }
      path.remove(label);
    }
  }

  /** Returns the parameters that, in some scenario, are computed from any of these. */
  Map<Elaborated.Param, Elaborated.Derived> derivedFrom(Set<Elaborated.Param> changed) {
    Map<Elaborated.Param, Set<Elaborated.Param>> readers = new HashMap<>();
    layers()
        .forEach(
            layer ->
                layer.forEach(
                    (parameter, definition) ->
                        Elaborated.Param.allUnder(List.of(definition.value()))
                            .forEach(
                                read ->
                                    readers
                                        .computeIfAbsent(read, key -> new LinkedHashSet<>())
                                        .add(parameter))));
    Map<Elaborated.Param, Elaborated.Derived> found = new LinkedHashMap<>();
    Deque<Elaborated.Param> pending = new ArrayDeque<>(changed);
    while (!pending.isEmpty()) {
      for (Elaborated.Param reader : readers.getOrDefault(pending.pop(), Set.of())) {
        if (found.put(reader, derived.computeIfAbsent(reader, this::derive)) == null) {
          pending.add(reader);
        }
      }
    }
    return found;
  }

  private Stream<Map<Elaborated.Param, Elaborated.Definition>> layers() {
    return Stream.concat(
        Stream.of(definitions), scenarios.values().stream().map(Elaborated.Scenario::definitions));
  }

  private Elaborated.Derived derive(Elaborated.Param parameter) {
    Elaborated.Param choice =
        Elaborated.Param.hidden("formula of " + parameter, parameter.span(), parameter.indices());
    List<Node> formulas =
        layers()
            .flatMap(layer -> Stream.ofNullable(layer.get(parameter)))
            .map(Elaborated.Definition::value)
            .filter(value -> value.reads(Node.Reads.PARAMETER))
            .distinct()
            .toList();
    definitions.put(choice, new Elaborated.Definition(nodes.zero, parameter.span()));
    layers()
        .filter(layer -> layer.containsKey(parameter))
        .forEach(
            layer -> {
              Elaborated.Definition given = Objects.requireNonNull(layer.get(parameter));
              layer.put(
                  choice,
                  new Elaborated.Definition(
                      nodes.literal(formulas.indexOf(given.value()) + 1), given.span()));
            });
    return new Elaborated.Derived(parameter, choice, formulas);
  }

  /** Warns of each parameter and formula that no rule of the model reads, however indirectly. */
  void warnOfUnread(List<Elaborated.Scenario> found) {
    // Nothing reads what is written for the members of an empty set, or for silenced outputs.
    if (context.symbols.sets().values().stream().anyMatch(Map::isEmpty)
        || !context.symbols.silent().isEmpty()) {
      return;
    }
    Map<String, Set<String>> reads = new HashMap<>(expressions.names.reads);
    Stream.concat(Stream.of(definitions), found.stream().map(Elaborated.Scenario::definitions))
        .forEach(
            layer ->
                layer.forEach(
                    (parameter, definition) ->
                        reads
                            .computeIfAbsent(parameter.toString(), label -> new HashSet<>())
                            .addAll(readsOf.getOrDefault(definition, Set.of()))));
    Set<String> read = new HashSet<>(expressions.names.readByRules());
    Deque<String> pending = new ArrayDeque<>(read);
    while (!pending.isEmpty()) {
      reads.getOrDefault(pending.pop(), Set.of()).stream().filter(read::add).forEach(pending::add);
    }
    warnOfUnusedFormulas(
        read.stream().map(label -> label.replaceFirst("\\[.*", "")).collect(Collectors.toSet()));
    Set<String> used =
        all.stream()
            .filter(parameter -> read.contains(parameter.toString()))
            .map(Elaborated.Param::base)
            .collect(Collectors.toSet());
    all.stream()
        .filter(parameter -> !used.contains(parameter.base()))
        .forEach(
            parameter ->
                context.diagnostics.report(
                    Code.UNREAD_PARAMETER,
                    parameter.span(),
                    "nothing reads the parameter '"
                        + parameter.base()
                        + "', so changing it has no effect",
                    "use it in a rate or an output, or remove it"));
  }

  /** An imported file may offer more than a model uses, so only the outermost is looked at. */
  private void warnOfUnusedFormulas(Set<String> read) {
    ModelFile root = context.symbols.outermost();
    Stream<Name> values =
        Stream.of(
                root.all(Declaration.Formula.class).stream()
                    .filter(formula -> !formula.output())
                    .map(Declaration.Formula::name),
                root.all(Declaration.Replacement.class).stream()
                    .map(replacement -> replacement.formula().name())
                    .filter(name -> context.symbols.values().containsKey(name.text())),
                root.all(Declaration.Value.class).stream()
                    .filter(Declaration.Value::constant)
                    .map(Declaration.Value::name),
                root.all(Declaration.Schedule.class).stream().map(Declaration.Schedule::name),
                root.all(Declaration.Series.class).stream().map(Declaration.Series::name))
            .flatMap(names -> names)
            .filter(name -> !read.contains(name.text()));
    Stream<Name> macros =
        Stream.concat(
                root.all(Declaration.Function.class).stream().map(Declaration.Function::name),
                root.all(Declaration.NamedSplit.class).stream().map(Declaration.NamedSplit::name))
            .filter(name -> !expressions.macros.applied.contains(name.text()));
    Stream.concat(values, macros)
        .forEach(
            name ->
                context.diagnostics.report(
                    Code.NO_EFFECT,
                    name.span(),
                    "nothing reads '" + name + "', so it has no effect",
                    "use it in a rate, a condition or an output, or remove it"));
  }
}
