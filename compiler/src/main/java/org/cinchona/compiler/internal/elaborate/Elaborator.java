package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Limits;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.compiler.internal.resolve.Symbols;
import org.cinchona.compiler.internal.type.Typed;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.cinchona.runtime.internal.model.OutputKind;
import org.cinchona.runtime.internal.model.Unit;

/**
 * The phase that writes out sets, stages, splits and functions, reads tables, and checks ranges.
 */
public final class Elaborator {
  private static final Set<String> FIXED_COLUMNS = Set.of("scenario", "run", "time");

  private Elaborator() {}

  /** Returns the value of a model's one formula, which must be of numbers and units alone. */
  public static double constant(
      Typed typed, Declaration.Formula formula, Nodes nodes, Diagnostics diagnostics) {
    Context context = new Context(typed, Partition.of(typed.resolved()), nodes, diagnostics);
    Node value =
        context.constant(
            new Expressions(context).of(formula.body(), Scope.TOP),
            "this value",
            formula.body().span());
    diagnostics.stopOnErrors();
    return value.value();
  }

  /** Ends the compile if this phase, or one before it, has found errors. */
  public static Elaborated elaborate(
      Typed typed, Partition partition, Nodes nodes, Diagnostics diagnostics) {
    Context context = new Context(typed, partition, nodes, diagnostics);
    Expressions expressions = new Expressions(context);
    Symbols symbols = context.symbols;
    List<ModelFile> files = symbols.files();
    ModelFile root = symbols.outermost();
    Optional<Declaration.Model> header = header(files, diagnostics);

    findShapes(expressions);
    Parameters parameters = new Parameters(expressions);
    List<Elaborated.Scenario> scenarios = parameters.scenarios();
    List<Elaborated.Population> populations = populations(expressions, parameters, scenarios);
    Reactions reactions = new Reactions(expressions);
    List<Elaborated.Compartment> pools =
        symbols.declared(Declaration.Compartment.class).stream().map(reactions::pool).toList();
    List<Elaborated.Reaction> checkedReactions =
        symbols.reactions().values().stream().map(reactions::reaction).toList();
    List<Elaborated.Output> outputs =
        symbols.outputs().isEmpty()
            ? everyState(expressions, populations, pools)
            : outputs(expressions);
    Prices prices = new Prices(expressions);
    outputs.addAll(prices.outputs);
    Elaborated.Settings settings =
        Simulate.check(
            expressions,
            outputs,
            header.map(line -> line.name().span()).orElse(root.source().start()));
    Dynamics dynamics = dynamics(expressions);
    List<Elaborated.Observation> observations = Observations.check(expressions, settings);
    List<Elaborated.Target> targets = Starts.targets(expressions, parameters);
    Elaborated.SteadyStart start = Starts.start(expressions, settings.span());
    parameters.warnOfUnread(scenarios);
    checkUnusedFormulas(expressions);
    if (outputs.isEmpty() && populations.isEmpty() && observations.isEmpty()) {
      reportEmpty(root, diagnostics);
    }

    Elaborated model =
        new Elaborated(
            header
                .map(line -> line.name().text())
                .orElse(modelName(root.portableName().replaceAll("^.*[/:]|\\.[^.]*$", ""))),
            header.map(Declaration.Model::doc).orElse(""),
            typed.checksUnits(),
            List.copyOf(parameters.all),
            parameters.definitions,
            scenarios,
            populations,
            pools,
            checkedReactions,
            outputs,
            parameters.priors,
            prices.accruals,
            context.bounds.stream().filter(bound -> bound.value().isFixed()).toList(),
            dynamics,
            observations,
            symbols.outputs().values().stream()
                .filter(output -> output.word().equals("distance"))
                .map(output -> output.name().text())
                .toList(),
            settings,
            start,
            targets,
            context.data.tables(),
            partition.classes,
            context.indexing.labels());
    checkSize(model, diagnostics);
    Ranges.check(model, diagnostics);
    // What depends on the engine can be checked only when a run is set up.
    parameters.definitions.put(
        context.stochastic().detail(Elaborated.Param.class),
        new Elaborated.Definition(nodes.zero, settings.span()));
    diagnostics.stopOnErrors();
    return model;
  }

