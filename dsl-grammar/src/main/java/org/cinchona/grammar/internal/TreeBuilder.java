package org.cinchona.grammar.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.tree.TerminalNode;
import org.cinchona.grammar.internal.antlr.CinParser;
import org.cinchona.runtime.internal.fault.Code;
import org.jspecify.annotations.Nullable;

/** Builds declarations and their items from ANTLR's parse tree. */
final class TreeBuilder {
  private static final Set<Class<?>> UNDER_A_HEADER =
      Set.of(
          CinParser.ValueDeclContext.class,
          CinParser.FormulaDeclContext.class,
          CinParser.ReplacementDeclContext.class,
          CinParser.VariableDeclContext.class,
          CinParser.EquationDeclContext.class,
          CinParser.AccrualDeclContext.class,
          CinParser.SeriesDeclContext.class,
          CinParser.CalibrateDeclContext.class);

  private final ExprBuilder build;
  private final Map<Integer, String> docs;

  /** The sets of the headers around the declaration at hand. */
  private final List<Declaration.Index> header = new ArrayList<>();

  TreeBuilder(Source source, Map<Integer, String> docs) {
    this.build = new ExprBuilder(source);
    this.docs = docs;
  }

  List<Declaration> file(CinParser.FileContext context) {
    List<Declaration> declarations = new ArrayList<>();
    context.declaration().forEach(each -> add(each, declarations));
    return List.copyOf(declarations);
  }

  private void add(CinParser.DeclarationContext context, List<Declaration> declarations) {
    if (context instanceof CinParser.HeaderDeclContext block) {
      for (CinParser.OverContext over : block.over()) {
        if (over.guard() != null) {
          throw misplaced(
              over.guard(),
              "a header has no condition",
              "write 'if ... then ... else 0' in its formulas");
        }
        header.add(
            new Declaration.Index(
                build.name(over.name(0)),
                build.name(over.name(1)),
                build.name(over.name(0)).text()));
      }
      block.declaration().forEach(each -> add(each, declarations));
      header.subList(header.size() - block.over().size(), header.size()).clear();
    } else if (header.isEmpty() || UNDER_A_HEADER.contains(context.getClass())) {
      declarations.add(declaration(context));
    } else {
      throw misplaced(
          context,
          "this cannot stand under a header",
          "a header holds values, formulas, variables and their rates, outputs, costs and"
              + " 'calibrate'; move this out");
    }
  }

  private CompileException misplaced(ParserRuleContext context, String cause, String fix) {
    return new CompileException(
        List.of(new Diagnostic(Code.MISPLACED, build.span(context), cause, fix)));
  }

  /** A list is for the declaration's own sets, or for its header's if it has none. */
  private Expr list(CinParser.ListContext list, CinParser.@Nullable IndicesContext own) {
    return build.list(list, own == null ? 0 : header.size());
  }

  private String doc(ParserRuleContext context) {
    return docs.getOrDefault(context.getStart().getStartIndex(), "");
  }

  private Declaration declaration(CinParser.DeclarationContext context) {
    String doc = doc(context);
    if (context instanceof CinParser.ModelDeclContext model) {
      return new Declaration.Model(build.name(model.name()), doc);
    }
    if (context instanceof CinParser.ImportDeclContext file) {
      return new Declaration.Import(text(file.STRING()), file.silent != null, build.span(file));
    }
    if (context instanceof CinParser.SetDeclContext set) {
      return new Declaration.SetOf(
          build.name(set.name()),
          set.source() == null ? null : from(set.source()),
          set.NUMBER().stream().map(end -> Double.parseDouble(end.getText())).toList());
    }
    if (context instanceof CinParser.ValueDeclContext value) {
      Name per = build.optionalName(value.unit());
      Expr initial =
          value.list() != null
              ? list(value.list(), value.indices())
              : build.optional(value.initial);
      if (initial != null && per != null) {
        initial =
            new Expr.Chain(
                List.of(initial, new Expr.Literal(1, per, per.span())),
                List.of("/"),
                initial.span());
      }
      return new Declaration.Value(
          value.kind.getText().equals("const"),
          build.name(value.name()),
          indices(value.indices()),
          value.source() == null
              ? initial
              : new Expr.Cell(
                  build.name(value.name()), from(value.source()), build.span(value.source())),
          build.range(value.range()),
          build.optional(value.spread),
          per,
          doc);
    }
    if (context instanceof CinParser.AccrualDeclContext accrual) {
      return new Declaration.Accrual(
          accrual.kind.getText(),
          build.name(accrual.name()),
          indices(accrual.indices()),
          build.expr(accrual.expr(0)),
          build.expr(accrual.expr(1)),
          doc);
    }
    if (context instanceof CinParser.FormulaDeclContext formula) {
      return new Declaration.Formula(
          formula.kind.getText(),
          build.name(formula.name()),
          indices(formula.indices()),
          formula.list() != null
              ? list(formula.list(), formula.indices())
              : build.expr(formula.expr()),
          doc);
    }
    if (context instanceof CinParser.CompartmentDeclContext pool) {
      return new Declaration.Compartment(build.name(pool.name()), build.expr(pool.expr()), doc);
    }
    if (context instanceof CinParser.ReactionDeclContext reaction) {
      return new Declaration.Reaction(
          build.name(reaction.name()),
          side(reaction.side(0)),
          side(reaction.side(1)),
          clock(reaction.clock()),
          doc);
    }
    return reusable(context)
        .or(() -> dynamic(context, doc))
        .orElseGet(
            () ->
                withBlock(
                    context, items(context.getRuleContext(CinParser.BlockContext.class, 0)), doc));
  }

