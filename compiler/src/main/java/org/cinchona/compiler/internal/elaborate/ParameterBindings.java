package org.cinchona.compiler.internal.elaborate;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.cinchona.compiler.internal.load.ModelFile;
import org.cinchona.compiler.internal.resolve.BuiltIns;
import org.cinchona.compiler.internal.resolve.DataFiles;
import org.cinchona.compiler.internal.resolve.Member;
import org.cinchona.compiler.internal.resolve.Symbols;
import org.cinchona.grammar.internal.Declaration;
import org.cinchona.grammar.internal.Diagnostics;
import org.cinchona.grammar.internal.Expr;
import org.cinchona.grammar.internal.Item;
import org.cinchona.grammar.internal.Name;
import org.cinchona.grammar.internal.Span;
import org.cinchona.runtime.internal.fault.Code;
import org.jspecify.annotations.Nullable;

/** Finds where each parameter and const is given its values, and which of them wins. */
final class ParameterBindings {
  /**
   * A value, or a distribution, as written. It is for every member where {@code members} is empty.
   */
  record Given(
      Declaration.Value declaration,
      List<Member> members,
      Expr value,
      Scope scope,
      boolean draws) {}

  private record Layer(Given given, ModelFile file, boolean overrides) {}

  private static final String SCENARIO = "a scenario";

  /** The interactions that an override switches off, in every scenario. */
  final Set<String> removed = new HashSet<>();

  /** The values of which some member of the index has its own. */
  private final Set<String> byMember = new HashSet<>();

  private final Map<List<String>, Elaborated.Param> parameters = new HashMap<>();

  private final Context context;
  private final Symbols symbols;
  private final Diagnostics diagnostics;
  private final Map<List<String>, List<Layer>> layers = new HashMap<>();
  private final Map<String, List<Given>> byName = new HashMap<>();
  private final Map<String, List<Given>> byScenario = new HashMap<>();
  private final Map<String, ModelFile> filesByIdentity = new HashMap<>();

  /** Reads the members, the overrides and the scenarios. */
  ParameterBindings(Context context) {
    this.context = context;
    symbols = context.symbols;
    diagnostics = context.diagnostics;
    symbols.files().forEach(file -> filesByIdentity.put(file.location().identity(), file));
    for (Map<String, Member> set : symbols.sets().values()) {
      for (Member member : set.values()) {
        read(member.declaration().items(), member, "a member")
            .forEach(given -> add(new Layer(given, member.file(), false)));
      }
    }
    for (ModelFile file : symbols.files()) {
      List<Item> items =
          file.all(Declaration.Overrides.class).stream()
              .flatMap(block -> block.items().stream())
              .toList();
      items.stream()
          .filter(Item.Without.class::isInstance)
          .forEach(
              item ->
                  context
                      .resolved
                      .declarationOf(
                          ((Item.Without) item).interaction(), Declaration.Interaction.class)
                      .ifPresent(interaction -> removed.add(interaction.name().text())));
      read(items, null, "an override").forEach(given -> add(new Layer(given, file, true)));
    }
    symbols
        .scenarios()
        .forEach((name, scenario) -> byScenario.put(name, read(scenario.items(), null, SCENARIO)));
  }

  private void add(Layer layer) {
    if (context.indexing.among(layer.given().members()).isPresent()) {
      byMember.add(layer.given().declaration().name().text());
    }
    layers
        .computeIfAbsent(
            key(layer.given().declaration(), layer.given().members(), layer.given().draws()),
            key -> new ArrayList<>())
        .add(layer);
  }

  private static List<String> key(
      Declaration.Value declaration, List<Member> members, boolean draws) {
    return Stream.concat(
            Stream.of(declaration.name() + (draws ? "~" : "=")), Member.names(members).stream())
        .toList();
  }

