package org.cinchona.compiler.internal.check;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.Limits;
import org.cinchona.compiler.internal.ir.Nodes;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.formats.internal.Query;
import org.cinchona.grammar.internal.Code;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.grammar.internal.Spelling;
import org.cinchona.runtime.internal.Numbers;

/** Every declaration of a model and its imports, by name. */
final class Symbols {
  /** A member of a set, and the file that declares it. */
  record Member(
      String name, String set, int position, Declaration.Member declaration, ModelFile file) {
    /** Tells whether an offset has led past an end of the set. */
    boolean isOutside() {
      return position < 0;
    }
  }

  private static final Pattern OFFSET = Pattern.compile("(.+)([+-]\\d{1,9})");

  final DataFiles data;
  final Map<String, Declaration.Function> functions = new LinkedHashMap<>();
  final Map<String, Declaration.NamedSplit> splits = new LinkedHashMap<>();

  /** Parameters, consts, formulas, schedules, populations and compartments share these names. */
  final Map<String, Declaration> values = new LinkedHashMap<>();

  final Map<String, Declaration.Formula> outputs = new LinkedHashMap<>();
  final Map<String, Declaration.Accrual> accruals = new LinkedHashMap<>();
  final Map<String, Declaration.Reaction> reactions = new LinkedHashMap<>();
  final Map<String, Declaration.Equation> equations = new LinkedHashMap<>();
  final Map<String, Declaration.Event> events = new LinkedHashMap<>();
  final Map<String, Declaration.Observation> observations = new LinkedHashMap<>();

  /** Each of these is also among the values, as the parameter that pins it. */
  final Map<String, Declaration.Drawn> randoms = new LinkedHashMap<>();

  /** For each formula of an {@code override let}, the one that it replaces. */
  final IdentityHashMap<Declaration.Formula, Declaration.Formula> replaced =
      new IdentityHashMap<>();

  /** The compartments that a {@code net} reaction may take below zero. */
  final Set<String> signed = new HashSet<>();

  final Map<String, Declaration.Interaction> interactions = new LinkedHashMap<>();
  final Map<String, Declaration.Scenario> scenarios = new LinkedHashMap<>();
  final Map<String, Map<String, Member>> sets = new LinkedHashMap<>();
  final List<ModelFile> files;

  private final Diagnostics diagnostics;
  private final Map<String, Span> declaredAt = new HashMap<>();
  private long entries;

  private long calls;

