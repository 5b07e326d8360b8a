package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.compiler.internal.resolve.DataFiles;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.formats.internal.Answer;
import org.cinchona.formats.internal.Query;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.ObservationDistribution;

/** Checks what a model observes, and reads its data. */
final class Observations {
  private final Expressions expressions;
  private final Context context;
  private final Declaration.Observation written;
  private final ObservationDistribution distribution;

  private Observations(
      Expressions expressions,
      Declaration.Observation written,
      ObservationDistribution distribution) {
    this.expressions = expressions;
    context = expressions.context;
    this.written = written;
    this.distribution = distribution;
  }

  static List<Elaborated.Observation> check(Expressions expressions, Elaborated.Settings settings) {
    Node until = settings.times().get("until");
    double end = until != null && until.isLiteral() ? until.value() : Double.POSITIVE_INFINITY;
    Context context = expressions.context;
    List<Elaborated.Observation> all = new ArrayList<>();
    for (Declaration.Observation written : context.symbols.observations().values()) {
      Optional<ObservationDistribution> distribution =
          Arrays.stream(ObservationDistribution.values())
              .filter(
                  each ->
                      written.distribution() instanceof Expr.Call call
                          && call.function().is(each.word())
                          && call.arguments().size() == each.arguments().size())
              .findFirst();
      if (distribution.isEmpty()) {
        context.diagnostics.report(
            Code.ARGUMENTS,
            written.distribution().span(),
            "this is no distribution of an observation",
            Arrays.stream(ObservationDistribution.values())
                .map(each -> each.word() + "(" + String.join(", ", each.arguments()) + ")")
                .collect(Collectors.joining(", ", "write one of ", "")));
      }
      distribution.ifPresent(
          found ->
              context
                  .data
                  .read(
                      written.from(),
                      Query.Kind.OBSERVED,
                      written.name().text(),
                      () -> expressions.imported.sets(written.indices()),
                      true)
                  .ifPresent(
                      read ->
                          new Observations(expressions, written, found).addEach(read, end, all)));
    }
    return all;
  }

  private void addEach(TableRead read, double end, List<Elaborated.Observation> all) {
    Answer.Series table = (Answer.Series) read.answer();
    double unit = duration("time_unit");
    Optional<DoubleUnaryOperator> elapsed =
        table.scale() == Answer.Scale.PLAIN && !Double.isNaN(unit)
            ? Optional.of(time -> time * unit)
            : context.elapsed(table, true, written.from().span());
    if (elapsed.isEmpty()) {
      return;
    }
    ObservedPoints points =
        new ObservedPoints(
            table,
            elapsed.get(),
            duration("over"),
            written.from(),
            distribution,
            context.diagnostics);
    if (read.query().omits("times")) {
      points.omitOutside(end);
    }
    Node observed = context.nodes.held("\"observed\"");
    Optional<String> file = Optional.of(written.from().path()).filter(path -> table.hasPeriods());

    context.members.forEach(
        written.indices(),
        written.name(),
        members -> {
          List<Node> arguments = new ArrayList<>();
          for (Expr argument : ((Expr.Call) written.distribution()).arguments()) {
            arguments.add(expressions.of(argument, Scope.of(written.indices(), members)));
          }
          boolean intervals = arguments.stream().anyMatch(node -> node.reads(Node.Reads.ROWS));
          Map<Integer, List<ModelTables.Point>> own = new LinkedHashMap<>();
          context
              .indexing
              .instances(members)
              .map(expressions.imported::place)
              .forEach(place -> own.put(place, points.of(place, intervals)));
          List<Node> timed =
              context.indexing.alike(
                  members,
                  each ->
                      arguments.stream()
                          .map(
                              argument ->
                                  expressions.imported.periods.inObservation(
                                      argument,
                                      own.getOrDefault(expressions.imported.place(each), List.of()),
                                      file))
                          .toList(),
                  written.name().span(),
                  "it reads a series over other periods for some of them");
          all.add(
              new Elaborated.Observation(
                  Member.indexed(written.name(), members),
                  distribution,
                  List.copyOf(own.values()),
                  observed,
                  timed,
                  new Densities(context.nodes).of(distribution, observed, timed),
                  written.name().span(),
                  Indexing.indicesOf(members)));
        });
  }

  /** Returns an option in days, or NaN. */
  private double duration(String option) {
    return DataFiles.option(written.from().options(), option)
        .map(
            given -> {
              Node value = expressions.of(given, Scope.TOP);
              Node days = context.constant(value, "'" + option + "'", given.span());
              context.bound(
                  days,
                  Double.MIN_VALUE,
                  Double.MAX_VALUE,
                  Code.BAD_SETTING,
                  "'" + option + "'",
                  "give a duration such as '1 month'",
                  given.span());
              return days.isLiteral() ? days.value() : Double.NaN;
            })
        .orElse(Double.NaN);
  }
}