  private Optional<Declaration> reusable(CinParser.DeclarationContext context) {
    if (context instanceof CinParser.FunctionDeclContext function) {
      return Optional.of(
          new Declaration.Function(
              build.name(function.name()),
              formals(function.formals()),
              build.expr(function.expr())));
    }
    if (context instanceof CinParser.SplitDeclContext split) {
      return Optional.of(
          new Declaration.NamedSplit(
              build.name(split.name()), formals(split.formals()), split(split.branches())));
    }
    if (context instanceof CinParser.SeriesDeclContext series) {
      Declaration.From from = series.source() == null ? null : from(series.source());
      return Optional.of(
          new Declaration.Series(
              build.name(series.name(0)),
              indices(series.indices()),
              from,
              from != null
                  ? null
                  : new Declaration.Index(build.name(series.name(1)), build.name(series.name(2))),
              from != null ? from.options() : items(series.block())));
    }
    return context instanceof CinParser.ScenariosDeclContext table
        ? Optional.of(new Declaration.Scenarios(from(table.source())))
        : Optional.empty();
  }

  private Optional<Declaration> dynamic(CinParser.DeclarationContext context, String doc) {
    List<Declaration.Index> indices =
        indices(context.getRuleContext(CinParser.IndicesContext.class, 0));
    Declaration found = null;
    if (context instanceof CinParser.ReplacementDeclContext let) {
      found =
          new Declaration.Replacement(
              new Declaration.Formula(
                  "let", build.name(let.name()), indices, build.expr(let.expr()), doc));
    } else if (context instanceof CinParser.VariableDeclContext state) {
      found =
          new Declaration.Variable(
              build.name(state.name()),
              indices,
              build.expr(state.expr()),
              build.range(state.range()),
              doc);
    } else if (context instanceof CinParser.EquationDeclContext rate) {
      found = new Declaration.Equation(build.name(rate.name()), indices, build.expr(rate.expr()));
    } else if (context instanceof CinParser.RandomDeclContext random) {
      found =
          new Declaration.Drawn(
              build.name(random.name()),
              indices,
              build.expr(random.expr()),
              build.range(random.range()),
              doc);
    } else if (context instanceof CinParser.EventDeclContext event) {
      EventBuilder events = new EventBuilder(build);
      found =
          new Declaration.Event(
              build.name(event.name()),
              indices,
              events.timing(event.timing()),
              events.actions(event.actions()));
    } else if (context instanceof CinParser.ObserveDeclContext data) {
      found =
          new Declaration.Observation(
              build.name(data.name()), indices, from(data.source()), build.expr(data.expr()));
    } else if (context instanceof CinParser.CalibrateDeclContext target) {
      found =
          new Declaration.Calibration(
              build.name(target.name()),
              indices,
              build.chain(target.sum(0)),
              build.chain(target.sum(1)),
              build.optional(target.expr()));
    } else if (context instanceof CinParser.RequireDeclContext rule) {
      found = new Declaration.Requirement(build.expr(rule.expr()), text(rule.STRING()));
    }
    return Optional.ofNullable(found);
  }

