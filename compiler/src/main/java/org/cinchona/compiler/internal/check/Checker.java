package org.cinchona.compiler.internal.check;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.StateTest;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Parser;
import org.cinchona.grammar.internal.Source;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.model.Unit;

/** The first phase after parsing: resolves names, checks units and ranges, and writes out sets. */
public final class Checker {
  private static final Set<String> FIXED_COLUMNS = Set.of("scenario", "run", "time");

  /** The value of an expression that stands alone, and whether it names a unit. */
  public record Constant(double value, Unit unit, boolean namesUnit) {}

  private Checker() {}

  private static Context context(List<ModelFile> files, Nodes nodes, Diagnostics diagnostics) {
    Symbols symbols = new Symbols(files, nodes, diagnostics);
    Givens givens = new Givens(symbols, diagnostics);
    Context context =
        new Context(
            nodes,
            diagnostics,
            symbols,
            givens,
            new Context(new Nodes(), Diagnostics.silent(), symbols, givens, null));
    givens.collect(context);
    return context;
  }

  /** Evaluates text that is one expression of numbers and units, such as an option's value. */
  public static Constant evaluate(Source source) {
    Diagnostics diagnostics = new Diagnostics();
    Expr expr = Parser.parseExpression(source, diagnostics);
    Context context = context(List.of(), new Nodes(), diagnostics);
    Typed value = context.expressions.check(expr, Scope.TOP);
    Node node = context.constant(value, "this value", expr.span());
    context.reportUnitFaults();
    diagnostics.stopOnErrors();
    return new Constant(node.value(), value.unit(), context.namesUnit);
  }

  /** Checks a model whose outermost file comes last. */
  public static Checked check(List<ModelFile> files, Nodes nodes, Diagnostics diagnostics) {
    Context context = context(files, nodes, diagnostics);
    Symbols symbols = context.symbols;
    ModelFile root = files.get(files.size() - 1);
    Optional<Declaration.Model> header = header(files, diagnostics);
    TermCount.refuseTooMany(symbols);
    findShapes(context);
    Parameters parameters = new Parameters(context);
    List<Checked.Scenario> scenarios = parameters.scenarios();
    Set<String> switched =
        scenarios.stream()
            .flatMap(scenario -> scenario.without().stream())
            .collect(Collectors.toSet());
    List<Checked.Population> populations =
        symbols.declared(Declaration.Population.class).stream()
            .flatMap(
                population ->
                    context
                        .counts
                        .shape(population.name())
                        .map(
                            shape ->
                                new Populations(context, shape, switched)
                                    .check(population, parameters))
                        .stream())
            .toList();
    Reactions reactions = new Reactions(context);
    List<Checked.Pool> pools =
        symbols.declared(Declaration.Compartment.class).stream().map(reactions::pool).toList();
    List<Checked.Reaction> checkedReactions =
        symbols.reactions.values().stream().map(reactions::reaction).toList();
    List<Checked.Output> outputs =
        symbols.outputs.isEmpty() ? everyState(context, populations, pools) : outputs(context);
    Prices prices = new Prices(context);
    outputs.addAll(prices.outputs);
    Checked.Settings settings =
        Simulate.check(
            context, header.map(line -> line.name().span()).orElse(root.source().start()));
    Dynamics dynamics = dynamics(context);
    List<Checked.Observation> observations = Observations.check(context);
    parameters.warnOfUnread(scenarios);
    checkUnusedFormulas(context);
    if (outputs.isEmpty() && populations.isEmpty() && observations.isEmpty()) {
      reportEmpty(root, diagnostics);
    }
    context.reportUnitFaults();
    Checked model =
        new Checked(
            header
                .map(line -> line.name().text())
                .orElse(modelName(root.portableName().replaceAll("^.*[/:]|\\.[^.]*$", ""))),
            header.map(Declaration.Model::doc).orElse(""),
            context.namesUnit,
            List.copyOf(parameters.all),
            parameters.definitions,
            scenarios,
            populations,
            pools,
            checkedReactions,
            outputs,
            parameters.spreads,
            prices.accruals,
            context.bounds.stream().filter(bound -> bound.value().isFixed()).toList(),
            dynamics,
            observations,
            symbols.outputs.values().stream()
                .filter(output -> output.word().equals("distance"))
                .map(output -> output.name().text())
                .toList(),
            settings,
            symbols.data.feeds);
    Ranges.check(model, diagnostics);
    // What depends on the engine can be checked only when a run is set up.
    parameters.definitions.put(
        context.stochastic().detail(Checked.Param.class),
        new Checked.Definition(nodes.zero, settings.span()));
    diagnostics.stopOnErrors();
    return model;
  }

  private static void reportEmpty(ModelFile root, Diagnostics diagnostics) {
    diagnostics.report(
        Code.MISSING_VALUE,
        root.source().start(),
        "this model has nothing to run or report",
        "declare a population, a compartment or an output");
  }

