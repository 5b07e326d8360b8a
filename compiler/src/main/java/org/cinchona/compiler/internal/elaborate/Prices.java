package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.cinchona.compiler.internal.ir.FreeIndices;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Op;
import org.cinchona.compiler.internal.ir.Rewriter;
import org.cinchona.compiler.internal.ir.Unlike;
import org.cinchona.compiler.internal.ir.Variable;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.OutputKind;
import org.cinchona.runtime.internal.model.Unit;

/** Checks costs and health losses, and makes an output of each and of their two totals. */
final class Prices {
  final List<Elaborated.Accrual> accruals = new ArrayList<>();
  final List<Elaborated.Output> outputs = new ArrayList<>();

  private final Expressions expressions;
  private final Context context;

  Prices(Expressions expressions) {
    this.expressions = expressions;
    context = expressions.context;
    for (String kind : List.of("cost", "loss")) {
      List<Elaborated.Output> parts =
          context.symbols.accruals().values().stream()
              .filter(accrual -> accrual.kind().equals(kind))
              .flatMap(
                  accrual ->
                      context.members.combinations(accrual.indices()).stream()
                          .map(members -> check(accrual, members)))
              .toList();
      if (!parts.isEmpty()) {
        String doc =
            kind.equals("cost")
                ? "All costs so far, discounted."
                : "All health lost so far, in discounted DALYs.";
        outputs.add(
            new Elaborated.Output(
                IndexedName.of(kind),
                doc,
                List.of(),
                Unit.NONE,
                OutputKind.TOTAL,
                context.nodes.sum(parts.stream().map(this::overMembers).toList())));
        outputs.addAll(parts);
        Optional.ofNullable(context.symbols.outputs().get(kind))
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

  private Node overMembers(Elaborated.Output part) {
    return part.indices().isEmpty()
        ? part.value()
        : context.nodes.sumOver(
            List.of(part.value()), new Node.Summed(0, part.indices().classAt(0)));
  }

  private Elaborated.Output check(Declaration.Accrual accrual, List<Member> members) {
    context.members.spend(1, accrual.name().span());
    Scope scope = Scope.of(accrual.indices(), members);
    Node price = expressions.of(accrual.price(), scope);
    Node quantity = expressions.of(accrual.quantity(), scope);
    List<Node> sums = quantity.op() == Op.SUM ? quantity.args() : List.of(quantity);
    // Each member keeps its own part of a national total, so that it can be run alone.
    boolean divides =
        context.indexing.among(members).isEmpty()
            && sums.stream()
                .allMatch(
                    sum ->
                        sum.op() == Op.SUM_OVER
                            && sum.isGathered()
                            && !sum.arg(0).indices().isEmpty())
            && sums.stream().map(sum -> sum.detail(Object.class)).distinct().count() == sums.size();
    boolean perEvent =
        divides
            ? sums.stream().allMatch(sum -> sum.arg(0).op() == Op.EVENTS)
            : quantity.op() == Op.EVENTS;
    if (Indexing.indicesOf(members).all().length > 1
        || (!perEvent
            && Rewriter.allUnder(List.of(quantity)).stream()
                .anyMatch(node -> node.isCrossing() && node.arg(0).op() == Op.EVENTS))) {
      throw new Unlike(accrual.name().span(), "it prices what happens to another member");
    }
    if (price.reads(Node.Reads.ROWS) || quantity.reads(Node.Reads.ROWS)) {
      context.diagnostics.report(
          Code.MISPLACED,
          (price.reads(Node.Reads.ROWS) ? accrual.price() : accrual.quantity()).span(),
          "this reads 'increase', so the "
              + accrual.kind()
              + " would depend on the spacing of the rows",
          "write 'PRICE per events(...)', which adds up by itself");
    } else if (!perEvent
        && Rewriter.allUnder(List.of(quantity)).stream().anyMatch(node -> node.op() == Op.EVENTS)) {
      context.diagnostics.report(
          Code.WRONG_KIND,
          accrual.quantity().span(),
          "after 'per' comes one 'events(...)', or a count",
          "write one line for each kind of event, and put any factor in the price");
    }
    IndexedName name =
        new IndexedName(accrual.kind(), List.of(accrual.name().text())).with(Member.names(members));
    Node total =
        !divides
            ? total(name, price, quantity, perEvent, Indexing.indicesOf(members))
            : context.nodes.sum(
                sums.stream()
                    .map(
                        sum ->
                            context.nodes.with(
                                sum,
                                List.of(
                                    total(
                                        name.with(
                                            List.of(
                                                context.indexing.classes.mark(
                                                    0, sum.detail(Node.Summed.class).over()))),
                                        price,
                                        sum.arg(0),
                                        perEvent,
                                        sum.arg(0).indices()))))
                    .toList());
    return new Elaborated.Output(name, accrual.doc(), members, Unit.NONE, OutputKind.TOTAL, total);
  }

  private Node total(
      IndexedName name, Node price, Node quantity, boolean perEvent, FreeIndices indices) {
    Variable total = Variable.alone("total " + name, Variable.Kind.COUNTER, false, indices);
    accruals.add(new Elaborated.Accrual(total, price, quantity, perEvent));
    return context.nodes.leaf(Op.VARIABLE, total);
  }
}