  private Declaration.From from(CinParser.SourceContext context) {
    return new Declaration.From(
        text(context.STRING()), items(context.block()), build.span(context));
  }

  private List<Name> formals(CinParser.@Nullable FormalsContext context) {
    return context == null ? List.of() : context.name().stream().map(build::name).toList();
  }

  private Item.Split split(CinParser.BranchesContext context) {
    return new Item.Split(
        context.outcome().stream().limit(context.expr().size()).map(this::outcome).toList(),
        context.expr().stream().map(build::expr).toList(),
        context.rest == null ? null : outcome(context.rest),
        build.span(context));
  }

  /** A stay of a mean length in n stages leaves each at the rate n over that length. */
  private Item.Transition delayed(CinParser.TransitionItemContext line, Item.Move move) {
    CinParser.DelayContext delay = line.delay();
    Expr length = build.expr(delay.expr(0));
    Expr stages = build.optional(delay.expr(1));
    Expr rate =
        new Expr.Chain(
            List.of(stages != null ? stages : new Expr.Literal(1, null, length.span()), length),
            List.of("/"),
            length.span());
    return new Item.Transition(
        build.name(line.name()),
        move,
        new Item.Clock(
            delay.exactly != null ? "exactly" : "at", false, rate, guard(delay.guard()), null),
        stages,
        doc(line),
        move.span());
  }

  private Declaration withBlock(
      CinParser.DeclarationContext context, List<Item> items, String doc) {
    if (context instanceof CinParser.OverrideDeclContext) {
      return new Declaration.Overrides(items);
    }
    if (context instanceof CinParser.ScheduleDeclContext schedule) {
      return new Declaration.Schedule(build.name(schedule.name()), items);
    }
    if (context instanceof CinParser.PopulationDeclContext population) {
      return new Declaration.Population(
          build.name(population.name()),
          indices(population.indices()),
          population.mark != null,
          items,
          doc);
    }
    if (context instanceof CinParser.ExtendDeclContext extension) {
      return new Declaration.Extension(
          build.name(extension.name()), indices(extension.indices()), items);
    }
    if (context instanceof CinParser.InteractionDeclContext rules) {
      return new Declaration.Interaction(
          build.name(rules.name(0)), build.name(rules.name(1)), items);
    }
    if (context instanceof CinParser.ScenarioDeclContext scenario) {
      return new Declaration.Scenario(
          build.name(scenario.name(0)), build.optionalName(scenario.name(1)), items, doc);
    }
    if (context instanceof CinParser.MemberDeclContext member) {
      return new Declaration.Member(
          build.name(member.name(0)),
          build.name(member.name(1)),
          member.STRING() == null ? "" : text(member.STRING()),
          items);
    }
    return new Declaration.Simulate(items);
  }

  /** A backslash escapes a quote or a backslash, and is otherwise itself, as in a Windows path. */
  static String text(TerminalNode string) {
    String quoted = string.getText();
    return quoted.substring(1, quoted.length() - 1).replaceAll("\\\\([\"\\\\])", "$1");
  }

  private List<Declaration.Index> indices(CinParser.@Nullable IndicesContext context) {
    return Stream.concat(
            header.stream(),
            Stream.ofNullable(context)
                .flatMap(own -> own.index().stream())
                .map(
                    index ->
                        index.name().size() == 1
                            ? new Declaration.Index(null, build.name(index.name(0)))
                            : new Declaration.Index(
                                build.name(index.name(0)), build.name(index.name(1)))))
        .toList();
  }

  private List<Declaration.Reactant> side(CinParser.SideContext context) {
    return context.reactant().stream()
        .map(
            term ->
                new Declaration.Reactant(
                    term.NUMBER() == null ? 1 : Double.parseDouble(term.NUMBER().getText()),
                    build.name(term.name())))
        .toList();
  }

  private Item.Clock clock(CinParser.ClockContext context) {
    String word = context.kind.getText();
    Expr rate = build.optional(context.expr());
    return new Item.Clock(
        word,
        rate != null && !word.equals("at") && !word.equals("share"),
        rate != null ? rate : new Expr.Literal(1, null, build.span(context)),
        guard(context.guard()),
        word.equals("on") ? build.reference(context.name(), context.subscripts()) : null);
  }

