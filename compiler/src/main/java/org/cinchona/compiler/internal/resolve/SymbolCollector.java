package org.cinchona.compiler.internal.resolve;

import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.ir.Limits;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.compiler.internal.load.TableRead;
import org.cinchona.formats.internal.Answer;
import org.cinchona.formats.internal.Query;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Name;
import org.cinchona.runtime.internal.Numbers;
import org.cinchona.runtime.internal.fault.Code;

/** Files each declaration under its name, and reports the names that are declared twice. */
final class SymbolCollector {
  private static final List<String> KEYWORDS =
      List.of(
          "param",
          "const",
          "model",
          "output",
          "import",
          "population",
          "scenario",
          "schedule",
          "extend",
          "compartment",
          "set",
          "let");

  private final Symbols symbols;
  final DataFiles data;
  private final Diagnostics diagnostics;

  /** Where each kind of name is declared, by the kind and the name. */
  final Map<List<String>, Name> declaredAs = new HashMap<>();

  SymbolCollector(List<ModelFile> files, Nodes nodes, Diagnostics diagnostics) {
    this.diagnostics = diagnostics;
    symbols =
        new Symbols(
            files,
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            new LinkedHashMap<>(),
            new IdentityHashMap<>(),
            silentFiles(files));
    data = new DataFiles(symbols, List.of(), null, nodes, diagnostics);
  }

  Symbols collect() {
    for (ModelFile file : symbols.files()) {
      file.declarations().stream()
          .filter(
              entry ->
                  !(isSilent(file)
                      && entry instanceof Declaration.Formula formula
                      && formula.output()))
          .forEach(this::declare);
    }
    symbols.files().stream()
        .filter(this::isSilent)
        .flatMap(file -> file.all(Declaration.Formula.class).stream())
        .forEach(
            formula ->
                symbols
                    .values()
                    .putIfAbsent(formula.name().text(), asLet(formula, formula.name())));
    symbols
        .all(Declaration.Replacement.class)
        .forEach(replacement -> replace(replacement.formula()));
    for (ModelFile file : symbols.files()) {
      Stream.concat(
              file.all(Declaration.SetOf.class).stream().flatMap(this::readMembers),
              file.all(Declaration.Member.class).stream())
          .forEach(member -> addMember(member, file));
    }
    return symbols;
  }

  private boolean isSilent(ModelFile file) {
    return symbols.silent().contains(file.location().identity());
  }

  private static Declaration.Formula asLet(Declaration.Formula formula, Name name) {
    return new Declaration.Formula("let", name, formula.indices(), formula.body(), formula.doc());
  }

  /** Returns the files that are imported without outputs, and all that they import. */
  private static Set<String> silentFiles(List<ModelFile> files) {
    Set<String> silent = new HashSet<>();
    for (int i = files.size() - 1; i >= 0; i--) {
      ModelFile file = files.get(i);
      List<Declaration.Import> lines = file.all(Declaration.Import.class);
      for (int line = 0; line < lines.size(); line++) {
        if (lines.get(line).silent() || silent.contains(file.location().identity())) {
          silent.add(file.imports().get(line));
        }
      }
    }
    return silent;
  }

  private void addMember(Declaration.Member member, ModelFile file) {
    Map<String, Member> set = symbols.sets().get(member.set().text());
    if (set == null) {
      UnknownNames.report(
          diagnostics,
          "set or kind of declaration",
          member.set(),
          Stream.concat(symbols.sets().keySet().stream(), KEYWORDS.stream()).toList(),
          "declare the set first: 'set " + member.set() + "'");
    } else {
      add(
          set,
          "member of " + member.set(),
          member.name(),
          new Member(member.name().text(), member.set().text(), set.size(), member, file));
    }
  }

  private void replace(Declaration.Formula formula) {
    String name = formula.name().text();
    Declaration.Formula output =
        symbols.values().containsKey(name) ? null : symbols.outputs().get(name);
    Optional.ofNullable(output)
        .or(
            () ->
                UnknownNames.find(
                    symbols, diagnostics, Declaration.Formula.class, "'let'", formula.name()))
        .ifPresent(
            old -> {
              if (old.indices().size() != formula.indices().size()) {
                diagnostics.report(
                    Code.SUBSCRIPT,
                    formula.name().span(),
                    "'" + name + "' has other subscripts where it is declared",
                    "give it those of the 'let' at " + old.name().span());
              }
              Declaration.Formula earlier =
                  asLet(
                      old,
                      new Name(name + " before " + symbols.replaced().size(), old.name().span()));
              Optional.ofNullable(symbols.replaced().get(old))
                  .ifPresent(oldest -> symbols.replaced().put(earlier, oldest));
              Declaration.Formula later =
                  new Declaration.Formula(
                      old.word(),
                      formula.name(),
                      impliedAs(old.indices(), formula.indices()),
                      formula.body(),
                      old.doc());
              symbols.replaced().put(later, earlier);
              if (output == null) {
                symbols.values().put(name, later);
              } else {
                symbols.outputs().put(name, later);
              }
            });
  }

