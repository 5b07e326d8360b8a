package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Spelling;
import org.cinchona.runtime.internal.fault.Code;
import org.cinchona.runtime.internal.model.IndexedName;
import org.cinchona.runtime.internal.model.MemberClasses;
import org.cinchona.runtime.internal.model.ModelTables;

/** Checks the settings that name outputs: what a report ranks by, divides by and calls the cost. */
final class GoalSettings {
  private final Context context;
  private final List<Elaborated.Output> outputs;
  private List<ModelTables.Goal> ranked = List.of();
  private String headcount = "";
  private String cost = "";

  GoalSettings(Context context, List<Elaborated.Output> outputs) {
    this.context = context;
    this.outputs = outputs;
  }

  /** Takes one file's settings. Those of an import may name outputs that have been left out. */
  void add(Map<String, Expr> settings, boolean imported) {
    List<ModelTables.Goal> goals = new ArrayList<>();
    settings.forEach(
        (setting, written) -> {
          switch (setting) {
            case "minimise", "maximise" ->
                (written instanceof Expr.Chain chain
                            && chain.operators().stream().allMatch("and"::equals)
                        ? chain.operands()
                        : List.of(written))
                    .stream()
                        .map(one -> output(setting, one, imported))
                        .filter(name -> !name.isEmpty())
                        .forEach(
                            name ->
                                goals.add(new ModelTables.Goal(name, setting.equals("minimise"))));
            case "headcount" -> headcount = output(setting, written, imported);
            case "cost" -> cost = output(setting, written, imported);
            default -> {}
          }
        });
    ranked = goals.isEmpty() ? ranked : List.copyOf(goals);
  }

  ModelTables.Goals goals() {
    return new ModelTables.Goals(ranked, headcount, cost);
  }

  /** Returns the name of the column or columns, or nothing if they will not do. */
  private String output(String setting, Expr written, boolean imported) {
    String name =
        written instanceof Expr.Reference reference
            ? Stream.of(
                    Stream.of(reference.name()),
                    Stream.ofNullable(reference.part()),
                    reference.subscripts().stream())
                .flatMap(names -> names)
                .map(Name::text)
                .collect(Collectors.joining("."))
            : "";
    MemberClasses classes = context.indexing.classes;
    List<Elaborated.Output> owners = new ArrayList<>();
    List<IndexedName> names = new ArrayList<>();
    outputs.forEach(
        output ->
            classes
                .each(output.indices().home())
                .forEach(
                    at -> {
                      owners.add(output);
                      names.add(classes.filledIn(output.name(), output.indices().home(), at));
                    }));
    int[] found = IndexedName.find(names, name);
    List<Elaborated.Output> members =
        Arrays.stream(found).mapToObj(owners::get).distinct().toList();
    if (found.length == 1 && names.get(found[0]).toString().equals(name)) {
      return name;
    }
    if (!members.isEmpty() && (!setting.endsWith("mise") || OutputKinds.addUp(members))) {
      return name;
    }
    if (!imported) {
      context.diagnostics.report(
          Code.BAD_SETTING,
          written.span(),
          members.isEmpty()
              ? "'" + setting + "' needs the name of an output"
              : "'" + name + "' is no count or total, so its sum over its members may mean nothing",
          members.isEmpty()
              ? Spelling.suggest(
                  name, IndexedName.bases(names), "declare an 'output', and give its name here")
              : "name one member, or declare an output for the whole and name that");
    }
    return "";
  }
}