  /** Returns a block's values, those for every member first so that those for one member win. */
  private List<Given> read(List<Item> items, @Nullable Member owner, String block) {
    Map<List<String>, Given> found = new LinkedHashMap<>();
    for (Item written : items) {
      boolean draws = written instanceof Item.Draw && !block.equals(SCENARIO);
      Item item =
          draws && written instanceof Item.Draw draw
              ? new Item.Assign(
                  draw.name(), draw.subscripts(), false, draw.distribution(), draw.span())
              : written;
      if (item instanceof Item.Without && owner == null) {
        continue;
      }
      if (!(item instanceof Item.Assign assign) || assign.multiplies()) {
        context.misplaced(item, block, "lines of the form 'name = VALUE'");
        continue;
      }
      context
          .resolved
          .declarationOf(assign.name(), Declaration.Value.class)
          .flatMap(declaration -> given(declaration, assign, owner, draws))
          .ifPresent(
              given -> {
                if (!draws) {
                  byName
                      .computeIfAbsent(assign.name().text(), name -> new ArrayList<>())
                      .add(given);
                }
                if (found.putIfAbsent(key(given.declaration(), given.members(), draws), given)
                    != null) {
                  diagnostics.report(
                      Code.DUPLICATE,
                      assign.span(),
                      "'" + assign.name() + "' is given two values in " + block,
                      "remove one of them");
                }
              });
    }
    return found.values().stream()
        .sorted(Comparator.comparingInt(given -> given.members().size()))
        .toList();
  }

  private Optional<Given> given(
      Declaration.Value declaration, Item.Assign assign, @Nullable Member owner, boolean draws) {
    List<Declaration.Index> indices = declaration.indices();
    List<Name> written = assign.subscripts();
    if (owner != null) {
      if (indices.isEmpty() || !indices.get(0).set().is(owner.set())) {
        diagnostics.report(
            Code.SUBSCRIPT,
            assign.name().span(),
            "'" + assign.name() + "' has no value for each member of " + owner.set(),
            "declare it as '"
                + assign.name()
                + "["
                + owner.set()
                + "]', or set it in an 'override'");
        return Optional.empty();
      }
      written = Stream.concat(Stream.of(owner.declaration().name()), written.stream()).toList();
    }
    Optional<List<Member>> members =
        written.isEmpty()
            ? Optional.of(List.of())
            : context.members.subscripts(assign.name(), indices, written, Scope.TOP);
    return members.map(chosen -> new Given(declaration, chosen, assign.value(), Scope.TOP, draws));
  }

  /** Returns every value given to a name outside its declaration, winning or not. */
  List<Given> all(Declaration.Value declaration) {
    return byName.getOrDefault(declaration.name().text(), List.of());
  }

  List<Given> ofScenario(String name) {
    return byScenario.getOrDefault(name, List.of());
  }

  /** Returns the value, or the distribution, that wins before any scenario. */
  Optional<Given> winner(Declaration.Value declaration, List<Member> members, boolean draws) {
    List<Layer> rivals =
        new ArrayList<>(layers.getOrDefault(key(declaration, List.of(), draws), List.of()));
    if (!members.isEmpty()) {
      rivals.addAll(layers.getOrDefault(key(declaration, members, draws), List.of()));
    }
    List<Layer> best =
        rivals.stream()
            .filter(layer -> rivals.stream().noneMatch(rival -> beats(rival, layer)))
            .sorted(Comparator.comparingInt(layer -> symbols.files().indexOf(layer.file())))
            .toList();
    if (best.isEmpty()) {
      return Optional.ofNullable(draws ? declaration.spread() : declaration.initial())
          .map(
              value ->
                  new Given(
                      declaration,
                      members,
                      value,
                      Scope.of(declaration.indices(), members),
                      draws));
    }
    Given last = best.get(best.size() - 1).given();
    if (best.size() > 1) {
      diagnostics.report(
          Code.COMPETING_OVERRIDES,
          last.value().span(),
          "'"
              + declaration.name()
              + "' is also overridden at "
              + best.get(0).given().value().span()
              + "; this one, imported later, wins",
          "settle it with an 'override' in the file that imports both");
    }
    return Optional.of(last);
  }

  private boolean differsByMember(Declaration.Value declaration) {
    return byMember.contains(declaration.name().text());
  }

  /** Returns what is given to one instance by name, if that wins. */
  private Optional<Given> single(
      Declaration.Value declaration, List<Member> members, boolean draws) {
    return winner(declaration, members, draws)
        .filter(given -> !given.members().isEmpty() && given.scope().members().isEmpty());
  }