  Symbols(List<ModelFile> files, Nodes nodes, Diagnostics diagnostics) {
    this.files = files;
    data = new DataFiles(files, nodes, diagnostics);
    this.diagnostics = diagnostics;
    Set<String> silent = silentFiles();
    for (ModelFile file : files) {
      boolean mute = silent.contains(file.location().identity());
      file.declarations().stream()
          .filter(
              entry -> !(mute && entry instanceof Declaration.Formula formula && formula.output()))
          .forEach(this::declare);
    }
    files.stream()
        .filter(file -> silent.contains(file.location().identity()))
        .flatMap(file -> file.all(Declaration.Formula.class).stream())
        .forEach(
            formula ->
                values.putIfAbsent(
                    formula.name().text(),
                    new Declaration.Formula(
                        "let", formula.name(), formula.indices(), formula.body(), formula.doc())));
    all(Declaration.Replacement.class).forEach(replacement -> replace(replacement.formula()));
    for (ModelFile file : files) {
      for (Declaration.Member member :
          Stream.concat(
                  file.all(Declaration.SetOf.class).stream().flatMap(this::readMembers),
                  file.all(Declaration.Member.class).stream())
              .toList()) {
        Map<String, Member> set = sets.get(member.set().text());
        if (set == null) {
          List<String> known = new ArrayList<>(sets.keySet());
          known.addAll(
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
                  "let"));
          unknown(
              "set or kind of declaration",
              member.set(),
              known,
              "declare the set first: 'set " + member.set() + "'");
        } else {
          add(
              set,
              "member of " + member.set(),
              member.name(),
              new Member(member.name().text(), member.set().text(), set.size(), member, file));
        }
      }
    }
  }

  /**
   * Returns the files whose outputs are no columns: those imported so, and all that they import.
   */
  Set<String> silentFiles() {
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

  private void replace(Declaration.Formula formula) {
    Declaration.Formula output =
        values.containsKey(formula.name().text()) ? null : outputs.get(formula.name().text());
    Optional.ofNullable(output)
        .or(() -> find(Declaration.Formula.class, "'let'", formula.name()))
        .ifPresent(
            old -> {
              if (old.indices().size() != formula.indices().size()) {
                diagnostics.report(
                    Code.SUBSCRIPT,
                    formula.name().span(),
                    "'" + formula.name() + "' has other subscripts where it is declared",
                    "give it those of the 'let' at " + old.name().span());
              }
              Declaration.Formula earlier =
                  new Declaration.Formula(
                      "let",
                      new Name(old.name() + " before " + replaced.size(), old.name().span()),
                      old.indices(),
                      old.body(),
                      old.doc());
              Optional.ofNullable(replaced.get(old))
                  .ifPresent(oldest -> replaced.put(earlier, oldest));
              Declaration.Formula later =
                  new Declaration.Formula(
                      old.word(), formula.name(), formula.indices(), formula.body(), old.doc());
              replaced.put(later, earlier);
              if (output == null) {
                values.put(formula.name().text(), later);
              } else {
                outputs.put(formula.name().text(), later);
              }
            });
  }

  /** Returns a setting of {@code simulate}, from the outermost file that gives it. */
  Optional<Expr> setting(String name) {
    return all(Declaration.Simulate.class).stream()
        .flatMap(block -> DataFiles.option(block.items(), name).stream())
        .reduce((inner, outer) -> outer);
  }

  /** Visits every choice of members for a declaration. */
  void forEach(List<Declaration.Index> indices, Name name, Consumer<List<Member>> visitor) {
    List<List<Member>> all = combinations(indices);
    spend(all.size(), name.span());
    all.forEach(visitor);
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

  private Stream<Declaration.Member> readMembers(Declaration.SetOf set) {
    if (!set.ends().isEmpty()) {
      return numberedMembers(set);
    }
    return Stream.ofNullable(set.from())
        .flatMap(
            from ->
                data
                    .read(from, Query.Kind.MEMBERS, set.name().text(), Map::of, true)
                    .orElseThrow(
                        () -> {
                          diagnostics.stopOnErrors();
                          return new IllegalStateException();
                        })
                    .answer()
                    .shape()
                    .stream()
                    .map(
                        cell ->
                            new Declaration.Member(
                                set.name(),
                                new Name(Query.memberName(cell), from.span()),
                                cell,
                                List.of())));
  }

  int sizeOf(String set) {
    return sets.getOrDefault(set, Map.of()).size();
  }

  /** Counts a call or a term of a sum, and refuses a model with too many. */
  void spendCall(Span span) {
    limitCalls((double) ++calls, span);
  }

  void limitCalls(double count, Span span) {
    if (count > Limits.MAX_CALLS) {
      throw diagnostics.fatal(
          Code.TOO_MANY_TRANSITIONS,
          span,
          "written out, the model has more than " + Limits.MAX_CALLS + " calls and terms of sums",
          "use smaller sets, or give a part that repeats a name with 'let'");
    }
  }

  private void declare(Declaration declaration) {
    if (declaration instanceof Declaration.Function function) {
      add(functions, "function", function.name(), function);
    } else if (declaration instanceof Declaration.NamedSplit split) {
      add(splits, "split", split.name(), split);
    } else if (declaration instanceof Declaration.Series series) {
      add(values, "name", series.name(), series);
    } else if (declaration instanceof Declaration.Scenarios table) {
      Imported.scenarios(table.from(), data, diagnostics).forEach(this::declare);
    } else if (declaration instanceof Declaration.SetOf set) {
      add(sets, "set", set.name(), new LinkedHashMap<>());
    } else if (declaration instanceof Declaration.Formula formula && formula.output()) {
      add(outputs, "output", formula.name(), formula);
    } else if (declaration instanceof Declaration.Formula formula) {
      add(values, "name", formula.name(), formula);
    } else if (declaration instanceof Declaration.Value value) {
      add(values, "name", value.name(), value);
    } else if (declaration instanceof Declaration.Schedule schedule) {
      add(values, "name", schedule.name(), schedule);
    } else if (declaration instanceof Declaration.Population population) {
      add(values, "name", population.name(), population);
    } else if (declaration instanceof Declaration.Compartment pool) {
      add(values, "name", pool.name(), pool);
    } else if (declaration instanceof Declaration.Reaction reaction) {
      add(reactions, "reaction", reaction.name(), reaction);
      if (reaction.clock().word().equals("net")) {
        Stream.concat(reaction.left().stream(), reaction.right().stream())
            .forEach(term -> signed.add(term.name().text()));
      }
    } else if (declaration instanceof Declaration.Variable variable) {
      add(values, "name", variable.name(), variable);
    } else if (declaration instanceof Declaration.Equation equation) {
      add(equations, "rate of", equation.name(), equation);
    } else if (declaration instanceof Declaration.Observation data) {
      add(observations, "observation", data.name(), data);
    } else if (declaration instanceof Declaration.Event event) {
      add(events, "event", event.name(), event);
    } else if (declaration instanceof Declaration.Drawn random) {
      Declaration.Value pin =
          new Declaration.Value(
              false, random.name(), random.indices(), null, List.of(), null, null, random.doc());
      add(values, "name", random.name(), pin);
      if (pin.equals(values.get(random.name().text()))) {
        randoms.put(random.name().text(), random);
      }
    } else if (declaration instanceof Declaration.Interaction interaction) {
      add(interactions, "interaction", interaction.name(), interaction);
    } else if (declaration instanceof Declaration.Accrual accrual) {
      add(
          accruals,
          "cost or loss",
          new Name(accrual.kind() + "." + accrual.name(), accrual.name().span()),
          accrual);
    } else if (declaration instanceof Declaration.Scenario scenario) {
      add(scenarios, "scenario", scenario.name(), scenario);
    }
  }

  private <T> void add(Map<String, T> table, String kind, Name name, T entry) {
    Span first = declaredAt.putIfAbsent(kind + " " + name, name.span());
    if (first == null) {
      table.put(name.text(), entry);
    } else {
      boolean settable =
          entry instanceof Declaration.Value && !first.source().equals(name.span().source());
      diagnostics.report(
          Code.DUPLICATE,
          name.span(),
          "the " + kind + " '" + name + "' is already declared at " + first,
          settable
              ? "to change its value, write 'override { " + name + " = ... }'"
              : "rename or remove one of them");
    }
  }

  /** Returns the declarations of one kind, imports first. */
  <T extends Declaration> List<T> all(Class<T> kind) {
    return files.stream().flatMap(file -> file.all(kind).stream()).toList();
  }

  /** Returns the entries of {@link #values} of one kind. */
  <T extends Declaration> List<T> declared(Class<T> kind) {
    return values.values().stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  /** Returns the value of one kind that has a name, or reports why there is none. */
  <T extends Declaration> Optional<T> find(Class<T> kind, String what, Name name) {
    Declaration found = values.get(name.text());
    if (found == null) {
      unknown(
          what,
          name,
          values.keySet().stream().filter(key -> kind.isInstance(values.get(key))).toList(),
          "declare it, or import the file that does");
    } else if (!kind.isInstance(found)) {
      diagnostics.report(
          Code.WRONG_KIND,
          name.span(),
          "'" + name + "' is not a " + what,
          "name a "
              + what
              + " here; '"
              + name
              + "' is declared at "
              + declaredAt.get("name " + name));
    }
    return Optional.ofNullable(found).filter(kind::isInstance).map(kind::cast);
  }

  void unknown(String what, Name name, Collection<String> known, String fallback) {
    diagnostics.report(
        Code.UNKNOWN_NAME,
        name.span(),
        "there is no " + what + " named '" + name + "'",
        Spelling.suggest(name.text(), known, fallback));
  }

  Optional<Declaration.Interaction> interaction(Item.Without off) {
    Declaration.Interaction found = interactions.get(off.interaction().text());
    if (found == null) {
      unknown(
          "interaction",
          off.interaction(),
          interactions.keySet(),
          "'without' switches off a declared interaction");
    }
    return Optional.ofNullable(found);
  }

  Collection<Member> membersOf(Name set) {
    Map<String, Member> members = sets.get(set.text());
    if (members == null) {
      unknown("set", set, sets.keySet(), "declare it: 'set " + set + "'");
    }
    return members == null ? List.of() : members.values();
  }

  /** Returns the member that a name stands for, looking first in the given set. */
  Optional<Member> lookUpMember(String name, Scope scope, String set) {
    return Optional.ofNullable(scope.bindings().get(name))
        .or(() -> Optional.ofNullable(sets.getOrDefault(set, Map.of()).get(name)))
        .or(
            () ->
                sets.values().stream()
                    .map(members -> members.get(name))
                    .filter(Objects::nonNull)
                    .findFirst());
  }

  Optional<Member> member(Name name, Scope scope, String set) {
    Optional<Member> found = lookUpMember(name.text(), scope, set);
    Matcher offset = OFFSET.matcher(found.isEmpty() ? name.text() : "");
    if (offset.matches()) {
      return member(new Name(offset.group(1), name.span()), scope, set)
          .map(
              base ->
                  sets.getOrDefault(base.set(), Map.of()).values().stream()
                      .filter(
                          other ->
                              other.position()
                                  == base.position() + Integer.parseInt(offset.group(2)))
                      .findFirst()
                      .orElse(new Member("", base.set(), -1, base.declaration(), base.file())));
    }
    if (found.isEmpty()) {
      List<String> known = new ArrayList<>(scope.bindings().keySet());
      sets.values().forEach(members -> known.addAll(members.keySet()));
      unknown(
          "member",
          name,
          known,
          "name a member of a set, or the variable of a 'for' or a subscript around this");
    }
    return found;
  }

  /** Returns the members that subscripts name, or reports why they do not fit the indices. */
  Optional<List<Member>> subscripts(
      Name name, List<Declaration.Index> indices, List<Name> written, Scope scope) {
    if (written.size() != indices.size()) {
      String form =
          indices.isEmpty()
              ? name.text()
              : name
                  + indices.stream().map(index -> "a member of " + index.set()).toList().toString();
      diagnostics.report(
          Code.SUBSCRIPT,
          name.span(),
          "'"
              + name
              + "' takes "
              + (indices.isEmpty() ? "no" : indices.size())
              + " subscript"
              + (indices.size() > 1 ? "s" : "")
              + " but has "
              + written.size(),
          "write " + form);
      return Optional.empty();
    }
    List<Member> members = new ArrayList<>();
    for (int i = 0; i < written.size(); i++) {
      String set = indices.get(i).set().text();
      Optional<Member> member = member(written.get(i), scope, set);
      if (member.isPresent() && member.get().set().equals(set)) {
        members.add(member.get());
      } else if (member.isPresent() && sets.containsKey(set)) {
        diagnostics.report(
            Code.SUBSCRIPT,
            written.get(i).span(),
            "'"
                + written.get(i)
                + "' is in "
                + member.get().set()
                + ", but '"
                + name
                + "' has a value for each member of "
                + set,
            "name a member of " + set);
      }
    }
    return members.size() == written.size() ? Optional.of(members) : Optional.empty();
  }

  /** Returns every choice of one member for each index. */
  List<List<Member>> combinations(List<Declaration.Index> indices) {
    List<List<Member>> all = List.of(List.of());
    for (Declaration.Index index : indices) {
      Collection<Member> members = membersOf(index.set());
      limit((long) all.size() * members.size(), index.set().span());
      all =
          all.stream()
              .flatMap(
                  chosen ->
                      members.stream()
                          .map(
                              member -> Stream.concat(chosen.stream(), Stream.of(member)).toList()))
              .toList();
    }
    return all;
  }

  /** Counts entries that are about to be written out, and refuses a model with too many. */
  void spend(long count, Span span) {
    entries += count;
    limit(entries, span);
  }

  private void limit(long count, Span span) {
    if (count > Limits.MAX_ENTRIES) {
      throw diagnostics.fatal(
          Code.TOO_MANY_TRANSITIONS,
          span,
          "written out for each member, the model has more than "
              + Limits.MAX_ENTRIES
              + " values and rules",
          "use smaller sets, or fewer of them at once");
    }
  }

  /** Returns the scope in which an indexed declaration is read for some members. */
  static Scope scopeOf(List<Declaration.Index> indices, List<Member> members) {
    Scope scope = Scope.of(members);
    for (int i = 0; i < indices.size(); i++) {
      Name variable = indices.get(i).variable();
      scope = variable == null ? scope : scope.bind(variable.text(), members.get(i));
    }
    return scope;
  }

  /** Returns the labels of some members, or their names where they have none. */
  static String label(List<Member> members) {
    return members.stream()
        .map(
            member ->
                member.declaration().label().isEmpty()
                    ? member.name()
                    : member.declaration().label())
        .collect(Collectors.joining(", "));
  }

  static List<String> names(List<Member> members) {
    return members.stream().map(Member::name).toList();
  }
}