  private static List<Elaborated.Population> populations(
      Expressions expressions, Parameters parameters, List<Elaborated.Scenario> scenarios) {
    Set<String> switched =
        scenarios.stream()
            .flatMap(scenario -> scenario.without().stream())
            .collect(Collectors.toSet());
    return expressions.context.symbols.declared(Declaration.Population.class).stream()
        .flatMap(
            population ->
                expressions
                    .counts
                    .shape(population.name())
                    .map(
                        shape ->
                            new Populations(expressions, shape, switched)
                                .check(population, parameters))
                    .stream())
        .toList();
  }

  private static void checkSize(Elaborated model, Diagnostics diagnostics) {
    MemberClasses classes = model.classes();
    if (Stream.concat(
                model.parameters().stream().map(Elaborated.Param::indices),
                model.outputs().stream().map(Elaborated.Output::indices))
            .mapToLong(indices -> classes.instances(indices.home()))
            .sum()
        > Limits.MAX_NAMES) {
      throw diagnostics.fatal(
          Code.TOO_MANY_TRANSITIONS,
          model.settings().span(),
          "the "
              + classes.size()
              + " members of '"
              + classes.set()
              + "' have more than "
              + Limits.MAX_NAMES
              + " parameters and outputs",
          "use fewer members, or fewer values for each");
    }
  }

  private static void reportEmpty(ModelFile root, Diagnostics diagnostics) {
    diagnostics.report(
        Code.MISSING_VALUE,
        root.source().start(),
        "this model has nothing to run or report",
        "declare a population, a compartment or an output");
  }

  private static Dynamics dynamics(Expressions expressions) {
    Context context = expressions.context;
    for (Declaration.Requirement rule : context.symbols.all(Declaration.Requirement.class)) {
      Span span = rule.condition().span();
      Node holds =
          context.fixed(expressions.of(rule.condition(), Scope.TOP), "a requirement", span);
      context.bound(
          holds,
          1,
          1,
          Code.REQUIREMENT,
          rule.reason(),
          "change the values or the engine, so that this condition holds",
          span);
    }
    Variables variables = expressions.variables;
    new VariableEquations(expressions).checkAll();
    return new Dynamics(
        context.method,
        variables.equations,
        variables.start,
        variables.central,
        EventRules.check(expressions));
  }

  /** Knowing every population's states first lets a message about a name mention them. */
  private static void findShapes(Expressions expressions) {
    Context context = expressions.context;
    Symbols symbols = context.symbols;
    symbols
        .all(Declaration.Extension.class)
        .forEach(extension -> expressions.counts.shape(extension.population()));
    symbols
        .interactions()
        .values()
        .forEach(interaction -> expressions.counts.shape(interaction.population()));
    symbols
        .declared(Declaration.Population.class)
        .forEach(population -> expressions.counts.shape(population.name()));
  }

  /** Returns the outermost file's {@code model} line. */
  private static Optional<Declaration.Model> header(
      List<ModelFile> files, Diagnostics diagnostics) {
    files.stream()
        .flatMap(file -> file.all(Declaration.Model.class).stream().skip(1))
        .forEach(
            extra ->
                diagnostics.report(
                    Code.DUPLICATE,
                    extra.name().span(),
                    "this file already has a 'model' line",
                    "remove one of them"));
    return files.get(files.size() - 1).all(Declaration.Model.class).stream().findFirst();
  }

  private static void checkUnusedFormulas(Expressions expressions) {
    Context context = expressions.context;
    for (Declaration.Formula formula : context.symbols.declared(Declaration.Formula.class)) {
      List<List<Member>> combinations = context.members.combinations(formula.indices());
      context.members.spend(combinations.size(), formula.name().span());
      combinations.forEach(
          members -> expressions.names.of(formula, members, formula.name().span()));
    }
    context
        .symbols
        .declared(Declaration.Schedule.class)
        .forEach(schedule -> expressions.names.of(schedule, List.of(), schedule.name().span()));
  }

