package org.cinchona.compiler.internal.resolve;

import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Builtin;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.jspecify.annotations.Nullable;

/** Binds the names in expressions. It goes on past those that mean nothing. */
final class ExpressionResolver {
  final Map<Name, Binding> bindings = new LinkedHashMap<>();

  private final Symbols symbols;
  private final Map<List<String>, Name> declaredAs;
  private final Diagnostics diagnostics;
  private final TermCount terms;

  /** The bodies that have been read as live. */
  private final IdentityHashMap<Object, Boolean> read = new IdentityHashMap<>();

  private final Map<String, Map<String, Name>> states = new LinkedHashMap<>();

  ExpressionResolver(
      Symbols symbols,
      Map<List<String>, Name> declaredAs,
      TermCount terms,
      Diagnostics diagnostics) {
    this.symbols = symbols;
    this.declaredAs = declaredAs;
    this.terms = terms;
    this.diagnostics = diagnostics;
    symbols
        .declared(Declaration.Population.class)
        .forEach(population -> states.put(population.name().text(), symbols.statesOf(population)));
  }

  private Diagnostics reporter(Locals locals) {
    return locals.live() ? diagnostics : Diagnostics.silent();
  }

  /** Tells whether a body is yet to be read in this state. */
  boolean isNew(Object body, Locals locals) {
    Boolean before = read.put(body, locals.live() || read.getOrDefault(body, false));
    return before == null || (locals.live() && !before);
  }

  /** Binds a name to a value of one kind. */
  <T extends Declaration.Named> Optional<T> bind(
      Class<T> kind, String what, Name name, Locals locals) {
    Optional<T> found = UnknownNames.find(symbols, reporter(locals), kind, what, name);
    found.ifPresent(value -> bindings.put(name, new Binding.Declared(value, value.name())));
    return found;
  }

  /** Binds a name to an entry of a table of its own, such as that of the events. */
  void bind(
      Map<String, ? extends Declaration> table, String kind, Name name, String fix, Locals locals) {
    Declaration found = table.get(name.text());
    if (found == null) {
      UnknownNames.report(reporter(locals), kind, name, table.keySet(), fix);
    } else {
      bindings.put(
          name,
          new Binding.Declared(found, declaredAs.getOrDefault(List.of(kind, name.text()), name)));
    }
  }

  /** Returns the locals inside something that repeats for each member of a set. */
  Locals over(@Nullable Name variable, Name set, Locals locals) {
    Name declared = declaredAs.get(List.of("set", set.text()));
    if (declared == null) {
      UnknownNames.report(
          reporter(locals), "set", set, symbols.sets().keySet(), "declare it: 'set " + set + "'");
    } else {
      bindings.put(
          set, new Binding.Declared(new Declaration.SetOf(declared, null, List.of()), declared));
    }
    Locals inner = locals.liveIf(symbols.sizeOf(set.text()) > 0);
    return variable == null ? inner : inner.with(variable, new Binding.Index(variable));
  }

  Locals over(List<Declaration.Index> indices, Locals locals) {
    Locals inner = locals;
    for (Declaration.Index index : indices) {
      inner =
          over(
              index.variable(),
              index.set(),
              inner.live()
                  ? inner
                  : new Locals(
                      inner.names(), locals.live(), inner.population(), inner.replacing()));
    }
    return inner.liveIf(symbols.haveMembers(indices));
  }

  static Locals withFormals(List<Name> formals, Locals caller) {
    Locals inner = Locals.TOP.liveIf(caller.live());
    for (Name formal : formals) {
      inner = inner.with(formal, new Binding.Formal(formal));
    }
    return inner;
  }

  /** Which member a subscript means can depend on a call's arguments, so elaboration checks it. */
  void members(List<Name> subscripts, Locals locals) {
    subscripts.forEach(name -> member(name, locals));
  }

  private boolean member(Name name, Locals locals) {
    String base =
        locals.names().containsKey(name.text())
            ? name.text()
            : Offset.of(name).map(Offset::base).orElse(name).text();
    Optional<Binding> found =
        Optional.ofNullable(locals.names().get(base))
            .or(
                () ->
                    symbols
                        .member(name.text(), "")
                        .or(() -> symbols.member(base, ""))
                        .map(Binding.MemberOf::new));
    found.ifPresent(binding -> bindings.put(name, binding));
    return found.isPresent();
  }

  /** Which states an axis has depends on its member, so elaboration checks these too. */
  void states(List<Name> names, Locals locals) {
    Map<String, Name> declared =
        locals.population() == null
            ? Map.of()
            : states.getOrDefault(locals.population().name().text(), Map.of());
    for (Name name : names) {
      if (locals.names().get(name.text()) instanceof Binding.Formal formal) {
        bindings.put(name, formal);
      } else if (declared.containsKey(name.text())) {
        bindings.put(name, new Binding.Constituent(declared.get(name.text())));
      }
    }
  }