  private @Nullable Expr guard(CinParser.@Nullable GuardContext context) {
    return context == null ? null : build.expr(context.expr());
  }

  private List<Item> items(CinParser.@Nullable BlockContext context) {
    return context == null ? List.of() : context.item().stream().map(this::item).toList();
  }

  private Item item(CinParser.ItemContext context) {
    Span span = build.span(context);
    if (context instanceof CinParser.TogetherItemContext block) {
      return new Item.Together(
          build.name(block.name()),
          null,
          List.of(),
          clock(block.clock()),
          items(block.block()),
          doc(context),
          span);
    }
    if (context instanceof CinParser.MeetingItemContext block) {
      return meeting(block, span);
    }
    if (context instanceof CinParser.TransitionItemContext line) {
      Item.Move move =
          new Item.Move(build.states(line.states()), outcome(line.outcome()), null, span);
      return line.delay() != null
          ? delayed(line, move)
          : new Item.Transition(
              build.name(line.name()), move, clock(line.clock()), null, doc(context), span);
    }
    if (context instanceof CinParser.MoveItemContext move) {
      return new Item.Move(
          build.states(move.states()), outcome(move.outcome()), guard(move.guard()), span);
    }
    if (context instanceof CinParser.AssignItemContext assign) {
      return new Item.Assign(
          build.name(assign.name()),
          build.subscripts(assign.subscripts()),
          assign.op.getText().equals("*="),
          build.expr(assign.expr()),
          span);
    }
    if (context instanceof CinParser.DrawItemContext draw) {
      return new Item.Draw(
          build.name(draw.name()),
          build.subscripts(draw.subscripts()),
          build.expr(draw.expr()),
          span);
    }
    if (context instanceof CinParser.StatesItemContext states) {
      return new Item.States(
          indices(states.indices()),
          states.stateSpec().stream()
              .map(state -> new Item.State(build.name(state.name()), guard(state.guard())))
              .toList(),
          span);
    }
    if (context instanceof CinParser.InitialItemContext initial) {
      return new Item.Initial(
          build.optional(initial.expr()),
          items(initial.block()),
          initial.source() == null ? null : from(initial.source()),
          span);
    }
    if (context instanceof CinParser.ForItemContext loop) {
      return new Item.For(
          build.name(loop.name(0)),
          build.optionalName(loop.name(1)),
          guard(loop.guard()),
          items(loop.block()),
          span);
    }
    if (context instanceof CinParser.WhereItemContext where) {
      return where(where, span);
    }
    if (context instanceof CinParser.RangeItemContext range) {
      return range(range, span);
    }
    if (context instanceof CinParser.WhenItemContext when) {
      return new Item.When(build.expr(when.expr()), items(when.block()), span);
    }
    return new Item.Without(build.name(((CinParser.WithoutItemContext) context).name()), span);
  }

  private Item meeting(CinParser.MeetingItemContext block, Span span) {
    return new Item.Together(
        build.name(block.name(0)),
        build.name(block.name(1)),
        build.subscripts(block.subscripts()),
        clock(block.clock()),
        items(block.block()),
        doc(block),
        span);
  }

  private Item range(CinParser.RangeItemContext range, Span span) {
    return new Item.Range(
        range.name() != null ? build.name(range.name()).text() : text(range.STRING()),
        range.first == null ? null : ExprBuilder.date(range.first.getText(), span),
        range.last == null ? null : ExprBuilder.date(range.last.getText(), span),
        span);
  }

  private Item where(CinParser.WhereItemContext where, Span span) {
    return new Item.Where(
        where.name() != null ? build.name(where.name()).text() : text(where.STRING(0)),
        text(where.STRING(where.STRING().size() - 1)),
        span);
  }

  private Item.Outcome outcome(CinParser.OutcomeContext context) {
    CinParser.TargetContext target = context.target();
    Item.Outcome taken =
        target.branches() != null
            ? split(target.branches())
            : target.call != null
                ? new Item.Use(
                    build.name(target.name()), target.expr().stream().map(build::expr).toList())
                : target.name() != null
                    ? new Item.Target(
                        build.name(target.name()), build.subscripts(target.subscripts()))
                    : outcome(target.outcome());
    if (context.expr() == null) {
      return taken;
    }
    return new Item.Chance(
        taken,
        build.expr(context.expr()),
        context.outcome() == null ? null : outcome(context.outcome()));
  }
}
