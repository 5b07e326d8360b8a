package org.cinchona.grammar.internal;

import java.util.List;
import org.cinchona.grammar.internal.antlr.CinParser;
import org.jspecify.annotations.Nullable;

/** Builds events from ANTLR's parse tree. */
final class EventBuilder {
  private final ExprBuilder build;

  EventBuilder(ExprBuilder build) {
    this.build = build;
  }

  List<Declaration.Timing> timing(List<CinParser.TimingContext> clauses) {
    return clauses.stream()
        .map(
            clause ->
                new Declaration.Timing(
                    new Name(clause.word.getText(), build.span(clause)),
                    build.optional(clause.expr())))
        .toList();
  }

  List<Action> actions(CinParser.@Nullable ActionsContext block) {
    return block == null ? List.of() : block.action().stream().map(this::action).toList();
  }

  private Action action(CinParser.ActionContext context) {
    Span span = build.span(context);
    if (context instanceof CinParser.AssignActionContext assign) {
      return new Action.Assign(
          build.reference(assign.name(), assign.subscripts()), build.expr(assign.expr()), span);
    }
    if (context instanceof CinParser.DrawActionContext draw) {
      return new Action.Draw(build.reference(draw.name(), draw.subscripts()), span);
    }
    if (context instanceof CinParser.CallActionContext call) {
      return new Action.Call(
          build.reference(call.name(), call.subscripts()), build.optional(call.expr()), span);
    }
    if (context instanceof CinParser.IfActionContext choice) {
      return new Action.If(
          build.expr(choice.expr()), actions(choice.actions(0)), actions(choice.actions(1)), span);
    }
    if (context instanceof CinParser.WhileActionContext loop) {
      return new Action.While(build.expr(loop.expr()), actions(loop.actions()), span);
    }
    if (context instanceof CinParser.ForActionContext loop) {
      return new Action.For(
          build.name(loop.name(0)), build.name(loop.name(1)), actions(loop.actions()), span);
    }
    return new Action.End(context.getText().equals("reject"), span);
  }
}