  /** Returns the value that wins for members as a declaration has them. */
  Optional<Elaborated.Definition> valueOf(
      Declaration.Value declaration,
      List<Member> members,
      Function<Given, Elaborated.Definition> define) {
    Supplier<Optional<Elaborated.Definition>> general =
        () -> winner(declaration, members, false).map(define);
    return !differsByMember(declaration)
        ? general.get()
        : GivenValues.of(
            context,
            declaration.name().text(),
            members,
            declaration.constant(),
            each -> single(declaration, each, false).map(define),
            general,
            declaration.name().span());
  }

  /** The same for the distribution. */
  Optional<Given> distributionOf(Declaration.Value declaration, List<Member> members) {
    Optional<Span> named =
        !differsByMember(declaration)
            ? Optional.empty()
            : context
                .indexing
                .instances(members)
                .flatMap(each -> single(declaration, each, true).stream())
                .map(given -> given.value().span())
                .findFirst();
    named.ifPresent(
        span ->
            context.indexing.alike(
                members,
                each -> single(declaration, each, true).map(given -> given.value().span()),
                span,
                "it gives one of them a distribution by name"));
    return named
        .flatMap(
            span ->
                single(
                    declaration,
                    context.indexing.instances(members).findFirst().orElseThrow(),
                    true))
        .or(() -> winner(declaration, members, true));
  }

  Elaborated.Param parameter(Declaration.Value declaration, List<Member> members) {
    return parameters.computeIfAbsent(
        key(declaration, members, false),
        key -> {
          Function<List<Member>, Double> scale =
              each ->
                  scaleOf(
                      declaration.initial() != null
                          ? declaration.initial()
                          : winner(declaration, each, false).map(Given::value).orElse(null));
          return new Elaborated.Param(
              declaration.name().text(),
              Member.names(members),
              declaration.doc(),
              context.typed.typeOf(declaration).unit(),
              declaration.initial() == null && differsByMember(declaration)
                  ? context.indexing.alike(
                      members,
                      scale,
                      declaration.name().span(),
                      "their values are written in different units")
                  : scale.apply(members),
              declaration.per() != null,
              declaration.name().span(),
              Indexing.indicesOf(members));
        });
  }

  /** Returns the size of the unit that a value is written in: 1/7 for {@code 2 / week}. */
  double scaleOf(@Nullable Expr expr) {
    Name unit =
        expr instanceof Expr.Literal literal
            ? literal.unit()
            : expr instanceof Expr.Reference name
                    && !symbols.values().containsKey(name.name().text())
                ? name.name()
                : null;
    if (unit != null) {
      return BuiltIns.unit(unit.text()).map(BuiltIns.Size::factor).orElse(1.0);
    }
    if (expr instanceof Expr.Cell cell) {
      return scaleOf(DataFiles.option(cell.from().options(), "unit").orElse(null));
    }
    if (!(expr instanceof Expr.Chain chain)) {
      return expr instanceof Expr.Prefix prefix ? scaleOf(prefix.operand()) : 1;
    }
    double scale = scaleOf(chain.operands().get(0));
    for (int i = 1; i < chain.operands().size(); i++) {
      Expr operand = chain.operands().get(i);
      scale =
          switch (chain.operators().get(i - 1)) {
            case "*" -> scale * scaleOf(operand);
            case "/" -> scale / scaleOf(operand);
            case "^" -> operand instanceof Expr.Literal power ? Math.pow(scale, power.value()) : 1;
            default -> scale;
          };
    }
    return scale;
  }

  private boolean beats(Layer layer, Layer other) {
    if (layer.file().equals(other.file())) {
      return layer.overrides() != other.overrides()
          ? layer.overrides()
          : layer.given().members().size() > other.given().members().size();
    }
    boolean later = symbols.files().indexOf(layer.file()) > symbols.files().indexOf(other.file());
    boolean related =
        later
            ? imports(layer.file(), other.file(), new HashSet<>())
            : imports(other.file(), layer.file(), new HashSet<>());
    return related ? later : layer.overrides() && !other.overrides();
  }

  private boolean imports(ModelFile file, ModelFile target, Set<String> seen) {
    for (String identity : file.imports()) {
      ModelFile next = filesByIdentity.get(identity);
      if (next != null
          && seen.add(identity)
          && (next.equals(target) || imports(next, target, seen))) {
        return true;
      }
    }
    return false;
  }
}