  void all(List<Expr> expressions, Locals locals) {
    expressions.forEach(expr -> resolve(expr, locals));
  }

  void resolve(@Nullable Expr expr, Locals locals) {
    if (expr instanceof Expr.Reference reference) {
      reference(reference, locals);
    } else if (expr instanceof Expr.Call call) {
      call(call, locals);
    } else if (expr instanceof Expr.Sum sum) {
      Locals inner = over(sum.variable(), sum.set(), locals);
      if (locals.live()) {
        terms.check(List.of(), sum);
      }
      resolve(sum.guard(), inner);
      resolve(sum.body(), inner);
    } else if (expr instanceof Expr.Solve solve) {
      all(solve.range(), locals);
      resolve(
          solve.difference(), locals.with(solve.unknown(), new Binding.Formal(solve.unknown())));
    } else if (expr instanceof Expr.Listed list) {
      all(list.items(), locals);
    } else if (expr instanceof Expr.Cell cell) {
      options(cell.from().options(), locals);
    } else if (expr instanceof Expr.Prefix prefix) {
      resolve(prefix.operand(), locals);
    } else if (expr instanceof Expr.Chain chain) {
      boolean compares =
          chain.operators().get(0).equals("==") || chain.operators().get(0).equals("!=");
      if (!(compares && chain.operands().stream().allMatch(operand -> asMember(operand, locals)))) {
        all(chain.operands(), locals);
      }
    } else if (expr instanceof Expr.Is test) {
      if (test.subject() instanceof Expr.Reference subject) {
        member(subject.part() != null ? subject.part() : subject.name(), locals);
      }
      members(test.states(), locals);
      states(test.states(), locals);
    } else if (expr instanceof Expr.If choice) {
      all(List.of(choice.condition(), choice.yes(), choice.no()), locals);
    }
  }

  /** Of a table's options, these are formulas and the rest are words. */
  void options(List<Item> items, Locals locals) {
    Stream.of("unit", "over", "time_unit")
        .forEach(
            name ->
                DataFiles.option(items, name)
                    .ifPresent(value -> resolve(value, Locals.TOP.liveIf(locals.live()))));
  }

  /** Where a member may stand, a variable hides a value of its name, and a value hides a member. */
  private boolean asMember(Expr expr, Locals locals) {
    return expr instanceof Expr.Reference name
        && name.isBare()
        && (locals.names().containsKey(name.name().text())
            || !symbols.values().containsKey(name.name().text()))
        && member(name.name(), locals);
  }

  /** The arguments of a function or a split may also be members and states. */
  void arguments(List<Expr> arguments, Locals locals) {
    for (Expr argument : arguments) {
      if (!asMember(argument, locals)) {
        Optional<Name> state =
            argument instanceof Expr.Reference name && name.isBare()
                ? asOutcome(name.name())
                : Optional.empty();
        resolve(argument, locals.liveIf(state.isEmpty()));
        state.ifPresent(
            declared ->
                bindings.putIfAbsent(((Expr.Reference) argument).name(), outcome(declared)));
      }
    }
  }

  private Binding outcome(Name declared) {
    Declaration.NamedSplit split = symbols.splits().get(declared.text());
    return split == null
        ? new Binding.Constituent(declared)
        : new Binding.Declared(split, split.name());
  }

  private Optional<Name> asOutcome(Name name) {
    return name.is("dead") || symbols.splits().containsKey(name.text())
        ? Optional.of(name)
        : states.values().stream()
            .flatMap(own -> Stream.ofNullable(own.get(name.text())))
            .findFirst();
  }

  void formula(Declaration.Formula formula, Locals caller) {
    if (isNew(formula, caller)) {
      terms.check(formula.indices(), formula.body());
      resolve(
          formula.body(),
          over(
              formula.indices(),
              new Locals(Map.of(), caller.live(), null, symbols.replaced().get(formula))));
    }
  }

  private void reference(Expr.Reference reference, Locals locals) {
    Name name = reference.name();
    members(reference.subscripts(), locals);
    Name part = reference.part();
    if (part != null) {
      bind(Declaration.Population.class, "population", name, locals)
          .ifPresent(owner -> states(List.of(part), Locals.TOP.within(owner)));
      return;
    }
    Declaration.Formula earlier = locals.replacing();
    Declaration.Named value = symbols.values().get(name.text());
    Declaration.Formula output = symbols.outputs().get(name.text());
    if (reference.isBare() && locals.names().get(name.text()) instanceof Binding.Formal formal) {
      bindings.put(name, formal);
    } else if (earlier != null && earlier.name().text().startsWith(name + " before ")) {
      bindings.put(name, new Binding.Declared(earlier, earlier.name()));
      formula(earlier, locals);
    } else if (value != null) {
      bindings.put(name, new Binding.Declared(value, value.name()));
    } else if (reference.isBare() && BuiltIns.isValue(name.text(), output != null)) {
      bindings.put(name, new Binding.BuiltIn());
    } else if (output != null) {
      bindings.put(name, new Binding.Declared(output, output.name()));
    } else if (!member(name, locals)) {
      reportUnknown(name, locals);
    }
  }