  private static Dynamics dynamics(Context context) {
    for (Declaration.Requirement rule : context.symbols.all(Declaration.Requirement.class)) {
      Span span = rule.condition().span();
      Node holds =
          context.fixed(
              Typed.truth(context.expressions.condition(rule.condition(), Scope.TOP)),
              "a requirement",
              span);
      context.bound(
          holds,
          1,
          1,
          Code.REQUIREMENT,
          rule.reason(),
          "change the values or the engine, so that this condition holds",
          span);
    }
    Variables variables = context.variables;
    variables.checkAll();
    return new Dynamics(
        variables.method,
        variables.equations,
        variables.start,
        variables.central,
        EventRules.check(context));
  }

  /** Knowing every population's states first lets a message about a name mention them. */
  private static void findShapes(Context context) {
    Symbols symbols = context.symbols;
    symbols
        .all(Declaration.Extension.class)
        .forEach(extension -> context.counts.shape(extension.population()));
    symbols
        .interactions
        .values()
        .forEach(interaction -> context.counts.shape(interaction.population()));
    symbols
        .declared(Declaration.Population.class)
        .forEach(population -> context.counts.shape(population.name()));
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

  private static void checkUnusedFormulas(Context context) {
    for (Declaration.Formula formula : context.symbols.declared(Declaration.Formula.class)) {
      List<List<Symbols.Member>> combinations = context.symbols.combinations(formula.indices());
      context.symbols.spend(combinations.size(), formula.name().span());
      combinations.forEach(
          members -> context.names.formula(formula, members, formula.name().span()));
    }
    context
        .symbols
        .declared(Declaration.Schedule.class)
        .forEach(schedule -> context.names.schedule(schedule, schedule.name().span()));
  }

  private static List<Checked.Output> outputs(Context context) {
    List<Checked.Output> outputs = new ArrayList<>();
    for (Declaration.Formula output : context.symbols.outputs.values()) {
      Name name = output.name();
      if (FIXED_COLUMNS.contains(name.text()) && output.indices().isEmpty()) {
        context.diagnostics.report(
            Code.DUPLICATE,
            name.span(),
            "the results already have a column named '" + name + "'",
            "give this output another name");
      }
      for (List<Symbols.Member> members : context.symbols.combinations(output.indices())) {
        context.symbols.spend(1, name.span());
        Typed value = context.names.formula(output, members, name.span());

        Function<Predicate<Symbols.Member>, String> column =
            kept ->
                name
                    + members.stream()
                        .filter(kept)
                        .map(member -> "." + member.name())
                        .collect(Collectors.joining());
        // A report draws together the columns that differ only in their last stratum.
        Symbols.Member last =
            members.stream()
                .filter(
                    member ->
                        context.counts.shapesSoFar().stream()
                            .anyMatch(shape -> shape.strata().hasSet(member.set())))
                .reduce((a, b) -> b)
                .orElse(null);
        outputs.add(
            new Checked.Output(
                column.apply(member -> true),
                output.doc(),
                Symbols.label(members),
                column.apply(member -> last == null || !member.set().equals(last.set())),
                value.unit(),
                !output.word().equals("output"),
                value.node()));
      }
    }
    return outputs;
  }

  /**
   * A model that declares no output reports each state of each axis, each compartment and each
   * variable.
   */
  private static List<Checked.Output> everyState(
      Context context, List<Checked.Population> populations, List<Checked.Pool> pools) {
    List<Checked.Output> outputs = new ArrayList<>();
    populations.forEach(population -> outputs.addAll(statesOf(population, context.nodes)));
    pools.forEach(
        pool ->
            outputs.add(
                new Checked.Output(
                    pool.variable().name(),
                    "",
                    "",
                    Unit.NONE,
                    context.nodes.leaf(Op.VARIABLE, pool.variable()))));
    for (Declaration.Variable variable : context.symbols.declared(Declaration.Variable.class)) {
      for (List<Symbols.Member> members : context.symbols.combinations(variable.indices())) {
        Typed value = context.names.variable(variable, members, variable.name().span());
        outputs.add(
            new Checked.Output(
                variable.name()
                    + members.stream()
                        .map(member -> "." + member.name())
                        .collect(Collectors.joining()),
                variable.doc(),
                Symbols.label(members),
                value.unit(),
                value.node()));
      }
    }
    return outputs;
  }

  /** Returns an output for each state of each axis, such as {@code Human.I.pf}. */
  private static List<Checked.Output> statesOf(Checked.Population population, Nodes nodes) {
    List<Checked.Output> outputs = new ArrayList<>();
    for (int axis = 0; axis < population.axes().size(); axis++) {
      Checked.Axis entry = population.axes().get(axis);
      for (Map.Entry<String, BitSet> state : entry.stagesByState().entrySet()) {
        BitSet only = state.getValue();
        Node count =
            nodes.intern(
                Op.COUNT_WHERE,
                List.of(nodes.leaf(Op.IN_STATE, new StateTest(false, axis, only))),
                population.name());
        outputs.add(
            new Checked.Output(
                population.name()
                    + "."
                    + state.getKey()
                    + (entry.name().equals(Shape.SELF) ? "" : "." + entry.name()),
                "",
                "",
                Unit.NONE,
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