  private static List<Elaborated.Output> outputs(Expressions expressions) {
    Context context = expressions.context;
    List<Elaborated.Output> outputs = new ArrayList<>();
    OutputKinds kinds = new OutputKinds(expressions.variables.integrals.values());
    for (Declaration.Formula output : context.symbols.outputs().values()) {
      Name name = output.name();
      if (FIXED_COLUMNS.contains(name.text()) && output.indices().isEmpty()) {
        context.diagnostics.report(
            Code.DUPLICATE,
            name.span(),
            "the results already have a column named '" + name + "'",
            "give this output another name");
      }
      for (List<Member> members : context.members.combinations(output.indices())) {
        context.members.spend(1, name.span());
        Node value = expressions.names.of(output, members, name.span());

        // A report draws together the columns that differ only in their last stratum.
        Member last =
            members.stream()
                .filter(
                    member ->
                        expressions.counts.shapesSoFar().stream()
                            .anyMatch(shape -> shape.strata().hasSet(member.set())))
                .reduce((a, b) -> b)
                .orElse(null);
        outputs.add(
            new Elaborated.Output(
                Member.indexed(name, members),
                output.doc(),
                Member.labels(members),
                Member.indexed(
                    name,
                    members.stream()
                        .filter(member -> last == null || !member.set().equals(last.set()))
                        .toList()),
                context.typed.typeOf(output).unit(),
                !output.word().equals("output"),
                kinds.of(value),
                expressions.imported.periods.inRows(value),
                Indexing.indicesOf(members)));
      }
    }
    return outputs;
  }

  /**
   * A model that declares no output reports each state of each axis, each compartment and each
   * variable.
   */
  private static List<Elaborated.Output> everyState(
      Expressions expressions,
      List<Elaborated.Population> populations,
      List<Elaborated.Compartment> pools) {
    Context context = expressions.context;
    List<Elaborated.Output> outputs = new ArrayList<>();
    populations.forEach(population -> outputs.addAll(statesOf(population, expressions.counts)));
    pools.forEach(
        pool ->
            outputs.add(
                new Elaborated.Output(
                    pool.name(),
                    "",
                    List.of(),
                    Unit.NONE,
                    OutputKind.INDIVIDUALS,
                    context.nodes.leaf(Op.VARIABLE, pool.variable()))));
    for (Declaration.Variable variable : context.symbols.declared(Declaration.Variable.class)) {
      for (List<Member> members : context.members.combinations(variable.indices())) {
        Node value = expressions.names.of(variable, members, variable.name().span());
        outputs.add(
            new Elaborated.Output(
                Member.indexed(variable.name(), members),
                variable.doc(),
                members,
                context.typed.typeOf(variable).unit(),
                OutputKind.OTHER,
                value));
      }
    }
    return outputs;
  }

  /** Returns an output for each state of each axis, such as {@code Human.I.pf}. */
  private static List<Elaborated.Output> statesOf(Elaborated.Population population, Counts counts) {
    List<Elaborated.Output> outputs = new ArrayList<>();
    for (int axis = 0; axis < population.axes().size(); axis++) {
      Elaborated.Axis entry = population.axes().get(axis);
      for (Map.Entry<String, BitSet> state : entry.stagesByState().entrySet()) {
        BitSet only = state.getValue();
        Node count = counts.everywhere(population, counts.stateTest(false, axis, only));
        outputs.add(
            new Elaborated.Output(
                new IndexedName(
                    population.name(),
                    entry.name().equals(Shape.SELF)
                        ? List.of(state.getKey())
                        : List.of(state.getKey(), entry.name())),
                "",
                List.of(),
                Unit.NONE,
                OutputKind.INDIVIDUALS,
                count));
      }
    }
    return outputs;
  }

  /** Names a model after its file: my-variant is MyVariant. */
  public static String modelName(String stem) {
    String name =
        Pattern.compile("[^\\p{L}\\p{Nd}]+")
            .splitAsStream(stem)
            .filter(word -> !word.isEmpty())
            .map(
                word ->
                    word.substring(0, word.offsetByCodePoints(0, 1)).toUpperCase(Locale.ROOT)
                        + word.substring(word.offsetByCodePoints(0, 1)))
            .collect(Collectors.joining());
    return !name.isEmpty() && Character.isLetter(name.codePointAt(0)) ? name : "Model" + name;
  }
}
