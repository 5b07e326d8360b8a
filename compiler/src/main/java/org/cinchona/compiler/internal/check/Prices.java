package org.cinchona.compiler.internal.check;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.runtime.internal.model.Unit;

/** Checks costs and health losses, and makes an output of each and of their two totals. */
final class Prices {
  final List<Checked.Accrual> accruals = new ArrayList<>();
  final List<Checked.Output> outputs = new ArrayList<>();

  private final Context context;

  Prices(Context context) {
    this.context = context;
    for (String kind : List.of("cost", "loss")) {
      List<Checked.Output> parts =
          context.symbols.accruals.values().stream()
              .filter(accrual -> accrual.kind().equals(kind))
              .flatMap(
                  accrual ->
                      context.symbols.combinations(accrual.indices()).stream()
                          .map(members -> check(accrual, members)))
              .toList();
      if (!parts.isEmpty()) {
        String doc =
            kind.equals("cost")
                ? "All costs so far, discounted."
                : "All health lost so far, in discounted DALYs.";
        outputs.add(
            new Checked.Output(
                kind,
                doc,
                "",
                Unit.NONE,
                context.nodes.sum(parts.stream().map(Checked.Output::value).toList())));
        outputs.addAll(parts);
        Optional.ofNullable(context.symbols.outputs.get(kind))
            .ifPresent(
                clash ->
                    context.diagnostics.report(
                        Code.DUPLICATE,
                        clash.name().span(),
                        "the results already have a column named '" + kind + "'",
                        "give this output another name"));
      }
    }
  }

  private Checked.Output check(Declaration.Accrual accrual, List<Symbols.Member> members) {
    context.symbols.spend(1, accrual.name().span());
    Scope scope = Symbols.scopeOf(accrual.indices(), members);
    Typed price = context.expressions.check(accrual.price(), scope);
    Typed quantity = context.expressions.check(accrual.quantity(), scope);
    boolean perEvent = quantity.node().op() == Op.EVENTS;
    if (price.node().reads(Node.Reads.ROWS) || quantity.node().reads(Node.Reads.ROWS)) {
      context.diagnostics.report(
          Code.MISPLACED,
          (price.node().reads(Node.Reads.ROWS) ? accrual.price() : accrual.quantity()).span(),
          "this reads 'increase', so the "
              + accrual.kind()
              + " would depend on the spacing of the rows",
          "write 'PRICE per events(...)', which adds up by itself");
    } else if (!perEvent
        && Rewriter.allUnder(List.of(quantity.node())).stream()
            .anyMatch(node -> node.op() == Op.EVENTS)) {
      context.diagnostics.report(
          Code.WRONG_KIND,
          accrual.quantity().span(),
          "after 'per' comes one 'events(...)', or a count",
          "write one line for each kind of event, and put any factor in the price");
    }
    context.expectUnit(quantity, Unit.NONE, "what is priced", accrual.quantity().span());
    context.expectUnit(
        price,
        perEvent ? Unit.NONE : Unit.RATE,
        perEvent ? "the price of an event" : "the price of time in a state",
        accrual.price().span());
    String name =
        accrual.kind()
            + "."
            + accrual.name()
            + members.stream().map(member -> "." + member.name()).collect(Collectors.joining());
    Variable total = new Variable("total " + name, "", Variable.Kind.COUNTER);
    accruals.add(new Checked.Accrual(total, price.node(), quantity.node(), perEvent));
    return new Checked.Output(
        name,
        accrual.doc(),
        Symbols.label(members),
        Unit.NONE,
        context.nodes.leaf(Op.VARIABLE, total));
  }
}