  /** A new formula is read as the old one was. */
  private static List<Declaration.Index> impliedAs(
      List<Declaration.Index> old, List<Declaration.Index> indices) {
    return IntStream.range(0, indices.size())
        .mapToObj(
            i ->
                new Declaration.Index(
                    indices.get(i).variable(),
                    indices.get(i).set(),
                    i < old.size() ? old.get(i).implied() : ""))
        .toList();
  }

  private Stream<Declaration.Member> readMembers(Declaration.SetOf set) {
    if (!set.ends().isEmpty()) {
      return numberedMembers(set);
    }
    Declaration.From from = set.from();
    if (from == null) {
      return Stream.empty();
    }
    Optional<TableRead> table =
        data.read(from, Query.Kind.MEMBERS, set.name().text(), List::of, true);
    if (table.isEmpty()) {
      diagnostics.stopOnErrors();
    }
    return ((Answer.Members) table.orElseThrow().answer())
        .names().stream()
            .map(
                cell ->
                    new Declaration.Member(
                        set.name(),
                        new Name(Query.memberName(cell), from.span()),
                        cell,
                        List.of()));
  }

  private Stream<Declaration.Member> numberedMembers(Declaration.SetOf set) {
    double first = set.ends().get(0);
    double last = set.ends().get(1);
    if (first % 1 != 0 || last % 1 != 0 || last < first || last > Limits.MAX_ENTRIES) {
      throw diagnostics.fatal(
          Code.BAD_SETTING,
          set.name().span(),
          "'"
              + set.name()
              + "' cannot run from "
              + Numbers.brief(first)
              + " to "
              + Numbers.brief(last),
          "give two whole numbers that rise, up to " + Limits.MAX_ENTRIES);
    }
    return IntStream.rangeClosed((int) first, (int) last)
        .mapToObj(
            number ->
                new Declaration.Member(
                    set.name(),
                    new Name(Integer.toString(number), set.name().span()),
                    "",
                    List.of()));
  }

  private void declare(Declaration declaration) {
    if (declaration instanceof Declaration.Formula formula && formula.output()) {
      add(symbols.outputs(), "output", formula.name(), formula);
    } else if (declaration instanceof Declaration.Drawn random) {
      Declaration.Value pin =
          new Declaration.Value(
              false, random.name(), random.indices(), null, List.of(), null, null, random.doc());
      if (add(symbols.values(), "name", random.name(), pin)) {
        add(symbols.randoms(), "random value", random.name(), random);
      }
    } else if (declaration instanceof Declaration.Named value) {
      add(symbols.values(), "name", value.name(), value);
    } else if (declaration instanceof Declaration.Function function) {
      add(symbols.functions(), "function", function.name(), function);
    } else if (declaration instanceof Declaration.NamedSplit split) {
      add(symbols.splits(), "split", split.name(), split);
    } else if (declaration instanceof Declaration.Scenarios table) {
      ScenarioTable.withPresent(
              ScenarioTable.read(table.from(), data, symbols, diagnostics), symbols)
          .forEach(this::declare);
    } else if (declaration instanceof Declaration.SetOf set) {
      add(symbols.sets(), "set", set.name(), new LinkedHashMap<>());
    } else if (declaration instanceof Declaration.Reaction reaction) {
      add(symbols.reactions(), "reaction", reaction.name(), reaction);
    } else if (declaration instanceof Declaration.Equation equation) {
      add(symbols.equations(), "rate of", equation.name(), equation);
    } else if (declaration instanceof Declaration.Observation observation) {
      add(symbols.observations(), "observation", observation.name(), observation);
    } else if (declaration instanceof Declaration.Event event) {
      add(symbols.events(), "event", event.name(), event);
    } else if (declaration instanceof Declaration.Interaction interaction) {
      add(symbols.interactions(), "interaction", interaction.name(), interaction);
    } else if (declaration instanceof Declaration.Accrual accrual) {
      add(
          symbols.accruals(),
          "cost or loss",
          new Name(accrual.kind() + "." + accrual.name(), accrual.name().span()),
          accrual);
    } else if (declaration instanceof Declaration.Scenario scenario) {
      add(symbols.scenarios(), "scenario", scenario.name(), scenario);
    }
  }

  private <T> boolean add(Map<String, T> table, String kind, Name name, T entry) {
    Name first = declaredAs.putIfAbsent(List.of(kind, name.text()), name);
    if (first == null) {
      table.put(name.text(), entry);
    } else {
      boolean settable =
          entry instanceof Declaration.Value && !first.span().source().equals(name.span().source());
      diagnostics.report(
          Code.DUPLICATE,
          name.span(),
          "the " + kind + " '" + name + "' is already declared at " + first.span(),
          settable
              ? "to change its value, write 'override { " + name + " = ... }'"
              : "rename or remove one of them");
    }
    return first == null;
  }
}
