package org.cinchona.compiler.internal.elaborate;

import java.time.DayOfWeek;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.cinchona.compiler.internal.ir.Node;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.EngineKind;
import org.cinchona.runtime.internal.model.ModelTables;
import org.cinchona.runtime.internal.model.ParameterValues;
import org.cinchona.runtime.internal.model.Unit;
import org.cinchona.runtime.internal.time.RowPeriod;

/** Checks the {@code simulate} settings. For each, the outermost file that gives it wins. */
final class Simulate {
  private static final List<String> ENGINES =
      Arrays.stream(EngineKind.values()).map(EngineKind::toString).toList();

  private static final List<String> SETTINGS =
      List.of(
          "until",
          "every",
          "by",
          "weeks",
          "runs",
          "engine",
          "step",
          "seed",
          "discount",
          "from",
          "unit",
          "method",
          "start",
          "minimise",
          "maximise",
          "headcount",
          "cost");

  private final Expressions expressions;
  private final Context context;
  private final Map<String, Expr> given = new HashMap<>();

  private Simulate(Expressions expressions) {
    this.expressions = expressions;
    context = expressions.context;
  }

  static Elaborated.Settings check(
      Expressions expressions, List<Elaborated.Output> outputs, Span fallback) {
    Context context = expressions.context;
    Simulate simulate = new Simulate(expressions);
    GoalSettings goals = new GoalSettings(context, outputs);
    for (ModelFile file : context.symbols.files()) {
      List<Item> items =
          file.all(Declaration.Simulate.class).stream()
              .flatMap(block -> block.items().stream())
              .toList();
      Map<String, Expr> own = context.options(items, "'simulate'", SETTINGS);
      goals.add(own, !file.equals(context.symbols.outermost()));
      if (own.containsKey("every") && own.containsKey("by")) {
        context.diagnostics.report(
            Code.BAD_SETTING,
            own.get("by").span(),
            "both 'every' and 'by' say where the rows fall",
            "remove one of them");
      }
      if (own.containsKey("every")) {
        simulate.given.remove("by");
      }
      simulate.given.putAll(own);
    }
    Map<String, Node> times = new LinkedHashMap<>();
    List.of("until", "every", "step")
        .forEach(name -> simulate.time(name).ifPresent(node -> times.put(name, node)));
    Expr discount = simulate.given.get("discount");
    if (discount != null) {
      Node rate = expressions.of(discount, Scope.TOP);
      times.put("discount", context.fixed(rate, "'discount'", discount.span()));
      context.bound(
          rate,
          0,
          Double.MAX_VALUE,
          Code.BAD_SETTING,
          "'discount'",
          "give a rate such as '0.03 / year'",
          discount.span());
    }
    Span span =
        Optional.ofNullable(simulate.given.getOrDefault("every", simulate.given.get("until")))
            .map(Expr::span)
            .orElse(fallback);
    return new Elaborated.Settings(
        times,
        (int) simulate.whole("runs", 1, Integer.MAX_VALUE),
        (long) simulate.whole("seed", -ParameterValues.MAX_COUNT, ParameterValues.MAX_COUNT),
        simulate.engine(),
        simulate.by(),
        DayOfWeek.valueOf(simulate.word("weeks", "monday")),
        context.calendar.axis(),
        goals.goals(),
        span);
  }

  private Optional<Node> time(String name) {
    return Optional.ofNullable(given.get(name))
        .map(
            written -> {
              Node value = expressions.of(written, Scope.TOP);

              Node node =
                  inDays(
                      context.fixed(value, "'" + name + "'", written.span()),
                      name,
                      written,
                      context.typed.typeOf(written).unit().is(Unit.NONE));
              context.bound(
                  node,
                  name.equals("until") ? 0 : Double.MIN_VALUE,
                  Double.MAX_VALUE,
                  Code.BAD_SETTING,
                  "'" + name + "'",
                  "give a duration such as '10 days'",
                  written.span());
              return node;
            });
  }

  private Node inDays(Node value, String name, Expr written, boolean bare) {
    Nodes nodes = context.nodes;
    ModelTables.TimeAxis axis = context.calendar.axis();
    if (!bare) {
      return written instanceof Expr.Date ? context.elapsed(value) : value;
    }
    return nodes.times(
        name.equals("until") ? nodes.subtract(value, nodes.literal(axis.first())) : value,
        nodes.literal(axis.days()));
  }

  private double whole(String name, double least, double most) {
    Expr written = given.get(name);
    if (written == null) {
      return 1;
    }
    Node typed = expressions.of(written, Scope.TOP);
    Node node = context.constant(typed, "'" + name + "'", written.span());
    double value = node.isLiteral() ? node.value() : 1;
    if (value != Math.rint(value) || value < least || value > most) {
      context.diagnostics.report(
          Code.BAD_SETTING,
          written.span(),
          "'" + name + "' is " + Numbers.brief(value),
          "give a whole number from " + Numbers.exact(least) + " to " + Numbers.exact(most));
    }
    return value;
  }

  private String word(String name, String absent) {
    return Optional.ofNullable(given.get(name))
        .flatMap(written -> context.data.word(name, written))
        .orElse(absent)
        .toUpperCase(Locale.ROOT);
  }

  private RowPeriod by() {
    Expr written = given.get("by");
    if (written != null && context.calendar.origin() == 0) {
      context.diagnostics.report(
          Code.BAD_SETTING,
          written.span(),
          "rows by calendar period need a calendar",
          "add 'from = 2021-01-01'");
    }
    return RowPeriod.valueOf(word("by", "none"));
  }

  private EngineKind engine() {
    Expr written = given.get("engine");
    String name = written instanceof Expr.Reference word && word.isBare() ? word.name().text() : "";
    if (written != null && !ENGINES.contains(name)) {
      context.diagnostics.reportUnknown(
          Code.BAD_SETTING,
          written.span(),
          "this is not an engine",
          name,
          ENGINES,
          "write one of " + String.join(", ", ENGINES));
    }
    return ENGINES.contains(name)
        ? EngineKind.valueOf(name.toUpperCase(Locale.ROOT))
        : EngineKind.LEAP;
  }
}