  private void reportUnknown(Name name, Locals locals) {
    List<String> populations =
        Stream.concat(
                Stream.ofNullable(locals.population()).map(own -> own.name().text()),
                states.keySet().stream())
            .toList();
    Optional<String> fix =
        populations.stream()
            .filter(
                population -> states.getOrDefault(population, Map.of()).containsKey(name.text()))
            .map(
                population ->
                    "write '" + population + "." + name + "' for the number in that state")
            .findFirst()
            .or(
                () ->
                    OtherLanguages.forValue(
                        name.text(), populations.isEmpty() ? "Population" : populations.get(0)));
    UnknownNames.report(
        reporter(locals),
        "value",
        name,
        fix.isPresent()
            ? List.of()
            : Stream.concat(symbols.values().keySet().stream(), BuiltIns.CORE.stream()).toList(),
        fix.orElse("declare it with 'param' or 'let'"));
  }

  private void call(Expr.Call call, Locals locals) {
    Name name = call.function();
    Declaration.Function own = symbols.functions().get(name.text());
    if (own != null) {
      bindings.put(name, new Binding.Declared(own, own.name()));
      arguments(call.arguments(), locals);
      function(own, locals);
      return;
    }
    if (BuiltIns.SPECIAL.contains(name.text()) || Builtin.named(name.text()).isPresent()) {
      bindings.put(name, new Binding.BuiltIn());
    } else {
      Optional<String> instead = OtherLanguages.forFunction(name.text());
      UnknownNames.report(
          reporter(locals),
          "function",
          name,
          instead.isPresent()
              ? List.of()
              : Stream.concat(symbols.functions().keySet().stream(), BuiltIns.functions().stream())
                  .toList(),
          instead.orElse("write * to multiply, and [ ] for a subscript"));
    }
    if (name.is("count") || name.is("events") || name.is("flow")) {
      if (call.arguments().size() == 1
          && call.arguments().get(0) instanceof Expr.Reference subject) {
        counted(call, subject, locals);
      }
    } else if (name.is("index")) {
      call.arguments().forEach(argument -> asMember(argument, locals));
    } else {
      all(call.arguments(), locals);
    }
  }

  void function(Declaration.Function function, Locals caller) {
    if (isNew(function, caller)) {
      resolve(function.body(), withFormals(function.formals(), caller));
    }
  }

  /** Binds what {@code count}, {@code events} or {@code flow} is of. */
  private void counted(Expr.Call call, Expr.Reference subject, Locals locals) {
    Name name = subject.name();
    members(subject.subscripts(), locals);
    members(Stream.ofNullable(call.on()).toList(), locals);
    boolean counts = call.function().is("count");
    if (counts
        && call.where() == null
        && symbols.values().get(name.text()) instanceof Declaration.Compartment) {
      reference(subject, locals);
    } else if (!counts && subject.isBare() && symbols.reactions().containsKey(name.text())) {
      bind(symbols.reactions(), "reaction", name, "", locals);
    } else if (!counts && subject.isBare() && !symbols.values().containsKey(name.text())) {
      UnknownNames.report(
          reporter(locals),
          "reaction or population",
          name,
          Stream.concat(symbols.reactions().keySet().stream(), states.keySet().stream()).toList(),
          symbols.declared(Declaration.Population.class).stream()
              .filter(population -> symbols.transitionsOf(population).containsKey(name.text()))
              .map(population -> "write '" + population.name() + "." + name + "'")
              .findFirst()
              .orElse("name a reaction, a population or 'Population.transition'"));
    } else {
      bind(Declaration.Population.class, "population", name, locals)
          .ifPresent(
              population -> {
                resolve(call.where(), locals.within(population));
                states(call.to(), locals.within(population));
                Optional.ofNullable(counts ? null : subject.part())
                    .ifPresent(part -> transition(population, part, locals));
              });
    }
  }

  private void transition(Declaration.Population population, Name name, Locals locals) {
    Map<String, Name> known = symbols.transitionsOf(population);
    if (known.containsKey(name.text())) {
      bindings.put(name, new Binding.Constituent(known.get(name.text())));
    } else {
      UnknownNames.report(
          reporter(locals),
          "transition of " + population.name(),
          name,
          known.keySet(),
          "name one of its transitions, or write 'events(" + population.name() + " to STATE)'");
    }
  }
}
